// Package python writes a model as a typed module on py_trees 2.x.
//
// The composites and decorators are py_trees' own, each check and action is a class, and the
// environment is an object that a user can replace. The fixed parts are the .py files here.
package python

import (
	_ "embed"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"sbtbmc/internal/export/code"
	"sbtbmc/sbt"
)

var (
	//go:embed runtime.py
	runtime string
	//go:embed world.py
	worldBase string
)

const indent = "    "

// The names that are taken: in any Python scope, in the module, and on the objects that hold the
// user's variables.
const (
	keywords = `False None True and as assert async await break class continue def del elif else except finally for
		from global if import in is lambda nonlocal not or pass raise return try while with yield self super
		bool int str list staticmethod definition `
	moduleNames = keywords + `Callable Container Iterator Sequence Fraction Protocol TypedDict TypeVar Union Behaviour Status Value
		Cells Json T V Fault Departure Chooser RandomChooser SavedChooser Latching Runner SavedTick SavedRun Printer Base Leaf
		World Blackboard Environment ModelEnvironment SOURCE Exception OSError ValueError LookupError TypeError SystemExit`
	clientNames = keywords + `absolute_name exclusive exists get id is_registered name namespace namespaces read register_key
		remappings required set unique_identifier unregister unregister_all_keys unregister_key unset verify_required_keys_exist write`
	leafNames = keywords + `attach_blackboard_client blackboards blackbox_level children feedback_message has_parent_with_instance_type
		has_parent_with_name id initialise iterate iterator logger name parent qualified_name setup setup_with_descendants shutdown
		status stop terminate tick tick_once tip update visit world w start held entries index range len min max abs sum idiv mod rdiv
		within updated math cast`
	worldNames       = keywords + "bl env choose delayed variables known pick pick_lazily declare start may_tick"
	environmentNames = keywords + "before_tick after_tick"
)

type writer struct {
	code.Text
	model      *sbt.Model
	classes    *code.Namer
	attributes []string          // by Variable.Index
	parameters map[string]string // of the leaf being written
	locals     map[*sbt.Node][]*sbt.Variable
	tables     code.Text

	target  *sbt.Variable
	helpers int
}

// Write writes the module. The source is the name of the .tree file.
func Write(out io.Writer, m *sbt.Model, source string) error {
	w := &writer{model: m, classes: code.NewNamer(moduleNames), attributes: make([]string, len(m.Variables)), locals: map[*sbt.Node][]*sbt.Variable{}}
	blackboard, environment, world := code.NewNamer(clientNames), code.NewNamer(environmentNames), code.NewNamer(worldNames)
	for _, v := range m.Variables {
		switch {
		case v.Owner != nil:
			w.locals[v.Owner] = append(w.locals[v.Owner], v)
		case v.Kind == sbt.Defined:
			w.attributes[v.Index] = world.Name(v.Name)
		case v.Scope == sbt.Environment:
			w.attributes[v.Index] = environment.Name(v.Name)
		default:
			w.attributes[v.Index] = blackboard.Name(v.Name)
		}
	}
	w.Linef("SOURCE = %s\n\n\n%s", quote(filepath.Base(source)), strings.TrimSpace(worldBase))
	w.networks()
	w.blackboard()
	w.environment()
	w.world()
	w.tree(w.leaves())
	_, err := io.WriteString(out, header+strings.Replace(runtime, "# MODEL\n", w.String()+w.tables.String()+"\n", 1))
	return err
}

const header = `"""A behavior tree on py_trees 2.x, exported by sbtbmc.

Run it with --seed S --ticks N, or with --replay REPORT.json --spec N. To drive a robot, write a
class like Environment and call Runner(robot, RandomChooser(1)).tick() in a loop.
"""

`

// block writes a heading and its indented body.
func (w *writer) block(heading string, body func()) {
	w.Linef("%s:", heading)
	before := w.Len()
	w.Inside(indent, func() {
		if body(); w.Len() == before {
			w.Linef("pass")
		}
	})
}

func (w *writer) class(heading, doc string, body func()) {
	w.Linef("\n")
	w.block("class "+heading, func() {
		w.Linef(`"""%s"""`, doc)
		body()
	})
}

// method gives the body the world as w.
func (w *writer) method(signature, world string, body func()) {
	w.Linef("")
	w.block("def "+signature, func() {
		if w.helpers = 0; world != "" {
			w.Linef("w = %s", world)
		}
		body()
	})
}

func (w *writer) held(scope sbt.Scope) []*sbt.Variable {
	return slices.DeleteFunc(slices.Clone(w.model.Variables), func(v *sbt.Variable) bool { return v.Scope != scope || v.Kind == sbt.Defined })
}

func (w *writer) annotations(variables []*sbt.Variable) {
	for i, v := range variables {
		if i == 0 {
			w.Linef("")
		}
		if kind := typeNames[v.Type]; v.Array {
			w.Linef("%s: list[%s]", w.attributes[v.Index], kind)
		} else {
			w.Linef("%s: %s", w.attributes[v.Index], kind)
		}
	}
}

func (w *writer) blackboard() {
	w.class("Blackboard(py_trees.blackboard.Client)", "The variables that the tree owns.", func() { w.annotations(w.held(sbt.Blackboard)) })
}

func (w *writer) environment() {
	w.class("Environment(Protocol)", "What the tree senses and acts on. The attributes may be properties.", func() {
		w.annotations(w.held(sbt.Environment))
		w.method("before_tick(self, w: World) -> None", "", func() { w.Linef(`"""Called before the tree runs: read the sensors."""`) })
		w.method("after_tick(self, w: World) -> None", "", func() { w.Linef(`"""Called once the tree's writes are made: drive the actuators."""`) })
	})
	w.class("ModelEnvironment", "The environment as the model has it.", func() {
		w.annotations(w.held(sbt.Environment))
		for i, name := range []string{"before_tick", "after_tick"} {
			w.method(name+"(self, w: World) -> None", "", func() {
				for _, a := range code.EnvironmentUpdates(w.model, i == 0) {
					w.assignment(a)
				}
			})
		}
	})
}

func (w *writer) world() {
	w.class("World(Base)", "All that a leaf can reach: the blackboard, the environment and the DEFINEs.", func() {
		w.method("start(self) -> None", "self", func() {
			for _, v := range w.model.Variables {
				switch {
				case v.Kind == sbt.Defined || v.Scope == sbt.Local:
					continue
				case v.Scope == sbt.Environment:
					w.block("if isinstance(w.env, ModelEnvironment)", func() { w.initialValue(v) })
				default:
					w.Linef("w.bl.register_key(%q, py_trees.common.Access.WRITE)", w.attributes[v.Index])
					w.initialValue(v)
				}
				w.declare(quote(v.Name), v)
			}
		})
		w.method("may_tick(self) -> bool", "self", func() { w.Linef("return %s", w.expr(w.model.Prerequisite)) })
		for _, v := range w.model.Variables {
			if v.Kind == sbt.Defined && v.Owner == nil {
				w.definition(v, "self")
			}
		}
	})
}

func (w *writer) declare(name string, v *sbt.Variable) {
	if v.Hidden {
		return
	}
	domain := ""
	if v.Domain.Ranged && v.Type == sbt.Real {
		domain = fmt.Sprintf(", RealRange(%s, %s)", literal(v.Domain.Min), literal(v.Domain.Max))
	} else if v.Domain.Ranged {
		domain = fmt.Sprintf(", range(%s, %s + 1)", literal(v.Domain.Min), literal(v.Domain.Max))
	} else if len(v.Domain.Members) > 0 {
		domain = ", " + list(v.Domain.Members, v.Type)
	}
	w.Linef("w.declare(%s, lambda: %s%s)", name, w.place(v), domain)
}

// quote writes a string in a way that both Go and Python read alike.
func quote(text string) string { return strconv.QuoteToASCII(strings.ToValidUTF8(text, "?")) }
