package main

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/dustin/go-humanize/english"
	"github.com/spf13/cobra"

	"sbtbmc/dsl"
	"sbtbmc/sbt"
)

var libraries = []string{"v3", "v4", "humble", "jazzy", "rolling"}

// addXMLFlags gives every command the flags that say how to read XML.
func (in *inputs) addXMLFlags(root *cobra.Command) {
	flags := root.PersistentFlags()
	flags.StringVar(&in.xml.Library, "library", "", "the `release` that runs an XML tree: "+english.WordSeries(libraries, "or")+" (default: as the file suggests)")
	flags.StringVar(&in.xml.Tree, "tree", "", "the `ID` of the XML tree to read (default: the main one)")
	flags.StringArrayVarP(&in.xml.Folders, "include", "I", nil, "also look for XML subtrees and node models under this `folder`; may be repeated")
	completeFrom(root, "library", libraries...)
	cobra.CheckErr(root.MarkPersistentFlagDirname("include"))
}

func (in *inputs) checkLibrary() error {
	if in.xml.Library != "" && !slices.Contains(libraries, in.xml.Library) {
		return fmt.Errorf("--library %s: the libraries are %s", in.xml.Library, english.WordSeries(libraries, "and"))
	}
	return nil
}

// eachTree returns the options for each model in a file. There is one, unless the file is XML with
// several main trees or with none. Whatever is wrong with the file is left for loading to say.
func eachTree(ctx context.Context, path string, options dsl.Options) []dsl.Options {
	found := make(chan []dsl.Options, 1)
	go func() {
		each := []dsl.Options{options}
		defer func() { _ = recover(); found <- each }()
		data, err := readFile(path)
		if err != nil || !dsl.IsXML(data) {
			return
		}
		if ids, ok := dsl.MainTrees(displayName(path), data, options.XML); ok && len(ids) != 1 {
			each = slices.Repeat(each, len(ids))
			for i, id := range ids {
				each[i].XML.Tree = id
			}
		}
	}()
	select {
	case each := <-found:
		return each
	case <-ctx.Done():
		return []dsl.Options{options}
	}
}

func noTreeNote(path string) string {
	return displayName(path) + ": skipped, since it has no <BehaviorTree>\n"
}

// findingsByReading are those that need no engine.
func findingsByReading(model *sbt.Model) (list dsl.Diagnostics) {
	if model == nil || model.Document == nil {
		return nil
	}
	for _, f := range model.Document.Findings {
		list = append(list, dsl.Diagnostic{Severity: dsl.Warning, File: f.Node.Program.File, Pos: f.Node.Pos, Message: f.Message + " [" + f.Rule + "]"})
	}
	return list
}

// unsaid drops the messages that an earlier tree of the same file has brought up. A message is a
// line and the indented ones after it.
func unsaid(messages string, said map[string]bool) string {
	var kept strings.Builder
	fresh := true
	for line := range strings.Lines(messages) {
		if !strings.HasPrefix(line, " ") {
			fresh, said[line] = !said[line], true
		}
		if fresh {
			kept.WriteString(line)
		}
	}
	return kept.String()
}
