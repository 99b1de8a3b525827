package btcpp

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"sbtbmc/sbt"
)

// kind is an ID that the library may need a stand-in for.
type kind struct {
	id   string
	role sbt.Role
	// free marks one whose model makes choices. The real node would go by the clock or the robot.
	free  bool
	ports map[string]bool
}

func (k kind) String() string {
	return fmt.Sprintf("{%s, BT::NodeType::%s, %t, {%s}}", quote(k.id), strings.ToUpper(k.role.String()), k.free,
		strings.Join(each(slices.Sorted(maps.Keys(k.ports)), quote), ", "))
}

func kindsOf(m *sbt.Model) (kinds []kind, err error) {
	byID := map[string]*kind{}
	for _, n := range m.Nodes {
		if n.Program.Role == sbt.SubtreeRole {
			continue
		} else if byID[n.Leaf] == nil {
			byID[n.Leaf] = &kind{id: n.Leaf, role: n.Program.Role, ports: map[string]bool{}}
		}
		k := byID[n.Leaf]
		k.free = k.free || chooses(n.Program)
		for _, a := range n.Program.Attributes {
			if a.Name != "name" && a.Name != "ID" && !strings.HasPrefix(a.Name, "_") {
				k.ports[a.Name] = true
			}
		}
	}
	for _, file := range filesOf(m) {
		for _, e := range elements(m.Document.Sources[file]) {
			if e.subtree && byID[e.id] != nil {
				return nil, fmt.Errorf("btcpp-test needs the subtree %s, which was found nowhere; give its folder with -I", e.id)
			} else if !e.subtree && byID[e.id] == nil {
				byID[e.id] = &kind{id: e.id, role: e.role}
			}
		}
	}
	for _, id := range slices.Sorted(maps.Keys(byID)) {
		kinds = append(kinds, *byID[id])
	}
	return kinds, nil
}

func chooses(p *sbt.Program) (found bool) {
	var free func(e *sbt.Expr) bool
	free = func(e *sbt.Expr) bool {
		return e != nil && (e.Op == sbt.OpAny || e.Op == sbt.OpAnyRange || slices.ContainsFunc(e.Args, free))
	}
	sbt.EachStmt(slices.Concat(p.Tick, p.Halt), func(s *sbt.Stmt) {
		found = found || free(s.Expr) || s.Value != nil && slices.ContainsFunc(s.Value.Cases, func(c sbt.Case) bool {
			return len(c.Options) > 1 || free(c.Options[0])
		})
	})
	return found
}

type element struct {
	id      string
	role    sbt.Role
	subtree bool
}

// elements lists the nodes of a file. The library wants the IDs of all its trees registered, even of
// those that the model leaves out. Their files need not be well-formed, so this only scans for tags.
func elements(source string) (found []element) {
	source = regexp.MustCompile(`(?s)<!--.*?-->|<TreeNodesModel>.*?</TreeNodesModel>`).ReplaceAllString(source, "")
	tags := regexp.MustCompile(`<([A-Za-z_][^\s/>]*)((?:"[^"]*"|'[^']*'|[^>"'])*)>(\s*</)?`)
	named := regexp.MustCompile(`\bID\s*=\s*["']([^"']*)`)
	for _, tag := range tags.FindAllStringSubmatch(source, -1) {
		e := element{id: tag[1], role: sbt.ControlRole, subtree: strings.HasPrefix(tag[1], "SubTree")}
		if strings.HasSuffix(tag[2], "/") || tag[3] != "" {
			e.role = sbt.ActionRole
		}
		if id := named.FindStringSubmatch(tag[2]); id != nil {
			e.id = id[1]
		}
		if !slices.Contains([]string{"root", "BehaviorTree", "include", "TreeNodesModel"}, tag[1]) {
			found = append(found, e)
		}
	}
	return found
}
