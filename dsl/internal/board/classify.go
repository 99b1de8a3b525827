package board

import (
	"math/big"
	"slices"

	"sbtbmc/dsl/internal/btxml"
	"sbtbmc/dsl/internal/script"
	"sbtbmc/sbt"
)

// scriptSurvey notes the entries of one script, and sorts its values into classes.
type scriptSurvey struct {
	*Board
	node      *btxml.Node
	attribute *btxml.Attribute
}

func (s scriptSurvey) note(key string, how access) *entry {
	e := s.resolve(s.node.Scope, key)
	e.uses = append(e.uses, use{s.node, s.attribute.Name, how})
	return e
}

func (s scriptSurvey) classify(x *script.Expr) *class {
	if x.Dated {
		s.log.Warnf(s.attribute.At(x.Offset), "releases from 4.9 refuse this: a text must be in single quotes, and a key in ASCII")
	}
	c := &class{}
	switch x.Kind {
	case script.Integer, script.Real:
		if x.Kind == script.Real && x.Text != "" {
			c.meetsAny(sbt.Bool)
		} else if c.meets(numberValue(x.Number)); x.Kind == script.Real {
			c.isReal = true
		}
	case script.Text:
		c.meets(sbt.EnumValue(x.Text))
	case script.Name:
		c = s.note(x.Text, readsScript).class
	case script.Unary, script.Binary:
		c = s.classifyOperation(x)
	case script.Comparison:
		for _, arg := range x.Args {
			c = c.merge(s.classify(arg))
		}
		c.ordered = c.ordered || slices.ContainsFunc(x.Ops, func(op string) bool { return op != "==" && op != "!=" })
		c = &class{isBool: true}
	case script.Choice:
		s.classify(x.Args[0]).meetsAny(sbt.Bool)
		c = s.classify(x.Args[1]).merge(s.classify(x.Args[2]))
	case script.Assignment:
		c = s.classifyAssignment(x)
	}
	s.classes[x] = c
	return c.root()
}

func (s scriptSurvey) classifyOperation(x *script.Expr) *class {
	if x.Kind == script.Unary && x.Op == "-" && x.Args[0].Number != nil {
		return &class{isNumber: true, isReal: x.Args[0].Kind == script.Real, numbers: []*big.Rat{new(big.Rat).Neg(x.Args[0].Number)}}
	}
	c := &class{}
	for _, arg := range x.Args {
		switch operand := s.classify(arg); x.Op {
		case "!", "&&", "||":
			operand.meetsAny(sbt.Bool)
			c.isBool = true
		case "..":
			operand.unbounded, c.isText, c.unbounded = true, true, true // the text may spell any number
		default:
			c = c.merge(operand)
			c.computes(x.Op)
		}
	}
	return c
}

// computes notes arithmetic. A + may also join texts.
func (c *class) computes(op string) {
	c.unbounded, c.isNumber, c.isReal = true, c.isNumber || op != "+", c.isReal || op == "/"
}

func (s scriptSurvey) classifyAssignment(x *script.Expr) *class {
	target := s.resolve(s.node.Scope, x.Args[0].Text)
	how, copies := changes, false
	if x.Op == ":=" {
		how = creates
	}
	visit(x.Args[1], func(part *script.Expr) {
		if part.Kind == script.Name {
			// What needs its own old value cannot have made the entry.
			if copies = true; s.resolve(s.node.Scope, part.Text) == target {
				how = changes
			}
		} else if part.Number != nil {
			for _, offset := range []int64{-1, 0, 1} {
				limit := new(big.Rat).Add(part.Number, rat(offset))
				target.limits = append(target.limits, limit, new(big.Rat).Neg(limit))
			}
		}
	})
	// x := @x makes sense only if the program keeps a blackboard above the tree's.
	if source := x.Args[1]; source.Kind == script.Name && source.Text == "@"+x.Args[0].Text && x.Op == ":=" && how == changes {
		target.supplied = true
	}
	c := s.classify(x.Args[1]).merge(s.note(x.Args[0].Text, how).class)
	if c.remembers = c.remembers || copies; x.Op != ":=" && x.Op != "=" {
		c.computes(x.Op[:1])
	}
	return c
}

func visit(x *script.Expr, do func(*script.Expr)) {
	do(x)
	for _, arg := range x.Args {
		visit(arg, do)
	}
}

// classifyPair notes that two ports are compared.
func (b *Board) classifyPair(n *btxml.Node, ports [2]string, as btxml.PortType) {
	c := &class{isBool: as == btxml.BoolPort, isNumber: as == btxml.IntPort || as == btxml.RealPort}
	if as != btxml.TextPort {
		c.hint = as
	}
	for _, port := range ports {
		written, _ := text(n, port)
		if k := b.link(n, port); k != nil {
			c = c.merge(k.entry.class)
		} else if v, isNumber := asInSwitch(written); isNumber && as == btxml.AnyPort && !b.tree.Library.Version3() {
			c.meets(numberValue(v.low))
		} else if v, ok := as.Parse(written); ok {
			c.meets(v)
		}
	}
}

// classifyByModel looks at what definitions and specifications do with the values that they were
// given. It also finds the entries that they assign.
func (b *Board) classifyByModel(m *sbt.Model) {
	watched := b.handedOut
	look := func(e *sbt.Expr, parent *sbt.Expr) {
		c := watched[e.Variable]
		if e.Op != sbt.OpRead || c == nil {
			return
		}
		if parent != nil && sbt.OpEq <= parent.Op && parent.Op <= sbt.OpGte {
			if i := slices.IndexFunc(parent.Args, func(arg *sbt.Expr) bool { return arg.Op == sbt.OpConst }); i >= 0 {
				c.meets(parent.Args[i].Value)
				c.root().ordered = c.root().ordered || parent.Op > sbt.OpNeq
				return
			}
		}
		if c.meetsAny(e.Type); e.Type == sbt.Enum {
			for _, text := range slices.Concat(m.Enumerations, b.mentioned) {
				c.addText(text)
			}
			// It may be compared with another entry, which needs texts to differ by.
			b.loose = b.loose.merge(c)
		}
	}
	w := walker{seen: map[*sbt.Expr]bool{}, expr: look, assigns: func(v *sbt.Variable) {
		if e := b.exposed[v]; e != nil && e.bound == nil {
			e.assigned = true
			e.class.meetsAny(v.Type)
			for _, text := range slices.Concat(m.Enumerations, b.mentioned) {
				e.class.addText(text)
			}
			if v.Type == sbt.Enum { // it may be given the text of another entry, or of one that has none yet
				b.loose = b.loose.merge(e.class)
				b.loose.addText("")
			}
		}
	}}
	w.model(m)
}
