package syntax

// value turns cases and options into one expression, as AssignOf will find them again.
func (w *infixWriter) value(a *Assign) *Expr {
	var value Expr
	for i := len(a.Cases) - 1; i >= 0; i-- {
		c := a.Cases[i]
		options := Expr{Kind: Call, Form: Applied, Text: "one_of", Args: c.Options}
		if first := c.Options[0]; len(c.Options) == 1 && !first.isCall("loop") {
			options = first
		} else if len(c.Options) == 1 && isWholeRange(&first) && !w.real {
			options.Text, options.Args = "any", first.Extra.Loop.Range.Items
		}
		if c.When != nil {
			options = operation("if", c.Pos, *c.When, options, value)
		}
		value = options
	}
	return &value
}

// isWholeRange recognises (loop, i, [low, high] such_that True, i).
func isWholeRange(e *Expr) bool {
	l := e.Extra.Loop
	return len(e.Args) == 1 && l.Range.Interval && isTrue(&l.Filter) && e.Args[0].Kind == Reference && e.Args[0].Text == l.Variable.Text && e.Args[0].Extra == nil
}

// values writes what follows "=" or ":=".
func (w *infixWriter) values(v *Values) {
	if v.Iterator == nil && len(v.Cells) == 0 {
		w.expr(w.value(v.Default))
		return
	}
	w.say("[")
	for i := range v.Conditions {
		w.operand(w.value(v.Conditions[i].Assign), implication)
		w.say(" if ")
		w.operand(&v.Conditions[i].When, implication)
		w.say(",", w.soft())
	}
	for i, c := range v.Cells {
		if w.cell(c); i < len(v.Cells)-1 || v.Default != nil {
			w.say(",", w.soft())
		}
	}
	switch {
	case v.Iterator != nil:
		w.operand(w.value(v.Default), conditional)
		w.say(" for ", v.Iterator.Text)
	case v.Default != nil:
		w.say("else: ")
		w.operand(w.value(v.Default), conditional)
	}
	w.say("]")
}

func (w *infixWriter) cell(c *Cell) {
	var loops []*Loop
	for ; c.Loop != nil; c = c.Body {
		loops = append(loops, c.Loop)
	}
	if index := onlyIndex(c); index != nil {
		w.operand(index, implication)
	} else {
		w.set(&Range{Items: c.Indexes})
	}
	w.say(": ")
	w.operand(w.value(c.Assign), conditional)
	w.depth++
	w.forClauses(loops)
	w.depth--
}

func onlyIndex(c *Cell) *Expr {
	if len(c.Indexes) != 1 || c.Indexes[0].isCall("loop") {
		return nil
	}
	return &c.Indexes[0]
}

// statement writes an assignment, with "+=" or "-=" where that says the same.
func (w *infixWriter) statement(s *Statement) {
	v := &s.Values
	if w.say(s.Target.Text); s.Target.Text == "" { // it only feeds a monitor
		w.values(v)
		return
	}
	if len(v.Cells) == 1 && v.Default == nil && onlyIndex(v.Cells[0]) != nil {
		w.say("[")
		w.operand(onlyIndex(v.Cells[0]), conditional)
		w.say("] := ")
		w.expr(w.value(v.Cells[0].Assign))
		return
	}
	if v.Iterator == nil && len(v.Cells) == 0 {
		e := w.value(v.Default)
		if sign, level := operatorOf(e); level == sum && len(e.Args) == 2 && e.Args[0].Kind == Reference && e.Args[0].Text == s.Target.Text && !e.Args[1].isCall("loop") {
			w.say(" ", sign, "= ")
			w.expr(&e.Args[1])
			return
		}
	}
	w.say(" := ")
	w.values(v)
}
