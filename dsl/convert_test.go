package dsl_test

import (
	"fmt"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"sbtbmc/dsl"
	"sbtbmc/internal/randmodel"
	"sbtbmc/sbt"
)

// formulaText writes a formula with the names that conversion keeps.
func formulaText(e *sbt.Expr) string {
	text := fmt.Sprint("(", e.Op, e.Low, e.High, e.Stage, e.Second, e.Value)
	if e.Variable != nil {
		text += e.Variable.Name
	}
	if e.Node != nil {
		text += e.Node.Name
	}
	for _, arg := range e.Args {
		text += formulaText(arg)
	}
	return text + ")"
}

// behaviour is a model's specifications, and some random runs with every stage of the variables
// that the original shows. Conversion keeps the order of choices, so a seed gives the same run.
func behaviour(m, original *sbt.Model) (lines []string) {
	for _, spec := range slices.Concat(m.Specs, m.Assumptions) {
		lines = append(lines, formulaText(spec.Formula))
	}
	shown := map[string]bool{}
	for _, v := range original.Variables {
		shown[v.Name] = !v.Hidden
	}
	for seed := range uint64(4) {
		run, err := sbt.Start(m, sbt.RandomChooser(seed))
		for i := 0; i < 12 && err == nil; i++ {
			var tick sbt.Tick
			if tick, err = run.Tick(); err != nil {
				break
			}
			seen := map[string]string{}
			for _, v := range m.Variables {
				if shown[v.Name] && v.Kind != sbt.Defined {
					seen[v.Name] = fmt.Sprint(tick.End[v.Index])
				}
			}
			for _, change := range tick.Changes {
				seen["node "+change.Node.Name] = change.Status.String()
			}
			before := map[*sbt.Variable]string{}
			for _, stage := range tick.Stages {
				v, cells := stage.Variable, fmt.Sprint(stage.Cells)
				if before[v] == "" {
					before[v] = fmt.Sprint(tick.Start[v.Index])
				}
				if shown[v.Name] && cells != before[v] {
					seen[fmt.Sprint(v.Name, " at ", stage.Number)], before[v] = cells, cells
				}
			}
			for _, key := range slices.Sorted(maps.Keys(seen)) {
				lines = append(lines, fmt.Sprint("seed ", seed, ", tick ", i, ": ", key, " = ", seen[key]))
			}
		}
		lines = append(lines, fmt.Sprint("fault: ", err != nil))
	}
	return lines
}

var commentPattern = regexp.MustCompile(`(?s:#\{(.*?)\}#)|//(.*)`)

func commentWords(text []byte) map[string]bool {
	words := map[string]bool{}
	for _, match := range commentPattern.FindAllSubmatch(text, -1) {
		for word := range strings.FieldsSeq(string(match[1]) + string(match[2])) {
			words[word] = true
		}
	}
	return words
}

// checkConversions takes a model through the forms in turn. It ignores one that does not load.
func checkConversions(t *testing.T, name string, data []byte, forms ...dsl.Form) {
	t.Helper()
	original, _ := dsl.Load(name, data, dsl.Options{})
	if original == nil {
		return
	}
	want, comments := behaviour(original, original), commentWords(data)
	for _, form := range forms {
		text, diagnostics := dsl.Convert(name, data, form)
		if text == nil {
			t.Errorf("%s to %s: %v", name, form, diagnostics.Err())
			return
		}
		for _, d := range diagnostics {
			if strings.Contains(d.Message, "one_of") && !original.ShortForm {
				t.Errorf("%s does not come back to the full grammar: %s", name, d)
			}
		}
		m, _ := dsl.Load(name, text, dsl.Options{})
		got := behaviour(m, original)
		for i := range max(len(got), len(want)) {
			if i >= min(len(got), len(want)) || got[i] != want[i] {
				t.Errorf("%s to %s: got %.300q, want %.300q in\n%.3000s", name, form, got[min(i, len(got)-1)], want[min(i, len(want)-1)], text)
				return
			}
		}
		kept := commentWords(text)
		for word := range comments {
			if !kept[word] {
				t.Errorf("%s to %s: the comments have lost %q", name, form, word)
				return
			}
		}
		if again, _ := dsl.Format(name, text); string(again) != string(text) {
			t.Errorf("%s to %s: formatting changes the result", name, form)
		}
		data = text
	}
}

func TestConversionsKeepMeaningAndComments(t *testing.T) {
	all := models(t, append(filepath.SplitList(*folders), "../examples", "../testdata/provable", "../testdata/listing1.tree", "../testdata/export/awkward.tree", "testdata/short")...)
	for seed := range uint64(60) {
		all[fmt.Sprint("seed ", seed)] = []byte(randmodel.Source(seed, randmodel.Options{Reals: seed%2 == 0}))
	}
	for name, data := range all {
		checkConversions(t, name, data, dsl.ShortForm, dsl.FullForm, dsl.ShortForm)
	}
}

// Every file that loads in the full grammar keeps its meaning, whatever its names are.
func TestNoWordIsReserved(t *testing.T) {
	const template = `constants {C := 1} enumerations {'M', 'other'}
variables {
  variable {bl X VAR [0, 9] assign {result {C}}}
  variable {bl A VAR [0, 9] array C default {assign {result {0}}}}
  variable {bl e VAR {'M', 'other'} assign {result {'M'}}}
  variable {local L VAR BOOLEAN assign {result {True}}}
}
checks {check {K arguments {P := INT} read_variables {X} condition {(lt, (neg, X), (sub, P, X))}}}
actions {action {N local_variables {L} write_variables {X, A, e} update {
  variable_statement {L assign {result {(not, L)}}}
  variable_statement {X assign {case {L} result {(mod, (add, X, (index, A, 0)), 7), C} result {X}}}
  variable_statement {A index_of {0} assign {result {(max, (loop, I, [C, 2] such_that (neq, I, 5), I))}}}
  variable_statement {e assign {case {(eq, e, 'M')} result {'other'} result {'M'}}}
  return_statement {case {L} result {running} result {success}}}}}
tree {composite {S sequence children {K {3} N {} last : K {X}}}}
specifications {LTLSPEC {(and, (next, L node N at C), (globally, (gt, X at 0, (index, A at C, 0))), (success, S))} INVARSPEC {L node N}}`
	words := strings.Fields(`not always eventually next previous once historically until release since and or implies iff div mod in if
		then else for first where reverse at node trace any one_of possible when var def env input const check action tree spec assume
		return later finally sequence retry repeat root none result running ticked int enum is xor range all`)
	for _, role := range strings.Fields("C X A L K P N I S M") {
		pattern := regexp.MustCompile(`\b` + role + `\b`)
		for _, word := range words {
			data := pattern.ReplaceAll([]byte(template), []byte(word))
			name := fmt.Sprintf("%s called %s", role, word)
			if m, diagnostics := dsl.Load(name, data, dsl.Options{}); m == nil && word != "reverse" {
				t.Error(diagnostics.Err())
			}
			checkConversions(t, name, data, dsl.ShortForm, dsl.FullForm)
		}
	}
}
