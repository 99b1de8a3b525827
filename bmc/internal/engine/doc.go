// Package engine holds one package for each engine, and the tests that all of them must pass.
package engine
