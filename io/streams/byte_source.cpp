#include "io/streams/byte_source.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <cassert>
#include <cerrno>
#include <cstring>

#include "io/error.hpp"

namespace kerrata {
namespace {

class FileSource : public ByteSource {
 public:
  explicit FileSource(const std::filesystem::path& path)
      : ByteSource(path == "-" ? "standard input" : path.string()),
        descriptor_(path == "-" ? ::fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                : ::open(path.c_str(), O_RDONLY | O_CLOEXEC)) {
    if (descriptor_ < 0) fail(fmt::format("cannot open: {}", std::strerror(errno)));
  }
  ~FileSource() override { ::close(descriptor_); }

 private:
  std::size_t produce(char* data, std::size_t most) override {
    for (;;) {
      const ssize_t bytes = ::read(descriptor_, data, most);
      if (bytes >= 0) return bytes;
      if (errno != EINTR) fail(fmt::format("cannot read: {}", std::strerror(errno)));
    }
  }

  int descriptor_;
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
  throw Error(fmt::format("{}: {}", name_, cause));
}

void ByteSource::fail(std::uint64_t line, std::string_view cause) const {
  fail(fmt::format("line {}: {}", line, cause));
}

Source open_raw(const std::filesystem::path& path) { return std::make_unique<FileSource>(path); }

}  // namespace kerrata
