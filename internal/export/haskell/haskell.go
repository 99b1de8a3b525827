// Package haskell writes a model as a program that needs only GHC's base package.
//
// The variables are a record, in which each DEFINE is a lazy field; the tree is a value; and each
// check and action is a function. The fixed part, which ticks any tree, is Runtime.hs.
package haskell

import (
	_ "embed"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"sbtbmc/internal/export/code"
	"sbtbmc/sbt"
)

//go:embed Runtime.hs
var runtime string

const (
	indent = "  "
	header = `-- A behavior tree, exported by sbtbmc. Build it with: ghc FILE.hs
-- Run it with --seed S --ticks N, or with --replay REPORT.json --spec N.
`
)

type writer struct {
	code.Text
	model *sbt.Model
	// Each of the user's names has a prefix or a suffix for its kind, so none can be a keyword or a
	// name of the Prelude or the runtime.
	namer      *code.Namer
	fields     []string // by Variable.Index
	members    map[string]string
	parameters map[string]string // of the leaf being written
	target     *sbt.Variable
}

// Write writes the program. The source is the name of the .tree file.
func Write(out io.Writer, m *sbt.Model, source string) error {
	w := &writer{model: m, namer: code.NewNamer(""), members: map[string]string{}}
	w.fields = code.Map(m.Variables, func(v *sbt.Variable) string { return w.namer.Name(code.LowerCamel(v.Name)) + "_" })
	w.Linef("source :: String\nsource = %s", quote(filepath.Base(source)))
	w.enumerations()
	w.networks()
	w.state()
	w.procedure("initialise", func() {
		for _, v := range m.Variables {
			if v.Kind != sbt.Defined {
				w.initialValue(v)
			}
		}
	})
	w.Linef("\nprerequisite :: State -> Bool\nprerequisite s = %s", w.expr(m.Prerequisite))
	for i, name := range []string{"beforeTree", "afterTree"} {
		w.procedure(name, func() {
			for _, a := range code.EnvironmentUpdates(m, i == 0) {
				w.assignment("", a)
			}
		})
	}
	w.tree(w.leaves())
	_, err := io.WriteString(out, header+strings.Replace(runtime, "-- MODEL\n", w.String(), 1))
	return err
}

func (w *writer) procedure(name string, body func()) {
	w.Linef("\n%s :: World -> IO ()\n%[1]s w = do", name)
	w.block(body)
}

// block writes the statements of a do, which must not be empty.
func (w *writer) block(body func()) {
	w.Inside(indent, func() {
		before := w.Len()
		if body(); w.Len() == before {
			w.Linef("pure ()")
		}
	})
}

// items writes a list or a record with one item on a line.
func (w *writer) items(open, end string, lines []string) {
	w.Linef("  %s %s\n  %s", open, strings.Join(lines, "\n  , "), end)
}

func (w *writer) enumerations() {
	names := w.model.Enumerations
	if len(names) == 0 {
		names = []string{"none"}
	}
	constructors := code.Map(names, func(name string) string {
		w.members[name] = w.namer.Name(code.UpperCamel(name)) + "_"
		return w.members[name]
	})
	w.Linef("\ndata Member = %s deriving (Eq)\n\nmemberName :: Member -> String", strings.Join(constructors, " | "))
	for i, name := range names {
		w.Linef("memberName %s = %s", constructors[i], quote(name))
	}
}

func (w *writer) state() {
	var fields, blanks, definitions, variables []string
	for i, v := range w.model.Variables {
		kind, describe, blank := typeNames[v.Type], "scalar", `error "read before it has a value"`
		if v.Array {
			kind, describe = "Cells "+kind, "vector"
		}
		fields, blanks = append(fields, w.fields[i]+" :: "+kind), append(blanks, w.fields[i]+" = "+blank)
		if v.Kind == sbt.Defined {
			definitions = append(definitions, w.fields[i]+" = "+w.definition(v))
		} else if !v.Hidden {
			variables = append(variables, fmt.Sprintf("%s %s %s (%s s)", describe, quote(v.Name), w.domain(v), w.fields[i]))
		}
	}
	w.Linef("\ndata State = State")
	w.items("{", "}", fields)
	w.Linef("\nblank :: State\nblank = State")
	w.items("{", "}", blanks)
	w.Linef("\n-- | Brings the DEFINEs up to date. Each is computed when it is first read.\ndefine :: State -> State")
	if len(definitions) == 0 {
		w.Linef("define = id")
	} else {
		w.Linef("define old = let {s = old")
		w.items("{", "}} in s", definitions)
	}
	w.Linef("\nvariables :: State -> [Variable]\nvariables s =")
	w.items("[", "]", variables)
}

func (w *writer) domain(v *sbt.Variable) string {
	switch {
	case v.Domain.Ranged:
		return fmt.Sprintf("(inRange %s %s)", w.literal(v.Domain.Min), w.literal(v.Domain.Max))
	case len(v.Domain.Members) > 0:
		return "(`elem` " + list(code.Map(v.Domain.Members, w.literal)) + ")"
	}
	return "(const True)"
}

// leaves writes a function for each definition, and returns each leaf's by Node.Index. Uses of one
// definition get functions of their own only where their arguments or locals change its code.
func (w *writer) leaves() []string {
	functions, written := make([]string, len(w.model.Nodes)), map[[3]string]string{}
	for _, n := range w.model.Nodes {
		if len(n.Children) > 0 {
			continue
		}
		body := &writer{model: w.model, fields: w.fields, members: w.members, parameters: map[string]string{}}
		namer, signature, arguments := code.NewNamer(""), "", ""
		for _, p := range code.Parameters(n) {
			body.parameters[p.Name] = namer.Name(code.LowerCamel(p.Name)) + "'"
			body.WriteString(" " + body.parameters[p.Name])
			signature, arguments = signature+typeNames[p.Value.Type()]+" -> ", arguments+" "+w.literal(p.Value)
		}
		body.leaf(n)
		key := [3]string{n.Leaf, signature, body.String()}
		if written[key] == "" {
			written[key] = w.namer.Name(code.LowerCamel(n.Leaf) + "Leaf")
			w.Linef("\n%s :: %sWorld -> IO Status\n%[1]s%[3]s", written[key], signature, strings.TrimSuffix(body.String(), "\n"))
		}
		functions[n.Index] = written[key] + arguments
	}
	return functions
}

func (w *writer) tree(leaves []string) {
	names := code.Map(w.model.Nodes, func(n *sbt.Node) string {
		if leaves[n.Index] != "" {
			return fmt.Sprintf("Leaf %s (%s)", quote(n.Name), leaves[n.Index])
		}
		return w.namer.Name(code.LowerCamel(n.Name) + "Node")
	})
	w.Linef("\ntree :: Tree\ntree = %s", names[0])
	for i, n := range w.model.Nodes {
		if leaves[i] == "" {
			w.Linef("\n%s :: Tree\n%[1]s = Node %s %s", names[i], quote(n.Name), kind(n))
			w.items("[", "]", code.Map(n.Children, func(child *sbt.Node) string { return names[child.Index] }))
		}
	}
}

func status(s sbt.Status) string { return code.UpperCamel(s.String()) }

func kind(n *sbt.Node) string {
	memory := map[bool]string{true: "Remembering", false: "Forgetful"}[n.Memory]
	switch n.Kind {
	case sbt.Sequence, sbt.Selector:
		return fmt.Sprintf("(%s %s)", code.UpperCamel(n.Kind.String()), memory)
	case sbt.ParallelAll:
		return "(ParallelAll " + memory + ")"
	case sbt.ParallelOne:
		return "ParallelOne"
	case sbt.Inverter:
		return "Inverter"
	case sbt.Remap:
		return fmt.Sprintf("(Is %s %s)", status(n.From), status(n.To))
	case sbt.Repeat, sbt.Retry, sbt.Timeout:
		return fmt.Sprintf("(%s %d)", code.UpperCamel(n.Kind.String()), n.Times)
	}
	kept := slices.DeleteFunc([]sbt.Status{sbt.Success, sbt.Failure}, func(s sbt.Status) bool {
		return s == sbt.Success && !n.OnSuccess || s == sbt.Failure && !n.OnFailure
	})
	return "(OneShot " + list(code.Map(kept, status)) + ")"
}

func list(items []string) string { return "[" + strings.Join(items, ", ") + "]" }

func quote(text string) string {
	var quoted strings.Builder
	for _, r := range text {
		if r < ' ' || r > '~' || r == '"' || r == '\\' {
			fmt.Fprintf(&quoted, `\%d\&`, r)
		} else {
			quoted.WriteRune(r)
		}
	}
	return `"` + quoted.String() + `"`
}
