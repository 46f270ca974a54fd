#pragma once

#include <cstdio>
#include <cstdlib>

namespace kerrata::test {

// Ends the run as a finding.
inline void require(bool holds, const char* claim) {
  if (holds) return;
  std::fprintf(stderr, "false: %s\n", claim);
  std::abort();
}

}  // namespace kerrata::test
