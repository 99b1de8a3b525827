package btxml

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"sbtbmc/dsl/internal/spell"
)

// files is the file that was named, what it includes, and what can be found around it.
type files struct {
	log     *Log
	folders []string
	top     *document
	// loaded is what the library itself would have read, each file after those that it includes.
	loaded []*document
	trees  map[string]*definition // of loaded
	byPath map[string]*document   // nil for a file that is no document
	around []*surroundings
}

func openFiles(name string, data []byte, folders []string, log *Log) *files {
	f := &files{log: log, folders: folders, trees: map[string]*definition{}, byPath: map[string]*document{}}
	if f.top = readDocument(name, data, log); f.top == nil {
		return nil
	}
	if info, err := os.Stat(name); err == nil && info.Mode().IsRegular() {
		f.byPath[identity(name)] = f.top
		f.around = append(f.around, &surroundings{folder: filepath.Dir(name)})
	}
	for _, folder := range folders {
		if info, err := os.Stat(folder); err != nil || !info.IsDir() {
			log.Errorf(startOf(name), "-I %s: there is no such folder", folder)
		}
		f.around = append(f.around, &surroundings{folder: folder, deep: true})
	}
	if f.load(f.top, nil, true); log.Failed() {
		return nil
	}
	return f
}

// identity is the same for all paths to one file.
func identity(path string) string {
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		path = resolved
	}
	if absolute, err := filepath.Abs(path); err == nil {
		return absolute
	}
	return path
}

// load adds a document after those that it includes. Its trees replace earlier ones if it is named
// or included, and not if it was only found.
func (f *files) load(d *document, including []*document, replaces bool) {
	if d.included {
		return
	}
	d.included = true
	including = append(including, d)
	for _, e := range d.includes {
		switch other := f.include(e); {
		case other == nil:
		case slices.Contains(including, other):
			f.log.Errorf(e.Place, "the includes go round in a circle: %s is already being read", other.root.File)
		case len(f.loaded)+len(including) > maxIncludes:
			f.log.Errorf(e.Place, "more files are included than the limit of %d", maxIncludes)
		default:
			f.load(other, including, replaces)
		}
	}
	f.loaded = append(f.loaded, d)
	for _, tree := range d.trees {
		earlier := f.trees[tree.id]
		if earlier != nil && replaces {
			f.log.Warnf(tree.element.Place, "this tree replaces the one with the ID %s at %s:%d", Quote(tree.id), earlier.element.File, earlier.element.Pos.Line)
		}
		if earlier == nil || replaces {
			f.trees[tree.id] = tree
		}
	}
}

func (f *files) include(e *element) *document {
	written := find(e.attributes, "path")
	if written == nil || written.Value == "" {
		f.log.Errorf(e.Place, `<include> needs a path="FILE"`)
		return nil
	}
	candidates := f.candidates(e, written.Value)
	for _, path := range candidates {
		if d := f.byPath[identity(path)]; d != nil {
			return d
		}
		data, err := ReadRegular(path)
		if errors.Is(err, fs.ErrNotExist) {
			continue
		} else if err != nil {
			f.log.Errorf(written.Place, "cannot include it: %v", err)
			return nil
		}
		d := readDocument(path, data, f.log)
		f.byPath[identity(path)] = d
		return d
	}
	// The first two may well exist on the robot.
	switch pkg := e.value("ros_pkg"); {
	case filepath.IsAbs(written.Value):
		f.log.Warnf(written.Place, "there is no such file here; give the folder that has its trees with -I")
	case pkg != "":
		f.log.Warnf(written.Place, "no package %s on AMENT_PREFIX_PATH has this file; source the workspace, or give its folder with -I", Quote(pkg))
	default:
		var names []string
		entries, _ := os.ReadDir(filepath.Dir(candidates[0])) // only for a hint
		for _, entry := range entries {
			names = append(names, entry.Name())
		}
		f.log.Errorf(written.Place, "cannot include %s: there is no such file%s", candidates[0], spell.Hint(filepath.Base(written.Value), slices.Values(names)))
	}
	return nil
}

// candidates lists where an included file may be, the library's own choice first.
func (f *files) candidates(e *element, path string) []string {
	if filepath.IsAbs(path) {
		return []string{path}
	}
	var list []string
	pkg := e.value("ros_pkg")
	if pkg == "" {
		// Early releases took every path from the first file.
		list = []string{filepath.Join(filepath.Dir(e.File), path), filepath.Join(filepath.Dir(f.top.root.File), path)}
	} else {
		for _, prefix := range filepath.SplitList(os.Getenv("AMENT_PREFIX_PATH")) {
			list = append(list, filepath.Join(prefix, "share", pkg, path))
		}
	}
	for _, folder := range f.folders {
		if list = append(list, filepath.Join(folder, pkg, path)); filepath.Base(identity(folder)) == pkg {
			list = append(list, filepath.Join(folder, path))
		}
	}
	return list
}

// ReadRegular reads a file. It refuses a pipe or a device, which might never end.
func ReadRegular(path string) ([]byte, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		return nil, fmt.Errorf("%s is not a regular file", path)
	case info.Size() > maxFileSize:
		return nil, fmt.Errorf("%s is larger than the limit of %d MB", path, maxFileSize>>20)
	}
	return os.ReadFile(path)
}

func hasTreeExtension(path string) bool {
	extension := strings.ToLower(filepath.Ext(path))
	return extension == ".xml" || extension == ".btproj"
}
