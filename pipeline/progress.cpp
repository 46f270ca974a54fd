#include "pipeline/progress.hpp"

#include <fmt/core.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <mutex>
#include <string>

#include "io/units.hpp"

namespace kerrata {
namespace {

constexpr double kBarSeconds = 0.2;
constexpr double kLeastLogSeconds = 10;
constexpr double kMostLogSeconds = 300;

std::mutex output_mutex;
bool bar_shown = false;

// A failure is ignored, since there is nowhere left to report it.
void put(std::string text, bool is_bar = false) {
  const std::lock_guard lock(output_mutex);
  if (bar_shown) text.insert(0, "\r\033[K");
  bar_shown = is_bar;
  std::fwrite(text.data(), 1, text.size(), stderr);
}

std::string on_one_line(std::string_view message) {
  std::string line;
  for (const unsigned char byte : message) {
    line += byte < ' ' || byte == 0x7F ? fmt::format("\\x{:02x}", byte) : std::string(1, byte);
  }
  return line;
}

bool is_terminal() {
  const char* const kind = std::getenv("TERM");
  return isatty(STDERR_FILENO) && (kind == nullptr || std::string_view(kind) != "dumb");
}

std::size_t terminal_width() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

std::string bar(double share) {
  constexpr int kWidth = 24;
  return fmt::format("[{:{}}] ", std::string(static_cast<std::size_t>(share * kWidth), '#'),
                     kWidth);
}

}  // namespace

void print_error(std::string_view message) {
  put(fmt::format("kerrata: error: {}\n", on_one_line(message)));
}

void print_warning(std::string_view message) {
  put(fmt::format("kerrata: warning: {}\n", on_one_line(message)));
}

Progress::Progress(bool quiet)
    : quiet_(quiet), terminal_(is_terminal()), next_(terminal_ ? kBarSeconds : kLeastLogSeconds) {}

Progress::~Progress() { put(""); }

void Progress::update(std::string_view status, std::optional<double> share) {
  if (!due()) return;
  const double now = clock_.seconds();
  next_ = now + (terminal_ ? kBarSeconds : std::clamp(now / 4, kLeastLogSeconds, kMostLogSeconds));
  std::string line = on_one_line(status);
  if (share) {
    const double done = std::clamp(*share, 0.0, 1.0);
    line = fmt::format("{}{:.0f}% {}", terminal_ ? bar(done) : "", 100 * done, line);
    if (done >= 0.01) {
      line += fmt::format(", about {} left", format_seconds((now - started_) * (1 - done) / done));
    }
  }
  put(terminal_ ? line.substr(0, terminal_width() - 1) : fmt::format("kerrata: {}\n", line),
      terminal_);
}

void Progress::say(std::string_view text) const {
  if (!quiet_) put(fmt::format("{}\n", text));
}

}  // namespace kerrata
