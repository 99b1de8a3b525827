package main

import (
	"fmt"
	"math"
	"strings"
)

var (
	seriesNames   = [...]string{"sbtbmc", "NuSMV alone", "BehaVerify + NuSMV"}
	seriesColours = [...]string{"#2458b3", "#c77700", "#d1495b"}
)

// panel is time against size, both on logarithmic axes.
type panel struct {
	title, unit string
	sizes       []int
	series      [len(seriesNames)][][2]float64
}

func (p *panel) add(size int, c comparison) {
	p.sizes = append(p.sizes, size)
	for i, seconds := range []float64{c.own.seconds, c.nusmv.seconds, c.translation.seconds + c.nusmv.seconds} {
		if i == 0 || c.nusmv.ok() {
			p.series[i] = append(p.series[i], [2]float64{float64(size), seconds})
		}
	}
}

func plot(panels []panel) string {
	const width, height, left, top, inner, decade = 400, 320, 60, 30, 310, 38
	var svg strings.Builder
	text := func(x, y float64, anchor, colour, words string) {
		fmt.Fprintf(&svg, `<text x="%.0f" y="%.0f" text-anchor="%s" fill="%s">%s</text>`+"\n", x, y, anchor, colour, words)
	}
	fmt.Fprintf(&svg, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" font-family="sans-serif" font-size="12">`+"\n", width*len(panels), height)
	svg.WriteString(`<rect width="100%" height="100%" fill="white"/>` + "\n")
	for i, p := range panels {
		first, last := float64(p.sizes[0]), float64(p.sizes[len(p.sizes)-1])
		x := func(size float64) float64 {
			return float64(i*width+left) + inner*math.Log(size/first)/math.Log(last/first)
		}
		y := func(seconds float64) float64 { return top + decade*(3-math.Log10(seconds)) }
		text(x(first), top-12, "start", "black", p.title+": seconds by "+p.unit)
		for power := -3; power <= 3; power++ {
			fmt.Fprintf(&svg, `<path d="M%.0f %.0fh%d" stroke="#e4e7ec"/>`+"\n", x(first), y(math.Pow10(power)), inner)
			text(x(first)-8, y(math.Pow10(power))+4, "end", "#555", fmt.Sprint(math.Pow10(power)))
		}
		for _, size := range p.sizes {
			text(x(float64(size)), y(0.001)+16, "middle", "#555", fmt.Sprint(size))
		}
		for n, points := range p.series {
			line := ""
			for _, point := range points {
				line += fmt.Sprintf("%.0f,%.0f ", x(point[0]), y(point[1]))
				fmt.Fprintf(&svg, `<circle cx="%.0f" cy="%.0f" r="3" fill="%s"/>`+"\n", x(point[0]), y(point[1]), seriesColours[n])
			}
			fmt.Fprintf(&svg, `<polyline points="%s" fill="none" stroke="%s" stroke-width="2"/>`+"\n", line, seriesColours[n])
			if i == 0 {
				text(float64(left+120*n), height-14, "start", seriesColours[n], "● "+seriesNames[n])
			}
		}
	}
	return svg.String() + "</svg>\n"
}
