package precise

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

func rational(text string) *big.Rat {
	r, _ := new(big.Rat).SetString(text)
	return r
}

// The expected digits are those of bc -l at a scale of 500.
func TestWhereFloatingPointFails(t *testing.T) {
	for _, c := range []struct{ function, argument, want string }{
		{"sin", "100000000000000001", "-9.96157483934178e-1"},
		{"cos", "1e100", "-9.28081905074655e-1"},
		{"sin", "3.14159265358979323846264338327950288", "4.19716939937511e-36"},
		{"tan", "1.57079632679489661923", "7.56606132568154e+20"},
		{"exp", "-800", "3.66787458417769e-348"},
		{"exp", "1000.5", "3.24809815047180e+434"},
		{"ln", "1.00000000000000001", "1.00000000000000e-17"},
		{"ln", "0.99999999999999999999", "-1.00000000000000e-20"},
		{"ln", "1e-400", "-9.21034037197618e+2"},
		{"sin", "0", "0"}, {"cos", "0", "1"}, {"tan", "0", "0"}, {"exp", "0", "1"}, {"ln", "1", "0"},
	} {
		if got, err := Functions[c.function].Of(rational(c.argument)); err != nil || got.Cmp(rational(c.want)) != 0 {
			t.Errorf("%s of %s is %v, %v; want %s", c.function, c.argument, got, err, c.want)
		}
	}
}

func TestAgreesWithFloatingPointElsewhere(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for name, reference := range map[string]func(float64) float64{"sin": math.Sin, "cos": math.Cos, "tan": math.Tan, "exp": math.Exp, "ln": math.Log} {
		for range 100 {
			x := random.NormFloat64() * 10
			result, err := Functions[name].Of(new(big.Rat).SetFloat64(x))
			if want := reference(x); math.IsNaN(want) != (err != nil) {
				t.Fatalf("%s of %v: %v, want %v", name, x, err, want)
			} else if err == nil {
				if got, _ := result.Float64(); math.Abs(got/want-1) > 1e-13 {
					t.Fatalf("%s of %v is %v, want %v", name, x, got, want)
				}
			}
		}
	}
}
