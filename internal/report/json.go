package report

import (
	"encoding/json"
	"io"
	"strconv"

	"sbtbmc/bmc"
	"sbtbmc/sbt"
)

// Schema is the version of the JSON report. Fields may be added, never changed.
const Schema = 1

// Document is the JSON report.
type Document struct {
	Schema int        `json:"schema"`
	Files  []JSONFile `json:"files"`
}

// JSONFile is one file of a Document.
type JSONFile struct {
	File        string           `json:"file"`
	Error       string           `json:"error,omitempty"`
	Finite      *bool            `json:"finite,omitempty"`
	Assumptions []JSONAssumption `json:"assumptions,omitempty"`
	Safety      *JSONResult      `json:"safety,omitempty"`
	Specs       []JSONResult     `json:"specs"`
	Findings    []JSONFinding    `json:"findings"`
	Coverage    []jsonCoverage   `json:"coverage,omitempty"`
}

// JSONResult is the verdict on safety or on one specification.
type JSONResult struct {
	Index       int               `json:"index,omitempty"`
	Name        string            `json:"name,omitempty"`
	Kind        sbt.SpecKind      `json:"kind,omitempty"`
	Line        int32             `json:"line,omitempty"`
	Text        string            `json:"text,omitempty"`
	Verdict     bmc.Verdict       `json:"verdict"`
	Engine      bmc.Engine        `json:"engine"`
	Depth       int               `json:"depth"`
	Seconds     float64           `json:"seconds"`
	Vacuous     bool              `json:"vacuous,omitempty"`
	Reason      string            `json:"reason,omitempty"`
	Advice      string            `json:"advice,omitempty"`
	Established []string          `json:"established,omitempty"`
	Obstacle    map[string]string `json:"induction_fails_from,omitempty"`
	Proof       *jsonProof        `json:"proof,omitempty"`
	Recurrence  *jsonProof        `json:"recurrence,omitempty"`
	Note        string            `json:"note,omitempty"`
	Shortest    *bool             `json:"shortest,omitempty"`
	Trace       *JSONTrace        `json:"trace,omitempty"`
}

type jsonProof struct {
	Method    string   `json:"method"`
	Invariant []string `json:"invariant,omitempty"`
	Ranking   []string `json:"ranking,omitempty"`
	Lemmas    []int    `json:"lemmas,omitempty"`
	Choices   []string `json:"choices,omitempty"`
}

// JSONTrace is a counterexample.
type JSONTrace struct {
	Loop           *int              `json:"loop"`
	DivergesFrom   *int              `json:"diverges_from,omitempty"`
	Shortest       *bool             `json:"shortest,omitempty"`
	Fault          *jsonFault        `json:"fault,omitempty"`
	InitialChoices []json.RawMessage `json:"initial_choices"`
	Ticks          []JSONTick        `json:"ticks"`
	Second         *JSONTrace        `json:"second,omitempty"`
}

// jsonRepeat says that the last so many ticks are taken so many more times.
type jsonRepeat struct {
	Ticks int   `json:"ticks"`
	Times int64 `json:"times"`
}

type jsonFault struct {
	Line    int32  `json:"line"`
	Column  int32  `json:"column"`
	Message string `json:"message"`
}

// JSONTick is one tick. Values stay raw, since integers have any size.
type JSONTick struct {
	Start   map[string]json.RawMessage `json:"start"`
	End     map[string]json.RawMessage `json:"end"`
	Status  map[string]string          `json:"status"`
	Choices []json.RawMessage          `json:"choices"`
	// Repeat is set in an entry that is no tick, but stands for many.
	Repeat   *jsonRepeat     `json:"repeat,omitempty"`
	Networks []JSONInference `json:"networks,omitempty"`
}

type jsonCoverage struct {
	Node    string    `json:"node"`
	Runs    jsonReach `json:"runs"`
	Success jsonReach `json:"success"`
	Running jsonReach `json:"running"`
	Failure jsonReach `json:"failure"`
}

type jsonReach struct {
	Possible  *bool `json:"possible"`
	FirstTick int   `json:"first_tick,omitempty"`
	Shortest  *bool `json:"shortest,omitempty"`
}

// JSON writes the report for programs.
func JSON(out io.Writer, files []File, _ Options) error {
	document := Document{Schema: Schema}
	for _, f := range files {
		document.Files = append(document.Files, jsonFile(f))
	}
	encoder := json.NewEncoder(out)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(document)
}

func jsonFile(f File) JSONFile {
	file := JSONFile{File: f.Name, Specs: []JSONResult{}, Findings: jsonFindings(f)}
	if f.Err != nil {
		file.Error = f.Err.Error()
	}
	if f.Report == nil {
		return file
	}
	file.Finite, file.Safety = new(f.Model.Finite()), new(jsonResult(f.Model, f.Report.Safety))
	for _, a := range f.Model.Assumptions {
		file.Assumptions = append(file.Assumptions, JSONAssumption{a.Pos.Line, a.Text})
	}
	for _, r := range f.Report.Specs {
		file.Specs = append(file.Specs, jsonResult(f.Model, r))
	}
	of := func(r bmc.Reachability) jsonReach {
		if !r.Decided {
			return jsonReach{}
		}
		reach := jsonReach{Possible: new(r.FirstTick > 0), FirstTick: r.FirstTick}
		if r.MaybeEarlier {
			reach.Shortest = new(false)
		}
		return reach
	}
	for _, c := range f.Report.Coverage {
		file.Coverage = append(file.Coverage, jsonCoverage{c.Node.Name, of(c.Runs), of(c.Success), of(c.Running), of(c.Failure)})
	}
	return file
}

func jsonResult(m *sbt.Model, r bmc.Result) JSONResult {
	result := JSONResult{Verdict: r.Verdict, Engine: r.Engine, Depth: r.Depth, Seconds: float64(r.Time.Microseconds()) / 1e6,
		Vacuous: r.Vacuous, Reason: r.Reason, Advice: r.Advice, Established: r.Established, Note: r.Note,
		Obstacle: map[string]string{}, Trace: jsonTrace(m, r.Trace)}
	result.Trace.addInferences(inferences(m, r))
	if r.MaybeLonger {
		result.Shortest, result.Trace.Shortest = new(false), new(false)
	}
	if s := r.Spec; s != nil {
		result.Index, result.Name, result.Kind, result.Line, result.Text = s.Number, s.Name, s.Kind, s.Pos.Line, s.Text
	}
	result.Proof, result.Recurrence = jsonProofOf(r.Proof), jsonProofOf(r.Recurrence)
	for _, b := range r.Obstacle {
		result.Obstacle[b.Name] = b.Value
	}
	return result
}

func jsonProofOf(p *bmc.Proof) *jsonProof {
	if p == nil {
		return nil
	}
	return &jsonProof{p.Method, p.Invariant, p.Ranking, p.Lemmas, p.Choices}
}

func jsonTrace(m *sbt.Model, t *sbt.Trace) *JSONTrace {
	if t == nil {
		return nil
	}
	trace := &JSONTrace{InitialChoices: jsonValues(t.Initial), Second: jsonTrace(m, t.Second)}
	if t.Fault != nil {
		trace.Fault = &jsonFault{t.Fault.Pos.Line, t.Fault.Pos.Col, t.Fault.Message}
	}
	state := JSONState(m, t.Ticks[0].Start)
	for i, tick := range t.Ticks {
		if leap := tick.Leap; leap != nil {
			entry := JSONTick{Start: state, End: JSONState(m, tick.Start), Status: map[string]string{}, Choices: jsonValues(nil), Repeat: &jsonRepeat{leap.Period, leap.Rounds}}
			trace.Ticks, state = append(trace.Ticks, entry), entry.End
		}
		if i == t.Loop && t.Ending == sbt.Loops {
			trace.Loop = new(len(trace.Ticks))
		} else if i == t.Loop && t.Ending == sbt.Diverges {
			trace.DivergesFrom = new(len(trace.Ticks))
		}
		entry := JSONTick{Start: state, End: JSONState(m, tick.End), Status: map[string]string{}, Choices: jsonValues(tick.Choices)}
		for _, change := range tick.Changes {
			entry.Status[change.Node.Name] = change.Status.String()
		}
		trace.Ticks, state = append(trace.Ticks, entry), entry.End
	}
	return trace
}

// JSONState gives a state as a report has it.
func JSONState(m *sbt.Model, state sbt.State) map[string]json.RawMessage {
	values := map[string]json.RawMessage{}
	for _, v := range m.Variables {
		if cells := jsonValues(state[v.Index]); v.Array && Reported(v) {
			values[v.Name], _ = json.Marshal(cells) // valid by construction
		} else if Reported(v) {
			values[v.Name] = cells[0]
		}
	}
	return values
}

func jsonValues(values []sbt.Value) []json.RawMessage {
	list := make([]json.RawMessage, len(values))
	for i, v := range values {
		switch v.Type() {
		case sbt.Bool:
			list[i] = strconv.AppendBool(nil, v.Bool())
		case sbt.Int:
			list[i] = []byte(v.String())
		case sbt.Real:
			list[i] = strconv.AppendQuote(nil, v.Rat().String())
		default:
			list[i], _ = json.Marshal(v.String()) // a string always can be
		}
	}
	return list
}
