// Package export writes a model in other languages, one to a package or file.
package export

import (
	"context"
	"errors"
	"fmt"
	"io"

	"sbtbmc/internal/export/aiger"
	"sbtbmc/internal/export/haskell"
	"sbtbmc/internal/export/picture"
	"sbtbmc/internal/export/python"
	"sbtbmc/internal/export/smv"
	"sbtbmc/internal/export/stepwise"
	"sbtbmc/internal/tabulate"
	"sbtbmc/sbt"
)

// Options has the name of the source file, which is all that the formats but SMV use.
type Options = smv.Options

// Writer writes a model in one format.
type Writer = func(io.Writer, *sbt.Model, Options) error

// Formats has a writer for each value of --to.
var Formats = map[string]Writer{
	"smv":     tabulated(writeSMV),
	"smt2":    tabulated(writeSMTLIB),
	"aiger":   tabulated(func(out io.Writer, m *sbt.Model, o Options) error { return aiger.Write(out, m, o.Source) }),
	"python":  withoutXML("python", python.Write),
	"haskell": withoutXML("haskell", haskell.Write),
	"dot":     func(out io.Writer, m *sbt.Model, _ Options) error { return picture.DOT(out, m) },
	"svg":     func(out io.Writer, m *sbt.Model, _ Options) error { return picture.SVG(out, m) },
}

func writeSMV(out io.Writer, m *sbt.Model, options Options) (err error) {
	if options.Stepwise && m.Document != nil {
		return errors.New("the stepwise encoding cannot carry a tree from XML; the fastforward encoding can")
	} else if options.Stepwise {
		if m, err = stepwise.Model(m); err != nil {
			return err
		}
	}
	return smv.Write(out, m, options)
}

// withoutXML is a format that knows only the nodes of the language.
func withoutXML(format string, write func(out io.Writer, m *sbt.Model, source string) error) Writer {
	return func(out io.Writer, m *sbt.Model, options Options) error {
		if m.Document != nil {
			return fmt.Errorf("the %s export cannot carry a tree from XML, whose nodes are BehaviorTree.CPP's; smv, smt2 and aiger can", format)
		}
		return write(out, m, options.Source)
	}
}

// tabulated gives a format that is made from the encoding the tables of the model's networks.
func tabulated(write Writer) Writer {
	return func(out io.Writer, m *sbt.Model, options Options) error {
		m, err := tabulate.Exactly(context.Background(), m)
		if err != nil {
			return err
		}
		return write(out, m, options)
	}
}
