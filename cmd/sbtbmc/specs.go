package main

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/dustin/go-humanize/english"
	"github.com/spf13/cobra"

	"sbtbmc/bmc"
	"sbtbmc/sbt"
)

// addFormulaFlags lets a command take specifications and assumptions beside those of its files.
func (in *inputs) addFormulaFlags(cmd *cobra.Command) {
	cmd.Flags().StringArrayVar(&in.checks, "check", nil, "add a specification, such as 'always x < 5', after those of the file; the `formula` may be repeated")
	cmd.Flags().StringArrayVar(&in.assumptions, "assume", nil, "count only the runs that satisfy this `formula`; may be repeated")
}

// specNumbers finds the specifications that the values of --spec stand for.
func specNumbers(m *sbt.Model, wanted []string) ([]int, error) {
	var numbers []int
	for _, name := range wanted {
		number, err := strconv.Atoi(name)
		if err != nil {
			i := slices.IndexFunc(m.Specs, func(s *sbt.Spec) bool { return s.Name == name && name != "" })
			if i < 0 {
				return nil, fmt.Errorf("%w: no specification is called %q; %s", bmc.ErrOptions, name, specNames(m))
			}
			number = m.Specs[i].Number
		}
		numbers = append(numbers, number)
	}
	return numbers, nil
}

func specNames(m *sbt.Model) string {
	var names []string
	for _, s := range m.Specs {
		if s.Name != "" {
			names = append(names, s.Name)
		}
	}
	if len(names) == 0 {
		return "none has a name, so give a number"
	}
	return "the model has " + english.WordSeries(names, "and")
}
