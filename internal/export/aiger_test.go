package export_test

import (
	"bufio"
	"context"
	"encoding/binary"
	"flag"
	"fmt"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"sbtbmc/bmc"
	"sbtbmc/internal/export"
	"sbtbmc/internal/randmodel"
	"sbtbmc/internal/scaled"
	"sbtbmc/sbt"
)

var abc = flag.String("abc", "", "the ABC program")

// firstTicks gives, for safety and each property of the export, the tick in which sbtbmc reaches it,
// or 0. After a fault it gives only safety.
func firstTicks(t *testing.T, m *sbt.Model) (ticks []int) {
	all := results(t, m, bmc.Auto)
	for _, r := range all {
		switch {
		case r.Spec != nil && (all[0].Verdict != bmc.Holds || r.Spec.Kind != sbt.Invariant && r.Spec.Kind != sbt.Possible || r.Spec.Formula.Temporal()):
		case r.Verdict == bmc.Unknown || r.MaybeLonger:
			t.Skip("sbtbmc has no exact answer")
		case r.Trace != nil:
			ticks = append(ticks, len(r.Trace.Ticks))
		default:
			ticks = append(ticks, 0)
		}
	}
	return ticks
}

// searchAiger reads a file, and tries every input in every reachable state. It returns the first
// frame of each property, counted from 1, or nil if the circuit is too large for that.
func searchAiger(file string) []int {
	in := bufio.NewReader(strings.NewReader(file))
	var nodes, inputs, latches, outputs, ands, bad int
	must(fmt.Fscanf(in, "aig %d %d %d %d %d %d\n", &nodes, &inputs, &latches, &outputs, &ands, &bad))
	if inputs > 9 || latches > 64 {
		return nil
	}
	roots, gates := make([]uint64, latches+bad), make([][2]uint64, ands)
	for i := range roots {
		must(fmt.Fscanln(in, &roots[i]))
	}
	for i := range gates {
		gates[i][0] = uint64(2*(inputs+latches+i+1)) - must(binary.ReadUvarint(in))
		gates[i][1] = gates[i][0] - must(binary.ReadUvarint(in))
	}
	values, first := make([]uint64, nodes+1), make([]int, bad)
	value := func(literal uint64) uint64 { return values[literal/2] ^ literal&1 }
	frames := map[uint64]int{0: 1}
	for queue := []uint64{0}; len(queue) > 0; queue = queue[1:] {
		for choice := range uint64(1) << inputs {
			for i := range inputs + latches {
				if values[1+i] = choice >> i & 1; i >= inputs {
					values[1+i] = queue[0] >> (i - inputs) & 1
				}
			}
			for i, gate := range gates {
				values[1+inputs+latches+i] = value(gate[0]) & value(gate[1])
			}
			next := uint64(0)
			for i, root := range roots {
				if i < latches {
					next |= value(root) << i
				} else if value(root) == 1 && first[i-latches] == 0 {
					first[i-latches] = frames[queue[0]]
				}
			}
			if frames[next] == 0 {
				frames[next], queue = frames[queue[0]]+1, append(queue, next)
			}
		}
	}
	return first
}

func TestAigerMeansTheSame(t *testing.T) {
	t.Parallel()
	searched, reached := 0, 0
	for seed := range 60 * *scale {
		source := randmodel.Source(seed, randmodel.Options{Faults: seed%4 == 0})
		if seed%6 == 0 {
			source = scaled.Free(7, seed)
		}
		m := load(t, source)
		got := searchAiger(exported(t, m, "aiger", export.Options{}))
		if got == nil {
			continue
		}
		for i, want := range firstTicks(t, m) {
			if searched, reached = searched+1, reached+min(want, 1); got[i] != want {
				t.Fatalf("seed %d: property %d is first reached in frame %d, want %d\n%s", seed, i, got[i], want, source)
			}
		}
	}
	if reached < 10 || searched-reached < 10 {
		t.Errorf("the models are too one-sided: %d of %d properties are reached", reached, searched)
	}
}

var abcVerdict = regexp.MustCompile(`(Property proved|Networks are equivalent|UNSATISFIABLE)|was asserted in frame +(\d+)|NOT EQUIVALENT|not equivalent|SATISFIABLE`)

func TestPeerABC(t *testing.T) {
	if *abc == "" {
		t.Skip("ABC is not given: make test-peers ABC=...")
	}
	eachModel(t, 60, func(t *testing.T, m *sbt.Model) {
		var file strings.Builder
		if err := export.Formats["aiger"](&file, m, export.Options{Source: "model.tree"}); err != nil {
			t.Skip(err)
		}
		path := written(t, "model.aig", file.String())
		for i, want := range firstTicks(t, m) {
			for _, method := range []string{"pdr", "dprove"} {
				t.Run(fmt.Sprint(method, i), func(t *testing.T) {
					ctx, cancel := context.WithTimeout(t.Context(), *peerTimeout)
					defer cancel()
					// ABC cannot do without an input.
					command := exec.CommandContext(ctx, *abc, "-c", fmt.Sprintf("read %s; cone -s -O %d; addpi; %s", path, i, method))
					command.Dir = t.TempDir() // dprove leaves files
					output, _ := command.CombinedOutput()
					match := abcVerdict.FindSubmatch(output)
					if ctx.Err() != nil || match == nil && strings.Contains(string(output), "UNDECIDED") {
						t.Skip("ABC did not finish")
					} else if match == nil {
						t.Fatalf("no verdict:\n%.1000s", output)
					}
					proved := len(match[1]) > 0
					if frame, err := strconv.Atoi(string(match[2])); proved != (want == 0) || err == nil && frame+1 < want {
						t.Fatalf("sbtbmc reaches it in tick %d, where 0 is never, but:\n%.1000s", want, output)
					}
				})
			}
		}
	})
}
