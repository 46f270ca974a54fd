// Input from a string, for the tests and fuzzers of the readers.
#pragma once

#include <algorithm>
#include <memory>
#include <string>
#include <utility>

#include "io/streams/byte_source.hpp"

namespace kerrata::test {

class MemorySource : public ByteSource {
 public:
  MemorySource(std::string name, std::string bytes, std::size_t step)
      : ByteSource(std::move(name)), bytes_(std::move(bytes)), step_(step) {}

 private:
  std::size_t produce(char* data, std::size_t most) override {
    const std::size_t count = bytes_.copy(data, std::min(most, step_), used_);
    used_ += count;
    return count;
  }

  std::string bytes_;
  std::size_t step_;
  std::size_t used_ = 0;
};

inline constexpr std::size_t kAtOnce = std::string::npos;

// Gives at most `step` bytes a read, as a slow pipe would.
inline Source source_of(std::string bytes, std::size_t step = kAtOnce, std::string name = "in") {
  return std::make_unique<MemorySource>(std::move(name), std::move(bytes), step);
}

}  // namespace kerrata::test
