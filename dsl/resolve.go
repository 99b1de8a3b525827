package dsl

import (
	"fmt"
	"maps"
	"slices"

	"sbtbmc/dsl/internal/spell"
	"sbtbmc/dsl/internal/syntax"
	"sbtbmc/sbt"
)

// resolver turns a syntax tree into a model.
type resolver struct {
	file   *syntax.File
	log    *diagnosticLog
	model  *sbt.Model
	budget int
	depth  int // of the expression being resolved
	peak   int // the greatest depth in the DEFINE being resolved

	enumerations map[string]bool
	constants    map[string]*sbt.Expr
	declarations map[string]*declaration
	leaves       map[string]*leaf
	subTrees     map[string]*subTree
	badInserts   map[*syntax.Node]bool // they become empty leaves, so that the rest is still checked
	nodes        map[string]*sbt.Node  // nil for a name that several nodes share
	locals       map[*sbt.Node]map[string]*variable
	integers     map[int64]*sbt.Expr
	defining     []*variable
	chained      bool // some array reads its own cells
}

// giveUp abandons a file that is past a limit.
type giveUp struct{}

func resolve(file *syntax.File, log *diagnosticLog, options Options) *sbt.Model {
	r := &resolver{
		file: file, log: log, model: &sbt.Model{Hypersafety: file.Hypersafety},
		budget:       baseBudget + len(log.source)/bytesPerBudget,
		enumerations: map[string]bool{}, constants: map[string]*sbt.Expr{}, declarations: map[string]*declaration{},
		leaves: map[string]*leaf{}, subTrees: map[string]*subTree{},
		locals: map[*sbt.Node]map[string]*variable{}, integers: map[int64]*sbt.Expr{},
	}
	defer func() {
		if p := recover(); p != nil && p != (giveUp{}) {
			panic(p)
		}
	}()
	r.declareConstants(options.Constants)
	r.declareVariables()
	r.declareLeaves()
	for _, s := range file.Environment {
		r.model.Environment = append(r.model.Environment, r.assignment(s, scope{}))
	}
	r.buildTree()
	r.model.Prerequisite = trueExpr
	if file.Prerequisite != nil {
		r.model.Prerequisite = r.typed(file.Prerequisite, sbt.Bool, "tick_prerequisite", scope{})
	}
	for i, s := range file.Specs {
		formula := r.typed(&s.Formula, sbt.Bool, "a specification", scope{spec: s.Kind, temporal: true})
		r.model.Specs = append(r.model.Specs, &sbt.Spec{Number: i + 1, Kind: s.Kind, Pos: s.Pos, Text: s.Text, Formula: formula})
	}
	r.checkChains()
	r.checkUnused(options.WarnUnused)
	return r.model
}

func (r *resolver) errorf(pos sbt.Pos, format string, args ...any) *sbt.Expr {
	r.log.add(Error, pos, fmt.Sprintf(format, args...))
	if r.log.errors >= syntax.MaxErrors {
		panic(giveUp{})
	}
	return badExpr
}

func (r *resolver) warnf(pos sbt.Pos, format string, args ...any) {
	if r.log.warnings < maxWarnings {
		r.log.add(Warning, pos, fmt.Sprintf(format, args...))
	}
}

func (r *resolver) pastLimit(pos sbt.Pos, format string, args ...any) {
	r.errorf(pos, format, args...)
	panic(giveUp{})
}

func (r *resolver) spend(pos sbt.Pos, amount int) {
	if r.budget -= amount; r.budget < 0 {
		r.pastLimit(pos, "loops, arrays and sub-trees expand beyond the limit of %d terms", baseBudget+len(r.log.source)/bytesPerBudget)
	}
}

// quote shortens and quotes a user's word for a message.
func quote(word string) string { return `"` + syntax.Clip(word) + `"` }

// define adds a name to a table, unless it is taken.
func define[T any](r *resolver, table map[string]T, name syntax.Name, what string, value T) {
	if _, taken := table[name.Text]; taken {
		r.errorf(name.Pos, "%s %s is declared twice", what, quote(name.Text))
		return
	}
	table[name.Text] = value
}

func (r *resolver) declareConstants(overrides map[string]string) {
	for _, name := range r.file.Enumerations {
		if !r.enumerations[name.Text] {
			r.enumerations[name.Text] = true
			r.model.Enumerations = append(r.model.Enumerations, name.Text)
		}
	}
	for _, c := range r.file.Constants {
		text, overridden := overrides[c.Name.Text]
		value := badExpr
		if c.Value.Kind < syntax.Infinity {
			value = r.literal(&c.Value)
		} else if !overridden {
			r.errorf(c.Value.Pos, "the value of a constant is a number, True, False or a string in quotes, not %s", quote(c.Value.Text))
		}
		if overridden {
			value = r.override(c.Name, value, text)
		}
		define(r, r.constants, c.Name, "the constant", value)
	}
	for _, name := range slices.Sorted(maps.Keys(overrides)) {
		if r.constants[name] == nil {
			r.errorf(sbt.Pos{}, "-D: the file has no constant %s%s", quote(name), spell.Hint(name, maps.Keys(r.constants)))
		}
	}
}

func (r *resolver) override(name syntax.Name, original *sbt.Expr, text string) *sbt.Expr {
	literal, ok := syntax.ParseLiteral(text)
	if !ok || literal.Kind >= syntax.Infinity {
		literal = syntax.Expr{Kind: syntax.String, Text: text}
	}
	literal.Pos = name.Pos
	value := r.literal(&literal)
	if original != badExpr && value != badExpr && !fits(value.Type, original.Type) {
		return r.errorf(name.Pos, "-D: %s is %s, and %s is %s", quote(name.Text), original.Type, quote(text), value.Type)
	}
	return value
}
