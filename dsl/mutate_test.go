package dsl_test

import (
	"flag"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var mutants = flag.Uint64("mutants", 400, "the number of mutated models")

// Byte by byte, the fuzzer seldom makes a file that parses. This edits whole words and lines.
func TestMutatedShortForms(t *testing.T) {
	tokenPattern := regexp.MustCompile(`\s+|\w+|//.*|[:<>=!+-]=|\.\.|.`)
	var originals [][]string
	for _, path := range []string{"testdata/short/everything.tree", "testdata/short/battery.tree", "../testdata/export/short.tree"} {
		originals = append(originals, tokenPattern.FindAllString(string(read(t, path)), -1))
	}
	isWord := regexp.MustCompile(`^\w`).MatchString
	for seed := range *mutants {
		r := rand.New(rand.NewPCG(seed, 1))
		tokens := slices.Clone(originals[r.IntN(len(originals))])
		for range 1 + r.IntN(2) {
			at, other := r.IntN(len(tokens)), originals[0][r.IntN(len(originals[0]))]
			switch old := tokens[at]; r.IntN(6) {
			case 0:
				tokens = slices.Delete(tokens, at, at+1)
			case 1:
				tokens = slices.Insert(tokens, at, other)
			case 2:
				tokens = slices.Insert(tokens, at, []string{"\n", " // a remark\n", "#{ a remark }#", ";", "\n\n"}[r.IntN(5)])
			case 3:
				tokens[at] = other
			default: // a name becomes another word everywhere
				for i := range tokens {
					if tokens[i] == old && isWord(old) && isWord(other) {
						tokens[i] = other
					}
				}
			}
		}
		data := []byte(strings.Join(tokens, ""))
		if fuzzSource(t, data); t.Failed() {
			t.Fatalf("seed %d:\n%s", seed, data)
		}
	}
}
