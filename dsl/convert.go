package dsl

import (
	"fmt"

	"sbtbmc/dsl/internal/syntax"
	"sbtbmc/sbt"
)

// Form is a way to write a model.
type Form string

// The forms.
const (
	ShortForm Form = "short"
	FullForm  Form = "full"
)

// Convert rewrites a file that loads in another form, with its comments and its meaning. What that
// form lacks stays as it is, with a warning; so does, for the full form, whatever BehaVerify would
// refuse. The text is nil exactly if one of the diagnostics is an error.
func Convert(name string, data []byte, to Form) ([]byte, Diagnostics) {
	if IsXML(data) {
		return nil, notFormatted(name)
	}
	model, diagnostics := Load(name, data, Options{})
	if model == nil {
		return nil, diagnostics
	}
	log, _ := open(name, data)
	file, _ := syntax.Parse(log.source)
	text := log.source
	var notes []syntax.Error
	switch {
	case file.Compact:
		text, _ = syntax.Format(log.source)
		return Convert(name, []byte(text), to)
	case to == ShortForm:
		text, notes = syntax.ToShort(file, factsOf(file, model, log))
	case model.Document != nil:
		notes = []syntax.Error{{Message: "the file stays in its short form: BehaVerify cannot import a tree"}}
	default:
		text, notes = syntax.ToFull(file, factsOf(file, model, log))
	}
	for _, note := range notes {
		log.add(Warning, note.Pos, note.Message)
	}
	if formatted, errors := syntax.Format(text); len(errors) == 0 {
		text = formatted
	}
	// The new text is loaded too, so that a model is never replaced by one that is broken.
	_, diagnostics = Load(name, []byte(text), Options{})
	for _, d := range diagnostics {
		if d.Severity == Error {
			log.add(Error, sbt.Pos{}, fmt.Sprintf("this model has no %s form, which would have the error: %s", to, d.Message))
			return nil, log.finish()
		} else if to == FullForm && model.Document == nil {
			log.add(Warning, sbt.Pos{}, fmt.Sprintf("on line %d of the full form, %s", d.Pos.Line, d.Message))
		}
	}
	return []byte(text), log.finish()
}

func notFormatted(name string) Diagnostics {
	return Diagnostics{{Severity: Error, File: name, Message: "this is XML, and only .tree files are formatted or converted"}}
}

func factsOf(file *syntax.File, model *sbt.Model, log *diagnosticLog) syntax.Facts {
	facts := syntax.Facts{Constants: map[string]string{}, Types: map[sbt.Pos]sbt.Type{}, Counts: map[sbt.Pos]int{},
		Nodes: map[string]bool{}, Root: model.Nodes[0].Name}
	r := &resolver{file: file, log: log, model: &sbt.Model{}, budget: baseBudget + len(log.source),
		enumerations: map[string]bool{}, constants: map[string]*sbt.Expr{}, integers: map[int64]*sbt.Expr{}}
	r.declareConstants(nil)
	for name, constant := range r.constants {
		facts.Constants[name] = literalOf(constant.Value)
	}
	for _, v := range model.Variables {
		facts.Types[v.Pos] = max(facts.Types[v.Pos], v.Type)
	}
	written := file.NodeNames()
	for _, n := range model.Nodes {
		_, shared := facts.Nodes[written[n.Pos]]
		facts.Counts[n.Pos], facts.Nodes[n.Name], facts.Nodes[written[n.Pos]] = n.Times, true, !shared
	}
	return facts
}

// literalOf is empty for a real whose decimals never end.
func literalOf(v sbt.Value) string {
	switch v.Type() {
	case sbt.Enum:
		return syntax.InQuotes(v.String())
	case sbt.Real:
		if digits, exact := v.Rat().FloatPrec(); exact {
			return v.Rat().FloatString(max(digits, 1))
		}
		return ""
	}
	return v.String()
}
