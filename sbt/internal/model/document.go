package model

// Document describes the XML that a model's tree was read from. Every node of such a model is
// Programmed, and its Prerequisite is True.
type Document struct {
	File, Tree, Library string
	// Driver is what one tick does between the instant statements of the environment and the rest.
	// It has one TickStmt, for the root, and no ReturnStmt.
	Driver []*Stmt
	// Assumed says in a few lines what the model takes for granted.
	Assumed []string
	// Findings are those that reading alone shows.
	Findings []Finding
	// Entries are the blackboard entries that have variables.
	Entries []BoardEntry
	// Sources has the text of each file that a node may be in, by Program.File.
	Sources map[string]string
}

// BoardEntry says which variables hold a blackboard entry. At least one of Number and Text is there.
type BoardEntry struct {
	// Key is "key" in the root's blackboard, and otherwise "subtree/key".
	Key string
	// Name is its key in the blackboard of Subtree, which is nil for the root's.
	Name    string
	Subtree *Node
	// Declared marks one that a .tree file declares, and gives its first value.
	Declared bool

	Number, Text *Variable
	// IsSet is nil if the entry always has a value, or if nothing depends on whether it has one.
	// IsText is nil unless it is needed to choose between Number and Text.
	IsSet, IsText *Variable
}

// Finding is a likely mistake that no specification had to ask about.
type Finding struct {
	Rule    string
	Node    *Node
	Message string
}
