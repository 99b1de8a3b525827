package install

import (
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

var wanted = flag.Bool("install", false, "run the test of installation")

// shell runs scripts in a folder, with URL set to this repository.
type shell struct {
	*testing.T
	folder string
}

func (s shell) run(script string) string {
	s.Helper()
	root, err := filepath.Abs("../..")
	if err != nil {
		s.Fatal(err)
	}
	command := exec.CommandContext(s.Context(), "sh", "-ec", script)
	command.Dir, command.Env = s.folder, append(os.Environ(), "URL=file://"+root, "ARCH="+runtime.GOARCH)
	output, err := command.CombinedOutput()
	if err != nil {
		s.Fatalf("%s: %v\n%s", script, err, output)
	}
	return string(output)
}

func TestInstalledProgramsCheckAModel(t *testing.T) {
	if !*wanted {
		t.Skip("it downloads the packager: make test-install")
	} else if _, err := exec.LookPath("dpkg-deb"); err != nil {
		t.Skip("dpkg-deb is not installed")
	}
	away := t.TempDir()
	run := shell{t, away}.run
	run(`git clone -q "$URL" clone
		make -C clone install PREFIX="$PWD/my prefix" VERSION=1.2.3
		make -C clone dist VERSION=1.2.3 PLATFORMS="linux/$ARCH windows/amd64"
		mv clone/dist . && rm -rf clone
		test -s dist/sbtbmc_1.2.3_windows_amd64.zip
		dpkg-deb -x dist/*.deb deb
		mkdir archive && tar -xf dist/*.tar.gz -C archive --strip-components 1`)
	if depends := run("dpkg-deb -f dist/*.deb Depends"); depends != "z3\n" {
		t.Errorf("the .deb depends on %q", depends)
	}
	for program, docs := range map[string]string{"my prefix/bin": "my prefix/share/doc/sbtbmc", "deb/usr/bin": "deb/usr/share/doc/sbtbmc", "archive": "archive"} {
		output := run("'./" + program + "/sbtbmc' --version; './" + program + "/sbtbmc' '" + docs + "/examples/battery_robot_fixed.tree'")
		if !strings.HasPrefix(output, "sbtbmc 1.2.3\n") || strings.Count(output, "holds") != 3 {
			t.Errorf("%s:\n%s", program, output)
		}
	}
	run(`test -s 'my prefix/share/man/man1/sbtbmc.1'; test -s deb/usr/share/bash-completion/completions/sbtbmc`)
	t.Run("pre-commit", func(t *testing.T) { usePreCommit(shell{t, away}) })
	t.Run("CMake", func(t *testing.T) { useCMake(shell{t, away}, "plain", "enable_testing()", "log") })
	t.Run("ament", func(t *testing.T) { useAment(shell{t, away}) })
}
