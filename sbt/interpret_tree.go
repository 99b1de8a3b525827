package sbt

import (
	"encoding/binary"
	"slices"
)

// treeState is what the nodes returned and what they remember.
type treeState struct {
	current, previous []Status
	visited, earlier  []int32 // the nodes ticked in this tick and in the last, in tree order
	// memory is a resume point, a repeat count or a one_shot's status. The child of a parallel
	// with memory has skipped set instead.
	memory     []int
	skipped    []bool
	kept       []bool
	remembered []*Node // the nodes that can have memory
	snapshot   string  // all memory, for comparing states
}

func newTreeState(m *Model) treeState {
	n := len(m.Nodes)
	t := treeState{current: make([]Status, n), previous: make([]Status, n), memory: make([]int, n),
		skipped: make([]bool, n), kept: make([]bool, n)}
	for _, node := range m.Nodes {
		if node.Memory || node.Kind == Repeat || node.Kind == OneShot || node.Parent != nil && node.Parent.Memory && node.Parent.Kind == ParallelAll {
			t.remembered = append(t.remembered, node)
		}
	}
	return t
}

func (r *Run) visit(n *Node) Status {
	t := &r.tree
	t.visited = append(t.visited, int32(n.Index))
	var status Status
	switch n.Kind {
	case Check:
		if status = Failure; r.eval.test(n.Condition) {
			status = Success
		}
	case Action:
		status = r.act(n)
	case Sequence:
		status = r.inTurn(n, Success)
	case Selector:
		status = r.inTurn(n, Failure)
	case ParallelAll, ParallelOne:
		status = r.inParallel(n)
	default:
		status = r.decorate(n)
	}
	t.current[n.Index] = status
	if r.OnVisit != nil {
		r.OnVisit(n, status)
	}
	return status
}

func (r *Run) descend(parent, child *Node) Status {
	if r.OnVisit != nil {
		r.OnVisit(parent, Invalid)
	}
	return r.visit(child)
}

// inTurn ticks children for as long as they return the status goOn.
func (r *Run) inTurn(n *Node, goOn Status) Status {
	for i := r.tree.memory[n.Index]; i < len(n.Children); i++ {
		if status := r.descend(n, n.Children[i]); status != goOn {
			if n.Memory {
				r.tree.memory[n.Index] = i
			}
			return status
		}
	}
	return goOn
}

func (r *Run) inParallel(n *Node) Status {
	var counts [Failure + 1]int
	for _, child := range n.Children {
		status := Success
		if !r.tree.skipped[child.Index] {
			status = r.descend(n, child)
		}
		r.tree.skipped[child.Index] = n.Memory && status == Success
		counts[status]++
	}
	switch {
	case counts[Failure] > 0:
		return Failure
	case counts[Success] == len(n.Children), counts[Success] > 0 && n.Kind == ParallelOne:
		return Success
	}
	return Running
}

func (r *Run) decorate(n *Node) Status {
	memory := &r.tree.memory[n.Index]
	if n.Kind == OneShot && *memory != 0 {
		return Status(*memory)
	}
	status := r.descend(n, n.Children[0])
	switch {
	case n.Kind == Inverter && status == Success:
		return Failure
	case n.Kind == Inverter && status == Failure:
		return Success
	case n.Kind == Remap && status == n.From:
		return n.To
	case n.Kind == Repeat && status == Success:
		if *memory++; *memory < n.Times {
			return Running
		}
	case n.Kind == OneShot && (status == Success && n.OnSuccess || status == Failure && n.OnFailure):
		*memory = int(status)
	}
	return status
}

// finishTick forgets what must be forgotten, and returns the changes of status.
func (t *treeState) finishTick(m *Model) (changes []StatusChange) {
	if len(t.remembered) > 0 {
		t.forget(m)
	}
	for _, list := range [][]int32{t.earlier, t.visited} {
		for _, i := range list {
			if t.previous[i] != t.current[i] {
				t.previous[i] = t.current[i]
				changes = append(changes, StatusChange{m.Nodes[i], t.current[i]})
			}
		}
	}
	slices.SortFunc(changes, func(a, b StatusChange) int { return a.Node.Index - b.Node.Index })
	for _, i := range t.visited {
		t.current[i] = Invalid
	}
	t.earlier, t.visited = t.visited, t.earlier[:0]
	return changes
}

// forget clears the memory of each node that did not return running along with all its ancestors.
func (t *treeState) forget(m *Model) {
	for _, i := range t.earlier {
		t.kept[i] = false
	}
	for _, i := range t.visited {
		parent := m.Nodes[i].Parent
		t.kept[i] = t.current[i] == Running && (parent == nil || t.kept[parent.Index])
	}
	var snapshot []byte
	for _, n := range t.remembered {
		if n.Kind != OneShot && !t.kept[n.Index] {
			t.memory[n.Index] = 0
		}
		t.skipped[n.Index] = t.skipped[n.Index] && t.kept[n.Parent.Index]
		code := uint64(t.memory[n.Index]) << 1
		if t.skipped[n.Index] {
			code++
		}
		if code != 0 {
			snapshot = binary.AppendUvarint(binary.AppendUvarint(snapshot, uint64(n.Index)), code)
		}
	}
	t.snapshot = string(snapshot)
}
