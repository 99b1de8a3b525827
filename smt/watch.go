package smt

import "errors"

// Whatever works on a term recurses through it, and a stack that overflows cannot be recovered from.
const maxWatchedHeight = 750_000

// ErrTooDeep is returned by Builder.Watched for a term that could not safely be worked on.
var ErrTooDeep = errors.New("a term nests deeper than the limit of 750,000 operations")

// watchEvery is how many arguments a builder handles between two looks at its watch.
const watchEvery = 1 << 14

// interruption carries the error of a watch up through whatever is building terms.
type interruption struct{ err error }

// Watched runs build, which makes terms with b, and calls check now and then as it does. If check
// returns an error, build is cut short and that error returned; b and its terms are then of no use.
// It is also cut short with ErrTooDeep.
// Forks of b are not watched.
func (b *Builder) Watched(check func() error, build func()) (err error) {
	b.watch = check
	defer func() {
		b.watch = nil
		if r := recover(); r != nil {
			stop, ours := r.(interruption)
			if !ours {
				panic(r)
			}
			err = stop.err
		}
	}()
	build()
	return nil
}

func (b *Builder) spend(work int) {
	if b.unwatched += work; b.unwatched >= watchEvery && b.watch != nil {
		b.unwatched = 0
		if err := b.watch(); err != nil {
			panic(interruption{err})
		}
	}
}
