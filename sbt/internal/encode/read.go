package encode

import (
	"sbtbmc/sbt/internal/model"
	"sbtbmc/smt"
)

// reader reads variables, and keeps the terms of each DEFINE for as long as what it reads is
// unchanged: a lookup table may have thousands of cases and be read in many places.
type reader struct {
	// specifying is set once the tick is encoded; from then on reads name their stage.
	specifying  bool
	epoch       int // changes whenever a view does
	definitions map[definedCell]*definitionTerms
	defining    *definitionTerms
}

// view selects one of the runs and one of the stages, for a specification.
type view struct {
	second bool
	stage  int32
}

func runIndex(second bool) int {
	if second {
		return 1
	}
	return 0
}

type definedCell struct {
	variable *model.Variable
	cell     int
	view
}

type definitionTerms struct {
	cellTerms
	view
	epoch int
	reads []definedCell
	saw   map[definedCell]cellTerms
}

type cellTerms struct{ value, fault *smt.Term }

func (r *encoder) setView(s *slot, value *smt.Term) {
	s.view = value
	r.epoch++
}

func (r *encoder) read(e *model.Expr, cell int) (value, fault *smt.Term) {
	key := definedCell{variable: e.Variable, cell: cell}
	d := r.defining
	if d != nil {
		key.view = d.view
	} else if r.specifying {
		key.view = view{e.Second, e.Stage}
	}
	terms := r.lookup(key)
	if d != nil && d.saw[key] != terms {
		if d.saw == nil {
			d.saw = map[definedCell]cellTerms{}
		}
		d.reads, d.saw[key] = append(d.reads, key), terms
	}
	return terms.value, terms.fault
}

func (r *encoder) lookup(key definedCell) cellTerms {
	switch {
	case key.variable.Kind == model.Defined:
		return r.definition(key)
	case key.variable.Kind == model.Temporary:
		return cellTerms{r.temporaries[key.variable], smt.False}
	case r.specifying:
		if key.variable.Input && key.stage == 0 {
			key.stage = 1
		}
		run := r.runs[runIndex(key.second)]
		return cellTerms{run.seen(&run.slots[key.variable.Index][key.cell], key.stage), smt.False}
	}
	return cellTerms{r.slots[key.variable.Index][key.cell].current(), smt.False}
}

func (r *encoder) definition(key definedCell) cellTerms {
	if d := r.definitions[key]; d != nil && r.stillValid(d) {
		return d.cellTerms
	}
	d := &definitionTerms{view: key.view, epoch: r.epoch}
	outer, outerFaults := r.defining, r.faults
	r.defining, r.faults = d, nil
	d.value = r.assign(key.variable, key.variable.Cells[key.cell], always)
	d.fault = r.b.Or(r.faults...)
	r.defining, r.faults, r.definitions[key] = outer, outerFaults, d
	return d.cellTerms
}

func (r *encoder) stillValid(d *definitionTerms) bool {
	if d.epoch != r.epoch {
		for _, key := range d.reads {
			if r.lookup(key) != d.saw[key] {
				return false
			}
		}
		d.epoch = r.epoch
	}
	return true
}
