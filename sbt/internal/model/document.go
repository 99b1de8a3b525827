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
}

// Finding is a likely mistake that no specification had to ask about.
type Finding struct {
	Rule    string
	Node    *Node
	Message string
}
