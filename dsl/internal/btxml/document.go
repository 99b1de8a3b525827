package btxml

import (
	"slices"
	"strconv"

	"sbtbmc/dsl/internal/spell"
	"sbtbmc/sbt"
)

// document is one file.
type document struct {
	root     *element
	trees    []*definition
	models   map[string]*Kind
	includes []*element
	// included is set once the includes have been followed.
	included bool
}

// definition is a BehaviorTree element.
type definition struct {
	id       string
	element  *element
	document *document
}

var roles = map[string]sbt.Role{
	"Action": sbt.ActionRole, "Condition": sbt.ConditionRole, "Control": sbt.ControlRole, "Decorator": sbt.DecoratorRole,
	"SubTree": sbt.SubtreeRole, "SubTreePlus": sbt.SubtreeRole,
}

// id is the ID of a node in the short or the long form.
func (e *element) id() string {
	if _, long := roles[e.tag]; long {
		return e.value("ID")
	}
	return e.tag
}

func (e *element) callsSubtree() bool { return roles[e.tag] == sbt.SubtreeRole }

// readDocument returns nil if the file is not a well-formed <root>.
func readDocument(file string, data []byte, log *Log) *document {
	text, ok := decode(file, data, log)
	if !ok {
		return nil
	}
	root := parse(file, text, log)
	if root == nil {
		return nil
	}
	if root.tag != "root" {
		log.Errorf(root.Place, "this is not a behavior tree: its outermost element is %s, not <root>", tagged(root.tag))
		return nil
	}
	d := &document{root: root, models: map[string]*Kind{}}
	hasModels := false
	for _, e := range root.children {
		switch e.tag {
		case "BehaviorTree":
			d.addTree(e, log)
		case "include":
			d.includes = append(d.includes, e)
		case "TreeNodesModel":
			if hasModels {
				log.Errorf(e.Place, "a file may have only one <TreeNodesModel>")
			}
			hasModels = true
			d.addModels(e)
		default:
			log.Warnf(e.Place, "the library ignores %s here%s", tagged(e.tag),
				spell.Hint(e.tag, slices.Values([]string{"BehaviorTree", "include", "TreeNodesModel"})))
		}
	}
	return d
}

func (d *document) addTree(e *element, log *Log) {
	id := e.value("ID")
	if id == "" {
		if id = "BehaviorTree_" + strconv.Itoa(len(d.trees)); len(d.root.children) > 1 {
			log.Warnf(e.Place, "version 4 refuses a <BehaviorTree> with no ID unless it is alone in its file")
		}
	}
	// The first releases of Groot wrote these two.
	e.children = slices.DeleteFunc(e.children, func(child *element) bool {
		return (child.tag == "Parameter" || child.tag == "Parameters") && len(e.children) > 1
	})
	if len(e.children) == 1 && e.children[0].tag == "Root" && len(e.children[0].children) == 1 {
		log.Warnf(e.children[0].Place, "the library refuses <Root>, which an early Groot wrote; it is left out")
		e.children = e.children[0].children
	}
	e.silenced = append(e.silenced, d.root.silenced...)
	d.trees = append(d.trees, &definition{id, e, d})
}

var directions = map[string]Direction{"input_port": In, "output_port": Out, "inout_port": InOut, "bidirectional_port": InOut}

func (d *document) addModels(list *element) {
	for _, e := range list.children {
		role, known := roles[e.tag]
		if !known || e.id() == "" {
			continue
		}
		kind := &Kind{ID: e.id(), Role: role}
		for _, p := range e.children[:min(len(e.children), maxAttributes)] {
			if direction, isPort := directions[p.tag]; isPort && kind.Port(p.value("name")) == nil {
				kind.Ports = append(kind.Ports, Port{
					Name: p.value("name"), Direction: direction, Type: portTypeOf(p.value("type")),
					Default: p.value("default"), HasDefault: p.value("default") != "",
				})
			}
		}
		d.models[kind.ID] = kind
	}
}
