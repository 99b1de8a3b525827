package library

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"sbtbmc/dsl/internal/btxml"
	"sbtbmc/dsl/internal/spell"
	"sbtbmc/dsl/internal/syntax"
)

// Port is a parameter of a definition. The embedded port has the name of its attribute.
type Port struct {
	btxml.Port
	// Parameter is what the body calls it.
	Parameter string
	// Absent marks a port that only other releases have. It has no value, and writing it does nothing.
	Absent bool
	// Fixed, which is the user's if FixedOwn, stands for a port that a "like" has given a value.
	Fixed    *syntax.Expr
	FixedOwn bool
	// Choice is what "any" means for a port whose type is a range or a set.
	Choice *syntax.Expr
}

var (
	directions = map[string]btxml.Direction{"out": btxml.Out, "inout": btxml.InOut}
	// PortTypes has the types of port by their names.
	PortTypes = map[string]btxml.PortType{"bool": btxml.BoolPort, "int": btxml.IntPort, "real": btxml.RealPort,
		"string": btxml.TextPort, "status": btxml.StatusPort, "script": btxml.ScriptPort, "opaque": btxml.OpaquePort,
		"any": btxml.AnyPort, "key": btxml.AnyPort, "queue": btxml.AnyPort}
	// plainTypes has those that the parser knows, by sbt.Type.
	plainTypes = [...]string{"bool", "int", "real", "string"}
	// The library does not load a node that lacks a port of these types.
	requiredTypes = []string{"script", "key", "queue"}
)

// Port returns the parameter with a name, or nil.
func (d *Definition) Port(parameter string) *Port {
	for i := range d.Ports {
		if d.Ports[i].Parameter == parameter {
			return &d.Ports[i]
		}
	}
	return nil
}

// Attributes lists the ports that a node can be given in XML.
func (d *Definition) Attributes() (ports []btxml.Port) {
	for _, port := range d.Ports {
		if !port.Absent && port.Fixed == nil {
			ports = append(ports, port.Port)
		}
	}
	return ports
}

// operations finds those that the body calls.
func (d *Definition) operations() (found []btxml.Operation) {
	look := func(e *syntax.Expr) {
		for _, op := range []btxml.Operation{btxml.SetEntry, btxml.UnsetEntry, btxml.Updated, btxml.Pop} {
			if e != nil && e.Contains(func(part *syntax.Expr) bool { return part.Kind == syntax.Call && part.Text == string(op) }) {
				found = append(found, op)
			}
		}
	}
	look(d.Leaf.Condition)
	d.EachStatement(func(s *syntax.Stmt) { look(s.Expr) })
	return found
}

// EachStatement visits those of the body, and all within them.
func (d *Definition) EachStatement(visit func(*syntax.Stmt)) {
	var each func([]*syntax.Stmt)
	each = func(list []*syntax.Stmt) {
		for _, s := range list {
			visit(s)
			each(s.Body)
			each(s.Else)
		}
	}
	each(d.Leaf.Body)
}

func (s *Shelf) addPorts(d *Definition, leaf *syntax.Leaf, own bool, l btxml.Library) {
	if leaf.Like != nil {
		s.fix(d, leaf.Like, own)
	}
	listed := map[string]bool{}
	for _, parameter := range leaf.Parameters {
		name, port := parameter.Name, s.port(parameter, l)
		switch inherited := d.Port(name.Text); {
		case listed[name.Text]:
			s.errorf(name.Pos, "the port %s is declared twice", btxml.Quote(name.Text))
		case inherited == nil:
			d.Ports = append(d.Ports, port)
		case inherited.Type != port.Type && inherited.Type != btxml.AnyPort || inherited.Direction != port.Direction:
			s.errorf(name.Pos, "the port %s has another type or direction in %s", btxml.Quote(name.Text), btxml.Quote(leaf.Like.Name.Text))
		case inherited.Fixed != nil && (inherited.Fixed.Kind != syntax.Reference || inherited.Fixed.Text != name.Text):
			s.errorf(name.Pos, `%s is given a value by like; call this port something else, with "as" for its attribute`, btxml.Quote(name.Text))
		default:
			*inherited = port
		}
		listed[name.Text] = true
	}
}

func (s *Shelf) fix(d *Definition, like *syntax.Like, own bool) {
	for i, fixed := range like.Fixed {
		if port := d.Port(fixed.Name.Text); port != nil {
			port.Fixed, port.FixedOwn = &like.Fixed[i].Value, own
			continue
		}
		var names []string
		for _, port := range d.Ports {
			names = append(names, port.Parameter)
		}
		s.errorf(fixed.Name.Pos, "%s has no port %s%s", btxml.Quote(like.Name.Text), btxml.Quote(fixed.Name.Text), spell.Hint(fixed.Name.Text, slices.Values(names)))
	}
}

func (s *Shelf) port(parameter syntax.Parameter, l btxml.Library) Port {
	s.checkReleases(parameter.Releases)
	typeName := cmp.Or(parameter.TypeName.Text, plainTypes[parameter.Type])
	portType, known := PortTypes[typeName]
	if !known {
		s.errorf(parameter.TypeName.Pos, "a port has no type %s%s", btxml.Quote(typeName),
			cmp.Or(spell.Hint(typeName, maps.Keys(PortTypes)), "; text is string, and what a model need not look into is opaque"))
	}
	port := Port{Parameter: parameter.Name.Text, Absent: !covers(parameter.Releases, l), Port: btxml.Port{
		Name: cmp.Or(parameter.Attribute, parameter.Name.Text), Direction: directions[parameter.Direction], Type: portType,
		Required: slices.Contains(requiredTypes, typeName) && parameter.Default == nil}}
	if parameter.Domain != nil {
		port.Choice = parameter.Domain.Choice()
	}
	if parameter.Default != nil {
		port.Default, port.HasDefault = s.spelled(parameter.Default, portType), true
	}
	return port
}

// spelled writes a default as an attribute would have it.
func (s *Shelf) spelled(e *syntax.Expr, t btxml.PortType) string {
	fits := e.Kind == syntax.String && (strings.HasPrefix(e.Text, "{") || t == btxml.ScriptPort || t == btxml.OpaquePort)
	switch t {
	case btxml.BoolPort:
		fits = fits || e.Kind == syntax.Boolean
	case btxml.IntPort:
		fits = fits || e.Kind == syntax.Integer
	case btxml.RealPort:
		fits = fits || e.Kind == syntax.Integer || e.Kind == syntax.Decimal
	case btxml.TextPort, btxml.AnyPort:
		fits = e.Kind != syntax.Call
	case btxml.StatusPort:
		if slices.Contains([]string{"success", "failure", "running", "skipped"}, e.Text) {
			return strings.ToUpper(e.Text)
		}
	}
	if !fits {
		s.errorf(e.Pos, `the default of a port is a plain value of its type, or an entry as in "{key}"`)
	}
	return e.Text
}
