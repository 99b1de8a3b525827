package dsl

import (
	"fmt"
	"path/filepath"

	"sbtbmc/dsl/internal/syntax"
	"sbtbmc/internal/neural"
	"sbtbmc/sbt"
)

// maxNetworks bounds the memory that the files of one model can take.
const maxNetworks = 256

// networkFile is a file as read for so many inputs.
type networkFile struct {
	path   string
	inputs int
}

// network fills the cells of a variable that a network defines.
func (r *resolver) network(v *variable, call *syntax.Expr, s scope) {
	d := v.declaration
	if mode := d.Rounding; mode.Text != "" {
		r.warnf(mode.Pos, "%s is taken as real: the network runs exactly, without that rounding", mode.Text)
	}
	switch {
	case len(call.Args) < 2:
		r.errorf(call.Pos, "%s takes an ONNX file and then the network's inputs", call.Text)
		return
	case d.Inferred || d.Domain == nil && !fits(v.Type, sbt.Real) || d.Domain != nil && v.Array:
		r.errorf(v.Pos, "a network's variable needs a type: its classes, as in {left, right}, or int or real, with the number of outputs as in real[3]")
		v.broken = true
		return
	}
	n := &sbt.Network{Variable: v.Variable, Function: neural.Function{Readout: neural.Plain, Exact: call.Text == syntax.NeuralExact}}
	inputs, outputs := r.list(call.Args[1:], s), len(v.Cells)
	sound := len(inputs.exprs) > 0
	for i, input := range inputs.exprs {
		if input != badExpr && !fits(input.Type, sbt.Real) {
			input = r.errorf(inputs.places[i], "an input of a network must be INT or REAL, but this is %s", input.Type)
		}
		sound = sound && input != badExpr
	}
	if n.Inputs = inputs.exprs; d.Domain != nil {
		n.Classes, n.Function.Readout = r.classes(v, d.Domain), neural.Class
		outputs = len(n.Classes)
	} else if v.Type == sbt.Int {
		n.Function.Readout = neural.Whole
	}
	if len(inputs.exprs) == 0 {
		r.errorf(call.Pos, "this network is given no inputs")
	} else if sound {
		r.openNetwork(n, &call.Args[0], outputs)
	}
	r.spend(call.Pos, len(v.Cells)*len(n.Inputs))
	for cell := range v.Cells {
		e := &sbt.Expr{Op: sbt.OpNetwork, Type: v.Type, Pos: call.Pos, Args: n.Inputs, Network: n, Low: int32(cell)}
		v.Cells[cell] = &sbt.Assign{Cases: []sbt.Case{{Options: []*sbt.Expr{e}}}}
	}
}

// classes lists a domain as it is written, since several outputs may stand for one class.
func (r *resolver) classes(v *variable, domain *syntax.Range) (classes []sbt.Value) {
	members, _ := r.members(domain, scope{}) // the declaration has checked them
	for _, member := range members {
		if member.constant == nil {
			member.constant = r.bareMember(member)
		}
		if member.constant == nil {
			continue // so the number of outputs is found wrong
		} else if v.Type == sbt.Real {
			classes = append(classes, sbt.RealValue(member.constant.Value.Rat()))
		} else {
			classes = append(classes, member.constant.Value)
		}
	}
	return classes
}

func (r *resolver) openNetwork(n *sbt.Network, source *syntax.Expr, outputs int) {
	name := source.Text
	if constant := r.constants[name]; source.Kind == syntax.Reference && constant != nil && constant.Type == sbt.Enum {
		name = constant.Value.String()
	} else if source.Kind != syntax.String {
		r.errorf(source.Pos, "the source of a network is the name of an ONNX file, in quotes or as a constant")
		return
	}
	if n.Path = filepath.FromSlash(name); !filepath.IsAbs(n.Path) {
		n.Path = filepath.Join(filepath.Dir(r.log.file), n.Path)
	}
	if err := r.loadNetwork(n, outputs); err != nil {
		r.errorf(source.Pos, "cannot use the network %.200q: %v", name, err)
	}
}

func (r *resolver) loadNetwork(n *sbt.Network, outputs int) (err error) {
	file := networkFile{n.Path, len(n.Inputs)}
	network := r.networks[file]
	if network == nil {
		if len(r.networks) == maxNetworks {
			return fmt.Errorf("a model can have %d networks at most", maxNetworks)
		} else if network, err = neural.Load(file.path, file.inputs); err != nil {
			return err
		} else if r.networks == nil {
			r.networks = map[networkFile]*neural.Network{}
		}
		r.networks[file] = network
	}
	if n.Function.Exact && n.Classes != nil {
		network = network.Ranking()
	}
	switch n.Function.Network = network; {
	case network.Inputs() != len(n.Inputs):
		return fmt.Errorf("it takes %d input(s), and is given %d", network.Inputs(), len(n.Inputs))
	case network.Outputs() != outputs:
		return fmt.Errorf("it has %d output(s), and the variable has a class or a cell for %d", network.Outputs(), outputs)
	case n.Function.Exact && network.Curve() != "":
		return fmt.Errorf("its %s has no exact value; use %s", network.Curve(), r.inForm("config {table}", "neural(…)"))
	}
	return nil
}
