// Package code has what the exports to programming and modelling languages share: safe names,
// indented text, and questions about expressions.
package code

import (
	"fmt"
	"strconv"
	"strings"
)

// Namer hands out identifiers that are close to the user's names, plain ASCII, and all different.
type Namer struct{ suffixes map[string]int }

// NewNamer keeps the given words, separated by spaces, from being handed out.
func NewNamer(reserved string) *Namer {
	n := &Namer{suffixes: map[string]int{}}
	for _, word := range strings.Fields(reserved) {
		n.suffixes[word] = 1
	}
	return n
}

// Name returns an unused identifier that starts with a letter.
func (n *Namer) Name(wanted string) string {
	base := strings.Join(words(wanted), "_")
	name := base
	for n.suffixes[name] > 0 {
		n.suffixes[base]++
		name = base + "_" + strconv.Itoa(n.suffixes[base])
	}
	n.suffixes[name] = 1
	return name
}

// words splits a name at all that is not an ASCII letter or digit. The first word starts with a letter.
func words(name string) []string {
	parts := strings.FieldsFunc(name, func(r rune) bool {
		return (r < 'a' || r > 'z') && (r < 'A' || r > 'Z') && (r < '0' || r > '9')
	})
	if len(parts) == 0 || parts[0][0] <= '9' {
		return append([]string{"v"}, parts...)
	}
	return parts
}

// UpperCamel turns go_home into GoHome.
func UpperCamel(name string) string {
	parts := words(name)
	for i, part := range parts {
		parts[i] = strings.ToUpper(part[:1]) + part[1:]
	}
	return strings.Join(parts, "")
}

// LowerCamel turns go_home into goHome.
func LowerCamel(name string) string {
	name = UpperCamel(name)
	return strings.ToLower(name[:1]) + name[1:]
}

// Comment makes any text safe for one line of a comment: printable ASCII, and not too long.
func Comment(text string) string {
	const longest = 200
	if text = strconv.QuoteToASCII(text); len(text) > longest {
		return text[1:longest] + "..."
	}
	return text[1 : len(text)-1]
}

// Text collects indented lines.
type Text struct {
	strings.Builder
	Indent string
}

// Linef adds a line. An empty one has no indent.
func (t *Text) Linef(format string, args ...any) {
	if format != "" {
		t.WriteString(t.Indent)
	}
	fmt.Fprintf(t, format+"\n", args...)
}

// Inside adds lines that are indented further by step.
func (t *Text) Inside(step string, lines func()) {
	outer := t.Indent
	t.Indent += step
	lines()
	t.Indent = outer
}

// Map applies a function to each item.
func Map[T, U any](items []T, f func(T) U) []U {
	results := make([]U, len(items))
	for i, item := range items {
		results[i] = f(item)
	}
	return results
}
