package script

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"
)

const fakeFlag = "-fake-script"

// TestMain lets the test binary stand in for an interpreter.
func TestMain(m *testing.M) {
	if len(os.Args) > 2 && os.Args[1] == fakeFlag {
		if os.Args[2] == "hold" {
			_, _ = io.Copy(io.Discard, os.Stdin)
			return
		}
		fakeScript()
		return
	}
	os.Exit(m.Run())
}

// fakeScript does what the parameter "do" says, and then prints the parameter "say".
func fakeScript() {
	for input := bufio.NewReader(os.Stdin); ; {
		line, err := input.ReadBytes('\n')
		var request struct {
			Values json.RawMessage
			Params struct{ Do, Say string }
		}
		if err != nil || json.Unmarshal(line, &request) != nil {
			return
		}
		switch request.Params.Do {
		case "echo":
			fmt.Printf("{\"undefined\": %q}\n", strings.TrimSpace(string(line)))
		case "pid":
			fmt.Printf("{\"estimate\": %d}\n", os.Getpid())
		case "last":
			fmt.Printf("{\"estimate\": %s}\n", strings.Trim(string(request.Values[strings.LastIndexByte(string(request.Values), ',')+1:]), "[]"))
		case "count":
			countTo(request.Params.Say)
			continue
		case "late":
			fmt.Println(`{"estimate": 1}`)
			time.Sleep(100 * time.Millisecond)
		case "flood":
			for {
				fmt.Print(strings.Repeat(request.Params.Say, 1000))
			}
		case "orphan":
			holder := exec.Command(os.Args[0], fakeFlag, "hold")
			holder.Stdin, holder.Stdout = os.Stdin, os.Stdout
			_ = holder.Start()
			os.Exit(7)
		case "close":
			_ = os.Stdout.Close()
		}
		fmt.Print(request.Params.Say)
		switch request.Params.Do {
		case "die":
			os.Exit(7)
		case "quit":
			return
		}
	}
}

func countTo(text string) {
	var n int
	_, _ = fmt.Sscan(text, &n)
	output := bufio.NewWriter(os.Stdout)
	fmt.Fprint(output, `{"values": [0.5`)
	for i := 1; i < n; i++ {
		fmt.Fprint(output, ", ", i, ".5")
	}
	fmt.Fprintln(output, "]}")
	_ = output.Flush()
}
