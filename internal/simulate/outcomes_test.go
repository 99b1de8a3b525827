package simulate

import (
	"compress/gzip"
	"encoding/json"
	"os"
	"path/filepath"
	"testing"

	"sbtbmc/dsl"
)

// recordedCase is a generated tree, and what the real library made of it.
type recordedCase struct {
	Name, Library, XML string
	Ticks              json.RawMessage
}

// TestRunsOfTheRealLibrary replays runs recorded from BehaviorTree.CPP 3.8.8 with Nav2 Humble (v3), and
// from 4.10.0 with Nav2's main branch (v4) or alone (scripts, which mixes up types on purpose).
func TestRunsOfTheRealLibrary(t *testing.T) {
	for name, want := range map[string]int{"v3": 400, "v4": 1002, "scripts": 1000} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			file, err := os.Open(filepath.Join("testdata", name+".jsonl.gz"))
			must(t, err)
			defer func() { must(t, file.Close()) }()
			lines, err := gzip.NewReader(file)
			must(t, err)
			count := 0
			for decoder := json.NewDecoder(lines); decoder.More(); count++ {
				var c recordedCase
				must(t, decoder.Decode(&c))
				replayCase(t, c)
			}
			if count != want {
				t.Errorf("%d runs, want %d", count, want)
			}
		})
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func replayCase(t *testing.T, c recordedCase) {
	m, diagnostics := dsl.Load("tree.xml", []byte(c.XML), dsl.Options{XML: dsl.XMLOptions{Library: c.Library, Replay: true}})
	if m == nil {
		t.Errorf("%s: %v", c.Name, diagnostics.Err())
		return
	}
	outcomes, err := ReadOutcomes([]byte(`{"ticks":` + string(c.Ticks) + `}`))
	must(t, err)
	recording, err := Record(t.Context(), m, &outcomes, 0, 1)
	replayed, marshalErr := json.Marshal(recording.Ticks)
	must(t, marshalErr)
	got, want := compared(t, replayed), compared(t, c.Ticks)
	for i := range want {
		if i >= len(got) {
			t.Errorf("%s: tick %d: %v\nthe library has %s\n%s", c.Name, i+1, err, want[i], c.XML)
			return
		} else if got[i] != want[i] {
			t.Errorf("%s: tick %d:\nsbtbmc has      %s %s\nthe library has %s\n%s", c.Name, i+1, got[i], recording.Ticks[i].Throws, want[i], c.XML)
			return
		}
	}
}

// compared leaves out the wording of an exception, and what it leaves on the blackboard.
func compared(t *testing.T, data []byte) (lines []string) {
	var ticks []struct {
		Root       string
		Events     [][]string
		Blackboard map[string]json.RawMessage
	}
	must(t, json.Unmarshal(data, &ticks))
	for _, tick := range ticks {
		if tick.Root == "" {
			tick.Root, tick.Blackboard = "throws", nil
		}
		line, err := json.Marshal(tick)
		must(t, err)
		lines = append(lines, string(line))
	}
	return lines
}
