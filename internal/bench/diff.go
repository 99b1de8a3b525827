package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"sbtbmc/internal/randmodel"
)

var diffVerdicts = map[int]string{0: "same", 1: "different", 2: "refused", 3: "unknown"}

// compared times one diff.
func (b *bench) compared(arguments ...string) []string {
	m := measure(ownTimeout, append([]string{b.sbtbmc, "diff"}, arguments...)...)
	verdict := diffVerdicts[m.exit]
	if verdict != "" {
		m.exit = 0
	}
	return []string{verdict, m.String()}
}

// diffs times random XML trees against themselves with one action moved into a subtree, and with its
// failure ignored.
func (b *bench) diffs() error {
	table("diff of a random XML tree, with its middle action changed", "nodes", "in a subtree", "s", "under ForceSuccess", "s")
	for _, size := range []int{30, 100, 300} {
		source := randmodel.XML(1, randmodel.XMLOptions{Library: "v4", Nodes: size, Plain: true})
		actions := regexp.MustCompile(`<MockAction.*/>`).FindAllString(source, -1)
		action, cells := actions[len(actions)/2], []string{strconv.Itoa(size)}
		moved := strings.NewReplacer(action, `<SubTree ID="Part"/>`, "<TreeNodesModel>", `<BehaviorTree ID="Part">`+action+"</BehaviorTree><TreeNodesModel>")
		var paths []string
		for i, text := range []string{source, moved.Replace(source), strings.Replace(source, action, "<ForceSuccess>"+action+"</ForceSuccess>", 1)} {
			paths = append(paths, filepath.Join(b.scratch, fmt.Sprintf("diff-%d-%d.xml", size, i)))
			if err := os.WriteFile(paths[i], []byte(text), 0o644); err != nil {
				return err
			}
			if i > 0 {
				cells = append(cells, b.compared(paths[0], paths[i])...)
			}
		}
		row(cells...)
	}
	return nil
}

// upgrades times each XML tree of a folder on Jazzy against Rolling. The target for Nav2's
// navigate_to_pose_w_replanning_and_recovery.xml is a second.
func (b *bench) upgrades(folder string) error {
	paths, err := filepath.Glob(filepath.Join(folder, "*.xml"))
	if len(paths) > 0 {
		table("diff of Jazzy against Rolling", "tree", "verdict", "s")
	}
	for _, path := range paths {
		row(append([]string{filepath.Base(path)}, b.compared("--library", "jazzy", "--library", "rolling", path)...)...)
	}
	return err
}
