package model

// Counts gives the status of its child that a Repeat, a Retry or a Timeout counts, and what it
// returns for the last of them; for the others it is running. Both are Invalid for any other kind.
func (k NodeKind) Counts() (counted, last Status) {
	switch k {
	case Repeat:
		return Success, Success
	case Retry:
		return Failure, Failure
	case Timeout:
		return Running, Failure
	}
	return Invalid, Invalid
}
