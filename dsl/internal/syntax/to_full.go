package syntax

import (
	"slices"
	"strings"

	"sbtbmc/sbt"
)

// Facts is what only resolving a file can tell.
type Facts struct {
	// Constants has the value of each, as a literal, or "" if no literal has that value.
	Constants map[string]string
	// Types has those of the variables, and Counts those of the decorators, by their places.
	Types  map[sbt.Pos]sbt.Type
	Counts map[sbt.Pos]int
	// Nodes says for each name of a node whether only one has it.
	Nodes map[string]bool
	Root  string
}

// expansion writes a file as the sections of the full grammar: all of them, in BehaVerify's order.
// What the full grammar cannot say follows in its short form.
type expansion struct {
	*writer
	facts     Facts
	members   map[string]bool
	variables map[string]*Variable
	worldly   map[string]bool // the variables of the environment, and the defs that read them
	locals    []*Variable     // of the short actions
	kept      map[*Leaf]string

	text       *strings.Builder
	real       bool // the variable being assigned may be
	branching  bool // the formula is CTL
	keepInputs bool
	keepWorld  bool
}

// ToFull rewrites a file, which it changes, in the full grammar. The notes say what BehaVerify lacks.
func ToFull(f *File, facts Facts) (text string, notes []Error) {
	f.Lower(true) // the file has loaded, so there are no errors
	w := &expansion{writer: newWriter(f, false), facts: facts, members: f.members(), variables: map[string]*Variable{}, kept: map[*Leaf]string{}}
	for _, v := range f.Variables {
		w.variables[v.Name.Text] = v
		w.settleType(v)
	}
	w.findWorldly()
	w.keepInputs = slices.ContainsFunc(slices.Concat(f.Specs, f.Assumptions), w.readsInputsAtStart)
	w.keepWorld = slices.ContainsFunc(f.Environment, func(s *Statement) bool { return s.Loop != nil || s.Target.Text == "" })
	for _, leaf := range f.Leaves {
		if leaf.Short {
			w.kept[leaf] = w.prepare(leaf)
		}
	}
	text = w.twice(w.sections)
	return text, w.notes
}

func (w *expansion) settleType(v *Variable) (known bool) {
	t, known := w.facts.Types[v.Name.Pos]
	if known && !v.Hidden && (v.Kind == sbt.Defined || v.Domain != nil) {
		if v.Type = t; v.Kind == sbt.Defined && v.Network() == nil {
			v.Domain = nil
		}
	}
	return known || !v.Inferred
}

func (w *expansion) findWorldly() {
	w.worldly = map[string]bool{}
	seen := map[*Variable]bool{}
	var worldly func(name string) bool
	worldly = func(name string) bool {
		if v := w.variables[name]; v != nil && !seen[v] {
			seen[v] = true
			w.worldly[name] = v.Scope == sbt.Environment || v.Short && v.Kind != sbt.Mutable && mentions(v.Values.walk, worldly)
		}
		return w.worldly[name]
	}
	for _, v := range w.file.Variables {
		worldly(v.Name.Text)
	}
}

// readsInputsAtStart errs on the side of true. At stage 0 a plain variable still has its old value.
func (w *expansion) readsInputsAtStart(s *Spec) (found bool) {
	s.Formula.walk(func(e *Expr) {
		if e.Extra == nil || e.Extra.At == nil || e.Extra.At.Kind == Integer && strings.Trim(e.Extra.At.Text, "+-0") != "" {
			return
		}
		v := w.variables[e.Text]
		found = found || v == nil || v.Input || v.Kind == sbt.Defined && mentions(v.Values.walk, func(name string) bool { return w.worldly[name] })
	})
	return found
}

func (w *expansion) sections() {
	f := w.file
	w.block("configuration", func() {
		if f.Hypersafety {
			w.line("hypersafety")
		}
		if w.usesReals() {
			w.line("use_reals")
		}
		if slices.ContainsFunc(slices.Concat(f.Variables, w.locals), func(v *Variable) bool { return v.Network() != nil }) {
			w.line("neural")
		}
	})
	w.block("enumerations", w.enumerations)
	w.block("constants", w.constants)
	w.block("variables", func() {
		for _, v := range slices.Concat(f.Variables, w.locals) {
			if (!v.Input || !w.keepInputs) && (!v.Hidden || v.Scope == sbt.Local || w.needsHelper(v)) {
				w.variable(v)
			}
		}
	})
	w.block("environment_update", func() {
		for _, s := range f.Environment {
			if s.Choosing && !w.keepInputs || !s.Choosing && !w.keepWorld {
				w.statement(s, s.Instant, false)
			}
		}
	})
	w.monitors()
	w.leavesAndTrees()
	w.block("tick_prerequisite", func() {
		if f.Prerequisite == nil {
			w.line("True")
			return
		}
		w.item(f.Prerequisite.Pos)
		w.line(w.prefix(f.Prerequisite))
	})
	w.specifications()
	w.remainder()
}

// needsHelper reports whether a statement that is written out assigns a hidden variable.
func (w *expansion) needsHelper(v *Variable) bool {
	assigns := func(s *Statement) bool { return s.Target.Text == v.Name.Text }
	return !w.keepWorld && slices.ContainsFunc(w.file.Environment, assigns) || slices.ContainsFunc(w.file.Leaves, func(l *Leaf) bool {
		return w.kept[l] == "" && slices.ContainsFunc(l.Steps, func(s *Step) bool { return slices.ContainsFunc(s.Statements, assigns) })
	})
}

func (w *expansion) usesReals() bool {
	for _, t := range w.facts.Types {
		if t == sbt.Real {
			return true
		}
	}
	return w.names["use_reals"]
}

func (w *expansion) copyParts(wanted func(part) bool, why string) {
	for _, p := range w.file.parts {
		if wanted(p) {
			if w.copyPart(p); why != "" {
				w.note(w.file.tokens.tokens[p.first].pos, "%s", why)
			}
		}
	}
}

// remainder copies what stays in its short form.
func (w *expansion) remainder() {
	w.copyParts(func(p part) bool { return w.keepInputs && p.keyword == "input" },
		`this stays an input, which BehaVerify lacks, since a specification may read it "at 0"`)
	w.copyParts(func(p part) bool {
		return w.keepWorld && strings.HasPrefix(p.keyword, "environment") && p.keyword != "environment_checks"
	},
		"the environment stays as it is: BehaVerify has no for statement, and feeds no monitor there")
	for _, leaf := range w.file.Leaves {
		if why := w.kept[leaf]; why != "" {
			w.copyPart(w.partAt(leaf.Name.Pos))
			w.note(leaf.Name.Pos, "%q stays in its short form: %s", Clip(leaf.Name.Text), why)
		}
	}
	w.copyParts(func(p part) bool { return p.keyword == "assume" }, `BehaVerify lacks assumptions; in an LTLSPEC, "A implies P" says the same`)
}
