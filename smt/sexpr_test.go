package smt

import (
	"bufio"
	"strings"
	"testing"
)

// FuzzReply gives every reader of a solver's replies whatever a broken solver might say.
func FuzzReply(f *testing.F) {
	for _, seed := range []string{"sat", `(error "a ""quoted"" word")`, "((x (- 3)) (|y z| (/ 1.0 3.0))) ; comment\n(a b)",
		"((define-fun reachable ((t Bool) (x Int) (p Bool)) Bool (let ((a (+ x (* (- 1) 2)))) (and p (not (<= a 0)) (= (mod a 2) (ite p 1 (div x 3)))))))"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		reader := replyReader{in: bufio.NewReader(strings.NewReader(text))}
		for reply, err := reader.next(); err == nil; reply, err = reader.next() {
			if message := reply.String(); len(message) > 1000 || strings.Contains(message, "\n") {
				t.Fatalf("this is no one-line message: %q", message)
			}
			_, _ = reply.number()
			b := NewBuilder()
			predicate, err := b.readPredicate(reply, []*Term{b.Var("x", Int, Everything), b.Flag("p")})
			if err == nil && (predicate.Sort != Bool || Formula(predicate) == "") {
				t.Fatalf("the predicate is of sort %s", predicate.Sort)
			}
		}
	})
}

func TestRepliesThatAreNoNumbers(t *testing.T) {
	for _, text := range []string{"(/ 1 0)", "1e999999999", "(root-obj (+ (^ x 2) (- 2)) 1)", "()", "(-)"} {
		reply, err := (&replyReader{in: bufio.NewReader(strings.NewReader(text + "\n"))}).next()
		if n, numberErr := reply.number(); err != nil || numberErr == nil {
			t.Errorf("%s is read as %s, %v", text, n, err)
		}
	}
}
