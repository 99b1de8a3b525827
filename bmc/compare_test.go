package bmc_test

import (
	"fmt"
	"hash/fnv"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"sbtbmc/bmc"
	"sbtbmc/dsl"
	"sbtbmc/internal/randmodel"
	"sbtbmc/sbt"
)

func loadXML(t *testing.T, source, library string) *sbt.Model {
	t.Helper()
	model, diagnostics := dsl.Load("test.xml", []byte(source), dsl.Options{XML: dsl.XMLOptions{Library: library}})
	if model == nil {
		t.Fatalf("%v\n%s", diagnostics.Err(), source)
	}
	return model
}

func nodeLabel(n *sbt.Node) string {
	if n.Program != nil {
		return n.Program.Label
	}
	return n.Name
}

// behaviour runs a tree on answers that depend only on who asks, and how often since the last call,
// and describes each tick. It shares nothing with the comparison but the interpreter.
func behaviour(m *sbt.Model, seed uint64, ticks int) (log []string) {
	var run *sbt.Run
	var calls []string
	asked, total := map[string]int{}, 0
	run, err := sbt.Start(m, func(c sbt.Choice) (sbt.Value, error) {
		key := fmt.Sprint(c.Type, c.Domain)
		if run != nil && run.Current() != nil {
			if key += nodeLabel(run.Current()); run.Current().Leaf == "MockAction" && c.Type == sbt.Int {
				calls, asked, total = append(calls, nodeLabel(run.Current())), map[string]int{}, total+1
			}
		}
		asked[key]++
		hash := fnv.New64a()
		_, _ = fmt.Fprint(hash, seed, len(log), total, key, asked[key]) // a hash cannot fail
		return sbt.RandomChooser(hash.Sum64())(c)
	})
	for run.KeepEvents = true; err == nil && len(log) < ticks; calls, asked = nil, map[string]int{} {
		var tick sbt.Tick
		if tick, err = run.Tick(); err != nil {
			return append(log, "stops")
		}
		var others []string
		for _, e := range tick.Events {
			switch action := e.Node.Leaf == "MockAction" || e.Node.Kind == sbt.Action; {
			case e.Node.Parent == nil && e.Kind == sbt.Returned:
				others = append(others, e.Status.String())
			case action && e.Kind == sbt.Halted:
				others = append(others, "halts "+nodeLabel(e.Node))
			case action && e.Kind == sbt.Entered && m.Document == nil:
				calls = append(calls, fmt.Sprint(e.Node.Name, e.Starts))
			}
		}
		slices.Sort(others)
		log = append(log, fmt.Sprint(calls, others))
	}
	return log
}

// compareAndSample fails if a random run parts the trees that are said to be the same, or sooner than
// is said to be possible. A run on which they part has been replayed already.
func compareAndSample(t *testing.T, name string, older, newer *sbt.Model, engine bmc.Engine) *bmc.Comparison {
	t.Helper()
	const runs = 25
	c, err := bmc.Compare(t.Context(), older, newer, bmc.Options{Engine: engine})
	if err != nil || c.Verdict == bmc.Unknown {
		t.Fatalf("%s: %v %+v", name, err, c)
	}
	ticks := 8
	if c.Verdict == bmc.Violated {
		if ticks = c.Run[len(c.Run)-1].Tick - 1; c.MaybeLonger {
			return c
		}
	}
	for seed := range uint64(runs) {
		if a, b := behaviour(older, seed, ticks), behaviour(newer, seed, ticks); !slices.Equal(a, b) {
			t.Fatalf("%s: %s within %d ticks, yet\n%v\n%v", name, c.Verdict, ticks, a, b)
		}
	}
	return c
}

// mutate applies one of some replacements at one place, or leaves the text if none applies.
func mutate(random *rand.Rand, text string, replacements [][2]string) string {
	for _, i := range random.Perm(len(replacements)) {
		pattern := regexp.MustCompile(replacements[i][0])
		if places := pattern.FindAllStringSubmatchIndex(text, -1); places != nil {
			at := places[random.IntN(len(places))]
			return text[:at[0]] + string(pattern.ExpandString(nil, replacements[i][1], text, at)) + text[at[1]:]
		}
	}
	return text
}

var xmlMutations = [][2]string{
	{`<Mock.*/>\n`, `<Sequence>$0</Sequence>`}, {`<Mock.*/>\n`, `<Inverter><Inverter>$0</Inverter></Inverter>`},
	{`<Mock.*/>\n`, `<Fallback>$0<AlwaysFailure/></Fallback>`}, {`<Mock.*/>\n`, `<ForceSuccess>$0</ForceSuccess>`},
	{`<MockC.*/>\n`, `<RetryUntilSuccessful num_attempts="2">$0</RetryUntilSuccessful>`},
	{`(<Mock.*/>\n)(<Mock.*/>\n)`, `$2$1`}, {`="2"`, `="1"`}, {`="3"`, `="4"`},
	{`<Sequence (.*\n(?:<Mock.*\n)+)</Sequence>`, `<ReactiveSequence $1</ReactiveSequence>`},
}

func TestComparisonOfXMLAgreesWithRuns(t *testing.T) {
	t.Parallel()
	seen, late := map[bmc.Verdict]int{}, 0
	for seed := range 100 * *scale {
		random := rand.New(rand.NewPCG(seed, 9))
		libraries := [][2]string{{"v4", "v4"}, {"v3", "v3"}, {"rolling", "rolling"}, {"jazzy", "rolling"}, {"v3", "v4"}}[seed%5]
		source := randmodel.XML(seed, randmodel.XMLOptions{Library: libraries[0], Nodes: 4 + random.IntN(9), Scripts: seed%3 == 0, Timers: seed%4 == 0, Plain: libraries[1] != libraries[0] && libraries[0] == "v3"})
		changed := source
		if libraries[0] == libraries[1] {
			changed = mutate(random, source, xmlMutations)
		}
		c := compareAndSample(t, fmt.Sprintf("seed %d, %v\n%s\n%s", seed, libraries, source, changed), loadXML(t, source, libraries[0]), loadXML(t, changed, libraries[1]), bmc.Explicit)
		if seen[c.Verdict]++; c.Run != nil && c.Run[len(c.Run)-1].Tick > 1 {
			late++
		}
	}
	if seen[bmc.Holds] < 20 || seen[bmc.Violated] < 20 || late < 3 {
		t.Errorf("the pairs are too one-sided: %v, and %d part late", seen, late)
	}
}

var treeMutations = [][2]string{
	{` with_partial_memory`, ``}, {`sequence children`, `selector children`}, {`repeat 2`, `repeat 3`}, {`inverter`, `repeat 1`},
	{`(n\d+ : \w+ \{[^}]*\})\n(n\d+ : \w+ \{[^}]*\})`, "$2\n$1"}, {`success_on_one`, `success_on_all`},
	{`n(\d+) : \w+ \{[^}]*\}`, `decorator {around$1 repeat 1 child {$0}}`},
}

func TestComparisonOfOrdinaryTreesAgreesWithRuns(t *testing.T) {
	t.Parallel()
	seen := map[bmc.Verdict]int{}
	for seed := range 80 * *scale {
		source := randmodel.Source(seed, randmodel.Options{})
		changed := mutate(rand.New(rand.NewPCG(seed, 9)), source, treeMutations)
		source, _, _ = strings.Cut(source, "specifications {")
		changed, _, _ = strings.Cut(changed, "specifications {")
		engine := []bmc.Engine{bmc.Explicit, bmc.BDD}[seed%2]
		seen[compareAndSample(t, fmt.Sprintf("seed %d\n%s\n%s", seed, source, changed), load(t, source), load(t, changed), engine).Verdict]++
	}
	if seen[bmc.Holds] < 15 || seen[bmc.Violated] < 15 {
		t.Errorf("the pairs are too one-sided: %v", seen)
	}
}

func TestOutlinesProveOnlyWhatIsSo(t *testing.T) {
	t.Parallel()
	wrappers := []string{`Sequence`, `ReactiveFallback`, `SequenceWithMemory`, `Sequence _onFailure="i := 1"`, `Fallback _skipIf="b"`, `RetryUntilSuccessful num_attempts="1"`}
	proofs := 0
	for seed := range 40 * *scale {
		random, library := rand.New(rand.NewPCG(seed, 13)), []string{"v4", "rolling"}[seed%2]
		source := randmodel.XML(seed, randmodel.XMLOptions{Library: library, Nodes: 6 + random.IntN(7), Scripts: true, Timers: seed%4 == 0})
		changed := wrap(source, 1+random.IntN(strings.Count(source, " name=")), wrappers[random.IntN(len(wrappers))])
		outlined, whole, err := bmc.CompareBothWays(t.Context(), loadXML(t, source, library), loadXML(t, changed, library))
		if err != nil || outlined && !whole {
			t.Fatalf("seed %d: only the outlines are alike (%v)\n%s\n%s", seed, err, source, changed)
		} else if outlined {
			proofs++
		}
	}
	if proofs < 8 {
		t.Errorf("only %d pairs were proved by their outlines", proofs)
	}
}

// wrap puts an element around a node of a random tree.
func wrap(source string, node int, element string) string {
	lines := strings.SplitAfter(source, "\n")
	first := slices.IndexFunc(lines, func(line string) bool { return strings.Contains(line, fmt.Sprintf(`name="n%d"`, node)) })
	end := first
	for depth := 0; end == first || depth > 0; end++ {
		if strings.HasPrefix(lines[end], "</") {
			depth--
		} else if !strings.HasSuffix(lines[end], "/>\n") {
			depth++
		}
	}
	return strings.Join(slices.Concat(lines[:first], []string{"<" + element + ">\n"}, lines[first:end], []string{"</" + strings.Fields(element)[0] + ">\n"}, lines[end:]), "")
}
