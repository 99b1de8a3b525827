package dsl

import (
	"sbtbmc/dsl/internal/board"
	"sbtbmc/sbt"
)

// LoadPair loads two models that are to be compared. It calls load with the options of one of them, 0
// or 1, perhaps more than once for each, and load must pass those on to Load.
//
// Loaded alone, an XML tree's entries take only as many values from outside as that tree can tell
// apart. Here they take all that either can.
func LoadPair(options [2]Options, load func(which int, options Options) (*sbt.Model, error)) (models [2]*sbt.Model, err error) {
	const mostTurns = 8 // each passes on what the last one has added, which soon is nothing
	var made, adopted [2]board.Distinctions
	for turn := range mostTurns {
		own := turn % 2
		if turn >= 2 && (adopted[own].Equal(&made[1-own]) || made[own].Equal(&made[1-own])) {
			break
		}
		adopted[own] = made[1-own]
		options[own].XML.adopts, options[own].XML.makes = &adopted[own], &made[own]
		if models[own], err = load(own, options[own]); err != nil {
			break
		}
	}
	return models, err
}
