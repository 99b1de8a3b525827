package bdd

import (
	"testing"

	"sbtbmc/smt"
)

// AllowNetwork makes the engine take a network wherever its parts share at most so many bits,
// until the test ends.
func AllowNetwork(t *testing.T, bits int) {
	usual := networkLimit
	t.Cleanup(func() { networkLimit = usual })
	networkLimit = func(*smt.System) int { return bits }
}
