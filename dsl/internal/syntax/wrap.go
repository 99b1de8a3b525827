package syntax

import "strings"

// A text may have a soft break in place of a space. There is one for each depth, up to a limit.
const (
	softBreak  = '\x0E'
	softDepths = 6
)

// wrapped breaks a long line at its shallowest soft breaks, and turns the others into spaces.
func wrapped(text string) string { return wrapAt(text, 0) }

func wrapAt(text string, depth int) string {
	const width = lineWidth - 8 // leaves room to indent
	if len(text) <= width || depth == softDepths {
		return strings.Map(func(r rune) rune {
			if softBreak <= r && r < softBreak+softDepths {
				return ' '
			}
			return r
		}, text)
	}
	var out strings.Builder
	column := 0
	for i, piece := range strings.Split(text, string(softBreak+rune(depth))) {
		if i > 0 && column+len(piece) >= width {
			out.WriteString("\n  ")
			column = 0
		} else if i > 0 {
			out.WriteByte(' ')
		}
		out.WriteString(wrapAt(piece, depth+1))
		column += len(piece) + 1
	}
	return out.String()
}
