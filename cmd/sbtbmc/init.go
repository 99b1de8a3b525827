package main

import (
	_ "embed"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"sbtbmc/dsl"
)

//go:embed starter.tree
var starter []byte

func newInitCommand(in *inputs) *cobra.Command {
	return &cobra.Command{
		Use:   "init [TREE.xml] [FILE]",
		Short: "Write a commented model to start from (default: model.tree), or one for an XML tree",
		Args:  cobra.MaximumNArgs(2),
		RunE: func(_ *cobra.Command, args []string) error {
			switch {
			case len(args) > 0 && namesXML(args[0]):
				return initForXML(in, args[0], append(args, strings.TrimSuffix(args[0], filepath.Ext(args[0]))+".tree")[1])
			case len(args) > 1:
				return errors.New("init takes one file, or an XML tree and then a file")
			}
			return writeStarter(append(args, "model.tree")[0], starter, nil)
		},
	}
}

// namesXML goes by the extension too, so that a slip in a tree's name does not make a model of that name.
func namesXML(path string) bool {
	if slices.Contains([]string{".xml", ".btproj"}, strings.ToLower(filepath.Ext(path))) {
		return true
	} else if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	data, err := readFile(path)
	return err == nil && dsl.IsXML(data)
}

func initForXML(in *inputs, tree, path string) error {
	data, err := readFile(tree)
	if err = errors.Join(err, in.checkLibrary()); err != nil {
		return err
	}
	from, fromErr := filepath.Abs(filepath.Dir(path))
	imported, treeErr := filepath.Abs(tree)
	if err := errors.Join(fromErr, treeErr); err != nil {
		return err
	} else if relative, err := filepath.Rel(from, imported); err == nil {
		imported = relative
	}
	text, diagnostics := dsl.Starter(tree, data, filepath.ToSlash(imported), in.xml)
	for _, d := range diagnostics {
		fmt.Fprintln(os.Stderr, d)
	}
	if text == nil {
		return exitBadInput
	}
	return writeStarter(path, text, in.xml.Folders)
}

func writeStarter(path string, text []byte, folders []string) error {
	if _, err := os.Lstat(path); err == nil {
		return fmt.Errorf("%s already exists; name another file", path)
	}
	err := writeOutput(path, writeBytes(text))
	if err == nil && path != standardInput {
		fmt.Fprintf(os.Stderr, "Wrote %s. Check it with: %s %[1]s\n", path, strings.Join(append([]string{"sbtbmc"}, folders...), " -I "))
	}
	return err
}
