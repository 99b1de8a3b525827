package picture

import (
	"encoding/xml"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/mattn/go-runewidth"

	"sbtbmc/internal/export/code"
	"sbtbmc/sbt"
)

// Sizes in pixels. The font is monospaced, so a label's width is known without measuring it.
const (
	letterWidth, padding, gap = 7, 36, 12
	halfHeight, rowHeight     = 22, 84
	slant, longestLabel       = 12, 40
)

type placed struct {
	shape         Shape
	name, caption string
	width, span   int // of the node and of its sub-tree
	left, x, y    int
}

// layout gives each sub-tree a column of its own, and centres each node in its column.
func layout(m *sbt.Model) []placed {
	nodes, childSpans := make([]placed, len(m.Nodes)), make([]int, len(m.Nodes))
	for i, n := range slices.Backward(m.Nodes) {
		p := &nodes[i]
		p.shape, p.caption = Describe(n)
		p.name, p.caption = runewidth.Truncate(Title(n), longestLabel, "…"), runewidth.Truncate(p.caption, longestLabel, "…")
		if p.width = letterWidth*max(runewidth.StringWidth(p.name), runewidth.StringWidth(p.caption)) + padding; p.shape == Diamond {
			p.width += p.width / 2
		}
		if p.span = max(p.width+gap, childSpans[i]); n.Parent != nil {
			childSpans[n.Parent.Index] += p.span
		}
	}
	nodes[0].y = gap + halfHeight
	for i, n := range m.Nodes {
		p := &nodes[i]
		p.x = p.left + p.span/2
		left := p.left + (p.span-childSpans[i])/2
		for _, child := range n.Children {
			c := &nodes[child.Index]
			c.left, c.y, left = left, p.y+rowHeight, left+c.span
		}
	}
	return nodes
}

// SVG draws the tree with no other program.
func SVG(out io.Writer, m *sbt.Model) error {
	nodes := layout(m)
	height := slices.MaxFunc(nodes, func(a, b placed) int { return a.y - b.y }).y + halfHeight + gap
	width, text := nodes[0].span, legend(m)
	if text != "" {
		width, height = max(width, letterWidth*runewidth.StringWidth(text)+2*gap), height+2*gap
	}
	var t code.Text
	t.Linef(`<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" font-family="monospace" font-size="11.5" text-anchor="middle">`, width, height)
	t.Linef(`<rect width="100%%" height="100%%" fill="white"/>`)
	for i, n := range m.Nodes[1:] {
		from, to := nodes[n.Parent.Index], nodes[i+1]
		t.Linef(`<path d="M%d %dV%dH%dV%d" fill="none" stroke="#777"/>`, from.x, from.y, from.y+rowHeight/2, to.x, to.y)
	}
	for i, p := range nodes {
		t.Linef(`<g transform="translate(%d %d)"><title>%s</title><%s fill="%s" stroke="#333"/><text y="-2" font-weight="bold">%s</text><text y="11" fill="#444">%s</text></g>`,
			p.x, p.y, escape(m.Nodes[i].Name), outline(p.shape, p.width/2), fills[p.shape], escape(p.name), escape(p.caption))
	}
	if text != "" {
		t.Linef(`<text x="%d" y="%d" text-anchor="start" fill="#444">%s</text>`, gap, height-gap, escape(text))
	}
	t.Linef("</svg>")
	_, err := io.WriteString(out, t.String())
	return err
}

func escape(text string) string {
	var escaped strings.Builder
	_ = xml.EscapeText(&escaped, []byte(text)) // a Builder takes any write
	return escaped.String()
}

func outline(shape Shape, w int) string {
	const h, s = halfHeight, slant
	var points []int
	switch shape {
	case Ellipse:
		return fmt.Sprintf(`ellipse rx="%d" ry="%d"`, w, h)
	case Box, Rounded:
		return fmt.Sprintf(`rect x="%d" y="%d" width="%d" height="%d" rx="%d"`, -w, -h, 2*w, 2*h, map[Shape]int{Rounded: s}[shape])
	case Octagon:
		points = []int{s - w, -h, w - s, -h, w, s - h, w, h - s, w - s, h, s - w, h, -w, h - s, -w, s - h}
	case Parallelogram:
		points = []int{s - w, -h, w, -h, w - s, h, -w, h}
	default:
		points = []int{0, -h - s, w, 0, 0, h + s, -w, 0}
	}
	return `polygon points="` + strings.Trim(fmt.Sprint(points), "[]") + `"`
}
