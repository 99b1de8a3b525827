package sbt_test

import (
	"go/build"
	"slices"
	"testing"
)

// Replay is a check only as long as the two meanings cannot borrow from each other.
func TestInterpreterAndEncodingShareOnlyTheModel(t *testing.T) {
	for folder, forbidden := range map[string][]string{
		"internal/model":     {"sbtbmc/smt"},
		"internal/interpret": {"sbtbmc/smt", "sbtbmc/sbt/internal/encode"},
		"internal/encode":    {"sbtbmc/sbt/internal/interpret"},
	} {
		pkg, err := build.ImportDir(folder, 0)
		if err != nil {
			t.Fatal(err)
		}
		for _, path := range pkg.Imports {
			if slices.Contains(forbidden, path) {
				t.Errorf("%s imports %s", folder, path)
			}
		}
	}
}
