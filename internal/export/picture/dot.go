package picture

import (
	"io"
	"strings"

	"sbtbmc/internal/export/code"
	"sbtbmc/internal/story"
	"sbtbmc/sbt"
)

// Graphviz gives meaning to backslashes and to entities in a label.
var dotEscaper = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;", "\n", " ", "\r", " ", "\x00", " ")

func dotText(text string) string { return story.Plain(dotEscaper.Replace(text)) }

// DOT writes the tree for Graphviz.
func DOT(out io.Writer, m *sbt.Model) error {
	var t code.Text
	t.Linef("digraph tree {\n  ordering=out\n  node [fontname=\"Helvetica\", fontsize=11]\n  edge [arrowhead=none]")
	if text := legend(m); text != "" {
		t.Linef(`  graph [label="%s", fontname="Helvetica", fontsize=11]`, dotText(text))
	}
	for _, n := range m.Nodes {
		shape, caption := Describe(n)
		outline, style := shape, "filled"
		if shape == Rounded {
			outline, style = Box, "filled,rounded"
		}
		t.Linef(`  n%d [label="%s\n%s", shape=%s, style=%q, fillcolor=%q]`, n.Index, dotText(Title(n)), dotText(caption), outline, style, fills[shape])
		if n.Parent != nil {
			t.Linef("  n%d -> n%d", n.Parent.Index, n.Index)
		}
	}
	t.Linef("}")
	_, err := io.WriteString(out, t.String())
	return err
}
