// Keeps damage to a large index from looking like a hang.
#pragma once

#include <future>
#include <thread>

#include "io/store/stage_files.hpp"

namespace kerrata {

// Once it has lived many times as long as verifying `stages` takes, it verifies them on a thread of
// its own. If a file is damaged, the process ends with the error line that names it and status 1.
class DamageWatch {
 public:
  explicit DamageWatch(const StageSet& stages);
  DamageWatch(const DamageWatch&) = delete;
  // Waits for a verification that has begun.
  ~DamageWatch();

 private:
  std::promise<void> ended_;
  std::thread thread_;
};

}  // namespace kerrata
