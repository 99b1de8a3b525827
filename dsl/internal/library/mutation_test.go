package library_test

import (
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"sbtbmc/dsl"
	"sbtbmc/dsl/internal/btxml"
	"sbtbmc/dsl/internal/library"
	"sbtbmc/sbt"
)

var (
	comments = regexp.MustCompile(`//.*`)
	words    = regexp.MustCompile(`\w+`)
	extras   = strings.Fields("any self child children size idle skipped status int bool real string opaque out 0 -1 2.5 'a' true x " +
		"children[9] any(1,0) one_of(1,2) status(self) tick break")
)

// mutate puts other words, of the same text or of the language, in place of one or two.
func mutate(source string, r *rand.Rand) string {
	source = comments.ReplaceAllString(source, "")
	for range 1 + r.IntN(2) {
		places, pool := words.FindAllStringIndex(source, -1), slices.Concat(words.FindAllString(source, -1), extras)
		at := places[r.IntN(len(places))]
		source = source[:at[0]] + pool[r.IntN(len(pool))] + source[at[1]:]
	}
	return source
}

// A definition is refused, or else it can be encoded and run, and its own variables stay in the
// ranges that were found for them.
func TestMutatedDefinitions(t *testing.T) {
	folder, r := t.TempDir(), rand.New(rand.NewPCG(1, 2))
	kinds, loaded := library.NewShelf(nil).Kinds(btxml.Rolling), 0
	ids := slices.DeleteFunc(library.IDs(btxml.Rolling), func(id string) bool {
		return library.IsLeaf(kinds[id].Role) && len(id)%4 != 0 // most leaves are alike
	})
	for _, id := range ids {
		if err := os.WriteFile(filepath.Join(folder, "tree.xml"), []byte(document(element(kinds[id]))), 0o666); err != nil {
			t.Fatal(err)
		}
		source, _ := library.Source(id, btxml.Rolling)
		for range 20 {
			text := "import \"tree.xml\" library rolling\nvar x: int = 0\n" + mutate(source, r)
			if m := survives(t, filepath.Join(folder, "model.tree"), text); m != nil {
				loaded++
			}
		}
	}
	if loaded < len(ids) {
		t.Errorf("only %d mutants loaded", loaded)
	}
}

func survives(t *testing.T, name, text string) *sbt.Model {
	t.Helper()
	defer func() {
		if p := recover(); p != nil {
			t.Fatalf("%v on:\n%s", p, text)
		}
	}()
	m, diagnostics := dsl.Load(name, []byte(text), dsl.Options{})
	for _, d := range diagnostics {
		if d.File == name && int(d.Pos.Line) > strings.Count(text, "\n")+1 {
			t.Fatalf("%v is not in:\n%s", d, text)
		}
	}
	if m == nil {
		return nil
	}
	sbt.Encode(m)
	run, err := sbt.Start(m, sbt.RandomChooser(1))
	for i := 0; i < 10 && err == nil; i++ {
		_, err = run.Tick()
	}
	var fault *sbt.Fault
	if isFault := errors.As(err, &fault); err != nil && !isFault && !errors.Is(err, sbt.ErrEndless) || isFault && strings.Contains(fault.Message, "outside") {
		t.Fatalf("%v on:\n%s", err, text)
	}
	return m
}
