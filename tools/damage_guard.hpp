// Keeps damage to a large index from looking like a crash.
//
// Opening an index reads almost none of it, so a changed byte may first show as a wild address.
#pragma once

#include <filesystem>

namespace kerrata {

// From now on, a crash first has the index verified: if a file is damaged, the process ends with
// the error line that names it and status 1. So it does if mapped files have gone from under it.
// Otherwise it crashes as it would have.
void guard_against_damage(const std::filesystem::path& directory);

// For failures that damage may cause, such as a wild allocation. Returns true, having printed the
// error line, if the guarded index is damaged. Safe in a signal handler.
bool report_damage();

}  // namespace kerrata
