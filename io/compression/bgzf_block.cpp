#include "io/compression/bgzf_block.hpp"

#include <isa-l/crc.h>
#include <isa-l/igzip_lib.h>
#include <libdeflate.h>

#include <array>
#include <cassert>
#include <new>

#include "io/alignments/bam_fields.hpp"
#include "io/streams/text_output.hpp"

namespace kerrata {
namespace {

constexpr std::size_t kHeaderBytes = 18;
constexpr std::size_t kTrailerBytes = 8;
constexpr int kLastIsalLevel = 2;
constexpr std::array kLibdeflateLevels = {1, 5, 6, 7, 8, 10, 12};  // from 4 on, as in samtools

// | 01, the last block and a stored one | size: 2 | its complement: 2 | content |
char* put_stored(char* out, std::string_view content) {
  out = put_binary<std::uint16_t>(put_binary(out, '\1'), content.size());
  return put_text(put_binary<std::uint16_t>(out, ~content.size()), content);
}

std::uint8_t* bytes_of(std::string_view text) {
  return reinterpret_cast<std::uint8_t*>(const_cast<char*>(text.data()));
}

}  // namespace

BgzfPacker::BgzfPacker(int level)
    : level_(level), libdeflate_(nullptr, libdeflate_free_compressor) {
  if (level > kLastIsalLevel) {
    libdeflate_.reset(
        libdeflate_alloc_compressor(kLibdeflateLevels.at(level - kLastIsalLevel - 1)));
    if (!libdeflate_) throw std::bad_alloc();
  } else if (level > 0) {
    isal_tables_.resize(ISAL_DEF_LVL2_DEFAULT);
  }
}

void BgzfPacker::pack(std::string_view content, ByteBuffer& block) {
  assert(content.size() <= kBgzfContentBytes);
  block.clear();
  char* const start = block.room_for(kBgzfBlockBytes);
  char* const data = start + kHeaderBytes;
  const std::size_t size = deflate(content, {data, kBgzfBlockBytes - kHeaderBytes - kTrailerBytes});
  char* end = size > 0 ? data + size : put_stored(data, content);
  end = put_binary<std::uint32_t>(end, crc32_gzip_refl(0, bytes_of(content), content.size()));
  end = put_binary<std::uint32_t>(end, content.size());
  put_binary<std::uint16_t>(put_text(start, kBgzfEndMark.substr(0, kHeaderBytes - 2)),
                            end - start - 1);
  block.end_at(end);
}

std::size_t BgzfPacker::deflate(std::string_view content, std::span<char> room) {
  if (level_ == 0) return 0;
  if (!libdeflate_) return deflate_with_isal(content, room);
  return libdeflate_deflate_compress(libdeflate_.get(), content.data(), content.size(), room.data(),
                                     room.size());
}

std::size_t BgzfPacker::deflate_with_isal(std::string_view content, std::span<char> room) {
  isal_zstream stream;
  isal_deflate_stateless_init(&stream);
  stream.level = level_;
  stream.level_buf = isal_tables_.data();
  stream.level_buf_size = isal_tables_.size();
  stream.next_in = bytes_of(content);
  stream.avail_in = content.size();
  stream.next_out = reinterpret_cast<std::uint8_t*>(room.data());
  stream.avail_out = room.size();
  stream.end_of_stream = 1;
  return isal_deflate_stateless(&stream) == COMP_OK ? stream.total_out : 0;
}

}  // namespace kerrata
