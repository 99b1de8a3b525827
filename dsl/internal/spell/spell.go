// Package spell finds the word that a misspelt one was meant to be.
package spell

import (
	"iter"
	"strings"
)

// Longer words are never suggested: the distance is quadratic in their length.
const maxLength = 64

// Hint returns `; did you mean "x"?` for the candidate nearest to word, or "" if none is near.
func Hint(word string, candidates iter.Seq[string]) string {
	if len(word) > maxLength {
		return ""
	}
	folded := []rune(strings.ToLower(word))
	best, bestDistance := "", (len(folded)+1)/3
	for candidate := range candidates {
		if candidate == word || len(candidate) > len(word)+bestDistance || len(candidate) < len(word)-bestDistance {
			continue
		}
		d := distance(folded, []rune(strings.ToLower(candidate)))
		// Ties go to the first in the alphabet, since candidates often come from a map.
		if d < bestDistance || d == bestDistance && (best == "" || candidate < best) {
			best, bestDistance = candidate, d
		}
	}
	if best == "" {
		return ""
	}
	return `; did you mean "` + best + `"?`
}

// distance counts insertions, deletions, substitutions and swaps of neighbours.
func distance(a, b []rune) int {
	twoBack, previous, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range previous {
		previous[j] = j
	}
	for i := range a {
		row[0] = i + 1
		for j := range b {
			substitution := previous[j]
			if a[i] != b[j] {
				substitution++
			}
			row[j+1] = min(substitution, previous[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], twoBack[j-1]+1)
			}
		}
		twoBack, previous, row = previous, row, twoBack
	}
	return previous[len(b)]
}
