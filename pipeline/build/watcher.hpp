// A thread beside the build that samples its memory and sees that a signal ends it promptly.
#pragma once

#include <condition_variable>
#include <csignal>
#include <cstdint>
#include <functional>
#include <map>
#include <mutex>
#include <thread>

namespace kerrata {

class Watcher {
 public:
  // If the build does not come to check() soon after a signal, as when it waits for a pipe, the
  // watcher calls `tidy`, prints the error line and ends the process with status 1.
  explicit Watcher(std::function<void()> tidy);
  ~Watcher();

  // Throws Error after SIGINT, SIGTERM, SIGHUP or SIGXCPU.
  static void check();

  // The most that was resident since the last call: exact if the process has never held more, and
  // sampled otherwise.
  std::uint64_t take_peak_memory();

 private:
  void watch();

  std::function<void()> tidy_;
  std::map<int, struct sigaction> old_actions_;
  std::mutex mutex_;
  std::condition_variable wake_;
  bool ended_ = false;
  std::uint64_t sampled_peak_ = 0;
  std::uint64_t process_peak_ = 0;
  std::thread thread_;
};

}  // namespace kerrata
