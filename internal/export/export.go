// Package export writes a model in other languages, one to a package or file.
package export

import (
	"io"

	"sbtbmc/internal/export/aiger"
	"sbtbmc/internal/export/haskell"
	"sbtbmc/internal/export/picture"
	"sbtbmc/internal/export/python"
	"sbtbmc/internal/export/smv"
	"sbtbmc/internal/export/stepwise"
	"sbtbmc/sbt"
)

// Options has the name of the source file, which is all that the formats but SMV use.
type Options = smv.Options

// Formats has a writer for each value of --to.
var Formats = map[string]func(io.Writer, *sbt.Model, Options) error{
	"smv":     writeSMV,
	"smt2":    writeSMTLIB,
	"aiger":   func(out io.Writer, m *sbt.Model, o Options) error { return aiger.Write(out, m, o.Source) },
	"python":  func(out io.Writer, m *sbt.Model, o Options) error { return python.Write(out, m, o.Source) },
	"haskell": func(out io.Writer, m *sbt.Model, o Options) error { return haskell.Write(out, m, o.Source) },
	"dot":     func(out io.Writer, m *sbt.Model, _ Options) error { return picture.DOT(out, m) },
	"svg":     func(out io.Writer, m *sbt.Model, _ Options) error { return picture.SVG(out, m) },
}

func writeSMV(out io.Writer, m *sbt.Model, options Options) (err error) {
	if options.Stepwise {
		if m, err = stepwise.Model(m); err != nil {
			return err
		}
	}
	return smv.Write(out, m, options)
}
