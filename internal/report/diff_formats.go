package report

import (
	"encoding/json"
	"fmt"
	"html/template"
	"io"
	"math"
	"slices"
	"strings"

	"sbtbmc/bmc"
	"sbtbmc/sbt"
)

// What a terminal or a pull request gets to see of a long run, and of the leaves left over in a tree.
const shownRows, shownLeftOvers = 48, 12

func diffTable(out io.Writer, d Diff, options Options) error {
	t := &terminal{Options: options}
	fmt.Fprintf(t, "%s\n%s\n\n", d.source(0), d.source(1))
	if t.paragraph("", d.headline()); d.Run != nil {
		t.grid(d.runGrid(shownRows, t.Width))
	}
	t.WriteByte('\n')
	for _, line := range slices.Concat(d.pairing(shownLeftOvers), d.scope()) {
		text := strings.TrimLeft(line, " ")
		t.paragraph(line[:len(line)-len(text)], text)
	}
	if t.err == nil {
		_, t.err = t.WriteTo(out)
	}
	return t.err
}

func diffMarkdown(out io.Writer, d Diff, _ Options) error {
	var text strings.Builder
	fmt.Fprintf(&text, "**%s**\n\n- %s\n- %s\n", escapeMarkdown(d.headline()), escapeMarkdown(d.source(0)), escapeMarkdown(d.source(1)))
	if d.Run != nil {
		markdownGrid(&text, d.runGrid(shownRows, markdownWidth))
	}
	for _, line := range slices.Concat(d.pairing(shownLeftOvers), d.scope()) {
		if item, listed := strings.CutPrefix(line, "  "); listed {
			fmt.Fprintf(&text, "- %s\n", escapeMarkdown(item))
		} else {
			fmt.Fprintf(&text, "\n%s\n", escapeMarkdown(line))
		}
	}
	_, err := io.WriteString(out, text.String())
	return err
}

type diffPage struct {
	Verdict, Headline string
	Sources           [2]string
	Rows              []diffPageRow
	Notes, Lines      []string
}

type diffPageRow struct {
	Tick, Mark string
	Parts      bool
	Cells      [2]diffPageCell
}

type diffPageCell struct {
	Text, Answer, Place string
	Aside               bool
}

func diffHTML(out io.Writer, d Diff, _ Options) error {
	page := diffPage{Verdict: diffVerdicts[d.Verdict], Headline: d.headline(), Sources: [2]string{d.source(0), d.source(1)}, Lines: slices.Concat(d.pairing(math.MaxInt), d.scope())}
	g := d.runGrid(len(d.Run), markdownWidth)
	for i, r := range d.Run {
		row := diffPageRow{Tick: g.rows[i][0], Mark: rowMark(r), Parts: r.Parts}
		for tree, a := range r.Acts {
			if a == nil {
				continue
			}
			row.Cells[tree] = diffPageCell{Text: verb(a), Answer: strings.TrimPrefix(answerTo(a), ": "), Aside: a.Kind < bmc.Halts}
			if a.Node != nil && a.Kind != bmc.Returns {
				row.Cells[tree].Place = strings.Join(append([]string{fmt.Sprintf("%s:%d", d.fileOf(tree, a.Node), a.Node.Pos.Line)}, nodePorts(a.Node)...), " ")
			}
		}
		page.Rows, page.Notes = append(page.Rows, row), g.notes
	}
	layout, err := template.ParseFS(pageFiles, "page/diff.html")
	if err != nil {
		return err
	}
	return layout.Execute(out, page)
}

type jsonDiff struct {
	Schema   int           `json:"schema"`
	Old      jsonDiffTree  `json:"old"`
	New      jsonDiffTree  `json:"new"`
	Verdict  string        `json:"verdict"`
	Engine   bmc.Engine    `json:"engine"`
	Seconds  float64       `json:"seconds"`
	Method   string        `json:"method,omitempty"`
	Reason   string        `json:"reason,omitempty"`
	Advice   string        `json:"advice,omitempty"`
	Paired   int           `json:"paired"`
	Ticks    int           `json:"ticks,omitempty"`
	Shortest *bool         `json:"shortest,omitempty"`
	Run      []jsonDiffRow `json:"run,omitempty"`
}

type jsonDiffTree struct {
	File     string          `json:"file"`
	Tree     string          `json:"tree,omitempty"`
	Library  string          `json:"library,omitempty"`
	LeftOver []*jsonDiffNode `json:"left_over"`
}

type jsonDiffNode struct {
	Node string `json:"node"`
	ID   string `json:"id,omitempty"`
	File string `json:"file"`
	Line int32  `json:"line"`
}

type jsonDiffRow struct {
	Tick  int          `json:"tick"`
	Old   *jsonDiffAct `json:"old"`
	New   *jsonDiffAct `json:"new"`
	Parts bool         `json:"parts,omitempty"`
}

type jsonDiffAct struct {
	Act string `json:"act"`
	*jsonDiffNode
	Status string `json:"status,omitempty"`
	Text   string `json:"text,omitempty"`
}

func diffJSON(out io.Writer, d Diff, _ Options) error {
	document := jsonDiff{Schema: Schema, Old: d.jsonTree(0), New: d.jsonTree(1), Verdict: diffVerdicts[d.Verdict], Engine: d.Engine,
		Seconds: float64(d.Time.Microseconds()) / 1e6, Method: d.Method, Reason: d.Reason, Advice: d.Advice, Paired: d.Paired}
	for _, r := range d.Run {
		document.Run = append(document.Run, jsonDiffRow{r.Tick, d.jsonAct(0, r.Acts[0]), d.jsonAct(1, r.Acts[1]), r.Parts})
		document.Ticks, document.Shortest = r.Tick, new(!d.MaybeLonger)
	}
	encoder := json.NewEncoder(out)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(document)
}

func (d Diff) jsonTree(tree int) jsonDiffTree {
	result := jsonDiffTree{File: d.Trees[tree].Name, LeftOver: []*jsonDiffNode{}}
	if document := d.Trees[tree].Model.Document; document != nil {
		result.Tree, result.Library = document.Tree, document.Library
	}
	for _, n := range d.LeftOver[tree] {
		result.LeftOver = append(result.LeftOver, d.jsonNode(tree, n))
	}
	return result
}

func (d Diff) jsonNode(tree int, n *sbt.Node) *jsonDiffNode {
	if n == nil {
		return nil
	}
	return &jsonDiffNode{n.Name, n.Leaf, d.fileOf(tree, n), n.Pos.Line}
}

func (d Diff) jsonAct(tree int, a *bmc.Act) *jsonDiffAct {
	if a == nil {
		return nil
	}
	act := &jsonDiffAct{Act: a.Kind.String(), jsonDiffNode: d.jsonNode(tree, a.Node), Text: a.Text}
	if a.Status != sbt.Invalid {
		act.Status = a.Status.String()
	}
	return act
}
