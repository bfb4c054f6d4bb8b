package datafile

import (
	"bytes"
	"time"
)

const secondsADay = 24 * 60 * 60

// The orders of day and month in a date such as 01/02/2024.
const (
	dayFirst = iota
	monthFirst
)

// date is a moment, by each order of day and month in which its text is one.
type date struct {
	seconds  [2]int64 // since 1970, in UTC if the text names no zone
	valid    [2]bool
	nanos    int64
	hasClock bool
}

func isDate(cell []byte) bool {
	_, ok := parseDate(cell)
	return ok
}

// parseDate takes 2024-02-01, 2024/2/1, 1.2.2024 and 01/02/24, each with a time
// of day or without, and the usual forms with an English month.
func parseDate(cell []byte) (d date, ok bool) {
	var parts [3]int
	var widths [3]int
	var mark byte
	rest := cell
	for i := range parts {
		if i > 0 {
			if len(rest) == 0 || i == 2 && rest[0] != mark || rest[0] != '-' && rest[0] != '/' && rest[0] != '.' {
				return parseSpeltDate(cell)
			}
			mark, rest = rest[0], rest[1:]
		}
		if parts[i], widths[i], rest = cutInteger(rest, 4); widths[i] == 0 {
			return parseSpeltDate(cell)
		}
	}
	set := func(order, year, month, day int) {
		t := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
		d.seconds[order], d.valid[order] = t.Unix(), month >= 1 && month <= 12 && t.Day() == day && day <= 31
	}
	const pivot = 69 // of years in two digits, as in POSIX
	year := parts[2]
	if widths[2] == 2 {
		year = 1900 + pivot + (year+100-pivot)%100
	}
	switch {
	case widths[0] == 4:
		set(dayFirst, parts[0], parts[1], parts[2])
		d.seconds[monthFirst], d.valid[monthFirst] = d.seconds[dayFirst], d.valid[dayFirst]
	case widths[2] != 2 && widths[2] != 4:
		return d, false
	case mark == '.':
		set(dayFirst, year, parts[1], parts[0])
		d.seconds[monthFirst], d.valid[monthFirst] = d.seconds[dayFirst], d.valid[dayFirst]
	default:
		set(dayFirst, year, parts[1], parts[0])
		set(monthFirst, year, parts[0], parts[1])
	}
	return d, (d.valid[dayFirst] || d.valid[monthFirst]) && (len(rest) == 0 || (rest[0] == 'T' || rest[0] == ' ') && d.addClock(trim(rest[1:])))
}

func cutInteger(text []byte, mostDigits int) (value, digits int, rest []byte) {
	for ; digits < min(len(text), mostDigits) && isDigit(text[digits]); digits++ {
		value = 10*value + int(text[digits]-'0')
	}
	return value, digits, text[digits:]
}

// addClock takes 9:30, 09:30:05.25, 9:30 PM, and Z, UTC or +01:00 after them.
func (d *date) addClock(text []byte) bool {
	var clock [3]int
	fields := 0
	for more := true; more && fields < len(clock); fields++ {
		var digits int
		if clock[fields], digits, text = cutInteger(text, 2); digits == 0 || clock[fields] > 60 {
			return false
		}
		text, more = bytes.CutPrefix(text, []byte(":"))
	}
	if fields == len(clock) && len(text) > 1 && text[0] == '.' {
		nanos, digits, rest := cutInteger(text[1:], 9)
		for ; digits < 9; digits++ {
			nanos *= 10
		}
		d.nanos, text = int64(nanos), rest[len(leadingDigits(rest)):]
	}
	if text = trim(text); len(text) >= 2 && text[1]|0x20 == 'm' && (text[0]|0x20 == 'a' || text[0]|0x20 == 'p') {
		if clock[0] %= 12; text[0]|0x20 == 'p' {
			clock[0] += 12
		}
		text = trim(text[2:])
	}
	seconds := 3600*clock[0] + 60*clock[1] + clock[2]
	if len(text) > 1 && (text[0] == '+' || text[0] == '-') {
		hours, _, rest := cutInteger(text[1:], 2)
		minutes, _, rest := cutInteger(bytes.TrimPrefix(rest, []byte(":")), 2)
		if text[0] == '-' {
			hours, minutes = -hours, -minutes
		}
		seconds, text = seconds-3600*hours-60*minutes, trim(rest)
	}
	d.seconds[dayFirst] += int64(seconds)
	d.seconds[monthFirst] += int64(seconds)
	d.hasClock = true
	zone := string(text)
	return fields >= 2 && clock[0] <= 24 && (zone == "" || zone == "Z" || zone == "UTC" || zone == "GMT")
}

// parseSpeltDate takes no zone by a name such as EST, whose offset time.Parse would leave out.
func parseSpeltDate(cell []byte) (date, bool) {
	const shortest, longest = len("2-Jan-06"), 48
	if len(cell) < shortest || len(cell) > longest || !bytes.ContainsAny(cell, "0123456789") || !bytes.ContainsAny(cell, "JFMASONDjfmasond") {
		return date{}, false
	}
	found := func(t time.Time, hasClock bool) date {
		return date{[2]int64{t.Unix(), t.Unix()}, [2]bool{true, true}, int64(t.Nanosecond()), hasClock}
	}
	day, clock := cell, []byte(nil)
	if colon := bytes.IndexByte(cell, ':'); colon > 0 {
		space := max(0, bytes.LastIndexByte(cell[:colon], ' '))
		day, clock = bytes.TrimSuffix(cell[:space], []byte(",")), trim(cell[space:])
	}
	for _, layout := range [...]string{"Jan 2, 2006", "January 2, 2006", "2 Jan 2006", "2 January 2006", "2-Jan-2006", "2-Jan-06", "02Jan2006", "Jan 2 2006", "Mon, 2 Jan 2006"} {
		if t, err := time.Parse(layout, string(day)); err == nil {
			d := found(t, false)
			return d, clock == nil || d.addClock(clock)
		}
	}
	for _, layout := range [...]string{time.ANSIC, time.RubyDate, "Mon Jan _2 15:04:05 UTC 2006", "02/Jan/2006:15:04:05 -0700"} {
		if t, err := time.Parse(layout, string(cell)); err == nil {
			return found(t, true), true
		}
	}
	return date{}, false
}

// parseCompactDate takes 20240201, 202402010930 and 20240201093005.
func parseCompactDate(cell []byte) (date, bool) {
	const layout = "20060102150405"
	if len(cell) != 8 && len(cell) != 12 && len(cell) != len(layout) {
		return date{}, false
	}
	t, err := time.Parse(layout[:len(cell)], string(cell))
	return date{[2]int64{t.Unix(), t.Unix()}, [2]bool{true, true}, 0, len(cell) > 8}, err == nil && t.Year() >= 1800 && t.Year() <= 2100
}
