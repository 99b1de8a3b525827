package report

import (
	"embed"
	"html/template"
	"io"
	"slices"

	"sbtbmc/bmc"
	"sbtbmc/internal/export/picture"
	"sbtbmc/sbt"
)

//go:embed page
var pageFiles embed.FS

// page is what page.html shows. Its script gets Files, whose shape page/timeline.js describes.
type page struct {
	Summary string
	Files   []pageFile
	Style   template.CSS
	Script  template.JS
}

type pageFile struct {
	Name      string         `json:"-"`
	Error     string         `json:"-"`
	Notes     []string       `json:"-"`
	Coverage  [][]string     `json:"-"`
	Nodes     []pageNode     `json:"nodes"`
	Variables []pageVariable `json:"variables"`
	Results   []pageResult   `json:"results"`
}

type pageNode struct {
	Name    string        `json:"name"`
	Caption string        `json:"caption"`
	Shape   picture.Shape `json:"shape"`
	Parent  int           `json:"parent"`
	Dead    bool          `json:"dead,omitempty"`
}

type pageVariable struct {
	Name    string `json:"name"`
	Array   bool   `json:"array,omitempty"`
	Numeric bool   `json:"numeric,omitempty"`
	Input   bool   `json:"input,omitempty"`
	Hidden  bool   `json:"hidden,omitempty"`
}

type pageResult struct {
	Row      []string    `json:"-"`
	Verdict  bmc.Verdict `json:"-"`
	Title    string      `json:"title"`
	Formula  string      `json:"formula"`
	Lines    []string    `json:"lines,omitempty"`
	Relevant []int       `json:"relevant,omitempty"`
	Runs     []pageRun   `json:"runs,omitempty"`
}

// pageRun has only what changes, so that its size does not grow with ticks times variables.
type pageRun struct {
	Loop  int        `json:"loop"`
	Start [][]string `json:"start"`
	Ticks []pageTick `json:"ticks"`
}

type pageTick struct {
	Skipped  int         `json:"skipped,omitempty"`  // the ticks left out before it
	Statuses [][2]int    `json:"statuses,omitempty"` // node and status
	Stages   []pageStage `json:"stages,omitempty"`
	Networks []string    `json:"networks,omitempty"`
}

type pageStage struct {
	Variable int            `json:"variable"`
	Number   int            `json:"number"`
	Node     int            `json:"node"`
	Cells    map[int]string `json:"cells"`
}

// HTML writes one page that needs nothing else.
func HTML(out io.Writer, files []File, _ Options) error {
	joined := func(names ...string) (text []byte) {
		for _, name := range names {
			data, _ := pageFiles.ReadFile("page/" + name) // embedded
			text = append(text, data...)
		}
		return text
	}
	p := page{Summary: summary(files), Style: template.CSS(joined("page.css")),
		Script: template.JS(joined("timeline.js", "tree.js", "variables.js", "plot.js", "main.js"))}
	for _, f := range files {
		p.Files = append(p.Files, pageFileOf(f))
	}
	layout, err := template.ParseFS(pageFiles, "page/page.html")
	if err != nil {
		return err
	}
	return layout.Execute(out, p)
}

func nodeIndex(n *sbt.Node) int {
	if n == nil {
		return -1
	}
	return n.Index
}

func pageFileOf(f File) pageFile {
	file := pageFile{Name: f.Name}
	if f.Err != nil {
		file.Error = f.Err.Error()
	}
	if f.Report == nil {
		return file
	}
	for _, n := range f.Model.Nodes {
		shape, caption := picture.Describe(n)
		file.Nodes = append(file.Nodes, pageNode{Name: n.Name, Caption: caption, Shape: shape, Parent: nodeIndex(n.Parent)})
	}
	for i, c := range f.Report.Coverage {
		file.Nodes[i].Dead = never(c.Runs)
	}
	file.Coverage = coverageGrid(f).rows
	file.Variables = make([]pageVariable, len(f.Model.Variables))
	for i, v := range f.Model.Variables {
		file.Variables[i] = pageVariable{v.Name, v.Array, isNumeric(v), v.Input, v.Hidden}
	}
	results := resultGrid(f)
	file.Notes = results.notes
	for i, r := range f.Results() {
		result := pageResult{Row: results.rows[i], Verdict: r.Verdict, Formula: statement(r)}
		if result.Title, result.Lines = remarks(r, true); r.Note != "" {
			result.Lines = append(result.Lines, r.Note)
		}
		result = result.withRuns(r)
		result.addInferences(inferences(f.Model, r))
		file.Results = append(file.Results, result)
	}
	for _, finding := range f.Findings() {
		if finding.Rule == "dead-node" && finding.Node != nil {
			file.Nodes[finding.Node.Index].Dead = true
		}
		result := pageResult{Row: []string{"", finding.Message, "warning", finding.Rule, "", ""}, Verdict: "warning", Title: f.warning(finding)}
		file.Results = append(file.Results, result.withRuns(asResult(finding)))
	}
	for i, n := range file.Nodes {
		file.Nodes[i].Dead = n.Dead || n.Parent >= 0 && file.Nodes[n.Parent].Dead
	}
	return file
}

func (p pageResult) withRuns(r bmc.Result) pageResult {
	for _, v := range r.Relevant {
		p.Relevant = append(p.Relevant, v.Index)
	}
	for t := r.Trace; t != nil; t = t.Second {
		p.Runs = append(p.Runs, pageRunOf(t))
	}
	return p
}

func pageRunOf(t *sbt.Trace) pageRun {
	run, state := pageRun{Loop: t.Loop, Start: [][]string{}}, slices.Clone(t.Ticks[0].Start)
	for _, cells := range state {
		run.Start = append(run.Start, cellTexts(cells))
	}
	for _, tick := range t.Ticks {
		var entry pageTick
		if tick.Leap != nil {
			entry.Skipped = tick.Leap.Ticks()
		}
		for _, change := range tick.Changes {
			entry.Statuses = append(entry.Statuses, [2]int{change.Node.Index, int(change.Status)})
		}
		for _, stage := range tick.Stages {
			v, changed := stage.Variable.Index, map[int]string{}
			for i, cell := range stage.Cells {
				if !stage.Variable.Array || !cell.Equal(state[v][i]) {
					changed[i] = valueText(cell)
				}
			}
			state[v], entry.Stages = stage.Cells, append(entry.Stages, pageStage{v, stage.Number, nodeIndex(stage.Node), changed})
		}
		run.Ticks = append(run.Ticks, entry)
	}
	return run
}
