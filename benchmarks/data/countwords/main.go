// Countwords writes the word frequencies of Newton's Opticks, which are
// ../opticks-words.csv, from the text that the Go distribution carries:
//
//	go run ./benchmarks/data/countwords > benchmarks/data/opticks-words.csv
package main

import (
	"bytes"
	"errors"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/tailbench/tailbench/framework"
)

const credit = `# Word frequencies of Isaac Newton, Opticks, 4th edition, London 1730 (public domain).
# Text produced by Suzanne Lybarger, steve harris, Josephine Paolucci and the Online
# Distributed Proofreading Team, as in src/testdata of the Go distribution.
# A row says that "count" different words occur "value" times each.
`

func main() {
	text, err := opticks()
	if err == nil {
		_, err = os.Stdout.Write(csv(frequencies(text)))
	}
	if err != nil {
		log.Fatal(err)
	}
}

// opticks returns the book without what its transcribers added.
func opticks() (string, error) {
	root, err := exec.Command("go", "env", "GOROOT").Output()
	if err != nil {
		return "", fmt.Errorf("finding the Go distribution: %w", err)
	}
	text, err := os.ReadFile(filepath.Join(strings.TrimSpace(string(root)), "src", "testdata", "Isaac.Newton-Opticks.txt"))
	if err != nil {
		return "", err
	}
	title := bytes.Index(text, []byte("OPTICKS:"))
	if title < 0 {
		return "", errors.New("the text has no title")
	}
	added := regexp.MustCompile(`(?s)Transcriber's Note:.*?\n\r?\n|\[(?:Illustration|Greek)[^\]]*\]|\[Sidenote:`)
	return added.ReplaceAllString(string(text[title:]), " "), nil
}

// frequencies tabulates how often each word occurs. A word is a run of letters,
// in any case, and may hold apostrophes, as in "mix'd".
func frequencies(text string) framework.Sample {
	uses := map[string]float64{}
	for _, word := range regexp.MustCompile(`\pL+(?:'\pL+)*`).FindAllString(strings.ToLower(text), -1) {
		uses[word]++
	}
	values := make([]float64, 0, len(uses))
	for _, times := range uses {
		values = append(values, times)
	}
	return framework.Tabulate(values)
}

func csv(s framework.Sample) []byte {
	out := []byte(credit + "value,count\n")
	for i, value := range s.Values {
		out = fmt.Appendf(out, "%.0f,%d\n", value, s.Counts[i])
	}
	return out
}
