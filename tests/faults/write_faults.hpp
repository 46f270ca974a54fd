// The one seam for faults: it stands between a program and the system's write, fsync and rename.
//
// In the program kerrata_with_faults, FAULT_WRITE=N makes the Nth of those calls find the disk full
// or, with FAULT_SIGNAL=S too, raise that signal. FAULT_OPEN_RENAME=1 refuses to rename a file
// that is open, as mounts of object stores do.
#pragma once

#include <functional>

namespace kerrata::test {

// `hook` runs before each of the calls, one at a time, and returns 0 or the errno with which that
// call fails. Writes to the standard streams pass it by. An empty hook removes it.
void set_write_hook(std::function<int()> hook);

}  // namespace kerrata::test
