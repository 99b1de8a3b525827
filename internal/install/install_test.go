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

func TestInstalledProgramsCheckAModel(t *testing.T) {
	if !*wanted {
		t.Skip("it downloads the packager: make test-install")
	} else if _, err := exec.LookPath("dpkg-deb"); err != nil {
		t.Skip("dpkg-deb is not installed")
	}
	root, err := filepath.Abs("../..")
	if err != nil {
		t.Fatal(err)
	}
	away := t.TempDir()
	run := func(script string) string {
		t.Helper()
		command := exec.CommandContext(t.Context(), "sh", "-ec", script)
		command.Dir, command.Env = away, append(os.Environ(), "URL=file://"+root, "ARCH="+runtime.GOARCH)
		output, err := command.CombinedOutput()
		if err != nil {
			t.Fatalf("%s: %v\n%s", script, err, output)
		}
		return string(output)
	}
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
}
