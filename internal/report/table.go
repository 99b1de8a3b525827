package report

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/olekukonko/tablewriter"
	"github.com/olekukonko/tablewriter/tw"

	"sbtbmc/internal/story"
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
		t.file(f, len(files) == 1)
	}
	if len(files) > 1 {
		if count(files).trees > 0 {
			t.section(sought())
		}
		fmt.Fprintf(t, "\n%s\n", summary(files))
	}
	if t.err == nil {
		_, t.err = t.WriteTo(out)
	}
	return t.err
}

func (t *terminal) file(f File, alone bool) {
	if f.document() == nil {
		t.paragraph("", story.Plain(f.Name))
	} else {
		t.line(t.paint("1", story.Plain(f.Name)) + ": " + f.subject())
	}
	if f.showsVerdicts() {
		t.grid(resultGrid(f))
	}
	accounts := f.accounts(t.Explain)
	for i, a := range accounts {
		if i == 0 || a.label == "" || accounts[i-1].label == "" || accounts[i-1].result.Trace != nil || f.document() != nil {
			t.WriteByte('\n')
		}
		t.account(f, a)
	}
	if f.document() == nil && slices.ContainsFunc(accounts, func(a account) bool { return a.result.Trace != nil }) {
		t.paragraph("", legend)
	}
	if len(f.Report.Coverage) > 0 {
		t.WriteString("\nCoverage\n")
		t.grid(coverageGrid(f))
	}
	t.sections(f, alone)
}

// sections ends the report on an XML tree. Among several, what was looked for is said once, after them all.
func (t *terminal) sections(f File, alone bool) {
	if f.clean() {
		t.WriteString("\n" + t.paint("1", f.allClear()) + "\n")
	}
	for _, s := range f.sections() {
		switch {
		case s.Heading == doubted: // they went to standard error
		case s.Heading != notFound || alone && f.clean():
			t.section(s)
		case alone: // there is more pressing news
			t.WriteByte('\n')
			t.paragraph("", s.sentence())
		}
	}
}

func (t *terminal) section(s section) {
	t.WriteByte('\n')
	t.paragraph("", s.Heading)
	for _, item := range s.Items {
		t.paragraph("  ", s.Mark+" "+item)
	}
}

func (t *terminal) account(f File, a account) {
	if a.label == "" {
		t.paragraph("", a.heading)
	} else {
		t.line(a.heading)
	}
	for _, line := range f.excerpt(a.at, t.Width) {
		t.WriteString(line + "\n")
	}
	for _, line := range a.lines {
		text := strings.TrimLeft(line, " ")
		t.paragraph("  "+line[:len(line)-len(text)], text)
	}
	switch {
	case a.result.Trace == nil:
	case f.document() != nil:
		lines, notes := f.tell(a, shownLines)
		layout := story.Layout{Model: f.Model, Width: t.Width, Color: t.Color}
		layout.Fit(lines)
		t.WriteString("\n" + layout.Heading() + layout.Text(lines))
		for _, note := range notes {
			t.WriteByte('\n')
			t.paragraph("  ", note)
		}
	default:
		for _, g := range traceGrids(f.Model, a.result, t.Width) {
			t.grid(g)
		}
	}
}

// line writes what begins with a file's name. For the programs that read it, it stays whole.
func (t *terminal) line(text string) {
	if t.Terminal {
		text = strings.Join(story.Wrap(text, t.Width), "\n")
	}
	for label, color := range map[string]string{"warning:": "1;33", "error:": "1;31"} {
		text = strings.Replace(text, ": "+label, ": "+t.paint(color, label), 1)
	}
	t.WriteString(text + "\n")
}

func (t *terminal) paint(color, text string) string { return story.Paint(t.Color, color, text) }

// paragraph breaks lines between words.
func (t *terminal) paragraph(indent, text string) {
	for _, line := range story.Wrap(text, t.Width-len(indent)) {
		t.WriteString(indent + line + "\n")
	}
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
			row[column] = t.paint(colors[cell], cell)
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
