package install

import (
	"os"
	"os/exec"
	"path/filepath"
)

const (
	soundTree = `<root BTCPP_format="4"><BehaviorTree ID="Main"><Fallback><Grasp/><CallForHelp/></Fallback></BehaviorTree></root>`
	deadTree  = `<root BTCPP_format="4"><BehaviorTree ID="Main"><Fallback><ForceSuccess><Grasp/></ForceSuccess><CallForHelp/></Fallback></BehaviorTree></root>`
	manifest  = `<package format="3"><name>robot</name><version>1.0.0</version><description>A robot</description>
<maintainer email="robot@example.org">robot</maintainer><license>MIT</license></package>`
)

func (s shell) write(name, text string) {
	s.Helper()
	path := filepath.Join(s.folder, name)
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		s.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		s.Fatal(err)
	}
}

func (s shell) needs(program string) {
	s.Helper()
	if _, err := exec.LookPath(program); err != nil {
		s.Skip(program + " is not installed")
	}
}

// usePreCommit commits through both hooks: a sound tree and other XML pass, and a dead branch does not.
func usePreCommit(s shell) {
	s.needs("pre-commit")
	s.write("hooked/package.xml", manifest)
	s.write("hooked/tree.xml", soundTree)
	s.write("dead.xml", deadTree)
	s.run(`export PRE_COMMIT_HOME="$PWD/cache" PATH="$PWD/my prefix/bin:$PATH" GOMODCACHE="$(go env GOMODCACHE)"
		cd hooked
		printf 'repos:\n- repo: %s\n  rev: %s\n  hooks: [{id: sbtbmc}, {id: sbtbmc-installed}]\n' "$URL" "$(git ls-remote "$URL" HEAD | head -n1 | cut -f1)" >.pre-commit-config.yaml
		git init -q . && git config user.name robot && git config user.email robot@example.org
		pre-commit install
		git add . && git commit -qm sound
		cp ../dead.xml tree.xml
		if git commit -qam dead >log 2>&1; then exit 1; fi
		test "$(grep -c 'dead-node' log)" = 2 || { cat log; exit 1; }`)
}

// useCMake runs the installed function's tests in a package, with or without ament.
func useCMake(s shell, name, preamble, results string) {
	s.needs("cmake")
	s.write(name+"/package.xml", manifest)
	s.write(name+"/trees/tree.xml", soundTree)
	s.write("dead.xml", deadTree)
	s.write(name+"/CMakeLists.txt", "cmake_minimum_required(VERSION 3.8)\nproject(robot NONE)\n"+preamble+`
find_package(sbtbmc REQUIRED)
sbtbmc_add_test(trees .)
sbtbmc_add_test(lenient trees ALLOW_WARNINGS LIBRARY v4 TIMEOUT 30)
sbtbmc_add_test(helps trees/tree.xml ALLOW_WARNINGS CHECK "possible started(CallForHelp)" "always (failed(Grasp) implies ticked(CallForHelp))")
`)
	s.run(`cmake -S ` + name + ` -B ` + name + `-build "-DCMAKE_PREFIX_PATH=$PWD/my prefix" -DPython3_EXECUTABLE=/usr/bin/python3
		cd ` + name + `-build
		ctest --output-on-failure --no-tests=error
		cp ../dead.xml ../` + name + `/trees/tree.xml
		if ctest --output-on-failure >log; then exit 1; fi
		grep -q 'trees (Failed)' log; grep -q 'helps (Failed)' log; grep -q '2 tests failed out of 3' log
		grep -q 'can never run' ` + results)
}

func useAment(s shell) {
	if _, err := os.Stat("/usr/share/ament_cmake"); err != nil {
		s.Skip("ament-cmake is not installed")
	}
	useCMake(s, "ament", "find_package(ament_cmake REQUIRED)", "test_results/robot/trees.xunit.xml")
}
