package main

import (
	_ "embed"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"

	"sbtbmc/internal/neural"
	"sbtbmc/internal/neural/onnxtest"
)

var onnxruntime = flag.String("onnxruntime", "", "the folder of npm's onnxruntime-node")

//go:embed onnxruntime.js
var onnxruntimeScript []byte

// acasShape is that of the ACAS Xu networks.
var acasShape = []int{5, 50, 50, 50, 50, 50, 50, 5}

// sweep gives a network each of 100,000 × size inputs, and its specification needs all the answers.
const sweep = `const size = 1
frozen a: 1..size
frozen b: 1..20
frozen c: 1..20
frozen d: 1..25
frozen e: 1..10
def advice: {clear, left, right, up, down} = neural("network.onnx", a / size, b / 20, c / 20, d / 25, e / 10)
var command: {clear, left, right, up, down} = clear
action advise { command := advice }
tree advise
spec always (command != clear implies exists_globally(command != clear))
`

// neural times the kernel, and a model that gives it ever more to do.
func (b *bench) neural() error {
	network, model := filepath.Join(b.scratch, "network.onnx"), filepath.Join(b.scratch, "sweep.tree")
	if err := errors.Join(os.WriteFile(model, []byte(sweep), 0o600), writeNetwork(network, acasShape)); err != nil {
		return err
	}
	table("A network of the shape of ACAS Xu's, on every input", "inputs", "verdicts", "sbtbmc s", "MB")
	for _, size := range []int{1, 5, 25} {
		m, verdicts := b.check(model, "-D", fmt.Sprint("size=", size))
		row(fmt.Sprint(size*100_000), verdicts, m.String(), fmt.Sprintf("%.0f", m.megabytes))
	}
	table("The kernel, in thousands of inputs a second on one core", "widths", "sbtbmc", "onnxruntime", "sbtbmc ÷ onnxruntime")
	for _, shape := range [][]int{acasShape, {4, 1000, 5}, {4, 5000, 5}, {4, 512, 512, 5}} {
		if err := b.kernel(network, shape); err != nil {
			return err
		}
	}
	return nil
}

func writeNetwork(path string, shape []int) error {
	return os.WriteFile(path, onnxtest.Perceptron("Relu", onnxtest.Random(1, shape...)...), 0o600)
}

func (b *bench) kernel(path string, shape []int) error {
	const rows = 1024
	script := filepath.Join(b.scratch, "onnxruntime.js")
	if err := errors.Join(writeNetwork(path, shape), os.WriteFile(script, onnxruntimeScript, 0o600)); err != nil {
		return err
	}
	network, err := neural.Load(path, shape[0])
	if err != nil {
		return err
	}
	inputs := make([]float32, rows*shape[0])
	for i := range inputs {
		inputs[i] = rand.Float32() - 0.5
	}
	runner, outputs, done, began := network.NewRunner(), []float32(nil), 0.0, time.Now()
	for ; time.Since(began) < time.Second; done += rows {
		outputs = runner.Run(outputs[:0], inputs)
	}
	own := done / time.Since(began).Seconds()
	cells := []string{strings.Trim(fmt.Sprint(shape), "[]"), figure(own / 1000), "–", "–"}
	if *onnxruntime != "" {
		folder, _ := filepath.Abs(*onnxruntime) // node reports a folder that is wrong
		theirs, err := strconv.ParseFloat(strings.TrimSpace(string(once(b.timeout, "node", script, folder, path, strconv.Itoa(shape[0])).output)), 64)
		if err != nil {
			return fmt.Errorf("node cannot run %s", *onnxruntime)
		}
		cells[2], cells[3] = figure(theirs/1000), figure(own/theirs)
	}
	row(cells...)
	return nil
}

var usesNetwork = regexp.MustCompile(`\bNEURAL\b|\bneural(_exact)?\(`)

// neuralFolder sets the whole of sbtbmc against NuSMV alone, which is given the networks as tables.
func (b *bench) neuralFolder(root string) error {
	const hardSeconds = 5
	var hard []float64
	begun := false
	err := filepath.WalkDir(root, func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".tree" {
			return err
		} else if source, err := os.ReadFile(path); err != nil || !usesNetwork.Match(source) {
			return err
		} else if !begun {
			table("Models with networks in "+filepath.Base(root), "model", "verdicts", "sbtbmc s", "MB", "NuSMV s", "MB", "NuSMV ÷ sbtbmc")
		}
		begun = true
		own, verdicts := b.check(path)
		var nusmv measurement
		smv, memory, ratio := filepath.Join(b.scratch, "theirs.smv"), "–", "–"
		if b.behaverify != "" && b.nusmv != "" && once(b.timeout, "sh", "-c", "exec "+b.behaverify+` "$0" "$1"`, path, smv).ok() {
			nusmv = b.runNuSMV(smv)
		}
		if nusmv.ok() {
			if memory, ratio = fmt.Sprintf("%.0f", nusmv.megabytes), figure(nusmv.seconds/own.seconds); nusmv.seconds > hardSeconds {
				hard = append(hard, nusmv.seconds/own.seconds)
			}
		}
		row(strings.TrimSuffix(filepath.Base(path), ".tree"), verdicts, own.String(), fmt.Sprintf("%.0f", own.megabytes), nusmv.String(), memory, ratio)
		return nil
	})
	fmt.Println()
	summarise(fmt.Sprintf("NuSMV ÷ sbtbmc, where NuSMV takes over %d s", hardSeconds), hard)
	return err
}
