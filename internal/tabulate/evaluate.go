package tabulate

import (
	"context"
	"encoding/binary"
	"fmt"
	"math/big"
	"runtime"
	"sync"
	"sync/atomic"

	"sbtbmc/internal/neural"
	"sbtbmc/smt"
)

// outcomes numbers the distinct results of a network's Function.
type outcomes struct {
	mutex   sync.Mutex
	values  [][]*big.Rat
	byKey   map[string]int32
	workers []*worker
}

func (o *outcomes) number(key []byte, values func() []*big.Rat) int32 {
	number, known := o.byKey[string(key)]
	if !known {
		if o.byKey == nil {
			o.byKey = map[string]int32{}
		}
		number = int32(len(o.values))
		o.byKey[string(key)], o.values = number, append(o.values, values())
	}
	return number
}

// worker evaluates batches of rows on one core.
type worker struct {
	*network
	runner          *neural.Runner
	rounders        []rounder
	inputs, outputs []float32
}

// evaluate returns the position of the outcome for each of some rows, or nil if ctx ends first.
func (n *network) evaluate(ctx context.Context, count int, near *closeRows, fill func(i int, row []smt.Number)) []int32 {
	const batchWork, leastRows, mostRows = 50_000_000, 16, 4096
	size := int(min(max(batchWork/n.work()/leastRows, 1)*leastRows, mostRows))
	answers, firstClose := make([]int32, count), count
	var next atomic.Int64
	var group sync.WaitGroup
	for core := range min(runtime.GOMAXPROCS(0), (count+size-1)/size) {
		if core == len(n.workers) {
			n.workers = append(n.workers, n.newWorker())
		}
		w := n.workers[core]
		group.Go(func() {
			for from := int(next.Add(1)-1) * size; from < count && ctx.Err() == nil; from = int(next.Add(1)-1) * size {
				rows := w.batch(answers[from:min(from+size, count)], func(i int, row []smt.Number) { fill(from+i, row) })
				n.mutex.Lock()
				if near.count += len(rows); len(rows) > 0 {
					firstClose = min(firstClose, from+rows[0])
				}
				n.mutex.Unlock()
			}
		})
	}
	if group.Wait(); firstClose < count && near.first == nil {
		near.first = make([]smt.Number, len(n.operands))
		fill(firstClose, near.first)
	}
	if ctx.Err() != nil {
		return nil
	}
	return answers
}

func (n *network) newWorker() *worker {
	w := &worker{network: n, runner: n.Function.NewRunner(), rounders: make([]rounder, len(n.inputs))}
	for i, in := range n.inputs {
		w.rounders[i].input = in
	}
	return w
}

// batch fills in the answers, and returns the positions of those that are close calls.
func (w *worker) batch(answers []int32, fill func(int, []smt.Number)) []int {
	row := make([]smt.Number, len(w.operands))
	w.inputs = w.inputs[:0]
	for i := range answers {
		if fill(i, row); w.Function.Exact {
			answers[i] = w.exactOutcome(w.Function.Apply(w.exactInputs(row)).Values)
			continue
		}
		for input := range w.rounders {
			w.inputs = append(w.inputs, w.rounders[input].round(row))
		}
	}
	if w.Function.Exact {
		return nil
	}
	w.outputs = w.runner.Run(w.outputs[:0], w.inputs)
	w.roundedOutcomes(answers)
	return w.Function.Close(w.inputs, w.outputs)
}

func (w *worker) exactOutcome(values []*big.Rat) int32 {
	if w.Classes != nil {
		return int32(values[0].Num().Int64())
	}
	w.mutex.Lock()
	defer w.mutex.Unlock()
	return w.number(fmt.Append(nil, values), func() []*big.Rat { return values })
}

func (w *worker) roundedOutcomes(answers []int32) {
	var values []float32
	var key []byte
	if w.Classes == nil {
		w.mutex.Lock()
		defer w.mutex.Unlock()
	}
	for i, width := 0, w.Function.Outputs(); i < len(answers); i++ {
		if values = w.Function.Read(values[:0], w.outputs[i*width:][:width]); w.Classes != nil {
			answers[i] = int32(values[0])
			continue
		}
		key, _ = binary.Append(key[:0], binary.LittleEndian, values)
		answers[i] = w.number(key, func() (exact []*big.Rat) {
			for _, value := range values {
				exact = append(exact, new(big.Rat).SetFloat64(float64(value)))
			}
			return exact
		})
	}
}
