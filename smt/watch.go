package smt

// watchEvery is how many arguments a builder handles between two looks at its watch.
const watchEvery = 1 << 14

// interruption carries the error of a watch up through whatever is building terms.
type interruption struct{ err error }

// Watched runs build, which makes terms with b, and calls check now and then as it does. If check
// returns an error, build is cut short and that error returned; b and its terms are then of no use.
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
