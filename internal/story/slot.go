package story

import (
	"cmp"
	"slices"
	"strings"

	"sbtbmc/sbt"
)

// Slot is something that holds a value and that the user knows by name: a variable of a .tree file,
// or a blackboard entry, which takes several variables.
type Slot struct {
	Name string
	// Variable is the only one, or an entry's first.
	Variable *sbt.Variable
	entry    *sbt.BoardEntry
}

// Slots lists what reports show of a model's state. They leave out the library's inner memory, and
// what the reader of XML keeps about the entries, which no file declares.
func Slots(m *sbt.Model) (slots []Slot) {
	entries := map[*sbt.Variable]*sbt.BoardEntry{}
	for i := 0; m.Document != nil && i < len(m.Document.Entries); i++ {
		entry := &m.Document.Entries[i]
		entries[entry.Number], entries[entry.Text] = entry, entry
	}
	for _, v := range m.Variables {
		switch entry := entries[v]; {
		case entry != nil && v == cmp.Or(entry.Number, entry.Text):
			slots = append(slots, Slot{entry.Key, v, entry})
		case entry == nil && v.Kind != sbt.Defined && !v.Hidden && (m.Document == nil || v.Pos.Line > 0):
			slots = append(slots, Slot{v.Name, v, nil})
		}
	}
	return slots
}

// Variables lists those that the slot's value depends on.
func (s Slot) Variables() []*sbt.Variable {
	if s.entry == nil {
		return []*sbt.Variable{s.Variable}
	}
	all := []*sbt.Variable{s.entry.Number, s.entry.Text, s.entry.IsSet, s.entry.IsText}
	return slices.DeleteFunc(all, func(v *sbt.Variable) bool { return v == nil })
}

// Numeric reports whether the slot never holds anything but numbers.
func (s Slot) Numeric() bool {
	return (s.Variable.Type == sbt.Int || s.Variable.Type == sbt.Real) && (s.entry == nil || s.entry.Text == nil)
}

// Cells returns the value in a state, or nil for an entry that has none.
func (s Slot) Cells(state sbt.State) []sbt.Value {
	holds := func(flag *sbt.Variable) bool { return state[flag.Index][0].Bool() }
	switch e := s.entry; {
	case e != nil && e.IsSet != nil && !holds(e.IsSet):
		return nil
	case e != nil && e.IsText != nil && e.Text != nil && holds(e.IsText):
		return state[e.Text.Index]
	}
	return state[s.Variable.Index]
}

// Text gives the value in a state as a script would write it.
func (s Slot) Text(state sbt.State) string {
	cells := s.Cells(state)
	switch {
	case cells == nil:
		return "(no value)"
	case cells[0].Type() == sbt.Bool:
		return strings.ToLower(Cells(s.Variable, cells))
	case cells[0].Type() == sbt.Enum && s.entry != nil:
		return "'" + cells[0].String() + "'"
	}
	return Cells(s.Variable, cells)
}

// SlotsOf returns the positions of the slots that depend on some variables, in their order.
func SlotsOf(slots []Slot, variables []*sbt.Variable) (positions []int) {
	owners, listed := Owners(slots), map[int]bool{}
	for _, v := range variables {
		if i, owned := owners[v]; owned && !listed[i] {
			listed[i], positions = true, append(positions, i)
		}
	}
	return positions
}

// Owners gives the position of the slot that each variable belongs to.
func Owners(slots []Slot) map[*sbt.Variable]int {
	owners := map[*sbt.Variable]int{}
	for i, s := range slots {
		for _, v := range s.Variables() {
			owners[v] = i
		}
	}
	return owners
}
