#include "io/compression/compressed_output.hpp"

#include <bzlib.h>
#include <fmt/core.h>
#include <htslib/bgzf.h>
#include <lzma.h>

#include <functional>

#include "io/compression/codec_step.hpp"
#include "io/compression/htslib_output.hpp"

namespace kerrata {
namespace {

class BgzfSink : public ByteSink {
 public:
  BgzfSink(Destination& destination, Compression compression)
      : output_(destination, fmt::format("wz{}", compression.level).c_str()) {
    if (compression.threads > 1) output_.check(bgzf_mt(blocks(), compression.threads, 256));
  }

  void write(std::string_view bytes) override {
    output_.check(bgzf_write(blocks(), bytes.data(), bytes.size()));
  }
  void finish() override { output_.close(); }

 private:
  BGZF* blocks() const { return output_.file()->fp.bgzf; }

  HtslibOutput output_;
};

// Takes a step; false once a `last` one has ended the stream.
using Codec = std::function<bool(CodecStep& step, bool last)>;

// With sound settings, the libraries fail only for want of memory.
void require_memory(bool succeeded) {
  if (!succeeded) throw std::bad_alloc();
}

Codec bzip2_codec(int level) {
  const std::shared_ptr<bz_stream> stream(new bz_stream{},
                                          [](auto* it) { BZ2_bzCompressEnd(it), delete it; });
  require_memory(BZ2_bzCompressInit(stream.get(), level, 0, 0) == BZ_OK);
  return [stream](CodecStep& step, bool last) {
    const int status = step.run(*stream, BZ2_bzCompress, last ? BZ_FINISH : BZ_RUN);
    require_memory(status >= 0);
    return status != BZ_STREAM_END;
  };
}

Codec xz_codec(int level) {
  const std::shared_ptr<lzma_stream> stream(new lzma_stream{},
                                            [](auto* it) { lzma_end(it), delete it; });
  require_memory(lzma_easy_encoder(stream.get(), level, LZMA_CHECK_CRC32) == LZMA_OK);
  return [stream](CodecStep& step, bool last) {
    const lzma_ret status = step.run(*stream, lzma_code, last ? LZMA_FINISH : LZMA_RUN);
    require_memory(status <= LZMA_STREAM_END);
    return status != LZMA_STREAM_END;
  };
}

Codec zstd_codec(int level) {
  const std::shared_ptr<ZSTD_CCtx> context(ZSTD_createCCtx(), ZSTD_freeCCtx);
  require_memory(context != nullptr);
  ZSTD_CCtx_setParameter(context.get(), ZSTD_c_compressionLevel, level);
  return [context](CodecStep& step, bool last) {
    const auto status =
        step.run_zstd(context.get(), ZSTD_compressStream2, last ? ZSTD_e_end : ZSTD_e_continue);
    require_memory(!ZSTD_isError(status));
    return status != 0;
  };
}

// With no codec, bytes pass as they are.
class CodecSink : public ByteSink {
 public:
  CodecSink(Destination& destination, Codec codec)
      : destination_(destination), codec_(std::move(codec)) {}

  void write(std::string_view bytes) override {
    if (!codec_) return destination_.write(bytes);
    while (!bytes.empty()) pass_on(bytes, false);
  }
  void finish() override {
    for (std::string_view none; codec_ && pass_on(none, true);) continue;
  }

 private:
  bool pass_on(std::string_view& bytes, bool last) {
    char block[1 << 16];
    CodecStep step{bytes, block};
    const bool more = codec_(step, last);
    destination_.write({block, sizeof block - step.out.size()});
    bytes = step.in;
    return more;
  }

  Destination& destination_;
  Codec codec_;
};

}  // namespace

std::unique_ptr<ByteSink> open_bgzf(Destination& destination, Compression compression) {
  return std::make_unique<BgzfSink>(destination, compression);
}

std::unique_ptr<ByteSink> open_by_extension(Destination& destination, std::string_view name,
                                            Compression compression) {
  const int level = std::max(compression.level, 1);
  if (name.ends_with(".gz") || name.ends_with(".bgz")) return open_bgzf(destination, compression);
  Codec codec;
  if (name.ends_with(".bz2")) codec = bzip2_codec(level);
  if (name.ends_with(".xz")) codec = xz_codec(level);
  if (name.ends_with(".zst")) codec = zstd_codec(level);
  return std::make_unique<CodecSink>(destination, std::move(codec));
}

}  // namespace kerrata
