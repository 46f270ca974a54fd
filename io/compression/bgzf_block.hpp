// One block of BGZF: a gzip member that says how long it is.
//
//   | gzip's header, with a field "BC": 16 | bytes of the block - 1: 2 | deflate | CRC: 4 | size: 4
//   |
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "io/streams/byte_buffer.hpp"

struct libdeflate_compressor;

namespace kerrata {

inline constexpr std::size_t kBgzfBlockBytes = 1 << 16;
inline constexpr std::size_t kBgzfContentBytes = 0xFF00;  // which fit even if they do not shrink
// The empty block that ends a whole file.
inline constexpr std::string_view kBgzfEndMark(
    "\x1F\x8B\x08\x04\0\0\0\0\0\xFF\x06\0BC\x02\0\x1B\0\x03\0\0\0\0\0\0\0\0\0", 28);

// For one thread at a time.
class BgzfPacker {
 public:
  // 0 stores, 1 and 2 are ISA-L's, and 3 to 9 run through libdeflate's, from its fastest.
  // ISA-L does not always give the same bytes for the same content.
  explicit BgzfPacker(int level);

  // Replaces what `block` holds.
  void pack(std::string_view content, ByteBuffer& block);

 private:
  // These return the size, or 0 if `room` is too small.
  std::size_t deflate(std::string_view content, std::span<char> room);
  std::size_t deflate_with_isal(std::string_view content, std::span<char> room);

  int level_;
  std::vector<std::uint8_t> isal_tables_;
  std::unique_ptr<libdeflate_compressor, void (*)(libdeflate_compressor*)> libdeflate_;
};

}  // namespace kerrata
