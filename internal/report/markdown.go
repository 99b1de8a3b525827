package report

import (
	"fmt"
	"io"
	"strings"

	"sbtbmc/internal/story"
)

// markdownWidth only limits how many variables and leaves a counterexample shows.
const markdownWidth = 160

// Markdown writes a summary for a pull request or a CI page.
func Markdown(out io.Writer, files []File, options Options) error {
	var text strings.Builder
	fmt.Fprintf(&text, "**%s**\n", summary(files))
	for _, f := range files {
		fmt.Fprintf(&text, "\n## %s\n", escapeMarkdown(f.Name))
		if f.Err != nil {
			markdownCode(&text, strings.Split(f.Err.Error(), "\n"))
		}
		if f.Report != nil {
			markdownFile(&text, f, options)
		}
	}
	_, err := io.WriteString(out, text.String())
	return err
}

func markdownFile(text *strings.Builder, f File, options Options) {
	if f.document() != nil {
		fmt.Fprintf(text, "\n%s\n", escapeMarkdown(capital(f.subject())))
	}
	if f.clean() {
		fmt.Fprintf(text, "\n**%s**\n", f.allClear())
	}
	if f.showsVerdicts() {
		markdownGrid(text, resultGrid(f))
	}
	for _, a := range f.accounts(options.Explain) {
		markdownAccount(text, f, a)
	}
	if len(f.Report.Coverage) > 0 {
		markdownGrid(text, coverageGrid(f))
	}
	for _, s := range f.sections() {
		fmt.Fprintf(text, "\n%s\n\n", escapeMarkdown(s.Heading))
		for _, item := range s.Items {
			fmt.Fprintf(text, "- %s\n", escapeMarkdown(item))
		}
	}
}

func markdownAccount(text *strings.Builder, f File, a account) {
	fmt.Fprintf(text, "\n%s\n", escapeMarkdown(a.heading))
	markdownCode(text, f.excerpt(a.at, markdownWidth))
	for _, line := range a.lines {
		item := strings.TrimLeft(line, " ")
		fmt.Fprintf(text, "%s- %s\n", line[:len(line)-len(item)], escapeMarkdown(item))
	}
	switch {
	case a.result.Trace == nil:
	case f.document() != nil:
		lines, notes := f.tell(a, shownLines)
		markdownGrid(text, grid{story.Header(), story.Rows(f.Model, lines), []bool{true, true, false, false}, notes})
	default:
		for _, g := range traceGrids(f.Model, a.result, markdownWidth) {
			markdownGrid(text, g)
		}
	}
}

// markdownCode indents a block, which unlike a fence no text can end.
func markdownCode(text *strings.Builder, lines []string) {
	if len(lines) > 0 {
		text.WriteByte('\n')
	}
	for _, line := range lines {
		fmt.Fprintf(text, "    %s\n", story.Plain(line))
	}
}

var markdownEscaper = strings.NewReplacer(`\`, `\\`, "`", "\\`", "*", `\*`, "[", `\[`, "]", `\]`, "|", `\|`, "~", `\~`,
	"<", "&lt;", ">", "&gt;", "&", "&amp;", "$", `\$`, "_", `\_`)

func escapeMarkdown(text string) string { return markdownEscaper.Replace(story.Plain(text)) }

func markdownGrid(text *strings.Builder, g grid) {
	row := func(cells []string) {
		for _, cell := range cells {
			text.WriteString("| " + escapeMarkdown(cell) + " ")
		}
		text.WriteString("|\n")
	}
	text.WriteByte('\n')
	row(g.header)
	for _, numeric := range g.numeric {
		text.WriteString(map[bool]string{true: "|--:", false: "|---"}[numeric])
	}
	text.WriteString("|\n")
	for _, cells := range g.rows {
		row(cells)
	}
	for _, note := range g.notes {
		fmt.Fprintf(text, "\n%s\n", escapeMarkdown(note))
	}
}
