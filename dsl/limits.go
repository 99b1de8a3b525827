package dsl

import "sbtbmc/dsl/internal/syntax"

// MaxFileSize is the size in bytes of the largest file that is read.
const MaxFileSize = 64 << 20

// The other limits. docs/language.md lists them all.
const (
	maxNodes     = 1_000_000
	maxTreeDepth = syntax.MaxNesting / 2
	maxExprDepth = syntax.MaxNesting // through DEFINEs
	maxArraySize = 1_000_000
	maxBound     = 1_000_000
	maxDigits    = 10_000
	// The budget of expansion, in expressions, cells and loop rounds, grows with the file.
	baseBudget     = 4_000_000
	bytesPerBudget = 2
)
