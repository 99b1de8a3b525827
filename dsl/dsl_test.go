package dsl_test

import (
	"bytes"
	"flag"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"sbtbmc/dsl"
	"sbtbmc/internal/randmodel"
	"sbtbmc/sbt"
	"sbtbmc/smt"
)

var folders = flag.String("models", "", "more folders of models to format, separated as in PATH")

func read(t testing.TB, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func models(t testing.TB, roots ...string) map[string][]byte {
	t.Helper()
	found := map[string][]byte{}
	for _, root := range roots {
		if err := filepath.WalkDir(root, func(path string, _ fs.DirEntry, err error) error {
			if filepath.Ext(path) == ".tree" {
				found[path] = read(t, path)
			}
			return err
		}); err != nil {
			t.Fatal(err)
		}
	}
	return found
}

// meaning is all of a model's behaviour as text, or "" if it does not load.
func meaning(data []byte) string {
	m, _ := dsl.Load("model.tree", data, dsl.Options{})
	if m == nil {
		return ""
	}
	var text strings.Builder
	e := sbt.Encode(m)
	terms := []*smt.Term{e.System.InitBlocked, e.System.Blocked}
	for _, s := range e.System.States {
		terms = append(terms, s.Var, s.Init, s.Next)
	}
	var formula func(f *sbt.Expr)
	formula = func(f *sbt.Expr) {
		if fmt.Fprint(&text, f.Op, f.Low, f.High); !f.Temporal() {
			atom, _ := e.Atom(f)
			terms = append(terms, atom)
			return
		}
		for _, arg := range f.Args {
			formula(arg)
		}
	}
	for _, spec := range m.Specs {
		formula(spec.Formula)
	}
	for _, n := range m.Nodes {
		fmt.Fprint(&text, n.Name, n.Kind, len(n.Children))
	}
	for _, t := range terms {
		fmt.Fprint(&text, t.ID, " ")
	}
	smt.Walk(func(t *smt.Term) {
		fmt.Fprint(&text, t.Op, t.Name, t.Value, t.Set, t.Range)
		for _, arg := range t.Args {
			fmt.Fprint(&text, " ", arg.ID)
		}
	}, terms...)
	return text.String()
}

func TestDiagnostics(t *testing.T) {
	for path, data := range models(t, "testdata/errors") {
		offset := 0
		for chunk := range strings.SplitSeq(string(data), "---\n") {
			lines, wanted := strings.Split(chunk, "\n"), map[int32]string{}
			for i, line := range lines {
				if source, pattern, found := strings.Cut(line, "### "); found && !strings.HasPrefix(line, "#{ Each") {
					lines[i], wanted[int32(i+1)] = source, pattern
				}
			}
			_, diagnostics := dsl.Load(path, []byte(strings.Join(lines, "\n")), dsl.Options{WarnUnused: strings.Contains(path, "warnings")})
			for _, d := range diagnostics {
				first, _, _ := strings.Cut(d.String(), "\n")
				if pattern := wanted[d.Pos.Line]; pattern == "" || !regexp.MustCompile(pattern).MatchString(first) {
					t.Errorf("%s:%d: got %q, want %q", path, offset+int(d.Pos.Line), first, pattern)
				}
				delete(wanted, d.Pos.Line)
			}
			for line, pattern := range wanted {
				t.Errorf("%s:%d: nothing like %q", path, offset+int(line), pattern)
			}
			offset += len(lines)
		}
	}
}

func TestALongLineIsClipped(t *testing.T) {
	_, diagnostics := dsl.Load("m", []byte("tick_prerequisite {(and, "+strings.Repeat("True, ", 5000)+"oops"+strings.Repeat(", True", 5000)+")} checks {check {a condition {True}}} tree {a {}}"), dsl.Options{})
	lines := strings.Split(diagnostics.Err().Error(), "\n")
	if caret := strings.Index(lines[2], "^"); len(lines[1]) > 200 || !strings.HasPrefix(string([]rune(lines[1])[caret:]), "oops") {
		t.Errorf("the excerpt is long, or its caret is off:\n%s\n%s", lines[1], lines[2])
	}
}

func checkFormat(t *testing.T, name string, data []byte) {
	t.Helper()
	before := meaning(data)
	once, diagnostics := dsl.Format(name, data)
	if once == nil {
		if before != "" {
			t.Errorf("%s loads but cannot be formatted: %v", name, diagnostics.Err())
		}
		return
	}
	if twice, _ := dsl.Format(name, once); !bytes.Equal(once, twice) {
		t.Errorf("%s: formatting again changes it", name)
	}
	if meaning(once) != before {
		t.Errorf("%s: formatting changes its meaning", name)
	}
}

func TestFormatRoundTrips(t *testing.T) {
	all := models(t, append(filepath.SplitList(*folders), "../examples", "../testdata", "testdata/short")...)
	for seed := range uint64(100) {
		all[fmt.Sprint("seed ", seed)] = []byte(randmodel.Source(seed, randmodel.Options{Reals: seed%2 == 0}))
	}
	words := func(text []byte) (list []string) {
		for _, comment := range regexp.MustCompile(`(?s)#\{(.*?)\}#`).FindAllSubmatch(text, -1) {
			list = append(list, strings.Fields(string(comment[1]))...)
		}
		return list
	}
	for name, data := range all {
		checkFormat(t, name, data)
		if text, _ := dsl.Format(name, data); text != nil && words(data) != nil && !slices.Equal(words(text), words(data)) {
			t.Errorf("%s: formatting changes its comments", name)
		}
	}
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	clean := strings.Replace(string(read(t, "testdata/robot.tree")), "A robot", "A röbot", 1)
	encoded := func(e encoding.Encoding) string {
		text, err := e.NewEncoder().String(clean)
		if err != nil {
			t.Fatal(err)
		}
		return text
	}
	for name, text := range map[string]string{
		"byte-order mark":      "\uFEFF" + clean,
		"UTF-16LE":             encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"UTF-16BE":             encoded(unicode.UTF16(unicode.BigEndian, unicode.UseBOM)),
		"UTF-16 without a BOM": encoded(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)),
		"Windows-1252":         encoded(charmap.Windows1252),
		"CRLF":                 strings.ReplaceAll(clean, "\n", "\r\n"),
		"CR":                   strings.ReplaceAll(clean, "\n", "\r"),
		"no final newline":     strings.TrimSpace(clean),
		"tabs":                 strings.ReplaceAll(clean, "  ", "\t"),
		"no-break spaces":      strings.ReplaceAll(clean, " ", "\u00A0"),
		"curly quotes":         regexp.MustCompile(`'(\w+)'`).ReplaceAllString(clean, "‘$1’"),
		"curly double quotes":  regexp.MustCompile(`'(\w+)'`).ReplaceAllString(clean, "“$1”"),
		"trailing commas":      strings.NewReplacer("'returning'}", "'returning',}", "0)", "0,)", "distance}", "distance,}").Replace(clean),
	} {
		if got := meaning([]byte(text)); got == "" || got != meaning([]byte(clean)) {
			_, diagnostics := dsl.Load(name, []byte(text), dsl.Options{})
			t.Errorf("%s changes the model: %v", name, diagnostics.Err())
		}
	}
}

// FuzzLoad covers all the grammars: the first token says which one a text is in.
func FuzzLoad(f *testing.F) {
	for _, data := range models(f, "../examples", "testdata/short", "testdata/errors/slips.tree", "../testdata/export", "../testdata/listing1.tree") {
		f.Add(data)
	}
	f.Fuzz(fuzzSource)
}

// FuzzCompact keeps the fuzzer in the compact grammar.
func FuzzCompact(f *testing.F) {
	_, listing, _ := bytes.Cut(read(f, "../testdata/listing1.tree"), []byte(";"))
	f.Add(listing)
	f.Fuzz(func(t *testing.T, data []byte) { fuzzSource(t, append([]byte(";"), data...)) })
}

func fuzzSource(t *testing.T, data []byte) {
	m, diagnostics := dsl.Load("fuzz", data, dsl.Options{WarnUnused: true})
	if (m == nil) != (diagnostics.Err() != nil) {
		t.Fatalf("the model is %v, with the errors %v", m, diagnostics.Err())
	}
	for _, d := range diagnostics {
		if d.Pos.Line < 1 || d.Pos.Col < 1 {
			t.Fatalf("no place: %v", d)
		}
	}
	checkFormat(t, "the input", data)
	if m != nil && m.Document == nil {
		for _, form := range []dsl.Form{dsl.ShortForm, dsl.FullForm} {
			if text, diagnostics := dsl.Convert("fuzz", data, form); text == nil {
				t.Error(diagnostics.Err())
			}
		}
	}
}
