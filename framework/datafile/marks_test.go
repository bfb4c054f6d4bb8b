package datafile

import "testing"

func TestCensoringIsNoticedUnasked(t *testing.T) {
	both := []string{"5 9 70+", "5 9 70"}
	checkRefusals(t, []refusal{
		{name: "words", content: "days,fate\n5,dead\n70,censored\n9,dead\n", want: "--censored fate", offers: both},
		{name: "R's coding", content: "days,status\n5,2\n70,1\n9,2\n", want: "--observed status", offers: both},
	})
	checkFlagged(t, []flagged{
		{"dead or alive", "days,fate\n5,dead\n70,alive\n9,dead\n", "", "5 9 70", "taken as exact"},
		{"column given", "days,status\n5,2\n70,1\n9,2\n", "--column days", "5 9 70", "--observed status"},
	})
}
