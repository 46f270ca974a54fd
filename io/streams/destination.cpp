#include "io/streams/destination.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <optional>
#include <random>
#include <utility>

#include "io/error.hpp"

namespace kerrata {
namespace {

namespace fs = std::filesystem;

std::array<std::atomic<const char*>, 16> hidden_names;

void remove_hidden_and_die(int signal_number) {
  remove_unfinished_outputs();
  std::signal(signal_number, SIG_DFL);
  std::raise(signal_number);
}

void catch_fatal_signals() {
  for (const int number : {SIGHUP, SIGINT, SIGQUIT, SIGPIPE, SIGTERM, SIGXCPU}) {
    struct sigaction old {};
    sigaction(number, nullptr, &old);
    if (old.sa_handler == SIG_DFL) std::signal(number, remove_hidden_and_die);
  }
}

fs::path folder_of(const fs::path& path) {
  std::error_code failure;
  const fs::path folder = path.has_parent_path() ? path.parent_path() : ".";
  const fs::path real = fs::canonical(folder, failure);
  return failure ? folder : real;
}

bool names_a_descriptor(const fs::path& path) {
  return folder_of(path) == fmt::format("/proc/{}/fd", getpid());
}

// Follows links, even to a file that does not exist yet, but stops at an open descriptor.
fs::path follow_links(fs::path path) {
  constexpr int kMostLinks = 40;
  for (int link = 0; link < kMostLinks && !names_a_descriptor(path); ++link) {
    std::error_code failure;
    const fs::path next = fs::read_symlink(path, failure);
    if (failure) break;
    path = folder_of(path) / next;
  }
  return folder_of(path) / path.filename();
}

std::string link_to(int descriptor) { return fmt::format("/proc/self/fd/{}", descriptor); }

using Identity = std::pair<dev_t, ino_t>;

// Devices and pipes have none, since writing to them destroys nothing.
std::optional<Identity> identity_of(const std::string& path, int standard_stream) {
  struct stat status {};
  const int result = path == "-" ? fstat(standard_stream, &status) : stat(path.c_str(), &status);
  if (result != 0 || !(S_ISREG(status.st_mode) || S_ISDIR(status.st_mode))) return std::nullopt;
  return Identity(status.st_dev, status.st_ino);
}

bool overwrites(const std::string& output, const std::string& input) {
  const auto written = identity_of(output, STDOUT_FILENO);
  if (!written) return false;
  const auto read = identity_of(input, STDIN_FILENO);
  return read == written ||
         (output != "-" && read == identity_of(folder_of(follow_links(output)), STDOUT_FILENO));
}

fs::path target_of(const std::string& output) {
  return follow_links(output == "-" ? link_to(STDOUT_FILENO) : output);
}

bool same_output(const std::string& a, const std::string& b) {
  const fs::path target = target_of(a);
  const bool same_target = target == target_of(b);
  if (same_target && (a == "-" || names_a_descriptor(target))) return true;
  if (const auto identity = identity_of(a, STDOUT_FILENO)) {
    return identity == identity_of(b, STDOUT_FILENO);
  }
  return same_target && access(a.c_str(), F_OK) != 0;
}

}  // namespace

void remove_unfinished_outputs() {
  for (const auto& slot : hidden_names) {
    if (const char* name = slot.load()) unlink(name);
  }
}

// A name beside the target, removed by the destructor or a fatal signal.
class Destination::HiddenName {
 public:
  explicit HiddenName(const fs::path& target) {
    std::random_device random;
    name_ = target.parent_path() / fmt::format(".kerrata-{:08x}{:08x}", random(), random());
    catch_fatal_signals();
    replace(nullptr, name_.c_str());
  }
  HiddenName(const HiddenName&) = delete;
  ~HiddenName() {
    unlink(name_.c_str());
    replace(name_.c_str(), nullptr);
  }

  const char* c_str() const { return name_.c_str(); }

 private:
  static void replace(const char* from, const char* to) {
    for (auto& slot : hidden_names) {
      const char* expected = from;
      if (slot.compare_exchange_strong(expected, to)) return;
    }
  }

  std::string name_;
};

Destination::Destination(const std::string& path) : name_(path == "-" ? "standard output" : path) {
  std::signal(SIGXFSZ, SIG_IGN);  // a limit on file size then fails a write, as a full disk does
  const fs::path target = follow_links(path);
  struct stat status {};
  const bool exists = stat(path.c_str(), &status) == 0;
  if (path == "-") {
    descriptor_ = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 3);
  } else if (!exists && (errno != ENOENT || !target.has_filename())) {
    fail(errno);
  } else if (exists && names_a_descriptor(target)) {
    descriptor_ = fcntl(std::atoi(target.filename().c_str()), F_DUPFD_CLOEXEC, 3);
  } else if (exists && !S_ISREG(status.st_mode)) {
    descriptor_ = open(path.c_str(), O_WRONLY | O_CLOEXEC);
  } else if (!exists || access(path.c_str(), W_OK) == 0) {
    target_ = target;
    open_draft();
    if (exists) fchmod(descriptor_, status.st_mode & 0777);
  }
  if (descriptor_ < 0) fail(errno);
}

// A file with no name is gone even after SIGKILL. Network file systems do not offer one.
void Destination::open_draft() {
  descriptor_ = open(target_.parent_path().c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
  if (descriptor_ >= 0) {
    if (access(link_to(descriptor_).c_str(), F_OK) == 0) return;
    close(descriptor_);
  }
  hidden_ = std::make_unique<HiddenName>(target_);
  descriptor_ = open(hidden_->c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0666);
  if (descriptor_ < 0) fail_in_folder("create a file");
}

Destination::~Destination() {
  if (descriptor_ >= 0) close(descriptor_);
}

void Destination::write(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
    if (written >= 0) {
      bytes.remove_prefix(written);
    } else if (errno == EAGAIN) {
      pollfd ready{descriptor_, POLLOUT, 0};
      poll(&ready, 1, -1);
    } else if (errno != EINTR) {
      fail(errno);
    }
  }
}

bool Destination::link_draft(const char* name) const {
  return linkat(AT_FDCWD, link_to(descriptor_).c_str(), AT_FDCWD, name, AT_SYMLINK_FOLLOW) == 0;
}

// A network file system may report a failed write only now.
void Destination::close_file() {
  if (descriptor_ >= 0 && close(std::exchange(descriptor_, -1)) != 0) fail(errno);
}

// A link cannot replace a file, so then a nameless draft goes by way of a hidden name.
void Destination::commit() {
  if (!target_.empty() && !hidden_ && !link_draft(target_.c_str())) {
    hidden_ = std::make_unique<HiddenName>(target_);
    if (!link_draft(hidden_->c_str())) fail(errno);
  }
  close_file();
  if (hidden_ && rename(hidden_->c_str(), target_.c_str()) != 0) fail_in_folder("replace it");
}

void Destination::commit_with(Destination& index) {
  for (Destination* const file : {this, &index}) {
    if (file->hidden_) file->close_file();
  }
  for (const Destination* const file : {this, &index}) unlink(file->target_.c_str());
  index.commit();
  try {
    commit();
  } catch (const Error&) {
    unlink(index.target_.c_str());
    throw;
  }
}

bool Destination::is_terminal() const { return isatty(descriptor_) != 0; }

void Destination::fail_in_folder(std::string_view action) const {
  const int code = errno;
  const bool writable = access(target_.c_str(), W_OK) == 0;
  throw Error(fmt::format("cannot write {}: cannot {} in the folder {}: {}{}", name_, action,
                          target_.parent_path().string(), std::strerror(code),
                          writable ? " (an output is written beside its name, then renamed; to "
                                     "write in place, redirect standard output)"
                                   : ""));
}

void Destination::fail(int error_number) const {
  if (error_number == EPIPE) remove_hidden_and_die(SIGPIPE);
  throw Error(fmt::format("cannot write {}: {}", name_, std::strerror(error_number)));
}

fs::path temporary_folder() {
  const char* const folder = std::getenv("TMPDIR");
  return fs::absolute(folder != nullptr && *folder != 0 ? folder : "/tmp");
}

bool same_input(const std::string& a, const std::string& b) {
  const auto identity = identity_of(a, STDIN_FILENO);
  return identity && identity == identity_of(b, STDIN_FILENO);
}

void refuse_overwrites(const std::vector<std::string>& outputs,
                       const std::vector<std::string>& inputs) {
  for (std::size_t i = 0; i < outputs.size(); ++i) {
    if (outputs[i].empty()) continue;
    const std::string name = outputs[i] == "-" ? "standard output" : outputs[i];
    for (const std::string& input : inputs) {
      if (!input.empty() && overwrites(outputs[i], input)) {
        throw UsageError(fmt::format("writing {} would overwrite the input {}", name, input));
      }
    }
    for (std::size_t j = 0; j < i; ++j) {
      if (!outputs[j].empty() && same_output(outputs[i], outputs[j])) {
        throw UsageError(fmt::format("two outputs would go to {}", name));
      }
    }
  }
}

}  // namespace kerrata
