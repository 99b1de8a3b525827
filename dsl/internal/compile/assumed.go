package compile

import (
	"slices"

	"sbtbmc/dsl/internal/btxml"
	"sbtbmc/sbt"
)

// timed lists the built-in nodes whose models leave time, or the robot's progress, open.
var timed = []string{"Timeout", "Delay", "Sleep", "RateController", "SpeedController", "DistanceController",
	"TimeExpired", "DistanceTraveled", "PathExpiringTimer"}

// Assumed says in a few lines what the nodes' programs take for granted.
func (t *Tree) Assumed() (lines []string) {
	say := func(opening string, applies func(*btxml.Kind) bool) {
		var ids []string
		seen := map[string]bool{}
		for _, n := range t.Tree.Nodes {
			if id := n.Model.Leaf; !seen[id] && applies(n.Kind) {
				seen[id], ids = true, append(ids, id)
			}
		}
		if ids != nil {
			lines = append(lines, opening+btxml.List(ids)+".")
		}
	}
	unmodelled := func(roles ...sbt.Role) func(*btxml.Kind) bool {
		return func(k *btxml.Kind) bool { return k.Origin == sbt.Unmodelled && slices.Contains(roles, k.Role) }
	}
	if t.Tree.Library.Nav2() && !t.Replay {
		lines = append(lines, "When the root finishes, Nav2 halts the tree and starts it again for a new goal. Its servers and sensors may give any answer.")
	} else {
		lines = append(lines, "When the root finishes, it starts again in the next tick. Nothing halts the tree from outside.")
	}
	say("These actions may succeed, fail or run on in any tick: ", unmodelled(sbt.ActionRole))
	say("These conditions may succeed or fail in any tick: ", unmodelled(sbt.ConditionRole))
	say("These may tick, skip or halt their children and answer anything: ", unmodelled(sbt.ControlRole, sbt.DecoratorRole))
	say("Time and distance may be up in any tick, or never, for: ", func(k *btxml.Kind) bool {
		return k.Origin == sbt.BuiltIn && slices.Contains(timed, k.ID)
	})
	say("These do what their definitions say: ", func(k *btxml.Kind) bool { return k.Origin == sbt.UserDefined })
	return lines
}
