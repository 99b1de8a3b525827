package code

import (
	"fmt"

	"sbtbmc/sbt"
	"sbtbmc/smt"
)

// Encoded hands a model's encoding to use. Either is cut short by a term so deep that working on it
// could overflow the stack, from which there is no recovering.
func Encoded(m *sbt.Model, use func(*sbt.Encoding) error) (err error) {
	b := smt.NewBuilder()
	if limit := b.Watched(func() error { return nil }, func() { err = use(sbt.EncodeWith(b, m)) }); limit != nil {
		return fmt.Errorf("in the encoding of one tick, %w; spread the computation over several ticks", limit)
	}
	return err
}
