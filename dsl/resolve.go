package dsl

import (
	"fmt"

	"sbtbmc/dsl/internal/syntax"
	"sbtbmc/internal/neural"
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

	imported *imported // nil unless the tree comes from XML

	enumerations map[string]bool
	constants    map[string]*sbt.Expr
	declarations map[string]*declaration
	leaves       map[string]*leaf
	subTrees     map[string]*subTree
	badInserts   map[*syntax.Node]bool  // they become empty leaves, so that the rest is still checked
	nodes        map[string]*sbt.Node   // nil for a name that several nodes share
	namesakes    map[string][]*sbt.Node // the nodes that share a name
	ownLocals    map[string]bool        // the names that short actions declare
	locals       map[*sbt.Node]map[string]*variable
	integers     map[int64]*sbt.Expr
	monitors     map[string]*watcher
	networks     map[networkFile]*neural.Network
	defining     []*variable
	chained      bool // some array reads its own cells
}

// giveUp abandons a file that is past a limit.
type giveUp struct{}

func resolve(file *syntax.File, x *imported, log *diagnosticLog, options Options) *sbt.Model {
	r := &resolver{
		file: file, imported: x, log: log, model: &sbt.Model{Hypersafety: file.Hypersafety, ShortForm: file.Short},
		budget:       baseBudget + len(log.source)/bytesPerBudget,
		enumerations: map[string]bool{}, constants: map[string]*sbt.Expr{}, declarations: map[string]*declaration{},
		leaves: map[string]*leaf{}, subTrees: map[string]*subTree{}, ownLocals: map[string]bool{},
		locals: map[*sbt.Node]map[string]*variable{}, integers: map[int64]*sbt.Expr{},
	}
	defer func() {
		if p := recover(); p != nil && p != (giveUp{}) {
			panic(p)
		}
	}()
	if log.addErrors(file.Lower(x == nil)); log.errors > 0 {
		return nil
	}
	r.declareConstants(options.Constants)
	r.declareVariables()
	if x != nil {
		r.importTree(options)
		return r.model
	}
	r.declareMonitors()
	r.declareLeaves()
	r.model.Environment = r.assignments(file.Environment, scope{})
	r.buildTree()
	r.model.Prerequisite = trueExpr
	if file.Prerequisite != nil {
		r.model.Prerequisite = r.typed(file.Prerequisite, sbt.Bool, r.inForm("tick_prerequisite", "the prerequisite"), scope{beforeInputs: true})
	}
	r.specifications(options)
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

// inForm picks the words for a message by the form that the file uses.
func (r *resolver) inForm(full, short string) string {
	if r.file.Short {
		return short
	}
	return full
}
