// A file in memory, for a library that writes only to a path. It is gone however the process ends.
#pragma once

#include <sys/mman.h>
#include <unistd.h>

#include <cerrno>
#include <string>

#include "io/store/raw_file.hpp"
#include "io/streams/byte_buffer.hpp"

namespace kerrata {

class MemoryFile {
 public:
  MemoryFile() : descriptor_(memfd_create("kerrata", MFD_CLOEXEC)) {
    if (descriptor_ < 0) fail_on_file("create", "a file in memory", errno);
  }
  MemoryFile(const MemoryFile&) = delete;
  ~MemoryFile() { close(descriptor_); }

  const std::string& path() const { return path_; }

  void copy_to(ByteSink& out) const {
    const RawFile file(path_, RawFile::Mode::kRead);
    std::string bytes(file.size(), '\0');
    file.read(0, bytes.data(), bytes.size());
    out.write(bytes);
  }

 private:
  int descriptor_;
  std::string path_ = "/proc/self/fd/" + std::to_string(descriptor_);
};

}  // namespace kerrata
