package kernel

import "errors"

var errLimit = errors.New("the work takes too many steps")

// Steps counts the results computed so far, which measures work without a clock.
func (k *Kernel) Steps() int64 { return k.steps }

func (k *Kernel) lookUp() {
	if k.steps >= k.limit {
		panic(Abort{errLimit})
	}
	k.nextPoll = min(k.steps+pollEvery, k.limit)
	k.Poll()
}

// Poll aborts if the kernel's owner wants that. Operations call it by themselves.
func (k *Kernel) Poll() {
	if err := k.poll(); err != nil {
		panic(Abort{err})
	}
}

// Within reports whether some work ends within so many steps, and abandons it if not. Calls may nest.
func (k *Kernel) Within(steps int, work func()) (ended bool) {
	outer := k.limit
	k.limit = min(outer, k.steps+int64(steps))
	k.nextPoll = min(k.nextPoll, k.limit)
	defer func() {
		k.limit = outer
		if r := recover(); r != nil && (r != (Abort{errLimit}) || k.steps >= outer) {
			panic(r)
		}
	}()
	work()
	return true
}
