package neural

import (
	"encoding/binary"
	"errors"
	"fmt"
	"iter"

	"google.golang.org/protobuf/encoding/protowire"
)

// The fields of onnx.proto that are read, by message.
const (
	modelGraph, modelOpset    = 7, 8
	opsetDomain, opsetVersion = 1, 2

	graphNode, graphInitializer, graphInput, graphOutput = 1, 5, 11, 12

	nodeInput, nodeOutput, nodeOperator, nodeAttribute, nodeDomain = 1, 2, 4, 5, 7

	attributeName, attributeFloat, attributeInt, attributeTensor = 1, 2, 3, 5
	attributeFloats, attributeInts                               = 7, 8

	tensorDims, tensorType, tensorFloats, tensorInts = 1, 2, 4, 7
	tensorName, tensorRaw, tensorExternal            = 8, 9, 13
	entryKey, entryValue                             = 1, 2

	valueName, valueType, typeTensor = 1, 2, 1
	typeElement, typeShape           = 1, 2
	shapeDim, dimValue               = 1, 1
)

// refusal carries the reason why a file cannot be used up to Load.
type refusal struct{ error }

func refuse(format string, args ...any) { panic(refusal{fmt.Errorf(format, args...)}) }

var errDamaged = errors.New("it is damaged, or not an ONNX file")

// message is an encoded protocol buffer. Its methods refuse one that is damaged.
type message []byte

func consumed(length int) int {
	if length < 0 {
		panic(refusal{errDamaged})
	}
	return length
}

// all yields the contents of each occurrence of a field. A number is left encoded, so it looks the
// same as a packed list of one.
func (m message) all(field protowire.Number) iter.Seq[message] {
	return func(yield func(message) bool) {
		for rest := m; len(rest) > 0; {
			number, kind, length := protowire.ConsumeTag(rest)
			rest = rest[consumed(length):]
			length = consumed(protowire.ConsumeFieldValue(number, kind, rest))
			contents := rest[:length]
			if rest = rest[length:]; kind == protowire.BytesType {
				contents, _ = protowire.ConsumeBytes(contents)
			}
			if number == field && !yield(contents) {
				return
			}
		}
	}
}

// get follows a path of fields, and returns nil if one is absent.
func (m message) get(path ...protowire.Number) message {
	for _, field := range path {
		var last message
		for contents := range m.all(field) {
			last = contents
		}
		m = last
	}
	return m
}

func (m message) text(field protowire.Number) string { return string(m.get(field)) }

func (m message) texts(field protowire.Number) (texts []string) {
	for contents := range m.all(field) {
		texts = append(texts, string(contents))
	}
	return texts
}

func (m message) integers(field protowire.Number) (values []int64) {
	for contents := range m.all(field) {
		for len(contents) > 0 {
			value, length := protowire.ConsumeVarint(contents)
			values, contents = append(values, int64(value)), contents[consumed(length):]
		}
	}
	return values
}

func (m message) integer(field protowire.Number) int64 {
	if values := m.integers(field); len(values) > 0 {
		return values[len(values)-1]
	}
	return 0
}

func (m message) floats(field protowire.Number) (values []float32) {
	for contents := range m.all(field) {
		values = append(values, littleEndian[float32](contents)...)
	}
	return values
}

func littleEndian[T float32 | int64](data []byte) []T {
	size := binary.Size(T(0))
	values := make([]T, len(data)/size)
	if _, err := binary.Decode(data, binary.LittleEndian, values); err != nil || len(data)%size != 0 {
		panic(refusal{errDamaged})
	}
	return values
}
