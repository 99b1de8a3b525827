package report

import (
	"fmt"
	"slices"
	"strings"

	"sbtbmc/bmc"
	"sbtbmc/internal/story"
	"sbtbmc/sbt"
)

// place is where a problem is. One about a whole file has line 0.
type place struct {
	file string
	pos  sbt.Pos
	node *sbt.Node // nil if it is not at one
}

func (p place) String() string {
	if p.pos.Line == 0 {
		return p.file
	}
	return fmt.Sprintf("%s:%d", p.file, p.pos.Line)
}

func (p place) nodeName() string {
	if p.node == nil {
		return ""
	}
	return p.node.Name
}

func (f File) placeOf(n *sbt.Node) place {
	switch {
	case n == nil:
		return place{file: f.Name}
	case n.Program == nil:
		return place{f.Name, n.Pos, n}
	}
	return place{n.Program.File, n.Pos, n}
}

// placeOfFault is in the element that throws, unless the fault is in what the user wrote about the tree.
// Any other position is one in a built-in definition.
func (f File) placeOfFault(fault *sbt.Fault) place {
	n := fault.Node
	if n == nil {
		return place{f.Name, fault.Pos, nil}
	}
	at := f.placeOf(n)
	if below := int(fault.Pos.Line - n.Pos.Line); below >= 0 && below < len(f.tag(n)) {
		at.pos = fault.Pos
	} else if n.Program.Origin == sbt.UserDefined {
		at.file, at.pos = f.Name, fault.Pos
	}
	return at
}

// FaultPlace gives the file and the position of a fault in a model that was loaded from a file.
func FaultPlace(file string, m *sbt.Model, fault *sbt.Fault) (string, sbt.Pos) {
	at := File{Name: file, Model: m}.placeOfFault(fault)
	return at.file, at.pos
}

// placeOfResult is the fault, or the specification. One from --check goes to the node that it is about.
func (f File) placeOfResult(r bmc.Result) place {
	switch {
	case r.Trace != nil && r.Trace.Fault != nil:
		return f.placeOfFault(r.Trace.Fault)
	case r.Spec != nil && r.Spec.Pos.Line > 0:
		return place{f.Name, r.Spec.Pos, nil}
	}
	return f.placeOf(f.about(r))
}

// about returns the node at which a specification is broken, or else the first that it names, or else
// the last that wrote one of its variables. The root is the last resort, since it says least.
func (f File) about(r bmc.Result) *sbt.Node {
	point := story.Point{Spec: r.Spec}
	candidates := point.Nodes()
	if t := r.Trace; t != nil && r.Spec != nil {
		if i, found := t.Breach(f.Model, r.Spec.Formula); found {
			candidates = slices.Insert(candidates, 0, t.Ticks[len(t.Ticks)-1].Events[i].Node)
		}
		candidates = append(candidates, lastWriter(t, point.Variables()))
	}
	if i := slices.IndexFunc(candidates, func(n *sbt.Node) bool { return n != nil && n.Parent != nil }); i >= 0 {
		return candidates[i]
	}
	return f.Model.Nodes[0]
}

func lastWriter(t *sbt.Trace, variables []*sbt.Variable) *sbt.Node {
	for _, tick := range slices.Backward(t.Ticks) {
		for _, stage := range slices.Backward(tick.Stages) {
			if stage.Node != nil && slices.Contains(variables, stage.Variable) {
				return stage.Node
			}
		}
	}
	return nil
}

// tag returns the lines of a node's XML, up to the end of its opening tag.
func (f File) tag(n *sbt.Node) (lines []string) {
	if n == nil || n.Program == nil {
		return nil
	}
	number, quote := int32(0), rune(0)
	for line := range strings.Lines(f.Model.Document.Sources[n.Program.File]) {
		if number++; number < n.Pos.Line {
			continue
		}
		lines = append(lines, strings.TrimRight(line, " \t\r\n"))
		runes := []rune(line)
		for column, c := range runes {
			switch {
			case number == n.Pos.Line && column+1 < int(n.Pos.Col):
			case c == quote:
				quote = 0
			case quote == 0 && (c == '"' || c == '\''):
				quote = c
			case quote == 0 && c == '>':
				lines[len(lines)-1] = string(runes[:column+1])
				return lines
			}
		}
	}
	return lines
}

// excerpt shows the XML at a place, with line numbers, or nothing if the place is in no XML.
func (f File) excerpt(at place, width int) (shown []string) {
	const mostLines, gutter, leastWidth = 3, 8, 40
	if at.node == nil || at.node.Program == nil || at.file != at.node.Program.File {
		return nil
	}
	tag, first := f.tag(at.node), at.node.Pos
	for i, line := range tag {
		number := first.Line + int32(i)
		if i == 0 { // other elements may come before it on the line
			runes := []rune(line)
			line = string(runes[min(max(int(first.Col)-1, 0), len(runes)):])
		} else if line = "  " + strings.TrimSpace(line); i >= mostLines && number != at.pos.Line {
			continue
		}
		shown = append(shown, fmt.Sprintf("%5d | %s", number, cut(story.Plain(strings.ReplaceAll(line, "\t", " ")), max(width-gutter, leastWidth))))
	}
	return shown
}
