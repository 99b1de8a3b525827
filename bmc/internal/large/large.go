// Package large allocates the big tables that the searches read at random. It asks for huge pages,
// without which most reads of such a table also miss in the processor's page cache.
package large

import "unsafe"

const hugePage = 2 << 20

// Make is make([]T, length).
func Make[T any](length int) []T {
	table := make([]T, length)
	if size := length * int(unsafe.Sizeof(table[0])); size >= 2*hugePage {
		start := unsafe.Pointer(unsafe.SliceData(table))
		skipped := int(-uintptr(start) % hugePage)
		advise(unsafe.Slice((*byte)(start), size)[skipped:])
	}
	return table
}
