package report

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/mattn/go-runewidth"
	"github.com/olekukonko/tablewriter"
	"github.com/olekukonko/tablewriter/tw"

	"sbtbmc/bmc"
	"sbtbmc/sbt"
)

const legend = "Values are as the tick ends (a→b within it). ✓ success, ✗ failure, … running, ↻ repeats."

var colors = map[string]string{"holds": "32", "holds (vacuous)": "33", "unknown": "33", "violated": "1;31", "never": "33"}

// terminal builds the text for a screen.
type terminal struct {
	bytes.Buffer
	Options
	err error
}

// Table writes the results, and under them the counterexamples and the reasons.
func Table(out io.Writer, files []File, options Options) error {
	t := &terminal{Options: options}
	for _, f := range files {
		if f.Report == nil {
			continue // its errors went to standard error
		}
		if t.Len() > 0 {
			t.WriteByte('\n')
		}
		t.file(f)
	}
	if len(files) > 1 {
		fmt.Fprintf(t, "\n%s\n", summary(files))
	}
	if t.err == nil {
		_, t.err = t.WriteTo(out)
	}
	return t.err
}

func (t *terminal) file(f File) {
	t.paragraph("", plain(f.Name))
	t.grid(resultGrid(f))
	for _, r := range f.Results() {
		if heading, _ := remarks(r, t.Explain); heading != "" {
			t.WriteByte('\n')
			t.details(f.Model, r)
		}
	}
	if slices.ContainsFunc(f.Results(), func(r bmc.Result) bool { return r.Trace != nil }) {
		t.paragraph("", legend)
	}
	t.findings(f)
	if len(f.Report.Coverage) > 0 {
		t.WriteString("\nCoverage\n")
		t.grid(coverageGrid(f))
	}
}

func (t *terminal) findings(f File) {
	runs := false
	for i, finding := range f.Findings() {
		if i == 0 || f.Findings()[i-1].Trace != nil {
			t.WriteByte('\n')
		}
		t.paragraph("", f.warning(finding))
		t.run(f.Model, asResult(finding))
		runs = runs || finding.Trace != nil
	}
	if runs {
		t.paragraph("", legend)
	}
}

func (t *terminal) details(m *sbt.Model, r bmc.Result) {
	heading, lines := remarks(r, t.Explain)
	t.paragraph("", heading)
	for _, line := range lines {
		text := strings.TrimLeft(line, " ")
		t.paragraph("  "+line[:len(line)-len(text)], text)
	}
	t.run(m, r)
}

func (t *terminal) run(m *sbt.Model, r bmc.Result) {
	if r.Trace != nil {
		for _, g := range traceGrids(m, r, t.Width) {
			t.grid(g)
		}
	}
}

// paragraph breaks lines between words.
func (t *terminal) paragraph(indent, text string) {
	line := indent
	for i, word := range strings.Split(text, " ") {
		if i > 0 && runewidth.StringWidth(line+" "+word) > t.Width {
			t.WriteString(line + "\n")
			line = indent + " "
		}
		if i > 0 {
			line += " "
		}
		line += word
	}
	t.WriteString(line + "\n")
}

// fit shortens the widest columns until the table is no wider than the screen.
func (g *grid) fit(width int) {
	const narrowest = 4
	widths, total := make([]int, len(g.header)), 1
	for column := range widths {
		widths[column] = min(g.columnWidth(column), width)
		total += widths[column] + cellPadding
	}
	for ; total > width && slices.Max(widths) > narrowest; total-- {
		widths[slices.Index(widths, slices.Max(widths))]--
	}
	rows := append([][]string{g.header}, g.rows...)
	for column, width := range widths {
		cells := make([]string, len(rows))
		for i, row := range rows {
			cells[i] = row[column]
		}
		for i, cell := range cutApart(cells, width) {
			rows[i][column] = cell
		}
	}
}

func (t *terminal) grid(g grid) {
	g.fit(t.Width)
	alignment := tw.CellAlignment{}
	for _, numeric := range g.numeric {
		alignment.PerColumn = append(alignment.PerColumn, map[bool]tw.Align{true: tw.AlignRight, false: tw.AlignLeft}[numeric])
	}
	table := tablewriter.NewTable(t, tablewriter.WithHeaderAutoFormat(tw.Off), tablewriter.WithHeaderAutoWrap(tw.WrapNone),
		tablewriter.WithRowAutoWrap(tw.WrapNone), tablewriter.WithHeaderAlignmentConfig(alignment), tablewriter.WithRowAlignmentConfig(alignment))
	table.Header(g.header)
	for _, row := range g.rows {
		for column, cell := range row {
			if color := colors[cell]; t.Color && color != "" {
				row[column] = "\x1b[" + color + "m" + cell + "\x1b[0m"
			}
		}
		if t.err == nil {
			t.err = table.Append(row)
		}
	}
	if t.err == nil {
		t.err = table.Render()
	}
	for _, note := range g.notes {
		t.paragraph("", note)
	}
}
