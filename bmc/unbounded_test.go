package bmc_test

import (
	"bytes"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"sbtbmc/bmc"
	"sbtbmc/dsl"
)

// eachProvable runs a test on each unbounded model whose specifications all hold.
func eachProvable(t *testing.T, test func(t *testing.T, source string)) {
	need(t, "z3")
	paths, _ := filepath.Glob("../testdata/provable/*.tree")
	if len(paths) == 0 {
		t.Fatal("there are no models")
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			source, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			test(t, string(source))
		})
	}
}

func TestProofsAreFoundAndASecondSolverAcceptsThem(t *testing.T) {
	eachProvable(t, func(t *testing.T, source string) {
		results := check(t, source, bmc.Options{}, 2*time.Minute)
		for i, r := range results {
			if r.Verdict != bmc.Holds {
				t.Fatalf("result %d is %s: %s", i, r.Verdict, r.Reason)
			}
		}
		need(t, "cvc5")
		for i, r := range results {
			var certificate bytes.Buffer
			if r.Proof.Certificate == nil {
				continue
			} else if err := r.Proof.Certificate(&certificate); err != nil {
				t.Fatal(err)
			}
			queries := strings.Count(certificate.String(), "(check-sat")
			solver := exec.CommandContext(t.Context(), "cvc5", "--incremental", "--lang", "smt2")
			solver.Stdin = &certificate
			if output, _ := solver.CombinedOutput(); queries == 0 || string(output) != strings.Repeat("unsat\n", queries) {
				t.Errorf("result %d: to %d queries cvc5 says %.300s", i, queries, output)
			}
		}
	})
}

var (
	mutable = regexp.MustCompile(`\b(\d+|lte?|gte?|eq|neq|add|sub)\b`)
	flipped = map[string]string{"lt": "lte", "lte": "gt", "gt": "gte", "gte": "lt", "eq": "neq", "neq": "eq", "add": "sub", "sub": "add"}
)

// plantBug changes one constant or operator, in a way that still loads.
func plantBug(random *rand.Rand, source string) string {
	source = regexp.MustCompile(`(?s)#\{.*?\}#`).ReplaceAllString(source, "")
	for places := mutable.FindAllStringIndex(source, -1); ; {
		at := places[random.IntN(len(places))]
		word := flipped[source[at[0]:at[1]]]
		if n, err := strconv.Atoi(source[at[0]:at[1]]); err == nil {
			word = strconv.Itoa(n + []int{-1, 1, 2}[random.IntN(3)])
		}
		mutant := source[:at[0]] + word + source[at[1]:]
		if m, _ := dsl.Load("mutant", []byte(mutant), dsl.Options{}); m != nil {
			return mutant
		}
	}
}

func TestPlantedBugsAreNeverProved(t *testing.T) {
	found := make(chan bool, 1)
	t.Run("models", func(t *testing.T) {
		eachProvable(t, func(t *testing.T, source string) {
			for seed := range 2 * *scale {
				mutant := plantBug(rand.New(rand.NewPCG(seed, uint64(len(source)))), source)
				// With -k 1 the prover's own search misses the bug, so only its soundness stands in the way.
				options := bmc.Options{Engine: []bmc.Engine{bmc.Induction, bmc.Auto, bmc.Induction, bmc.PDR}[seed%4], Depth: 1}
				proofs := check(t, mutant, options, 1500*time.Millisecond)
				for i, r := range check(t, mutant, bmc.Options{Engine: bmc.Unrolling, Depth: 12}, 1500*time.Millisecond) {
					if r.Verdict != bmc.Violated {
						continue
					} else if proofs[i].Verdict == bmc.Holds {
						t.Errorf("result %d holds by %s, and is violated in tick %d\n%s", i, proofs[i].Proof.Method, r.Depth, mutant)
					}
					select {
					case found <- true:
					default:
					}
				}
			}
		})
	})
	if need(t, "z3"); len(found) == 0 {
		t.Error("no planted bug broke anything")
	}
}
