// Package btcpp writes a run of an XML tree as a C++ test, which asks the real BehaviorTree.CPP
// whether it does the same.
//
// The test is a transcript of the run and a fixed harness. The harness loads the user's own files,
// and lets the library run every node that it has. The rest, such as the leaves and the timers, get
// stand-ins that answer from the transcript and check that they are ticked and halted in its order.
package btcpp

import (
	_ "embed"
	"errors"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"sbtbmc/sbt"
)

var (
	//go:embed preamble.cpp.txt
	preamble string
	//go:embed harness.cpp.txt
	harness string
)

// ErrNotXML refuses a tree that the library cannot load.
var ErrNotXML = errors.New("btcpp-test needs a tree from BehaviorTree.CPP XML")

// Write writes the test of a run. The folder is the one from which the model's paths start.
func Write(out io.Writer, m *sbt.Model, run *sbt.Trace, folder string) error {
	document := m.Document
	if document == nil {
		return ErrNotXML
	}
	kinds, err := kindsOf(m)
	if err != nil {
		return err
	}
	major, library := 4, "behaviortree_cpp"
	if document.Library == "v3" || document.Library == "humble" {
		major, library = 3, "behaviortree_cpp_v3"
	}
	var text strings.Builder
	text.WriteString(strings.NewReplacer("@MAJOR@", fmt.Sprint(major), "@LIBRARY@", library).Replace(preamble))
	list := func(declaration string, items []string) {
		fmt.Fprintf(&text, "\n%s = {\n", declaration)
		for _, item := range items {
			fmt.Fprintf(&text, "    %s,\n", item)
		}
		text.WriteString("};\n")
	}
	fmt.Fprintf(&text, "\nconst std::string kFolder = %s;\nconst std::string kTree = %s;\nconst bool kHaltsAfterGoal = %t;\n",
		quote(filepath.ToSlash(folder)), quote(document.Tree), haltsTree(document))
	list("const std::vector<std::string> kFiles", each(filesOf(m), quote))
	list("const std::vector<Kind> kKinds", each(kinds, kind.String))
	list("const std::vector<Node> kNodes", each(m.Nodes, describe))
	list("const std::vector<Step> kRun", transcript(m, run))
	_, err = io.WriteString(out, text.String()+"\n"+harness)
	return err
}

func each[T any](items []T, word func(T) string) (words []string) {
	for _, item := range items {
		words = append(words, word(item))
	}
	return words
}

func describe(n *sbt.Node) string {
	parent := -1
	if n.Parent != nil {
		parent = n.Parent.Index
	}
	return fmt.Sprintf("{%d, %s}", parent, quote(fmt.Sprintf("%s (%s:%d)", n.Name, filepath.Base(n.Program.File), n.Pos.Line)))
}

func haltsTree(document *sbt.Document) (halts bool) {
	sbt.EachStmt(document.Driver, func(s *sbt.Stmt) { halts = halts || s.Kind == sbt.HaltTreeStmt })
	return halts
}

// filesOf lists the files that have the tree's nodes, with the main one last, since the last
// definition of a tree is the one that counts.
func filesOf(m *sbt.Model) []string {
	others := map[string]bool{}
	for _, n := range m.Nodes {
		others[n.Program.File] = true
	}
	delete(others, m.Document.File)
	return each(append(slices.Sorted(maps.Keys(others)), m.Document.File), filepath.ToSlash)
}

// quote writes a C++ string literal. All but plain ASCII is escaped, and so is the "?" of a trigraph.
func quote(s string) string {
	text := []byte{'"'}
	for _, c := range []byte(s) {
		if c < ' ' || c > '~' || c == '"' || c == '\\' || c == '?' {
			text = fmt.Appendf(text, `\%03o`, c)
		} else {
			text = append(text, c)
		}
	}
	return string(text) + `"`
}
