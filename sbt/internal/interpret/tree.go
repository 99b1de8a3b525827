package interpret

import (
	"encoding/binary"
	"slices"

	"sbtbmc/sbt/internal/model"
)

// treeState is what the nodes returned and what they remember.
type treeState struct {
	current, previous []model.Status
	visited, earlier  []int32 // the nodes ticked in this tick and in the last, in tree order
	// memory is a resume point, a count or a one_shot's status. The child of a parallel
	// with memory has skipped set instead.
	memory     []int
	skipped    []bool
	kept       []bool
	running    []bool        // returned running, and not dropped since; followed only for the events
	remembered []*model.Node // the nodes that can have memory
	snapshot   string        // all memory, for comparing states
}

func newTreeState(m *model.Model) treeState {
	n := len(m.Nodes)
	t := treeState{current: make([]model.Status, n), previous: make([]model.Status, n), memory: make([]int, n),
		skipped: make([]bool, n), kept: make([]bool, n), running: make([]bool, n)}
	for _, node := range m.Nodes {
		if node.Memory || node.Times > 0 || node.Kind == model.OneShot || node.Parent != nil && node.Parent.Memory && node.Parent.Kind == model.ParallelAll {
			t.remembered = append(t.remembered, node)
		}
	}
	return t
}

func (r *Run) visit(n *model.Node) model.Status {
	t := &r.tree
	t.visited = append(t.visited, int32(n.Index))
	repeats := n.Kind == model.OneShot && t.memory[n.Index] != 0
	r.note(Event{Node: n, Kind: Entered, Starts: !t.running[n.Index] && !repeats})
	var status model.Status
	switch n.Kind {
	case model.Check:
		if status = model.Failure; r.eval.test(n.Condition) {
			status = model.Success
		}
	case model.Action:
		status = r.act(n)
	case model.Sequence:
		status = r.inTurn(n, model.Success)
	case model.Selector:
		status = r.inTurn(n, model.Failure)
	case model.ParallelAll, model.ParallelOne:
		status = r.inParallel(n)
	default:
		status = r.decorate(n)
	}
	t.current[n.Index] = status
	if r.KeepEvents {
		r.noteReturn(n, status)
	}
	if r.OnVisit != nil {
		r.OnVisit(n, status)
	}
	return status
}

// noteReturn first drops the running children that a node passed over, or all if it finishes.
func (r *Run) noteReturn(n *model.Node, status model.Status) {
	for _, child := range n.Children {
		if status != model.Running || r.tree.current[child.Index] == model.Invalid {
			r.drop(child)
		}
	}
	r.tree.running[n.Index] = status == model.Running
	r.note(Event{Node: n, Kind: Returned, Status: status})
}

func (r *Run) drop(n *model.Node) {
	if r.tree.running[n.Index] {
		for _, child := range n.Children {
			r.drop(child)
		}
		r.tree.running[n.Index] = false
		r.note(Event{Node: n, Kind: Halted})
	}
}

func (r *Run) descend(parent, child *model.Node) model.Status {
	if r.OnVisit != nil {
		r.OnVisit(parent, model.Invalid)
	}
	return r.visit(child)
}

// inTurn ticks children for as long as they return the status goOn.
func (r *Run) inTurn(n *model.Node, goOn model.Status) model.Status {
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

func (r *Run) inParallel(n *model.Node) model.Status {
	var counts [model.Failure + 1]int
	for _, child := range n.Children {
		status := model.Success
		if !r.tree.skipped[child.Index] {
			status = r.descend(n, child)
		}
		r.tree.skipped[child.Index] = n.Memory && status == model.Success
		counts[status]++
	}
	switch {
	case counts[model.Failure] > 0:
		return model.Failure
	case counts[model.Success] == len(n.Children), counts[model.Success] > 0 && n.Kind == model.ParallelOne:
		return model.Success
	}
	return model.Running
}

func (r *Run) decorate(n *model.Node) model.Status {
	memory := &r.tree.memory[n.Index]
	if n.Kind == model.OneShot && *memory != 0 {
		return model.Status(*memory)
	}
	status := r.descend(n, n.Children[0])
	switch {
	case n.Kind == model.Inverter && status == model.Success:
		return model.Failure
	case n.Kind == model.Inverter && status == model.Failure:
		return model.Success
	case n.Kind == model.Remap && status == n.From:
		return n.To
	case n.Kind == model.Repeat && status == model.Success, n.Kind == model.Retry && status == model.Failure:
		if *memory++; *memory < n.Times {
			return model.Running
		}
	case n.Kind == model.Timeout && status == model.Running:
		if *memory++; *memory == n.Times {
			return model.Failure
		}
	case n.Kind == model.OneShot && (status == model.Success && n.OnSuccess || status == model.Failure && n.OnFailure):
		*memory = int(status)
	}
	return status
}

// finishTick forgets what must be forgotten, and returns the changes of status.
func (t *treeState) finishTick(m *model.Model) (changes []StatusChange) {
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
		t.current[i] = model.Invalid
	}
	t.earlier, t.visited = t.visited, t.earlier[:0]
	return changes
}

// forget clears the memory of each node that did not return running along with all its ancestors.
func (t *treeState) forget(m *model.Model) {
	for _, i := range t.earlier {
		t.kept[i] = false
	}
	for _, i := range t.visited {
		parent := m.Nodes[i].Parent
		t.kept[i] = t.current[i] == model.Running && (parent == nil || t.kept[parent.Index])
	}
	var snapshot []byte
	for _, n := range t.remembered {
		if n.Kind != model.OneShot && !t.kept[n.Index] {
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
