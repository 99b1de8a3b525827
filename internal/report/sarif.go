package report

import (
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"sbtbmc/bmc"
	"sbtbmc/dsl"
	"sbtbmc/internal/story"
	"sbtbmc/sbt"
)

// sarifWriter collects the one run of a SARIF log.
type sarifWriter struct {
	run sarifRun
	// A subtree that several trees call has its problems once. Problems that are alike but for
	// their places are numbered, to keep their fingerprints apart.
	seen  map[string]bool
	alike map[string]int
}

// SARIF writes a log of version 2.1.0, from which a code host annotates the lines of a pull request.
func SARIF(out io.Writer, files []File, options Options) error {
	w := sarifWriter{seen: map[string]bool{}, alike: map[string]int{}, run: sarifRun{
		Tool: sarifTool{sarifDriver{"sbtbmc", options.Version, sarifRules()}}, ColumnKind: "unicodeCodePoints",
		Results: []sarifResult{}, Invocations: []sarifInvocation{{Successful: true}},
	}}
	for _, f := range files {
		if w.loading(f); f.Report != nil {
			w.file(f)
		}
	}
	encoder := json.NewEncoder(out)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(sarifLog{sarifSchema, "2.1.0", []sarifRun{w.run}})
}

func sarifRules() (list []sarifRule) {
	for _, r := range rules {
		title := capital(cmp.Or(r.title, r.sought))
		list = append(list, sarifRule{r.id, sarifText{title}, sarifText{r.help}, sarifText{r.help}, sarifConfiguration{r.level}})
	}
	return list
}

var digits = regexp.MustCompile(`\d+`)

// loading reports what is wrong with a file's text, and any other reason why it was not checked.
func (w *sarifWriter) loading(f File) {
	explained := false
	for _, d := range f.Diagnostics {
		at, rule, message := place{file: d.File, pos: d.Pos}, loadingRule, d.Message
		if d.File == "--check" || d.File == "--assume" {
			at, message = place{file: f.Name}, "in "+d.File+": "+message
		}
		if d.Severity == dsl.Error {
			rule, explained = loadErrorRule, true
		}
		w.add(rule, at, message, digits.ReplaceAllString(message, ""))
	}
	if f.Err == nil {
		return
	} else if w.run.Invocations[0].Successful = false; !explained {
		w.add(loadErrorRule, place{file: f.Name}, strings.TrimPrefix(f.Err.Error(), f.Name+": "), "")
	}
}

func (w *sarifWriter) file(f File) {
	for _, r := range f.Results() {
		w.result(f, r)
	}
	for _, finding := range f.Findings() {
		a := f.ofFinding(finding)
		w.addAccount(f, a, a.rule, a.at, a.message, identity(finding.Node))
	}
	if d := f.document(); d != nil {
		w.run.Properties.Trees = append(w.run.Properties.Trees, sarifTree{sarifArtifactOf(f.Name).URI, d.Tree, d.Library, d.Assumed, f.Report.Unsettled})
	}
	if f.incomplete() {
		invocation := &w.run.Invocations[0]
		invocation.Notifications = append(invocation.Notifications, sarifNotification{"warning",
			sarifMessage(capital(f.subject()) + ". " + f.unsettledSection().sentence()), []sarifLocation{sarifLocationOf(f.placeOf(f.Model.Nodes[0]))}})
	}
}

func (w *sarifWriter) result(f File, r bmc.Result) {
	var rule string
	switch {
	case r.Verdict == bmc.Violated && r.Spec == nil:
		rule = safetyRule
	case r.Verdict == bmc.Violated:
		rule = violatedRule
	case r.Verdict == bmc.Unknown:
		rule = undecidedRule
	case r.Vacuous:
		rule = vacuousRule
	default:
		return
	}
	a, at := f.ofResult(r, false), f.placeOfResult(r)
	message, what := strings.Join(append([]string{cmp.Or(a.message, a.heading)}, a.lines...), " "), identity(at.node)
	if r.Spec != nil {
		message, what = message+"\n"+story.Plain(f.statement(r)), cmp.Or(r.Spec.Name, r.Spec.Text)+" "+jsonDocument(f.Model).Tree
	}
	if added := w.addAccount(f, a, rule, at, message, what); added != nil && at.node == nil && r.Spec != nil {
		related := sarifLocationOf(f.placeOf(f.about(r)))
		related.Message = new(sarifMessage("The node that the specification is about"))
		added.Related = []sarifLocation{related}
	}
}

// identity describes a node in terms that survive edits elsewhere in its file.
func identity(n *sbt.Node) string {
	switch {
	case n == nil:
		return ""
	case n.Program == nil || n.Parent == nil:
		return story.Name(n)
	}
	return strings.Join(append([]string{story.Name(n.Parent), n.Leaf}, nodePorts(n)...), " ")
}

func (w *sarifWriter) addAccount(f File, a account, rule string, at place, message, what string) *sarifResult {
	added := w.add(rule, at, message, what)
	if added == nil {
		return nil
	}
	flow, notes := f.sarifFlow(a)
	if d := f.document(); d != nil {
		notes, added.Properties = append(notes, capital(f.subject())+"."), &sarifTree{Tree: d.Tree, Library: d.Library}
	}
	if added.Message = sarifMessage(strings.Join(append([]string{sentence(message)}, notes...), "\n")); len(flow) > 0 {
		added.Flows = []sarifFlow{{[]sarifThread{{flow}}}}
	}
	return added
}

// sentence ends a message of one line with a full stop. Its first word may be a name, and stays as it is.
func sentence(message string) string {
	if strings.HasSuffix(message, ".") || strings.HasSuffix(message, "?") || strings.Contains(message, "\n") {
		return message
	}
	return message + "."
}

// add returns the new result, or nil for one that the log has already. What it is about must name no line.
func (w *sarifWriter) add(id string, at place, message, what string) *sarifResult {
	location := sarifLocationOf(at)
	uri := location.Physical.Artifact.URI
	key, likeness := fmt.Sprintf("%q", []string{id, uri, at.pos.String(), message}), fmt.Sprintf("%q", []string{id, uri, what})
	if w.seen[key] {
		return nil
	}
	w.seen[key] = true
	w.alike[likeness]++
	hash, index := sha256.Sum256([]byte(likeness)), slices.IndexFunc(rules, func(r rule) bool { return r.id == id })
	result := sarifResult{Rule: id, Level: "warning", Message: sarifMessage(sentence(message)), Locations: []sarifLocation{location},
		Fingerprints: map[string]string{"sbtbmc/v1": fmt.Sprintf("%x:%d", hash[:12], w.alike[likeness])}}
	if index >= 0 {
		result.RuleIndex, result.Level = &index, rules[index].level
	}
	w.run.Results = append(w.run.Results, result)
	return &w.run.Results[len(w.run.Results)-1]
}

// sarifFlow gives a run as steps, and the notes on it. A line with no node of its own stands at the root.
func (f File) sarifFlow(a account) (steps []sarifStep, notes []string) {
	var lines []story.Line
	switch {
	case a.result.Trace == nil:
	case f.document() != nil:
		lines, notes = f.tell(a, shownLines)
	default:
		lines = story.Shorten(leafLines(f.Model, a.result.Trace), shownLines)
	}
	for i, row := range story.Rows(f.Model, lines) {
		l, text := lines[i], strings.TrimSpace(row[2]+" "+row[3])
		step := sarifStep{sarifLocationOf(f.placeOf(cmp.Or(l.Node, f.Model.Nodes[0]))), "important"}
		if l.Number > 0 && !l.Aside() {
			text = fmt.Sprintf("tick %d: %s", l.Number, text)
		}
		if step.Location.Message = new(sarifMessage(text)); i == len(lines)-1 {
			step.Importance = "essential"
		}
		steps = append(steps, step)
	}
	return steps, notes
}

// leafLines has a line for each leaf that ran, in a tree that is not from XML and so has no events.
func leafLines(m *sbt.Model, t *sbt.Trace) (lines []story.Line) {
	statuses := make([]sbt.Status, len(m.Nodes))
	for i, tick := range t.Ticks {
		for _, change := range tick.Changes {
			statuses[change.Node.Index] = change.Status
		}
		if !shown(t, i) {
			continue
		}
		for _, n := range m.Nodes {
			if status := statuses[n.Index]; status != sbt.Invalid && len(n.Children) == 0 {
				lines = append(lines, story.Line{Tick: i, Number: t.Number(i), Node: n, Who: n.Name, What: marks[status] + " " + status.String()})
			}
		}
	}
	return lines
}
