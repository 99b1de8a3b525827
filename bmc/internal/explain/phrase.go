package explain

import "strings"

// phrase is a formula that is ready to be written in either form. Without arguments it is just its
// word; with them, the word is the function's name in the full grammar.
type phrase struct {
	word  string
	bound string // of a temporal operator, such as "[0, 5]"
	args  []phrase
}

func word(text string) phrase { return phrase{word: text} }

func call(function string, args ...phrase) phrase {
	if len(args) == 1 && (function == "or" || function == "and" || function == "add") {
		return args[0]
	}
	if function == "and" || function == "or" {
		args = flatten(function, args)
	}
	return phrase{word: function, args: args}
}

func flatten(function string, args []phrase) (flat []phrase) {
	for _, arg := range args {
		if arg.word == function && arg.args != nil {
			flat = append(flat, arg.args...)
		} else {
			flat = append(flat, arg)
		}
	}
	return flat
}

func (p phrase) size() int {
	size := 1
	for _, arg := range p.args {
		size += arg.size()
	}
	return size
}

// full writes a phrase in the full grammar.
func (p phrase) full() string {
	if p.args == nil {
		return p.word
	}
	parts := []string{p.word}
	if p.bound != "" {
		parts = []string{p.word + "_bounded", p.bound}
	}
	for _, arg := range p.args {
		parts = append(parts, arg.full())
	}
	return "(" + strings.Join(parts, ", ") + ")"
}

// How tightly the infix operators bind.
const (
	conditional = iota
	// An operator such as always binds more tightly than this, but must be bracketed before and, or and implies.
	temporalPrefix
	implication
	disjunction
	conjunction
	temporalInfix
	negation
	comparison
	sum
	product
	sign
	tightest
)

type operator struct {
	symbol string
	level  int
}

var infix = map[string]operator{
	"implies": {"implies", implication}, "equivalent": {"iff", implication}, "or": {"or", disjunction}, "and": {"and", conjunction},
	"until": {"until", temporalInfix}, "release": {"release", temporalInfix}, "since": {"since", temporalInfix},
	"eq": {"==", comparison}, "neq": {"!=", comparison}, "lt": {"<", comparison}, "lte": {"<=", comparison}, "gt": {">", comparison}, "gte": {">=", comparison},
	"add": {"+", sum}, "sub": {"-", sum}, "mult": {"*", product}, "rdiv": {"/", product}, "idiv": {"div", product}, "mod": {"mod", product},
}

var temporalPrefixes = map[string]string{"globally": "always", "finally": "eventually", "next": "next", "previous": "previous",
	"once": "once", "historically": "historically"}

var shortNames = map[string]string{"active": "ticked", "success": "succeeded", "failure": "failed", "running": "returned_running", "runs_on": "running"}

// short writes a phrase in infix, in brackets if it binds less tightly than least.
func (p phrase) short(least int) string {
	text, level := p.unbracketed()
	if level < least {
		return "(" + text + ")"
	}
	return text
}

func (p phrase) unbracketed() (text string, level int) {
	switch op, isInfix := infix[p.word]; {
	case p.args == nil:
		return p.word, tightest
	case isInfix:
		// Only arithmetic groups to the left without brackets.
		if text = p.args[0].short(op.level + 1); op.level >= sum {
			text = p.args[0].short(op.level)
		}
		for _, arg := range p.args[1:] {
			text += " " + op.symbol + p.bound + " " + arg.short(op.level+1)
		}
		return text, op.level
	case temporalPrefixes[p.word] != "":
		operand := p.args[0].short(negation)
		if temporalPrefixes[p.args[0].word] != "" {
			operand = p.args[0].short(temporalPrefix)
		}
		return temporalPrefixes[p.word] + p.bound + " " + operand, temporalPrefix
	case p.word == "not":
		return "not " + p.args[0].short(tightest), negation
	case p.word == "neg":
		return "-" + p.args[0].short(tightest), sign
	case p.word == "if":
		return "if " + p.args[0].short(implication) + " then " + p.args[1].short(implication) + " else " + p.args[2].short(conditional), conditional
	}
	args := make([]string, len(p.args))
	for i, arg := range p.args {
		args[i] = arg.short(conditional)
	}
	if text = shortNames[p.word]; text == "" {
		text = p.word
	}
	return text + p.bound + "(" + strings.Join(args, ", ") + ")", tightest
}
