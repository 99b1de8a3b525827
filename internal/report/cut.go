package report

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/mattn/go-runewidth"
)

// cutMark stands where text was left out. An ellipsis would be the mark for running.
const cutMark = "[..]"

func cut(text string, width int) string {
	if width <= len(cutMark) {
		return runewidth.Truncate(text, width, ">")
	}
	return runewidth.Truncate(text, width, cutMark)
}

// cutApart shortens the cells of a column. Where two that differ would come out the same, each keeps
// its beginning and the place where it differs.
func cutApart(cells []string, width int) []string {
	sorted := slices.Compact(slices.Sorted(slices.Values(cells)))
	shortened := make(map[string]string, len(sorted))
	for i, text := range sorted {
		shortened[text] = cut(text, width)
		shared := 0
		for _, other := range sorted[max(i-1, 0):min(i+2, len(sorted))] {
			if other != text && shortened[text] != text && cut(other, width) == shortened[text] {
				shared = max(shared, sharedPrefix(text, other))
			}
		}
		if shared > 0 && width > 4*len(cutMark) {
			shortened[text] = around(text, shared, width)
		}
	}
	column := make([]string, len(cells))
	for i, text := range cells {
		column[i] = shortened[text]
	}
	return column
}

func sharedPrefix(a, b string) (length int) {
	for length < min(len(a), len(b)) && a[length] == b[length] {
		length++
	}
	for length > 0 && length < len(a) && !utf8.RuneStart(a[length]) {
		length--
	}
	return length
}

// around keeps the beginning of a text, and as much as fits on both sides of a place in it.
func around(text string, place, width int) string {
	head := cut(text, width/3)
	room := width - runewidth.StringWidth(head)
	before := max(room/2-len(cutMark), room-runewidth.StringWidth(text[place:]))
	lead := runewidth.TruncateLeft(text[:place], max(runewidth.StringWidth(text[:place])-before, 0), "")
	if _, fromAWord, found := strings.Cut(lead, " "); found {
		lead = " " + fromAWord
	}
	return head + cut(lead+text[place:], room)
}
