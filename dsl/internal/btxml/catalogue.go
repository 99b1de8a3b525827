package btxml

import (
	"slices"

	"sbtbmc/sbt"
)

// Library is a release of BehaviorTree.CPP, with or without Nav2's nodes.
type Library string

// The libraries.
const (
	V3      Library = "v3"
	V4      Library = "v4"
	Humble  Library = "humble"
	Jazzy   Library = "jazzy"
	Rolling Library = "rolling"
)

// Libraries lists them all.
var Libraries = []Library{V3, V4, Humble, Jazzy, Rolling}

// Version3 reports whether the library has the old protocol: no scripts and no skipping.
func (l Library) Version3() bool { return l == V3 || l == Humble }

// Nav2 reports whether the library has Nav2's nodes.
func (l Library) Nav2() bool { return l != V3 && l != V4 }

// Catalogue gives the kinds of node that have a definition in a library, by ID: the built-in ones,
// and in their place the user's. The reader does not change the result, and asks about other
// libraries than the chosen one only to choose, or to explain an ID or a port that it lacks.
type Catalogue func(Library) map[string]*Kind

// Kind is what all nodes with one ID share.
type Kind struct {
	ID   string
	Role sbt.Role
	// Origin is Unmodelled for a kind that the reader makes, from a node model or from its use.
	Origin sbt.ProgramOrigin
	// Library has the definition. It is not the tree's where only another release has the ID.
	Library Library
	Ports   []Port
	// Closed says that Ports is complete, so that the library refuses any other attribute.
	Closed bool
	// Operations lists what the definition may do to entries beyond reading and writing its ports.
	Operations []Operation

	guessed bool // nothing says that this leaf is an action
}

// Operation is something that few nodes do to the blackboard, by its name in a definition.
type Operation string

// The operations, with the ports that they use.
const (
	SetEntry   Operation = "set_entry"   // output_key, value
	UnsetEntry Operation = "unset_entry" // key
	Updated    Operation = "updated"     // entry
	Pop        Operation = "pop"         // queue, value
)

// Does reports whether a kind's definition has an operation.
func (k *Kind) Does(op Operation) bool { return slices.Contains(k.Operations, op) }

// Port returns the port with this name, or nil.
func (k *Kind) Port(name string) *Port {
	for i := range k.Ports {
		if k.Ports[i].Name == name {
			return &k.Ports[i]
		}
	}
	return nil
}

// Port is a port of a kind of node.
type Port struct {
	Name      string
	Direction Direction
	Type      PortType
	// Default is written like an attribute, so it may be "{key}". It counts only if HasDefault.
	Default    string
	HasDefault bool
	// Required makes a node without the attribute an error at load, as for "code" and "entry".
	Required bool
}

// Direction says whether a node reads or writes a port.
type Direction uint8

// The directions. A port that nothing declares is Undeclared, and may be either.
const (
	In Direction = iota
	Out
	InOut
	Undeclared
)

// PortType is the type of a port.
type PortType uint8

// The types of port.
const (
	// AnyPort takes a value of any type, or its type is not known.
	AnyPort PortType = iota
	BoolPort
	IntPort
	RealPort
	TextPort
	// StatusPort is read as an Int with the number of an sbt.Status.
	StatusPort
	// ScriptPort holds a script.
	ScriptPort
	// OpaquePort has a type that no script can look into, such as a pose or a path.
	OpaquePort
)
