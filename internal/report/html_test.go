package report_test

import (
	"bytes"
	"flag"
	"html"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"sbtbmc/bmc"
	"sbtbmc/dsl"
	"sbtbmc/internal/report"
	"sbtbmc/internal/scaled"
)

var chromium = flag.String("chromium", "chromium", "the browser")

func checked(t *testing.T, name, source string) report.File {
	t.Helper()
	if strings.HasSuffix(source, ".tree") {
		data, err := os.ReadFile(filepath.Join("../..", source))
		if err != nil {
			t.Fatal(err)
		}
		source = string(data)
	}
	model, diagnostics := dsl.Load(name, []byte(source), dsl.Options{})
	if model == nil {
		return report.File{Name: name, Err: diagnostics.Err()}
	}
	results, err := bmc.Check(t.Context(), model, bmc.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return report.File{Name: name, Model: model, Report: results}
}

// The harness lets a script act as a reader, and see what one would see.
const harness = `<script>
const seen = [];
window.onerror = (message) => seen.push("error: " + message);
const all = (selector) => [...document.querySelectorAll(selector)];
const see = (selector) => seen.push(all(selector).map((e) => e.textContent).join("|"));
const press = (key) => document.dispatchEvent(new KeyboardEvent("keydown", { key }));
const change = (id, value, event) => { const e = document.getElementById(id); e.value = value; e.dispatchEvent(new Event(event)); };
const click = (selector, nth = 0) => all(selector)[nth].dispatchEvent(new MouseEvent("click"));
window.onload = () => {
  try { STEPS } catch (error) { seen.push("error: " + error); }
  document.body.textContent = "SEEN" + seen.join("\n") + "SEEN";
};
</script>`

func browse(t *testing.T, steps string, want []string, files ...report.File) {
	t.Helper()
	if _, err := exec.LookPath(*chromium); err != nil {
		t.Skipf("%s is not installed", *chromium)
	}
	var page bytes.Buffer
	if err := report.HTML(&page, files, report.Options{}); err != nil {
		t.Fatal(err)
	}
	// The browser's helpers may still be writing to its profile when it has exited.
	folder, err := os.MkdirTemp("", "sbtbmc-browser")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(folder) }()
	path := filepath.Join(folder, "report.html")
	text := strings.Replace(page.String(), "<body>", "<body>"+strings.Replace(harness, "STEPS", steps, 1), 1)
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	flags := []string{"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update",
		"--disable-sync", "--window-size=1280,900", "--user-data-dir=" + filepath.Join(folder, "profile"), "--dump-dom"}
	if os.Geteuid() == 0 {
		flags = append(flags, "--no-sandbox")
	}
	dom, err := exec.CommandContext(t.Context(), *chromium, append(flags, "file://"+path)...).Output()
	match := regexp.MustCompile(`(?s)<body>SEEN(.*)SEEN`).FindSubmatch(dom)
	if match == nil {
		t.Fatalf("the page did not run: %v", err)
	}
	if got := html.UnescapeString(string(match[1])); got != strings.Join(want, "\n") {
		t.Errorf("the reader sees\n%s\nwant\n%s", got, strings.Join(want, "\n"))
	}
}

func TestPageStepsThroughALasso(t *testing.T) {
	file := checked(t, "blink.tree", `variables {variable {bl x VAR [0, 3] assign {result {0}}}}
		checks {check {low read_variables {x} condition {(lt, x, 3)}}}
		actions {action {put arguments {step := INT} write_variables {x} update {
			variable_statement {x assign {result {(add, x, step)}}} return_statement {result {running}}}}}
		tree {composite {root selector children {composite {rise sequence children {low {} up : put {1}}} down : put {-1}}}}
		specifications {LTLSPEC {(globally, (finally, (eq, x, 1)))} INVARSPEC {(lte, x, 3)}}`)
	browse(t, `see("#position"); see("#tree .failure .name"); see("#variables .changed td"); seen.push(all("#loop")[0].hidden);
		press("ArrowRight"); see("#position"); see("#tree .running .name");
		press("Home"); see("#position"); see("#variables td");
		change("slider", 2, "input"); press("ArrowLeft"); see("#variables td");
		click("#tree .parent", 1); see("#tree .name");
		seen.push(all("#plot").every((c) => c.getContext("2d").getImageData(0, 0, c.width, c.height).data.includes(0xb3)));
		click(".results tbody tr", 2); seen.push(/holds, by/.test(all("#title")[0].textContent), all("#slider")[0].checkVisibility());`,
		[]string{"tick 4 of 4 ↻ loop", "✗ rise|✗ low", "x|3|at 2: 2 (down)|2", "false",
			"tick 3 of 4 ↻ loop", "… root|… rise|… up",
			"start", "x|0||0",
			"x|0|at 1: 1 (up)|1",
			"… root|… rise|down",
			"true", "true", "false"}, file)
}

func TestPageShowsBothRunsAndProofs(t *testing.T) {
	if _, err := exec.LookPath("z3"); err != nil {
		t.Skip("z3 is not installed")
	}
	browse(t, `const busy = () => all("#variables tr")[0].lastChild.textContent;
		const first = busy(); change("run", "trace 2", "change"); seen.push(first !== busy());
		click(".results tbody tr", 4); seen.push(/Ranking function/.test(all("#lines")[0].textContent));`,
		[]string{"true", "true"}, checked(t, "lock", "examples/leaky_lock.tree"), checked(t, "robot", "examples/battery_robot_fixed.tree"))
}

func TestPageKeepsTextAsText(t *testing.T) {
	const hostile = `</script><img src=x onerror="seen.push(1)"><!--`
	browse(t, `see("h1"); seen.push(all("img, #detail b, td b").length); click(".results tbody tr", 5); seen.push(all("#formula")[0].textContent.includes("<b>&amp;"));`,
		[]string{hostile + "|bad", "0", "true"}, checked(t, hostile, "testdata/export/awkward.tree"), checked(t, "bad", hostile))
}

func TestPageDrawsOnlyWhatIsVisible(t *testing.T) {
	wide := strings.Replace(scaled.Fish(20000), "specifications {", "specifications {INVARSPEC {(lt, fish, 900)}", 1)
	long := `variables {variable {bl x VAR INT assign {result {0}}}} tree {count {}} specifications {INVARSPEC {(lt, x, 20000)}}
		actions {action {count write_variables {x} update {variable_statement {x assign {result {(add, x, 1)}}} return_statement {result {success}}}}}`
	browse(t, `seen.push(all("#tree .node").length < 50); see("#tree .success .name");
		click(".violated", 1); see("#position"); change("slider", 12345, "input"); see("#variables td");`,
		[]string{"true", "✓ hunt|✓ find|✓ grow", "tick 20000 of 20000", "x|12344|at 1: 12345 (count)|12345"}, checked(t, "wide", wide), checked(t, "long", long))
}

func TestPageFitsLongNamesAndUnequalSeries(t *testing.T) {
	model := func(first, second string) report.File {
		return checked(t, "m", strings.NewReplacer("FIRST", first, "SECOND", second).Replace(`
			variables {variable {env FIRST VAR INT assign {result {0}}} variable {env SECOND VAR INT assign {result {0}}}}
			environment_update {variable_statement {FIRST assign {result {(add, FIRST, 100000)}}} variable_statement {SECOND assign {result {(sub, 1, SECOND)}}}}
			checks {check {ok condition {True}}} tree {ok {}} specifications {INVARSPEC {(lt, (add, FIRST, SECOND), 500000)}}`))
	}
	// The second series is red; its height on the canvas is measured.
	browse(t, `const table = all("#variables")[0].closest(".scrolls"); seen.push(table.scrollWidth <= table.clientWidth);
		const c = all("#plot")[0], data = c.getContext("2d").getImageData(0, 0, c.width, c.height).data, rows = new Set();
		for (let i = 0; i < data.length; i += 4) if (data[i] === 0xd1 && data[i + 1] === 0x49) rows.add(Math.floor(i / 4 / c.width));
		seen.push(rows.size > 50, all("#path")[0].checkVisibility());
		click(".violated", 1); see("#path-panel option:checked"); seen.push(all("#path")[0].checkVisibility());`,
		[]string{"true", "true", "false", "robot_x|robot_y", "true"}, model(strings.Repeat("long", 30), strings.Repeat("name", 30)), model("robot_y", "robot_x"))
}

func TestPageShowsTheEventsOfAnXMLTree(t *testing.T) {
	const hostile = `&lt;/script>&lt;img src=x onerror=seen.push(1)>`
	file := checkedWith(t, "m.xml", `<root main_tree_to_execute="Main" BTCPP_format="4"><BehaviorTree ID="Main"><ReactiveSequence>
		<Condition ID="Clear"/><SubTree ID="Signal"/><Beep _skipIf="true"/><Drive name="`+hostile+`"/>
		</ReactiveSequence></BehaviorTree><BehaviorTree ID="Signal"><AlwaysSuccess/></BehaviorTree></root>`, "always not halted(Drive)")
	retries := checkedWith(t, "r.xml", `<root><BehaviorTree><RetryUntilSuccessful num_attempts="3"><Condition ID="Ready"/></RetryUntilSuccessful></BehaviorTree></root>`, "always not failed(root)")
	browse(t, `see("#events .now td:last-child"); seen.push(all("#tree .halted.pointed").length, all("img").length, all("#tree .node").length);
		seen.push(all("#events .halted td")[2].textContent.includes("<img"));
		click("#events .success", 1); see("#position"); see("#tree .skipped .name"); see("#tree .pointed .name");
		click(".violated", 1); see("#tree .count");`,
		[]string{"✗ failure|■ halted|✗ failure  ← broken as this tick ends", "1", "0", "5", "true", "tick 1 of 2", "- Beep", "✓ AlwaysSuccess", "×3"}, file, retries)
}
