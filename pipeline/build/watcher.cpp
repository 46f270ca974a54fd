#include "pipeline/build/watcher.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <string>
#include <utility>

#include "io/error.hpp"
#include "pipeline/machine.hpp"
#include "pipeline/progress.hpp"

namespace kerrata {
namespace {

constexpr auto kSampleTime = std::chrono::milliseconds(20);
constexpr auto kGraceTime = std::chrono::milliseconds(500);

const std::map<int, const char*>& stop_signals() {
  static const std::map<int, const char*> names = {
      {SIGINT, "SIGINT"}, {SIGTERM, "SIGTERM"}, {SIGHUP, "SIGHUP"}, {SIGXCPU, "SIGXCPU"}};
  return names;
}

std::atomic<int> caught_signal = 0;

void note_signal(int number) { caught_signal = number; }

std::string stop_message() {
  return fmt::format("interrupted by {}; the same command resumes from the last finished stage",
                     stop_signals().at(caught_signal));
}

}  // namespace

Watcher::Watcher(std::function<void()> tidy) : tidy_(std::move(tidy)) {
  caught_signal = 0;
  struct sigaction action {};
  action.sa_handler = note_signal;
  action.sa_flags = SA_RESTART;
  for (const auto& [number, name] : stop_signals()) {
    sigaction(number, nullptr, &old_actions_[number]);
    const bool under_nohup = number == SIGHUP && old_actions_[number].sa_handler == SIG_IGN;
    if (!under_nohup) sigaction(number, &action, nullptr);
  }
  thread_ = std::thread([this] { watch(); });
}

Watcher::~Watcher() {
  {
    const std::lock_guard lock(mutex_);
    ended_ = true;
  }
  wake_.notify_all();
  thread_.join();
  for (const auto& [number, action] : old_actions_) sigaction(number, &action, nullptr);
}

void Watcher::check() {
  if (caught_signal != 0) throw Error(stop_message());
}

std::uint64_t Watcher::take_peak_memory() {
  const std::lock_guard lock(mutex_);
  const std::uint64_t sampled = std::max(std::exchange(sampled_peak_, 0), resident_memory());
  const std::uint64_t before = std::exchange(process_peak_, peak_resident_memory());
  return process_peak_ > before ? process_peak_ : sampled;
}

void Watcher::watch() {
  std::unique_lock lock(mutex_);
  const auto has_ended = [this] { return ended_; };
  while (caught_signal == 0) {
    sampled_peak_ = std::max(sampled_peak_, resident_memory());
    if (wake_.wait_for(lock, kSampleTime, has_ended)) return;
  }
  if (wake_.wait_for(lock, kGraceTime, has_ended)) return;
  // The lock stays held, so the build cannot get past the destructor to print a second line.
  tidy_();
  print_error(stop_message());
  _exit(1);
}

}  // namespace kerrata
