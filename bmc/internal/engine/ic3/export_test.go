package ic3

import "testing"

// GuessAtOnce makes the engine guess invariants after its first round, until the test ends.
func GuessAtOnce(t *testing.T) {
	usual := guessingFrom
	t.Cleanup(func() { guessingFrom = usual })
	guessingFrom = func(*design) int64 { return -1 }
}
