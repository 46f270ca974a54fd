#include "io/streams/byte_source.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <unistd.h>

#include <cassert>
#include <cerrno>
#include <cstring>

#include "io/error.hpp"

namespace kerrata {
namespace {

// A named pipe is opened without waiting, since its writer may be waiting to open another.
int open_flags(const std::filesystem::path& path) {
  std::error_code ignored;
  return O_RDONLY | O_CLOEXEC | (std::filesystem::is_fifo(path, ignored) ? O_NONBLOCK : 0);
}

class FileSource : public ByteSource {
 public:
  explicit FileSource(const std::filesystem::path& path)
      : ByteSource(path == "-" ? "standard input" : path.string()),
        descriptor_(path == "-" ? ::fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                : ::open(path.c_str(), open_flags(path))) {
    if (descriptor_ < 0) fail(fmt::format("cannot open: {}", std::strerror(errno)));
  }
  ~FileSource() override { ::close(descriptor_); }

 private:
  std::size_t produce(char* data, std::size_t most) override {
    // Until its writer comes, a named pipe reads as ended but does not poll as ready.
    for (bool wait = !std::exchange(started_, true);; wait = true) {
      pollfd ready{descriptor_, POLLIN, 0};
      if (wait) TEMP_FAILURE_RETRY(poll(&ready, 1, -1));
      const ssize_t bytes = ::read(descriptor_, data, most);
      if (bytes >= 0) return bytes;
      if (errno != EINTR && errno != EAGAIN)
        fail(fmt::format("cannot read: {}", std::strerror(errno)));
    }
  }

  int descriptor_;
  bool started_ = false;
};

}  // namespace

std::size_t ByteSource::fetch(char* data, std::size_t most) {
  const std::size_t bytes = ended_ ? 0 : produce(data, most);
  assert(most > 0 && bytes <= most);
  ended_ = bytes == 0;
  produced_ += bytes;
  return bytes;
}

std::size_t ByteSource::read(char* data, std::size_t most) {
  if (peeked_.empty()) return fetch(data, most);
  const std::size_t bytes = peeked_.copy(data, most);
  peeked_.erase(0, bytes);
  return bytes;
}

std::string_view ByteSource::peek(std::size_t bytes) {
  while (peeked_.size() < bytes && !ended_) {
    std::string more(bytes - peeked_.size(), '\0');
    peeked_.append(more.data(), fetch(more.data(), more.size()));
  }
  return std::string_view(peeked_).substr(0, bytes);
}

void ByteSource::fail(std::string_view cause) const {
  throw Error(fmt::format("{}: {}", name(), cause));
}

void ByteSource::fail(std::uint64_t line, std::string_view cause) const {
  fail(fmt::format("line {}: {}", line, cause));
}

void ByteSource::warn(std::string_view cause) const {
  const std::lock_guard lock(file_->mutex);
  file_->warnings.push_back(fmt::format("{}: {}", name(), cause));
}

std::vector<std::string> ByteSource::warnings() const {
  const std::lock_guard lock(file_->mutex);
  return file_->warnings;
}

Source open_raw(const std::filesystem::path& path) { return std::make_unique<FileSource>(path); }

}  // namespace kerrata
