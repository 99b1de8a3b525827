package main

import (
	"errors"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"sbtbmc/internal/scaled"
)

var update = flag.Bool("update", false, "rewrite the expected output in the scripts")

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"sbtbmc": main}) }

// TestScripts runs the command as a user does. $ROOT is the repository.
func TestScripts(t *testing.T) {
	root, err := filepath.Abs("../..")
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir: "testdata/script", UpdateScripts: *update,
		Setup: func(env *testscript.Env) error {
			env.Setenv("ROOT", root)
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "generate": generate, "onnx": writeNetwork},
	})
}

// exits CODE PROGRAM ARG... runs a program, which must end with that code.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	code, err := 0, ts.Exec(args[1], args[2:]...)
	if exit := (*exec.ExitError)(nil); errors.As(err, &exit) {
		code, err = exit.ExitCode(), nil
	}
	if ts.Check(err); strconv.Itoa(code) != args[0] {
		ts.Fatalf("exit code %d, want %s", code, args[0])
	}
}

// generate FILE MODEL SIZE writes a scaled model. generate FILE text PART... writes the parts, where
// one of the form N*TEXT is repeated.
func generate(ts *testscript.TestScript, _ bool, args []string) {
	var text strings.Builder
	if args[1] != "text" {
		size, err := strconv.Atoi(args[2])
		ts.Check(err)
		text.WriteString(map[string]func(int) string{"fish": scaled.Fish, "gap": scaled.FishVariant{Gap: true}.Source,
			"deep": scaled.Deep, "robot": scaled.Robot, "target": scaled.MovingTarget}[args[1]](size))
	}
	for i := 2; args[1] == "text" && i < len(args); i++ {
		count, part, _ := strings.Cut(args[i], "*")
		if n, err := strconv.Atoi(count); err == nil {
			text.WriteString(strings.Repeat(part, n))
		} else {
			text.WriteString(args[i])
		}
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(text.String()), 0o644))
}
