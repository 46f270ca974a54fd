// All that goes to standard error: progress, summaries, warnings and the error line.
#pragma once

#include <atomic>
#include <chrono>
#include <optional>
#include <string_view>

namespace kerrata {

// Each prints one line, whatever bytes the message holds, and first wipes a progress bar.
void print_error(std::string_view message);
void print_warning(std::string_view message);

class Stopwatch {
 public:
  double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

// A bar on a terminal; in a log, lines that grow further apart. Safe to share between threads.
class Progress {
 public:
  // If `quiet`, it prints nothing.
  explicit Progress(bool quiet);
  ~Progress();

  // Whether update() would print now; cheap, so that callers format a status only when needed.
  bool due() const { return !quiet_ && clock_.seconds() >= next_; }
  // `share` is how much of the work is done, from 0 to 1, if known. It gives the time remaining.
  void update(std::string_view status, std::optional<double> share = std::nullopt);
  // Work before this call does not count towards the rate.
  void restart_estimate() { started_ = clock_.seconds(); }

  // Prints `text`, which may have several lines, and a newline.
  void say(std::string_view text) const;

 private:
  bool quiet_;
  bool terminal_;
  Stopwatch clock_;
  std::atomic<double> next_;
  std::atomic<double> started_ = 0;
};

}  // namespace kerrata
