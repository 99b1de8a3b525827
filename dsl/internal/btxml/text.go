package btxml

import (
	"bytes"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"sbtbmc/dsl/internal/spell"
	"sbtbmc/dsl/internal/syntax"
)

// The limits. docs/xml.md lists them.
const (
	maxNesting       = 500 // of elements, and of nodes once subtrees are expanded
	maxAttributes    = 1000
	maxNodes         = 100_000
	maxAttributeText = 16 << 20 // bytes, once subtrees are expanded
	maxFileSize      = 64 << 20
	maxIncludes      = 1000
	maxSearched      = 100_000 // names in folders
)

// IsXML reports whether a file starts or ends as XML does, and so as no .tree file can.
func IsXML(data []byte) bool {
	// The bytes passed over are white space, byte-order marks and the zeros of the wide encodings.
	start := slices.IndexFunc(data, func(c byte) bool { return bytes.IndexByte([]byte(" \t\r\n\x00\xEF\xBB\xBF\xFE\xFF"), c) < 0 })
	end := bytes.TrimSpace(data)
	lastLine := bytes.TrimSpace(end[bytes.LastIndexByte(end, '\n')+1:])
	return start >= 0 && data[start] == '<' || string(lastLine) == "</root>"
}

// entity returns what the entity at the start of text stands for, and its length. Only XML's own
// five and character numbers count; any other & is itself.
func entity(text string) (rune, int) {
	const longest = len("&#x0010FFFF;")
	name, _, found := strings.Cut(text[1:min(len(text), longest)], ";")
	if !found {
		return '&', 1
	}
	if i := slices.Index([]string{"lt", "gt", "amp", "quot", "apos"}, name); i >= 0 {
		return rune(`<>&"'`[i]), len(name) + 2
	}
	digits, numbered := strings.CutPrefix(name, "#")
	base := 10
	if hex, isHex := strings.CutPrefix(digits, "x"); isHex {
		digits, base = hex, 16
	}
	if n, err := strconv.ParseUint(digits, base, 21); numbered && err == nil && n > 0 && utf8.ValidRune(rune(n)) {
		return rune(n), len(name) + 2
	}
	return '&', 1
}

func unescape(raw string) string {
	if !strings.Contains(raw, "&") {
		return raw
	}
	var text strings.Builder
	for i := 0; i < len(raw); {
		if raw[i] == '&' {
			r, n := entity(raw[i:])
			text.WriteRune(r)
			i += n
		} else {
			text.WriteByte(raw[i])
			i++
		}
	}
	return text.String()
}

// At returns the place of the byte at this offset in the value.
func (a *Attribute) At(offset int) Place {
	i := 0
	for offset > 0 && i < len(a.raw) {
		read, written := 1, 1
		if a.raw[i] == '&' {
			var r rune
			r, read = entity(a.raw[i:])
			written = utf8.RuneLen(r)
		}
		i, offset = i+read, offset-written
	}
	return Place{a.File, advance(a.Pos, a.raw[:i])}
}

func (a *Attribute) nameAt() Place { return Place{a.File, a.namePos} }

// everyRule is what a comment that names no rule silences.
const everyRule = "all"

var rules = []string{"endless-tick", "dead-node", "dead-outcome", "starved", "unwritten-entry", everyRule}

// comment reads "sbtbmc: ignore RULE, RULE: reason". It belongs to the tag that ends on its line,
// or else to the next.
func (p *parser) comment(text string, at Place) {
	text, found := strings.CutPrefix(strings.TrimSpace(text), "sbtbmc:")
	if !found {
		return
	}
	text, _, _ = strings.Cut(text, ":")
	words := strings.Fields(strings.ReplaceAll(text, ",", " "))
	if len(words) == 0 || words[0] != "ignore" {
		p.log.Warnf(at, "this comment does nothing; to silence a finding write <!-- sbtbmc: ignore RULE: reason -->")
		return
	}
	if words = words[1:]; len(words) == 0 {
		words = []string{everyRule}
	}
	silenced := &p.silenced
	if p.last != nil && p.lastLine == at.Pos.Line {
		silenced = &p.last.silenced
	}
	for _, word := range words {
		if !slices.Contains(rules, word) {
			p.log.Warnf(at, "there is no rule %s%s", Quote(word), spell.Hint(word, slices.Values(rules)))
		} else if !slices.Contains(*silenced, word) {
			*silenced = append(*silenced, word)
		}
	}
}

// decode gives the text of a file, and keeps it for excerpts.
func decode(file string, data []byte, log *Log) (string, bool) {
	if len(data) > maxFileSize {
		log.Errorf(startOf(file), "the file is larger than the limit of %d MB", maxFileSize>>20)
		return "", false
	}
	text, err := syntax.Decode(data)
	if err != nil {
		log.Errorf(startOf(file), "%v", err)
	}
	log.keep(file, text)
	return text, err == nil
}
