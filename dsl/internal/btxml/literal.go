package btxml

import (
	"math"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"sbtbmc/sbt"
)

// Key returns the key that a port's attribute points to, if it is not a literal.
func (l Library) Key(port, value string) (string, bool) {
	if value == "=" || value == "{=}" && !l.Version3() {
		return port, true
	}
	if !l.Version3() {
		value = strings.Trim(value, " ")
	} else if strings.HasPrefix(value, "${") {
		value = value[1:]
	}
	if len(value) < 3 || value[0] != '{' || value[len(value)-1] != '}' {
		return "", false
	}
	return value[1 : len(value)-1], true
}

var numberPrefix = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?`)
})

// Number reads the decimal number that text starts with, and says whether that is all of it.
func Number(text string) (number *big.Rat, whole bool) {
	prefix := numberPrefix().FindString(text)
	// Going through a double bounds the size, and its shortest spelling keeps 0.1 a tenth.
	double, err := strconv.ParseFloat(prefix, 64)
	if err != nil {
		return nil, false
	}
	if n, err := strconv.ParseInt(prefix, 10, 64); err == nil {
		return big.NewRat(n, 1), prefix == text
	}
	number, _ = new(big.Rat).SetString(strconv.FormatFloat(double, 'g', -1, 64))
	return number, prefix == text
}

// Parse reads text as a port of this type does.
func (t PortType) Parse(text string) (sbt.Value, bool) {
	switch t {
	case BoolPort:
		i := slices.Index([]string{"0", "1", "false", "true", "False", "True", "FALSE", "TRUE"}, text)
		return sbt.BoolValue(i%2 == 1), i >= 0
	case IntPort:
		digits := strings.TrimPrefix(text, "-")
		n, err := strconv.ParseInt(strings.TrimSuffix(text, strings.TrimLeft(digits, "0123456789")), 10, 64)
		if err != nil {
			return sbt.IntValue(0), false
		}
		return sbt.IntValue(n), true
	case RealPort:
		// The largest double stands for infinity.
		if double, err := strconv.ParseFloat(text, 64); err == nil && math.IsInf(double, 0) {
			return sbt.RealValue(new(big.Rat).SetFloat64(math.Copysign(math.MaxFloat64, double))), true
		}
		if number, _ := Number(strings.TrimLeft(text, " ")); number != nil {
			return sbt.RealValue(number), true
		}
		return sbt.RealValue(new(big.Rat)), false
	case StatusPort:
		i := slices.Index([]string{"IDLE", "SUCCESS", "RUNNING", "FAILURE", "SKIPPED"}, text)
		return sbt.IntValue(int64(max(i, 0))), i >= 0
	}
	return sbt.EnumValue(text), true
}

func (t PortType) String() string {
	return [...]string{"any value", "true or false", "an integer", "a number", "text",
		"SUCCESS, FAILURE, RUNNING or SKIPPED", "a script", "an object"}[t]
}

// portTypeOf reads the C++ type of a port in a node model.
func portTypeOf(name string) PortType {
	name = strings.TrimPrefix(strings.ToLower(strings.TrimSpace(name)), "std::")
	switch strings.TrimSuffix(name, "_t") {
	case "", "any", "bt::any", "bt::anytypeallowed", "void":
		return AnyPort
	case "bool", "boolean":
		return BoolPort
	case "double", "float", "long double":
		return RealPort
	case "int", "unsigned", "unsigned int", "short", "unsigned short", "long", "unsigned long", "long long", "unsigned char", "size",
		"int8", "int16", "int32", "int64", "uint8", "uint16", "uint32", "uint64":
		return IntPort
	}
	if name == "string" || strings.HasPrefix(strings.TrimPrefix(name, "__cxx11::"), "basic_string<") {
		return TextPort
	}
	if strings.Contains(name, "::msg::") || strings.Contains(name, "<") {
		return OpaquePort
	}
	// It may be an enumeration, which scripts compare as a number.
	return AnyPort
}
