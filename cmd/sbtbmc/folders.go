package main

import (
	"bytes"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// A folder with one of these is no source: colcon marks its build, install and log folders so.
var ignoreMarkers = []string{"COLCON_IGNORE", "AMENT_IGNORE", "CATKIN_IGNORE"}

// expand replaces each folder by the trees in it, which may call one another's subtrees. With
// treesOnly it also drops the named files that hold no tree.
func (in *inputs) expand(paths []string, treesOnly bool) (files []string, err error) {
	for _, path := range paths {
		info, err := os.Stat(path)
		if path == standardInput || err != nil || !info.IsDir() {
			if !treesOnly || err != nil || holdsTree(path) {
				files = append(files, path)
			}
			continue
		}
		found, err := treesUnder(path)
		if err != nil {
			return nil, err
		} else if len(found) == 0 {
			return nil, fmt.Errorf("%s: there is no .tree file in this folder, and no XML with a <BehaviorTree>", path)
		}
		files, in.xml.Folders = append(files, found...), append(in.xml.Folders, path)
	}
	return files, nil
}

func treesUnder(folder string) (files []string, err error) {
	err = fs.WalkDir(os.DirFS(folder), ".", func(name string, entry fs.DirEntry, err error) error {
		path := filepath.Join(folder, filepath.FromSlash(name))
		switch {
		case err != nil:
			return cannotRead(path, err)
		case entry.IsDir() && name != "." && isIgnored(path):
			return fs.SkipDir
		case !entry.IsDir() && !strings.HasPrefix(entry.Name(), ".") && holdsTree(path):
			files = append(files, path)
		}
		return nil
	})
	return files, err
}

func isIgnored(folder string) bool {
	return strings.HasPrefix(filepath.Base(folder), ".") || slices.ContainsFunc(ignoreMarkers, func(marker string) bool {
		_, err := os.Stat(filepath.Join(folder, marker))
		return err == nil
	})
}

// holdsTree looks for the tag and no further, so that a tree with a mistake in it is never passed over.
func holdsTree(path string) bool {
	extension := strings.ToLower(filepath.Ext(path))
	if extension != ".tree" && extension != ".xml" {
		return false
	} else if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return false
	} else if extension == ".tree" {
		return true
	}
	data, err := readFile(path)
	text := bytes.ReplaceAll(data, []byte{0}, nil) // which is all that UTF-16 adds to a tag
	return err != nil || bytes.Contains(text, []byte("<BehaviorTree")) && hasTreeTag(text)
}

func hasTreeTag(text []byte) bool {
	uncommented := regexp.MustCompile(`(?s)<!--.*?-->`).ReplaceAll(text, nil)
	return regexp.MustCompile(`<BehaviorTree[\s>/]`).Match(uncommented)
}
