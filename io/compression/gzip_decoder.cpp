// ISA-L inflates and checks each member. Headers are read here, because they tell BGZF apart:
//
//   | 1F 8B 08 | flags | 6 more | [size:2, extra fields] [name 00] [comment 00] [CRC:2]
//                                          | id:2, "BC" in BGZF | size:2 | data | ...
#include <isa-l/igzip_lib.h>

#include <algorithm>

#include "io/compression/decoders.hpp"
#include "io/streams/input_window.hpp"

namespace kerrata {
namespace {

class GzipDecoder final : public ByteSource {
 public:
  explicit GzipDecoder(Source compressed) : ByteSource(compressed), input_(std::move(compressed)) {
    isal_inflate_init(&state_);
    bam_ = peek(4) == "BAM\1";
  }

 private:
  enum Flag : unsigned { kHeaderCrc = 2, kExtra = 4, kName = 8, kComment = 16, kReserved = 0xE0 };

  std::size_t produce(char* data, std::size_t most) override {
    while (in_member_ || begin_member()) {
      if (const std::size_t bytes = inflate(data, most); bytes > 0) return bytes;
    }
    if (!bgzf_ || state_.total_out == 0) return 0;
    // Sequencers write FASTQ without the empty block that ends BGZF. Nothing writes BAM so.
    if (bam_) fail("the BGZF data is cut short: its end-of-file block is missing");
    warn(
        "the BGZF end-of-file block is missing; some sequencers leave it out, but the file may "
        "have been cut short");
    return 0;
  }

  std::size_t inflate(char* data, std::size_t most) {
    const std::string_view held = input_.fill();
    const std::uint32_t room = std::min<std::size_t>(most, 1 << 30);
    state_.next_in = reinterpret_cast<std::uint8_t*>(const_cast<char*>(held.data()));
    state_.avail_in = held.size();
    state_.next_out = reinterpret_cast<std::uint8_t*>(data);
    state_.avail_out = room;
    const int status = isal_inflate(&state_);
    if (status == ISAL_INCORRECT_CHECKSUM) fail("the gzip data is damaged: wrong checksum");
    if (status != ISAL_DECOMP_OK) fail("the gzip data is damaged");
    input_.consume(held.size() - state_.avail_in);
    const std::size_t bytes = room - state_.avail_out;
    in_member_ = state_.block_state != ISAL_BLOCK_FINISH;
    if (in_member_ && held.empty() && bytes == 0) fail_cut();
    return bytes;
  }

  bool begin_member() {
    while (input_.fill().starts_with('\0')) input_.consume(1);  // tapes and archives pad with zeros
    if (input_.held().empty()) return false;
    if (next(1) != "\x1f" || next(2) != "\x8b\x08") {
      fail("the gzip data is damaged, or is followed by something else");
    }
    const unsigned flags = little_endian(next(7).substr(0, 1));
    if (flags & kReserved) fail("the gzip data is damaged");
    bgzf_ = flags & kExtra && has_bgzf_field(next(little_endian(next(2))));
    for (const Flag text : {kName, kComment}) {
      while (flags & text && next(1)[0] != '\0') continue;
    }
    if (flags & kHeaderCrc) next(2);
    isal_inflate_reset(&state_);
    state_.crc_flag = ISAL_GZIP_NO_HDR_VER;
    in_member_ = true;
    return true;
  }

  static bool has_bgzf_field(std::string_view extra) {
    for (std::size_t at = 0; at + 4 <= extra.size();
         at += 4 + little_endian(extra.substr(at + 2, 2))) {
      if (extra.substr(at, 2) == "BC") return true;
    }
    return false;
  }

  std::string_view next(std::size_t bytes) {
    const std::string_view held = input_.fill(bytes);
    if (held.size() < bytes) fail_cut();
    input_.consume(bytes);
    return held.substr(0, bytes);
  }

  [[noreturn]] void fail_cut() const { fail("the gzip data is cut short"); }

  InputWindow input_;
  inflate_state state_;
  bool in_member_ = false;
  bool bgzf_ = false;
  bool bam_ = false;
};

}  // namespace

Source gzip_decoder(Source compressed) {
  return std::make_unique<GzipDecoder>(std::move(compressed));
}

}  // namespace kerrata
