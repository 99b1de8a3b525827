package report

import (
	"fmt"
	"io"
	"strings"

	"sbtbmc/bmc"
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
			fmt.Fprintf(&text, "\n    %s\n", strings.ReplaceAll(f.Err.Error(), "\n", "\n    "))
		}
		if f.Report == nil {
			continue
		}
		markdownGrid(&text, resultGrid(f))
		for _, r := range f.Results() {
			heading, lines := remarks(r, options.Explain)
			if heading != "" {
				fmt.Fprintf(&text, "\n%s\n", escapeMarkdown(heading))
			}
			for _, line := range lines {
				item := strings.TrimLeft(line, " ")
				fmt.Fprintf(&text, "%s- %s\n", line[:len(line)-len(item)], escapeMarkdown(item))
			}
			markdownRun(&text, f, r)
		}
		for _, finding := range f.Findings() {
			fmt.Fprintf(&text, "\n%s\n", escapeMarkdown(f.warning(finding)))
			markdownRun(&text, f, asResult(finding))
		}
		if len(f.Report.Coverage) > 0 {
			markdownGrid(&text, coverageGrid(f))
		}
	}
	_, err := io.WriteString(out, text.String())
	return err
}

func markdownRun(text *strings.Builder, f File, r bmc.Result) {
	if r.Trace != nil {
		for _, g := range traceGrids(f.Model, r, markdownWidth) {
			markdownGrid(text, g)
		}
	}
}

var markdownEscaper = strings.NewReplacer(`\`, `\\`, "`", "\\`", "*", `\*`, "[", `\[`, "]", `\]`, "|", `\|`, "~", `\~`,
	"<", "&lt;", ">", "&gt;", "&", "&amp;", "$", `\$`, "_", `\_`)

func escapeMarkdown(text string) string { return markdownEscaper.Replace(plain(text)) }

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
