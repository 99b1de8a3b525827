package report

import (
	"net/url"
	"os"
	"path/filepath"
	"strings"
)

const sarifSchema = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"

// The objects of SARIF 2.1.0, with the properties that are written.
type (
	sarifLog struct {
		Schema  string     `json:"$schema"`
		Version string     `json:"version"`
		Runs    []sarifRun `json:"runs"`
	}
	sarifRun struct {
		Tool        sarifTool         `json:"tool"`
		Invocations []sarifInvocation `json:"invocations"`
		ColumnKind  string            `json:"columnKind"`
		Results     []sarifResult     `json:"results"`
		Properties  struct {
			Trees []sarifTree `json:"trees,omitempty"`
		} `json:"properties"`
	}
	sarifTree struct {
		File      string   `json:"file,omitempty"`
		Tree      string   `json:"tree"`
		Library   string   `json:"library"`
		Assumed   []string `json:"assumed,omitempty"`
		Unsettled []string `json:"unsettled,omitempty"`
	}
	sarifTool struct {
		Driver sarifDriver `json:"driver"`
	}
	sarifDriver struct {
		Name    string      `json:"name"`
		Version string      `json:"version,omitempty"`
		Rules   []sarifRule `json:"rules"`
	}
	sarifRule struct {
		ID            string             `json:"id"`
		Short         sarifText          `json:"shortDescription"`
		Full          sarifText          `json:"fullDescription"`
		Help          sarifText          `json:"help"`
		Configuration sarifConfiguration `json:"defaultConfiguration"`
	}
	sarifConfiguration struct {
		Level string `json:"level"`
	}
	sarifText struct {
		Text string `json:"text"`
	}
	sarifInvocation struct {
		Successful    bool                `json:"executionSuccessful"`
		Notifications []sarifNotification `json:"toolExecutionNotifications,omitempty"`
	}
	sarifNotification struct {
		Level     string          `json:"level"`
		Message   sarifText       `json:"message"`
		Locations []sarifLocation `json:"locations"`
	}
	sarifResult struct {
		Rule         string            `json:"ruleId"`
		RuleIndex    *int              `json:"ruleIndex,omitempty"`
		Level        string            `json:"level"`
		Message      sarifText         `json:"message"`
		Locations    []sarifLocation   `json:"locations"`
		Related      []sarifLocation   `json:"relatedLocations,omitempty"`
		Fingerprints map[string]string `json:"partialFingerprints"`
		Flows        []sarifFlow       `json:"codeFlows,omitempty"`
		Properties   *sarifTree        `json:"properties,omitempty"`
	}
	sarifFlow struct {
		Threads []sarifThread `json:"threadFlows"`
	}
	sarifThread struct {
		Steps []sarifStep `json:"locations"`
	}
	sarifStep struct {
		Location   sarifLocation `json:"location"`
		Importance string        `json:"importance"`
	}
	sarifLocation struct {
		Physical sarifPhysical `json:"physicalLocation"`
		Message  *sarifText    `json:"message,omitempty"`
	}
	sarifPhysical struct {
		Artifact sarifArtifact `json:"artifactLocation"`
		Region   sarifRegion   `json:"region"`
	}
	sarifArtifact struct {
		URI  string `json:"uri"`
		Base string `json:"uriBaseId,omitempty"`
	}
	sarifRegion struct {
		Line   int32 `json:"startLine"`
		Column int32 `json:"startColumn,omitempty"`
	}
)

// In a message, braces make placeholders and "[text](target)" a link.
var (
	braceEscaper = strings.NewReplacer("{", "{{", "}", "}}")
	linkEscaper  = strings.NewReplacer(`\`, `\\`, "[", `\[`, "]", `\]`)
)

func sarifMessage(text string) sarifText {
	if strings.Contains(text, "](") {
		text = linkEscaper.Replace(text)
	}
	return sarifText{braceEscaper.Replace(text)}
}

// sarifLocationOf puts what is about a whole file on its first line, since hosts show nothing without one.
func sarifLocationOf(at place) sarifLocation {
	return sarifLocation{Physical: sarifPhysical{sarifArtifactOf(at.file), sarifRegion{max(at.pos.Line, 1), at.pos.Col}}}
}

// sarifArtifactOf names a file from the working folder, or in full if it is not below that.
func sarifArtifactOf(file string) sarifArtifact {
	path, err := filepath.Abs(file)
	if err != nil {
		path = file
	}
	folder, _ := os.Getwd() // without one, no path is below it
	for _, pair := range [][2]string{{folder, path}, {resolved(folder), resolved(path)}} {
		if below, err := filepath.Rel(pair[0], pair[1]); err == nil && filepath.IsLocal(below) {
			return sarifArtifact{(&url.URL{Path: filepath.ToSlash(below)}).String(), "%SRCROOT%"}
		}
	}
	return sarifArtifact{URI: (&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}).String()}
}

func resolved(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	return path
}
