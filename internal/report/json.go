package report

import (
	"encoding/json"
	"io"

	"sbtbmc/bmc"
	"sbtbmc/internal/story"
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
	File  string `json:"file"`
	Error string `json:"error,omitempty"`
	JSONDocument
	Finite      *bool            `json:"finite,omitempty"`
	Assumptions []JSONAssumption `json:"assumptions,omitempty"`
	Safety      *JSONResult      `json:"safety,omitempty"`
	Specs       []JSONResult     `json:"specs"`
	Findings    []JSONFinding    `json:"findings"`
	Unsettled   []string         `json:"unsettled,omitempty"`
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

// JSONFinding is a warning about a file.
type JSONFinding struct {
	Rule    string     `json:"rule"`
	File    string     `json:"file"`
	Line    int32      `json:"line"`
	Node    string     `json:"node"`
	Message string     `json:"message"`
	Trace   *JSONTrace `json:"trace,omitempty"`
}

type jsonProof struct {
	Method    string   `json:"method"`
	Invariant []string `json:"invariant,omitempty"`
	Ranking   []string `json:"ranking,omitempty"`
	Lemmas    []int    `json:"lemmas,omitempty"`
	Choices   []string `json:"choices,omitempty"`
}

type jsonCoverage struct {
	Node    string    `json:"node"`
	Runs    jsonReach `json:"runs"`
	Success jsonReach `json:"success"`
	Running jsonReach `json:"running"`
	Failure jsonReach `json:"failure"`
	File    string    `json:"file"`
	Line    int32     `json:"line"`
}

type jsonReach struct {
	Possible  *bool `json:"possible"`
	FirstTick int   `json:"first_tick,omitempty"`
	Shortest  *bool `json:"shortest,omitempty"`
}

// JSON writes the report for programs.
func JSON(out io.Writer, files []File, _ Options) error {
	document := Document{Schema: Schema, Files: []JSONFile{}}
	for _, f := range files {
		document.Files = append(document.Files, jsonFile(f))
	}
	encoder := json.NewEncoder(out)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(document)
}

func jsonFile(f File) JSONFile {
	file := JSONFile{File: f.Name, Specs: []JSONResult{}, Findings: []JSONFinding{}}
	if f.Err != nil {
		file.Error = f.Err.Error()
	}
	if f.Report == nil {
		return file
	}
	file.Finite, file.Safety = new(f.Model.Finite()), new(jsonResult(f, f.Report.Safety))
	file.JSONDocument, file.Unsettled = jsonDocument(f.Model), f.Report.Unsettled
	for _, finding := range f.Findings() {
		a := f.ofFinding(finding)
		file.Findings = append(file.Findings, JSONFinding{a.rule, a.at.file, a.at.pos.Line, a.at.nodeName(), finding.Message, jsonTrace(f, finding.Trace, a.point)})
	}
	for _, a := range f.Model.Assumptions {
		file.Assumptions = append(file.Assumptions, JSONAssumption{a.Pos.Line, a.Text})
	}
	for _, r := range f.Report.Specs {
		file.Specs = append(file.Specs, jsonResult(f, r))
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
		at := f.placeOf(c.Node)
		file.Coverage = append(file.Coverage, jsonCoverage{c.Node.Name, of(c.Runs), of(c.Success), of(c.Running), of(c.Failure), at.file, at.pos.Line})
	}
	return file
}

func jsonResult(f File, r bmc.Result) JSONResult {
	result := JSONResult{Verdict: r.Verdict, Engine: r.Engine, Depth: r.Depth, Seconds: float64(r.Time.Microseconds()) / 1e6,
		Vacuous: r.Vacuous, Reason: r.Reason, Advice: r.Advice, Established: r.Established, Note: r.Note,
		Obstacle: map[string]string{}, Trace: jsonTrace(f, r.Trace, story.Point{Spec: r.Spec})}
	result.Trace.addInferences(inferences(f.Model, r))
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
