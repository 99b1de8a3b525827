package bmc

import (
	"regexp"
	"slices"
	"strings"

	"sbtbmc/sbt"
)

// pace is what the element of a leaf with no model suggests about how long the leaf takes. No file
// says whether an action is synchronous, and many do not say which leaves are conditions.
type pace int

const (
	unclear  pace = iota
	question      // it reads as a condition
	instant       // bookkeeping
	moving        // a motion: an action that takes time, or else one that only sets a velocity
	lasting       // an action that takes time
)

var (
	wordOfID = regexp.MustCompile(`[A-Z][a-z]+|[a-z]+|[A-Z]{2,}\b`)

	firstWords = map[pace][]string{
		question: {"is", "are", "was", "has", "have", "can", "should", "does", "did", "needs", "would", "if", "check"},
		instant:  {"set", "log", "print", "publish", "save", "store", "load", "mark", "increment", "reset", "report", "filter", "convert", "calculate"},
		moving:   {"go", "goto", "move", "drive", "turn", "rotate", "approach", "follow", "pick", "place", "grasp", "land"},
		lasting:  {"navigate", "wait", "sleep", "dock", "undock", "spin", "takeoff", "explore", "patrol"},
	}
	lastWordsOfQuestions = []string{"ok", "done", "ready", "found", "valid", "available", "possible", "active", "complete", "condition", "check", "status"}
	serverPorts          = []string{"action_name", "server_name", "service_name", "server_timeout"}
)

func paceOf(n *sbt.Node) pace {
	words := strings.Fields(strings.ToLower(strings.Join(wordOfID.FindAllString(n.Leaf, -1), " ")))
	if len(words) == 0 {
		return unclear
	}
	// DockFound asks something, and WaitUntilDocked does not.
	last, hasObject := words[len(words)-1], len(words) > 1 && slices.Contains([]string{"to", "for", "until"}, words[1])
	asks := slices.Contains(lastWordsOfQuestions, last) || strings.HasSuffix(last, "ed") && !strings.HasSuffix(last, "eed")
	switch {
	case slices.Contains(firstWords[question], words[0]) || asks && !hasObject:
		return question
	case slices.ContainsFunc(serverPorts, func(port string) bool { return attribute(n, port).Name != "" }):
		return lasting
	}
	for _, p := range []pace{instant, moving, lasting} {
		if slices.Contains(firstWords[p], words[0]) {
			return p
		}
	}
	return unclear
}
