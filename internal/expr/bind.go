package expr

import (
	"errors"
	"fmt"
	"slices"

	"github.com/expr-lang/expr/ast"

	"github.com/softheap/softheap/internal/table"
)

// A refusal is a mistake in an expression. It unwinds the binding as a panic,
// which spares every operator the passing on of errors, and ends in bind.
type refusal struct{ error }

func (w *worker) refusef(format string, args ...any) { panic(refusal{fmt.Errorf(format, args...)}) }

// bind calls build, and returns what it refuses.
func (w *worker) bind(f formula, build func()) (err error) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case refusal:
			err = w.table.Wrap(f.wrap(r.error))
		default:
			panic(r)
		}
	}()
	build()
	return nil
}

// A scope is where the names of one expression are looked up.
type scope struct {
	*worker
	*tree
	visible int // how many of the lets it may use
	bound   map[ast.Node]operand
}

// operandOf binds a formula, which may use so many of the lets.
func (w *worker) operandOf(f formula, lets int) operand {
	t := w.trees[f]
	return scope{w, t, lets, map[ast.Node]operand{}}.operand(t.root)
}

// let binds a let, the first time that it is used.
func (w *worker) let(i int) operand {
	if w.lets[i] == nil {
		l := w.plan.lets[i]
		o := w.withStatedUnit(w.operandOf(l.formula, i), l.name)
		o.name, o.parts = l.name, nil
		w.lets[i] = &o
	}
	return *w.lets[i]
}

// named binds one of so many lets, or else a column.
func (w *worker) named(name string, lets int) operand {
	if i := w.findLet(name, lets); i >= 0 {
		return w.let(i)
	}
	index, err := w.table.Find(name)
	if e, ok := errors.AsType[*table.Error](err); ok && e.Line == 0 {
		err = e.Err // bind names the file
	}
	if err != nil {
		w.refusef("%w", err)
	}
	return columnOperand(&w.table.Columns()[index], index)
}

func (s scope) operand(n ast.Node) operand {
	o, ok := s.bound[n]
	if !ok {
		s.operands++
		o = s.unnamed(n)
		o.name = s.show(n)
		s.bound[n] = o
	}
	return o
}

func (s scope) unnamed(n ast.Node) operand {
	switch n := n.(type) {
	case *ast.IdentifierNode:
		return s.leaf(s.token(n))
	case *ast.UnaryNode:
		if n.Operator == "not" {
			return s.negation(s.operand(n.Node))
		}
		return s.signed(n.Operator, s.operand(n.Node))
	case *ast.BinaryNode:
		return s.binary(n)
	case *ast.ConditionalNode:
		return s.choice(s.filter(s.operand(n.Cond), true), s.operand(n.Exp1), s.operand(n.Exp2))
	case *ast.CallNode:
		return s.functions[n].bind(s.worker, s.each(n.Arguments))
	}
	s.refusef("%s has no meaning here", s.show(n))
	return operand{}
}

func (s scope) each(nodes []ast.Node) []operand {
	operands := make([]operand, len(nodes))
	for i, n := range nodes {
		operands[i] = s.operand(n)
	}
	return operands
}

func (s scope) leaf(t token) operand {
	switch {
	case t.class == nameToken:
		return s.named(t.text, s.visible)
	case t.class == wordToken && t.text == "null":
		return operand{kind: nullKind, constant: true}
	case t.class == wordToken:
		return operand{kind: truthKind, constant: true, text: t.text}
	case t.class == numberToken:
		o, err := numberOperand(t.text)
		if err != nil {
			s.refusef("%w", err)
		}
		return o
	}
	return operand{constant: true, text: string(table.Clean(nil, []byte(t.text))), literal: t.text}
}

var testOperators = []string{"==", "!=", "<", "<=", ">", ">=", "in", "matches", "contains", "startsWith", "endsWith"}

func (s scope) binary(n *ast.BinaryNode) operand {
	left := s.operand(n.Left)
	if n.Operator == "in" {
		return s.in(left, n.Right)
	}
	if name, ok := n.Right.(*ast.IdentifierNode); ok && left.kind == textKind && slices.Contains(testOperators, n.Operator) {
		s.requireKnown(s.token(name))
	}
	right := s.operand(n.Right)
	switch n.Operator {
	case "and", "&&", "or":
		return s.connective(n.Operator != "or", left, right)
	case "==", "!=", "<", "<=", ">", ">=":
		return s.comparison(n.Operator, left, right)
	case "matches", "contains", "startsWith", "endsWith":
		return s.search(n.Operator, left, right)
	case "??":
		left, right = s.agree(left, right, "choose between")
		return s.choice(s.presence(left, true), left, right)
	case "..":
		s.refusef("a range such as %s comes only after \"in\"", s.show(n))
	}
	return s.arithmetic(n.Operator, left, right)
}

// requireKnown refuses a word that is compared with text and names no column that the
// start of the file has. Mostly its quotes went to the shell.
func (s scope) requireKnown(t token) {
	if t.class != nameToken || t.source != t.text || s.findLet(t.text, s.visible) >= 0 {
		return
	}
	if i, err := s.table.Find(t.text); err != nil || i >= len(s.listed) && isBlank(&s.table.Columns()[i]) {
		s.refusef(`there is no column %s; text goes in quotes, as in {Where: 'name == "%[1]s"'}`, t.text)
	}
}

func (s scope) in(o operand, set ast.Node) operand {
	list, isList := set.(*ast.ArrayNode)
	if isList && len(list.Nodes) == 1 && isRange(list.Nodes[0]) {
		set = list.Nodes[0]
	}
	switch {
	case isRange(set):
		ends := set.(*ast.BinaryNode)
		return s.connective(true, s.comparison(">=", o, s.operand(ends.Left)), s.comparison("<=", o, s.operand(ends.Right)))
	case !isList || len(list.Nodes) == 0:
		s.refusef("\"in\" needs a list such as [404, 503], or a range such as 500..599")
	}
	return s.membership(o, s.each(list.Nodes))
}

func isRange(n ast.Node) bool {
	b, ok := n.(*ast.BinaryNode)
	return ok && b.Operator == ".."
}
