package spell

// Slip reports whether two different words are at most so many insertions, deletions, substitutions
// and swaps of neighbours apart.
func Slip(a, b string, edits int) bool {
	if a == b || len(a) > maxLength || len(a) > len(b)+edits || len(b) > len(a)+edits {
		return false
	}
	return distance([]rune(a), []rune(b)) <= edits
}
