package sbt

import "sbtbmc/sbt/internal/model"

// Document describes the XML that a model's tree was read from. Every node of such a model is
// Programmed, and its Prerequisite is True.
type Document = model.Document

// Finding is a likely mistake that no specification had to ask about.
type Finding = model.Finding

// BoardEntry says which variables hold a blackboard entry.
type BoardEntry = model.BoardEntry
