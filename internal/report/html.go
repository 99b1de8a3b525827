package report

import (
	"embed"
	"html/template"
	"io"
	"strings"

	"sbtbmc/bmc"
	"sbtbmc/internal/export/picture"
	"sbtbmc/internal/story"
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
	Name, Subject, Error, AllClear string     `json:"-"`
	Header, Notes, CoverageHeader  []string   `json:"-"`
	Coverage                       [][]string `json:"-"`
	Sections                       []section  `json:"-"`

	XML       bool           `json:"xml,omitempty"`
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
	Place   string        `json:"place,omitempty"`
	Subtree bool          `json:"subtree,omitempty"`
}

type pageVariable struct {
	Name    string `json:"name"`
	Array   bool   `json:"array,omitempty"`
	Numeric bool   `json:"numeric,omitempty"`
	Input   bool   `json:"input,omitempty"`
}

type pageResult struct {
	Row      []string    `json:"-"`
	Verdict  bmc.Verdict `json:"-"`
	Title    string      `json:"title"`
	Formula  string      `json:"formula"`
	About    int         `json:"about"`
	Lines    []string    `json:"lines,omitempty"`
	Relevant []int       `json:"relevant,omitempty"`
	Runs     []pageRun   `json:"runs,omitempty"`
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
		Script: template.JS(joined("timeline.js", "tree.js", "events.js", "variables.js", "plot.js", "main.js"))}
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
	file := pageFile{Name: f.Name, Subject: f.subject(), XML: f.document() != nil, Variables: []pageVariable{}}
	if f.Err != nil {
		file.Error = f.Err.Error()
	}
	if f.Report == nil {
		return file
	}
	file.Nodes, file.Sections, file.AllClear = pageNodes(f), f.sections(), f.allClear()
	coverage, slots := coverageGrid(f), story.Slots(f.Model)
	file.CoverageHeader, file.Coverage = coverage.header, coverage.rows
	for _, s := range slots {
		file.Variables = append(file.Variables, pageVariable{s.Name, s.Variable.Array, s.Numeric(), s.Variable.Input})
	}
	results := resultGrid(f)
	if file.Header = results.header; file.XML {
		file.Header = []string{"line", "what was checked or found", "verdict", "rule"}
	}
	if f.showsVerdicts() {
		file.Notes = results.notes
	}
	for i, r := range f.Results() {
		file.Results = append(file.Results, pageResultOf(f, r, results.rows[i], slots))
	}
	for _, finding := range f.Findings() {
		a := f.ofFinding(finding)
		row := []string{"", finding.Message, "warning", finding.Rule, "", ""}[:len(file.Header)]
		if file.XML {
			row[0] = story.Place(f.Model, finding.Node)
		}
		result := pageResult{Row: row, Verdict: "warning", Title: a.heading, Formula: strings.Join(f.excerpt(a.at, markdownWidth), "\n"), About: nodeIndex(finding.Node)}
		file.Results = append(file.Results, result.withRuns(f, a, slots))
	}
	return file
}

func pageResultOf(f File, r bmc.Result, row []string, slots []story.Slot) pageResult {
	a := f.ofResult(r, true)
	result := pageResult{Row: row, Verdict: r.Verdict, Title: a.heading, Formula: f.statement(r), Lines: a.lines, About: -1}
	if r.Note != "" {
		result.Lines = append(result.Lines, r.Note)
	}
	if f.document() != nil {
		result.Row = []string{"", row[1], row[2], ""}
		if a.label != "" {
			result.About, result.Formula = nodeIndex(a.at.node), strings.Join(f.excerpt(a.at, markdownWidth), "\n")
			result.Row = []string{story.Place(f.Model, a.at.node), a.message, row[2], a.rule}
		} else if r.Spec != nil {
			about := f.about(r)
			result.About, result.Row[0] = about.Index, story.Place(f.Model, about)
		}
	}
	result = result.withRuns(f, a, slots)
	result.addInferences(inferences(f.Model, r))
	return result
}

func pageNodes(f File) (nodes []pageNode) {
	dead := map[*sbt.Node]bool{}
	for _, c := range f.Report.Coverage {
		dead[c.Node] = never(c.Runs)
	}
	for _, finding := range f.Findings() {
		dead[finding.Node] = dead[finding.Node] || finding.Rule == "dead-node"
	}
	for _, n := range f.Model.Nodes {
		dead[n] = dead[n] || n.Parent != nil && dead[n.Parent]
		shape, caption := picture.Describe(n)
		node := pageNode{Name: picture.Title(n), Caption: caption, Shape: shape, Parent: nodeIndex(n.Parent), Dead: dead[n]}
		if n.Program != nil {
			node.Place, node.Subtree = story.Place(f.Model, n), n.Program.Role == sbt.SubtreeRole
		}
		nodes = append(nodes, node)
	}
	return nodes
}
