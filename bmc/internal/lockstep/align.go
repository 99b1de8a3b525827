package lockstep

import "slices"

// Row is what the two trees do at one point of a run. Either act may be nil.
type Row struct {
	Tick int // from 1
	Acts [2]*Act
	// Parts marks what one tree does and the other does not.
	Parts bool
}

// Align lays what two trees do side by side, up to where they part. It is nil if they do not.
func Align(acts [2][][]Act) (rows []Row) {
	for tick := range max(len(acts[Old]), len(acts[New])) {
		var rest [2][]Act
		for tree := range acts {
			if tick < len(acts[tree]) {
				rest[tree] = acts[tree][tick]
			}
		}
		for len(rest[Old])+len(rest[New]) > 0 {
			var between [2][]Act
			meeting := Row{Tick: tick + 1}
			for tree, list := range rest {
				if between[tree], rest[tree] = list, nil; slices.ContainsFunc(list, isCall) {
					i := slices.IndexFunc(list, isCall)
					between[tree], meeting.Acts[tree], rest[tree] = list[:i], &list[i], list[i+1:]
				}
			}
			meeting.Parts = !alike(meeting.Acts[Old], meeting.Acts[New])
			lines := alignBetween(tick+1, between)
			if meeting.Parts || slices.ContainsFunc(lines, func(r Row) bool { return r.Parts }) {
				return append(append(rows, slices.DeleteFunc(lines, agreedInside)...), meeting)
			}
			rows = append(append(rows, slices.DeleteFunc(lines, isInside)...), meeting)
		}
	}
	return nil
}

func isCall(a Act) bool { return a.Kind >= Starts }

// alike leaves out the answers of leaves, which are given and not done.
func alike(a, b *Act) bool {
	return a != nil && b != nil && a.Kind == b.Kind && a.same == b.same && (a.Kind != Returns || a.Status == b.Status)
}

// isInside reports whether a row is an inner node's. Those are shown only where they explain a parting.
func isInside(r Row) bool {
	return slices.ContainsFunc(r.Acts[:], func(a *Act) bool { return a != nil && a.Kind == Decides })
}

func agreedInside(r Row) bool {
	return isInside(r) && (r.Acts[Old] != nil && r.Acts[New] != nil && r.Acts[Old].Status == r.Acts[New].Status ||
		!slices.ContainsFunc(r.Acts[:], func(a *Act) bool { return a != nil && a.Node.Parent != nil }))
}

// alignBetween matches what the trees do between two calls, keeping the order of both as far as it can.
// Halts match in any order.
func alignBetween(tick int, acts [2][]Act) (rows []Row) {
	partners, taken := make([]*Act, len(acts[Old])), make([]bool, len(acts[New]))
	places, from := make([]int, len(acts[Old])), 0
	for i := range acts[Old] {
		old := &acts[Old][i]
		for j := range acts[New] {
			if !taken[j] && (j >= from || old.Kind == Halts) && alike(old, &acts[New][j]) {
				partners[i], taken[j], from = &acts[New][j], true, max(from, j+1)
				break
			}
		}
		places[i] = from
	}
	next := 0
	onlyNew := func(end int) {
		for ; next < end; next++ {
			if act := &acts[New][next]; !taken[next] {
				rows = append(rows, Row{tick, [2]*Act{nil, act}, act.Kind == Halts})
			}
		}
	}
	for i, partner := range partners {
		onlyNew(places[i])
		rows = append(rows, Row{tick, [2]*Act{&acts[Old][i], partner}, partner == nil && acts[Old][i].Kind == Halts})
	}
	onlyNew(len(acts[New]))
	return rows
}
