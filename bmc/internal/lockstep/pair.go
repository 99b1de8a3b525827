package lockstep

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"sbtbmc/sbt"
)

// The two trees.
const (
	Old = iota
	New
)

// bookkeeping has the library's leaves that touch nothing but the blackboard. They count by their
// effects on the other leaves, like the controls, so that a tree may be rewritten with or without them.
var bookkeeping = []string{"AlwaysSuccess", "AlwaysFailure", "Script", "ScriptCondition", "SetBlackboard", "UnsetBlackboard", "WasEntryUpdated"}

func isLeaf(n *sbt.Node) bool { return len(n.Children) == 0 }

func isBookkeeping(n *sbt.Node) bool {
	return n.Program.Origin == sbt.BuiltIn && slices.Contains(bookkeeping, n.Leaf)
}

// isAction reports whether what happens to a node is compared.
func isAction(n *sbt.Node) bool {
	if p := n.Program; p != nil {
		return isLeaf(n) && p.Role != sbt.ConditionRole && !isBookkeeping(n)
	}
	return n.Kind == sbt.Action
}

// identity is what nodes are paired by.
type identity struct {
	leaf, action    bool
	id, name, ports string
}

var (
	// A name that is used again gets a number.
	numbered = regexp.MustCompile(`^(.+)_[0-9]+$`)
	// An entry of a subtree's own blackboard has the path of the call before its key.
	entryPath = regexp.MustCompile(`\{[^{}]*/`)
)

func identities(m *sbt.Model) []identity {
	definitions := map[string]string{}
	for _, n := range m.Nodes {
		definitions[n.Name] = n.Leaf
	}
	list := make([]identity, len(m.Nodes))
	for i, n := range m.Nodes {
		list[i] = identity{leaf: isLeaf(n), action: isAction(n), id: cmp.Or(n.Leaf, n.Kind.String()), name: n.Name, ports: strings.Join(slices.Sorted(slices.Values(ports(n))), " ")}
		if n.Program != nil {
			list[i].name = cmp.Or(n.Program.Label, n.Leaf)
		} else if parts := numbered.FindStringSubmatch(n.Name); parts != nil && (parts[1] == n.Leaf || definitions[parts[1]] == n.Leaf) {
			list[i].name = parts[1]
		}
	}
	return list
}

// ports lists a node's arguments, or its attributes with their keys resolved. Those that begin with
// an underscore belong to the tree around the node.
func ports(n *sbt.Node) (list []string) {
	for _, a := range n.Arguments {
		if a.Variable != nil {
			list = append(list, a.Name+"="+a.Variable.Name)
		} else {
			list = append(list, a.Name+"="+a.Value.String())
		}
	}
	if n.Program != nil {
		for _, a := range n.Program.Attributes {
			if !strings.HasPrefix(a.Name, "_") && a.Name != "ID" && a.Name != "name" {
				list = append(list, fmt.Sprintf("%s=%q", a.Name, a.Meaning))
			}
		}
	}
	return list
}

// pairing numbers the nodes of both trees, so that those which stand for the same thing are equal.
type pairing struct {
	// kinds is by tree and Node.Index. Equal leaves are of one kind, however many there are.
	kinds [2][]int
	// partners pairs single nodes, for those whose choices depend on a clock or a memory of their own.
	partners [2][]int
	count    int
}

func pair(models [2]*sbt.Model) *pairing {
	p := &pairing{}
	ids := [2][]identity{identities(models[Old]), identities(models[New])}
	p.kinds = p.number(ids, false, func(id identity, _, _ int) identity { return id }, withoutPaths)
	firstLeaf := func(id identity, tree, node int) identity {
		for !ids[tree][node].leaf {
			node++
		}
		id.ports += fmt.Sprint(" over ", p.kinds[tree][node])
		return id
	}
	p.partners = p.number(ids, true, firstLeaf, withoutPaths, func(id identity, tree, node int) identity {
		if id = withoutPaths(id, tree, node); !id.leaf {
			id.name = ""
		}
		return id
	})
	return p
}

func withoutPaths(id identity, _, _ int) identity {
	id.ports = entryPath.ReplaceAllString(id.ports, "{")
	return id
}

// number pairs what has the same key, and then what is left by each further key, in the order of the
// tree. It takes nodes singly, or together with all of the same identity.
func (p *pairing) number(ids [2][]identity, singly bool, keys ...func(id identity, tree, node int) identity) (numbers [2][]int) {
	var firsts [2][]int // of each node, the first that it goes together with
	for tree := range ids {
		numbers[tree], firsts[tree] = make([]int, len(ids[tree])), make([]int, len(ids[tree]))
		seen := map[identity]int{}
		for node, id := range ids[tree] {
			if _, known := seen[id]; !known || singly {
				seen[id] = node
			}
			firsts[tree][node] = seen[id]
		}
	}
	for _, key := range keys {
		waiting := map[identity][]int{}
		for tree := range ids {
			for node, id := range ids[tree] {
				if firsts[tree][node] != node || numbers[tree][node] != 0 {
					continue
				}
				if k := key(id, tree, node); tree == Old {
					waiting[k] = append(waiting[k], node)
				} else if len(waiting[k]) > 0 {
					p.count++
					numbers[Old][waiting[k][0]], numbers[New][node], waiting[k] = p.count, p.count, waiting[k][1:]
				}
			}
		}
	}
	for tree := range ids {
		for node, first := range firsts[tree] {
			if numbers[tree][first] == 0 {
				p.count++
				numbers[tree][first] = -p.count
			}
			numbers[tree][node] = numbers[tree][first]
		}
	}
	return numbers
}

// paired reports whether a number of the pairing is in both trees.
func paired(number int) bool { return number > 0 }

// Pair counts the different leaves that two trees both have, and lists for each the nodes that the
// other has nothing for: leaves, and inner nodes that make choices.
func Pair(older, newer *sbt.Model) (count int, leftOver [2][]*sbt.Node) {
	models, both := [2]*sbt.Model{older, newer}, map[int]bool{}
	p := pair(models)
	for tree, m := range models {
		for i, n := range m.Nodes {
			if kind := p.kinds[tree][i]; isLeaf(n) && paired(kind) {
				both[kind] = true
			} else if isLeaf(n) || !paired(p.partners[tree][i]) && chooses(n) {
				leftOver[tree] = append(leftOver[tree], n)
			}
		}
	}
	return len(both), leftOver
}

func chooses(n *sbt.Node) (does bool) {
	if n.Program != nil {
		sbt.EachStmt(n.Program.Tick, func(s *sbt.Stmt) {
			does = does || s.Value != nil && slices.ContainsFunc(s.Value.Cases, func(c sbt.Case) bool {
				return len(c.Options) > 1 || c.Options[0].Op == sbt.OpAny || c.Options[0].Op == sbt.OpAnyRange
			})
		})
	}
	return does
}
