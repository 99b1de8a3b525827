// Package crash turns a panic into one line that a user can pass on.
package crash

import (
	"fmt"
	"path"
	"runtime"
	"strings"
)

// Error describes a recovered panic, with the innermost places that it came through. It must be
// called from the deferred function that recovered it.
func Error(recovered any) error {
	const shown, ownFrames = 4, 3
	var callers [32]uintptr
	var places []string
	frames := runtime.CallersFrames(callers[:runtime.Callers(ownFrames, callers[:])])
	for more := true; more && len(places) < shown; {
		var frame runtime.Frame
		if frame, more = frames.Next(); strings.HasPrefix(frame.Function, "sbtbmc/") || strings.HasPrefix(frame.Function, "main.") {
			places = append(places, fmt.Sprintf("%s/%s:%d", path.Base(path.Dir(frame.File)), path.Base(frame.File), frame.Line))
		}
	}
	return fmt.Errorf("%v (at %s)", recovered, strings.Join(places, ", "))
}
