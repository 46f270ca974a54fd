#include <bzlib.h>
#include <fmt/core.h>
#include <isa-l/igzip_lib.h>
#include <lzma.h>
#include <zstd_errors.h>

#include "io/compression/codec_step.hpp"
#include "io/streams/input_window.hpp"

namespace kerrata {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view kTooWide =
    "damaged, or made with a window too large to hold; decompress it into a pipe";

// Takes any number of streams end to end, and the zeros with which tapes and archives pad them.
class StreamDecoder : public ByteSource {
 public:
  StreamDecoder(Source compressed, std::string_view format)
      : ByteSource(compressed->name()), input_(std::move(compressed)), format_(format) {}

 protected:
  virtual void begin_stream() {}
  // False once the stream has ended.
  virtual bool decode(CodecStep& step) = 0;
  virtual void end_file() {}

  [[noreturn]] void fail_as(std::string_view fault) const {
    fail(fmt::format("the {} data is {}", format_, fault));
  }

  InputWindow input_;

 private:
  std::size_t produce(char* data, std::size_t most) final {
    for (most = std::min<std::size_t>(most, 1 << 30); in_stream_ || next_stream();) {
      const std::string_view held = input_.fill();
      CodecStep step{held, {data, most}};
      in_stream_ = decode(step);
      input_.consume(held.size() - step.in.size());
      if (step.out.size() < most) return most - step.out.size();
      if (in_stream_ && held.empty()) fail_as("cut short");
    }
    end_file();
    return 0;
  }

  bool next_stream() {
    while (input_.fill().starts_with('\0')) input_.consume(1);
    if (input_.held().empty()) return false;
    begin_stream();
    return true;
  }

  std::string_view format_;
  bool in_stream_ = false;
};

// ISA-L inflates and checks each member. Headers are read here, because they tell BGZF apart:
//
//   | 1F 8B 08 | flags | 6 more | [size:2, extra fields] [name 00] [comment 00] [CRC:2]
//                                          | id:2, "BC" in BGZF | size:2 | data | ...
class GzipDecoder final : public StreamDecoder {
 public:
  explicit GzipDecoder(Source compressed) : StreamDecoder(std::move(compressed), "gzip") {
    isal_inflate_init(&state_);
  }

 private:
  enum Flag : unsigned { kHeaderCrc = 2, kExtra = 4, kName = 8, kComment = 16, kReserved = 0xE0 };

  void begin_stream() override {
    if (next(1) != "\x1f" || next(2) != "\x8b\x08") {
      fail_as("damaged, or is followed by something else");
    }
    const unsigned flags = little_endian(next(7).substr(0, 1));
    if (flags & kReserved) fail_as("damaged");
    bgzf_ = flags & kExtra && has_bgzf_field(next(little_endian(next(2))));
    for (const Flag text : {kName, kComment}) {
      while (flags & text && next(1)[0] != '\0') continue;
    }
    if (flags & kHeaderCrc) next(2);
    isal_inflate_reset(&state_);
    state_.crc_flag = ISAL_GZIP_NO_HDR_VER;
  }

  bool decode(CodecStep& step) override {
    const int status = step.run(state_, isal_inflate);
    if (status == ISAL_INCORRECT_CHECKSUM) fail_as("damaged: wrong checksum");
    if (status != ISAL_DECOMP_OK) fail_as("damaged");
    return state_.block_state != ISAL_BLOCK_FINISH;
  }

  void end_file() override {
    if (bgzf_ && state_.total_out > 0) {
      fail("the BGZF data is cut short: its end-of-file block is missing");
    }
  }

  static bool has_bgzf_field(std::string_view extra) {
    std::size_t at = 0;
    while (at + 4 <= extra.size() && extra.substr(at, 2) != "BC") {
      at += 4 + little_endian(extra.substr(at + 2, 2));
    }
    return at + 4 <= extra.size();
  }

  std::string_view next(std::size_t bytes) {
    const std::string_view held = input_.fill(bytes);
    if (held.size() < bytes) fail_as("cut short");
    input_.consume(bytes);
    return held.substr(0, bytes);
  }

  inflate_state state_;
  bool bgzf_ = false;
};

class Bzip2Decoder final : public StreamDecoder {
 public:
  explicit Bzip2Decoder(Source compressed) : StreamDecoder(std::move(compressed), "bzip2") {}
  ~Bzip2Decoder() override { BZ2_bzDecompressEnd(&stream_); }

 private:
  void begin_stream() override {
    BZ2_bzDecompressEnd(&stream_);
    if (BZ2_bzDecompressInit(&stream_, 0, 0) != BZ_OK) throw std::bad_alloc();
  }

  bool decode(CodecStep& step) override {
    const int status = step.run(stream_, BZ2_bzDecompress);
    if (status < 0) fail_as("damaged");
    return status != BZ_STREAM_END;
  }

  bz_stream stream_{};
};

class XzDecoder final : public StreamDecoder {
 public:
  explicit XzDecoder(Source compressed) : StreamDecoder(std::move(compressed), "xz") {}
  ~XzDecoder() override { lzma_end(&stream_); }

 private:
  void begin_stream() override {
    if (lzma_stream_decoder(&stream_, 100 << 20, 0) != LZMA_OK) throw std::bad_alloc();
  }

  bool decode(CodecStep& step) override {
    const lzma_ret status = step.run(stream_, lzma_code, LZMA_RUN);
    if (status == LZMA_MEMLIMIT_ERROR) fail_as(kTooWide);
    if (status > LZMA_STREAM_END && status != LZMA_BUF_ERROR) fail_as("damaged");
    return status != LZMA_STREAM_END;
  }

  lzma_stream stream_{};
};

class ZstdDecoder final : public StreamDecoder {
 public:
  explicit ZstdDecoder(Source compressed) : StreamDecoder(std::move(compressed), "zstd") {
    if (context_ == nullptr) throw std::bad_alloc();
  }
  ~ZstdDecoder() override { ZSTD_freeDCtx(context_); }

 private:
  bool decode(CodecStep& step) override {
    const std::size_t status = step.run_zstd(context_, ZSTD_decompressStream);
    if (ZSTD_getErrorCode(status) == ZSTD_error_frameParameter_windowTooLarge) fail_as(kTooWide);
    if (ZSTD_isError(status)) fail_as("damaged");
    return status != 0;
  }

  ZSTD_DCtx* context_ = ZSTD_createDCtx();
};

bool is_bzip2(std::string_view head) {
  if (!head.starts_with("BZh") || head.size() < 4 || head[3] < '1' || head[3] > '9') return false;
  head.remove_prefix(4);  // text can begin like that too, so look for a block or the end
  return "1AY&SY"sv.starts_with(head) || "\x17\x72\x45\x38\x50\x90"sv.starts_with(head);
}

bool is_zstd(std::string_view head) {
  const bool skippable =
      head.size() >= 4 && (head[0] & 0xF0) == 0x50 && head.substr(1, 3) == "*M\x18";
  return skippable || head.starts_with("\x28\xb5\x2f\xfd");
}

// Takes `source` only if it is compressed; if not, returns null.
Source decoder_of(Source& source) {
  const std::string_view head = source->peek(10);
  if (head.starts_with("\x1f\x8b")) return std::make_unique<GzipDecoder>(std::move(source));
  if (is_bzip2(head)) return std::make_unique<Bzip2Decoder>(std::move(source));
  if (head.starts_with("\xfd\x37zXZ")) return std::make_unique<XzDecoder>(std::move(source));
  return is_zstd(head) ? std::make_unique<ZstdDecoder>(std::move(source)) : nullptr;
}

}  // namespace

Source decompressed(Source source) {
  constexpr int kMostLayers = 3;  // downloads are sometimes compressed twice
  int layers = 0;
  while (Source decoder = decoder_of(source)) {
    if (++layers > kMostLayers) decoder->fail("compressed too many times over");
    source = std::move(decoder);
  }
  return layers == 0 ? std::move(source) : read_ahead(std::move(source));
}

}  // namespace kerrata
