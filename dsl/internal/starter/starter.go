// Package starter writes a .tree file for an XML tree, for its user to fill in.
//
// The file loads as it is written. It has a definition without a body for each leaf whose kind is known,
// and as comments all that needs a decision: leaves of unknown kind, and specifications.
package starter

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"sbtbmc/dsl/internal/btxml"
	"sbtbmc/sbt"
)

// section is some lines of the file, under a comment that is left out if there are none.
type section struct {
	comment string
	lines   []string
}

// Write returns the file, which imports the tree by the path given. It names the tree if asked to.
func Write(tree *btxml.Tree, path string, nameTree bool) string {
	checks := section{comment: `The conditions. Each may give either answer until you tie it to something, as in
  input docked: bool
  check IsDocked = docked`}
	actions := section{comment: `The actions. Each may give any answer until you give it a body, as in
  var gripping: bool = false
  action Grip { gripping := true; return one_of(running, success); on halt { gripping := false } }`}
	guessed := section{comment: `The tree does not say whether these are actions or conditions. Until you say, each may be either.`}
	inner := section{comment: `These have no model, so they may do anything with their children, and few specifications will hold.
Say which node each is like, or define it; "sbtbmc nodes Sequence" prints a definition to copy.`}
	for _, uses := range unmodelled(tree) {
		n := uses[0]
		head := word(n.Kind.ID) + ports(uses)
		switch role := n.Kind.Role; {
		case role == sbt.ConditionRole:
			checks.lines = append(checks.lines, "check "+head)
		case role == sbt.ActionRole && n.Model.Program.Guessed:
			guessed.lines = append(guessed.lines, "// action "+head)
		case role == sbt.ActionRole:
			actions.lines = append(actions.lines, "action "+head)
		case role == sbt.DecoratorRole:
			inner.lines = append(inner.lines, "// decorator "+head+" like ForceSuccess")
		default:
			inner.lines = append(inner.lines, "// control "+head+" like Sequence")
		}
	}
	var out strings.Builder
	fmt.Fprintf(&out, "import %s library %s", quoted(path), tree.Library)
	if nameTree {
		out.WriteString(" tree " + word(tree.ID))
	}
	out.WriteString("\n")
	for _, s := range []section{checks, actions, guessed, inner, {"Some things to ask. Take the comment mark off those that should be true.", suggestions(tree)}} {
		if s.lines != nil {
			fmt.Fprintf(&out, "\n// %s\n%s\n", strings.ReplaceAll(s.comment, "\n", "\n// "), strings.Join(s.lines, "\n"))
		}
	}
	return out.String()
}

// unmodelled groups the nodes that have no model by ID. It leaves out an ID that no one definition fits.
func unmodelled(tree *btxml.Tree) (groups [][]*btxml.Node) {
	index := map[string]int{}
	for _, n := range tree.Nodes {
		if n.Kind.Origin != sbt.Unmodelled || !CanQuote(n.Kind.ID) || n.Kind.ID == "SubTree" {
			continue
		} else if _, known := index[n.Kind.ID]; !known {
			index[n.Kind.ID], groups = len(groups), append(groups, nil)
		}
		groups[index[n.Kind.ID]] = append(groups[index[n.Kind.ID]], n)
	}
	return slices.DeleteFunc(groups, func(uses []*btxml.Node) bool {
		return slices.ContainsFunc(uses, func(n *btxml.Node) bool { return n.Kind.Role != uses[0].Kind.Role })
	})
}

var (
	identifier  = regexp.MustCompile(`^[A-Za-z_]\w*$`)
	notInAWord  = regexp.MustCompile(`\W`)
	directions  = map[btxml.Direction]string{btxml.Out: "out ", btxml.InOut: "inout "}
	typeNames   = [...]string{"any", "bool", "int", "real", "string", "status", "string", "opaque"}
	truthValues = []string{"true", "false", "True", "False"}
)

// CanQuote reports whether a text can stand in a .tree file, whose strings have no escapes.
func CanQuote(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return unicode.IsControl(r) || strings.ContainsRune("\"“”„\uFFFD", r) })
}

func quoted(text string) string { return `"` + text + `"` }

func word(text string) string {
	if identifier.MatchString(text) && !slices.Contains(truthValues, text) {
		return text
	}
	return quoted(text)
}

// ports lists those that the nodes are given, as their model declares them or else as they are used.
func ports(uses []*btxml.Node) string {
	var names, list []string
	values := map[string][]string{}
	for _, n := range uses {
		for _, a := range n.Attributes {
			if values[a.Name] == nil && !strings.HasPrefix(a.Name, "_") && CanQuote(a.Name) {
				names = append(names, a.Name)
			}
			values[a.Name] = append(values[a.Name], a.Value)
		}
	}
	for i, name := range names {
		parameter := name
		if word(name) != name {
			parameter = fmt.Sprintf("port_%d_%s as %s", i+1, notInAWord.ReplaceAllString(name, "_"), quoted(name))
		}
		port := uses[0].Kind.Port(name)
		if port == nil || port.Direction == btxml.Undeclared {
			port = guess(values[name])
		}
		list = append(list, directions[port.Direction]+parameter+": "+typeNames[port.Type])
	}
	if list == nil {
		return ""
	}
	return "(" + strings.Join(list, ", ") + ")"
}

// guess takes a port that points to an entry for one that may be written too.
func guess(values []string) *btxml.Port {
	all := func(test func(string) bool) bool {
		return !slices.ContainsFunc(values, func(value string) bool { return !test(value) })
	}
	switch {
	case !all(func(value string) bool { return !strings.HasSuffix(strings.TrimSpace(value), "}") }):
		return &btxml.Port{Direction: btxml.InOut}
	case all(func(value string) bool { return slices.Contains(truthValues, value) }):
		return &btxml.Port{Type: btxml.BoolPort}
	case all(func(value string) bool { _, err := strconv.ParseInt(value, 10, 32); return err == nil }):
		return &btxml.Port{Type: btxml.IntPort}
	case all(func(value string) bool { return number.MatchString(value) }):
		return &btxml.Port{Type: btxml.RealPort}
	}
	return &btxml.Port{Type: btxml.TextPort}
}

var number = regexp.MustCompile(`^-?\d+(\.\d+)?$`)
