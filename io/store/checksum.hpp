// XXH3, the checksum of every index file.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string_view>

namespace kerrata {

std::uint64_t checksum_of(std::string_view bytes);
// 128 bits: enough to take equal hashes for equal strings.
std::array<std::uint64_t, 2> wide_hash_of(std::string_view bytes);

// The checksum of bytes that come in pieces.
class Checksum {
 public:
  Checksum();
  ~Checksum();

  void add(const void* data, std::size_t bytes);
  std::uint64_t value() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace kerrata
