package randmodel

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// XMLOptions says what a BehaviorTree.CPP tree may have.
type XMLOptions struct {
	Library string // v3, v4, humble, jazzy or rolling
	Nodes   int
	// Scripts adds scripts and condition attributes over a few small entries, where the library has them.
	Scripts bool
	// Timers adds the nodes that depend on time or on the world outside.
	Timers bool
	// Plain keeps to the controls and decorators that most real trees are made of.
	Plain bool
}

// xmlKind is an element with its attributes, and how many children it may have.
type xmlKind struct {
	element     string
	least, most int
}

var (
	plainKinds = []xmlKind{{"Sequence", 2, 6}, {"Sequence", 2, 6}, {"Sequence", 2, 4}, {"Fallback", 2, 4}, {"Fallback", 2, 3},
		{"ReactiveSequence", 2, 3}, {"ReactiveFallback", 2, 3}, {"Inverter", 1, 1}, {"ForceSuccess", 1, 1},
		{`RetryUntilSuccessful num_attempts="3"`, 1, 1}}
	commonKinds = []xmlKind{{"IfThenElse", 2, 3}, {"WhileDoElse", 3, 3}, {"ForceFailure", 1, 1}, {"KeepRunningUntilFailure", 1, 1},
		{`Repeat num_cycles="2"`, 1, 1}, {`RetryUntilSuccessful num_attempts="2"`, 1, 1}}
	v3Kinds = []xmlKind{{"SequenceStar", 2, 3}, {`Parallel success_threshold="2"`, 2, 3}}
	v4Kinds = []xmlKind{{"SequenceWithMemory", 2, 3}, {`Parallel success_count="-1"`, 2, 3}, {"AsyncFallback", 2, 3}, {"ParallelAll", 2, 3},
		{`Parallel success_count="1" failure_count="2"`, 2, 3}, {"RunOnce", 1, 1}, {`TryCatch catch_on_halt="true"`, 2, 3},
		{`RetryUntilSuccessful num_attempts="-1"`, 1, 1}}
	nav2Kinds = []xmlKind{{"PipelineSequence", 2, 3}, {`RecoveryNode number_of_retries="2"`, 2, 2}, {"RoundRobin", 2, 3}, {"SingleTrigger", 1, 1}}
)

type xmlGenerator struct {
	*rand.Rand
	XMLOptions
	kinds []xmlKind
	text  strings.Builder
	named int
}

// XML returns a tree of about so many nodes. Its leaves are MockAction and MockCondition, and its
// nodes are named n1, n2 and so on.
func XML(seed uint64, options XMLOptions) string {
	g := &xmlGenerator{Rand: rand.New(rand.NewPCG(seed, 11)), XMLOptions: options, kinds: plainKinds}
	old, nav2 := options.Library == "v3" || options.Library == "humble", !strings.HasPrefix(options.Library, "v")
	g.Scripts = g.Scripts && !old
	allow := func(allowed bool, kinds ...xmlKind) {
		if allowed {
			g.kinds = slices.Concat(g.kinds, kinds)
		}
	}
	allow(!g.Plain, commonKinds...)
	allow(!g.Plain && old, v3Kinds...)
	allow(!g.Plain && !old, v4Kinds...)
	allow(!g.Plain && nav2, nav2Kinds...)
	allow(g.Timers, xmlKind{`Timeout msec="100"`, 1, 1}, xmlKind{`Delay delay_msec="100"`, 1, 1})
	allow(g.Timers && nav2, xmlKind{`RateController hz="1"`, 1, 1})
	allow(g.Scripts, xmlKind{`Precondition if="i &lt; 2" else="RUNNING"`, 1, 1}, xmlKind{`Switch2 variable="{i}" case_1="0" case_2="2"`, 3, 3})

	format := ` BTCPP_format="4"`
	if old {
		format = ""
	}
	fmt.Fprintf(&g.text, "<root%s main_tree_to_execute=\"Main\">\n<BehaviorTree ID=\"Main\">\n", format)
	if g.Scripts {
		g.text.WriteString("<Sequence>\n<RunOnce><Script code=\"i := 0; b := false\"/></RunOnce>\n")
	}
	if g.node(options.Nodes); g.Scripts {
		g.text.WriteString("</Sequence>\n")
	}
	return g.text.String() + "</BehaviorTree>\n<TreeNodesModel><Action ID=\"MockAction\"/><Condition ID=\"MockCondition\"/></TreeNodesModel>\n</root>\n"
}

func (g *xmlGenerator) oneOf(options ...string) string { return options[g.IntN(len(options))] }

func (g *xmlGenerator) node(size int) {
	g.named++
	attributes := fmt.Sprintf(` name="n%d"`, g.named)
	if g.Scripts && g.IntN(4) == 0 {
		attributes += g.oneOf(` _skipIf="b"`, ` _failureIf="i == 1"`, ` _while="i &lt; 2"`, ` _onSuccess="b = !b"`,
			` _onHalted="i = 0"`, ` _post="i = i &lt; 2 ? i + 1 : 0"`)
	}
	kind := g.kinds[g.IntN(len(g.kinds))]
	if size <= kind.least {
		leaf := g.oneOf("MockAction", "MockAction", "MockCondition")
		if g.Scripts && g.IntN(4) == 0 {
			leaf = g.oneOf(`Script code="i = i &lt; 2 ? i + 1 : 0"`, `Script code="b = i == 1"`, `ScriptCondition code="i &gt; 0 || b"`)
		}
		fmt.Fprintf(&g.text, "<%s%s/>\n", leaf, attributes)
		return
	}
	sizes := slices.Repeat([]int{1}, min(kind.least+g.IntN(kind.most-kind.least+1), size-1))
	for left := size - 1 - len(sizes); left > 0; {
		share := 1 + g.IntN(left/2+1)
		sizes[g.IntN(len(sizes))] += min(share, left)
		left -= share
	}
	fmt.Fprintf(&g.text, "<%s%s>\n", kind.element, attributes)
	for _, size := range sizes {
		g.node(size)
	}
	id, _, _ := strings.Cut(kind.element, " ")
	fmt.Fprintf(&g.text, "</%s>\n", id)
}
