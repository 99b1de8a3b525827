package board

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"sbtbmc/dsl/internal/btxml"
	"sbtbmc/dsl/internal/spell"
	"sbtbmc/sbt"
)

const unwrittenEntry = "unwritten-entry"

func silenced(n *btxml.Node) bool {
	return slices.ContainsFunc(n.Model.Program.Silenced, func(rule string) bool { return rule == unwrittenEntry || rule == "all" })
}

// describe names a node for a message about another.
func describe(n, from *btxml.Node) string {
	if n.File != from.File {
		return fmt.Sprintf("%s (%s:%d)", n.Model.Leaf, filepath.Base(n.File), n.Pos.Line)
	}
	return fmt.Sprintf("%s (line %d)", n.Model.Leaf, n.Pos.Line)
}

// nearNames finds the keys that look like slips for others.
func (b *Board) nearNames() (findings []sbt.Finding) {
	const mostCompared = 4_000_000
	byScope := map[*btxml.Scope][]*entry{}
	for _, e := range b.entries {
		if len(e.uses) > 0 || e.literal.reached() {
			byScope[e.scope] = append(byScope[e.scope], e)
		}
	}
	compared := 0
	reported := map[btxml.Place]bool{}
	for _, e := range b.entries {
		if !b.standsAlone(e) || compared > mostCompared {
			continue
		}
		u := e.uses[0]
		compared += len(byScope[e.scope])
		i := slices.IndexFunc(byScope[e.scope], func(other *entry) bool { return b.mayBeMeant(e, other) })
		if at := placeOf(u.node, u.attribute); i >= 0 && !reported[at] && !silenced(u.node) {
			reported[at] = true
			other := byScope[e.scope][i]
			where := "which the call of the subtree sets"
			if j := slices.IndexFunc(other.uses, func(u use) bool { return u.how == creates }); j >= 0 {
				where = "which " + describe(other.uses[j].node, u.node) + " writes"
			} else if len(other.uses) > 0 {
				where = "as in " + describe(other.uses[0].node, u.node)
			}
			findings = append(findings, sbt.Finding{Rule: unwrittenEntry, Node: u.node.Model, Message: fmt.Sprintf(
				"the key %s in %s stands nowhere else, so it has no value unless the program supplies one; did you mean %s, %s?",
				btxml.Quote(e.key), u.attribute, btxml.Quote(other.key), where)})
		}
	}
	return findings
}

// unmapped finds the keys that a subtree only reads, while its caller writes an entry with that very
// name which the call does not pass on.
func (b *Board) unmapped() (findings []sbt.Finding) {
	reported := map[btxml.Place]bool{}
	for _, e := range b.entries {
		if !e.supplied || e.scope.Parent == nil || e.has(mayWrite) {
			continue
		}
		u, outer := e.uses[0], b.lookUp(e.scope.Parent, e.key)
		at := placeOf(u.node, u.attribute)
		if outer == nil || reported[at] || silenced(u.node) || u.node.Attribute(u.attribute) == nil {
			continue
		}
		if i := slices.IndexFunc(outer.uses, func(u use) bool { return u.how == creates }); i >= 0 {
			reported[at] = true
			findings = append(findings, sbt.Finding{Rule: unwrittenEntry, Node: u.node.Model, Message: fmt.Sprintf(
				`nothing in this subtree writes %s, and the entry that %s writes is another; to pass it on, give %s the attribute %s="{%[4]s}"`,
				btxml.Quote(e.key), describe(outer.uses[i].node, u.node), describe(e.scope.Call, u.node), e.key)})
		}
	}
	return findings
}

// standsAlone reports whether a key is written down once, and not as an output.
func (b *Board) standsAlone(e *entry) bool {
	_, fromNav2 := nav2Entries[e.key]
	return len(e.uses) == 1 && e.uses[0].how != creates && e.uses[0].node.Attribute(e.uses[0].attribute) != nil &&
		!e.literal.reached() && e.bound == nil && (!fromNav2 || !b.tree.Library.Nav2()) && !slices.Contains(b.tree.Inputs, e.key)
}

func (b *Board) mayBeMeant(e, other *entry) bool {
	if other == e || !nearlyNamed(e.words, other.words) {
		return false
	}
	// A plural is often the list that the other is an item of, so it counts only if the tree writes it.
	if len(other.creators) == 0 && (e.key == other.key+"s" || other.key == e.key+"s") {
		return false
	}
	// Two keys on one node are meant to differ, and of two that stand alone the later is the slip.
	if slices.ContainsFunc(other.uses, func(u use) bool { return u.node == e.uses[0].node }) {
		return false
	}
	return !b.standsAlone(other) || other.uses[0].node.Model.Index < e.uses[0].node.Model.Index
}

// nearlyNamed reports whether two keys have the same words, or differ by a slip in one long word.
// Numbers and single letters tell apart the keys of a family, such as pose_1 and pose_2 or goal_x and goal_y.
func nearlyNamed(x, y []string) bool {
	if len(x) != len(y) || slices.Equal(x, y) {
		// Joining words may not join numbers: p_1_12 is not p_11_2.
		joined := strings.Join(x, "")
		return len(joined) > 2 && joined == strings.Join(y, "") && (len(x) == len(y) || !strings.ContainsFunc(joined, unicode.IsDigit))
	}
	first := 0
	for x[first] == y[first] {
		first++
	}
	if slices.Equal(x[first+1:], y[first+1:]) {
		return isSlip(x[first], y[first])
	}
	// In a_to_b and b_to_a the order is the meaning, as it is in cell_1_2.
	ordered := slices.ContainsFunc(x, func(word string) bool {
		return unicode.IsDigit(rune(word[0])) || slices.Contains([]string{"to", "from", "in", "t", "wrt", "per"}, word)
	})
	return !ordered && slices.Contains(y, x[first]) && slices.Equal(slices.Sorted(slices.Values(x)), slices.Sorted(slices.Values(y)))
}

func isSlip(a, b string) bool {
	const shortest = 4
	return max(len(a), len(b)) >= shortest && !unicode.IsDigit(rune(a[0])) && spell.Slip(a, b, 1)
}

// words splits a key at underscores, capitals and digits, and gives the parts in lower case.
func words(key string) (parts []string) {
	var word []rune
	previous := rune(0)
	for _, c := range key + "_" {
		separator := !unicode.IsLetter(c) && !unicode.IsDigit(c)
		if len(word) > 0 && (separator || unicode.IsDigit(c) != unicode.IsDigit(previous) || unicode.IsUpper(c) && unicode.IsLower(previous)) {
			parts, word = append(parts, string(word)), nil
		}
		if previous = c; !separator {
			word = append(word, unicode.ToLower(c))
		}
	}
	return parts
}
