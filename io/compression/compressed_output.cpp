#include "io/compression/compressed_output.hpp"

#include <fmt/core.h>
#include <htslib/bgzf.h>

#include <boost/iostreams/filter/bzip2.hpp>
#include <boost/iostreams/filter/lzma.hpp>
#include <boost/iostreams/filter/zstd.hpp>

#include "io/compression/htslib_output.hpp"

namespace kerrata {
namespace {

namespace streams = boost::iostreams;

class PlainSink : public ByteSink {
 public:
  explicit PlainSink(Destination& destination) : destination_(destination) {}
  void write(std::string_view bytes) override { destination_.write(bytes); }

 private:
  Destination& destination_;
};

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

template <class Filter>
class FilterSink : public ByteSink {
 public:
  FilterSink(Destination& destination, int level)
      : filter_(level, kBufferBytes), device_{destination} {}

  void write(std::string_view bytes) override {
    filter_.write(device_, bytes.data(), bytes.size());
  }
  void finish() override {
    write("");  // a filter that was never written to would not end its stream
    filter_.close(device_, std::ios::out);
  }

 private:
  static constexpr std::streamsize kBufferBytes = 1 << 17;

  struct Device {
    using char_type = char;
    using category = streams::sink_tag;

    std::streamsize write(const char* data, std::streamsize size) {
      destination.write(std::string_view(data, size));
      return size;
    }

    Destination& destination;
  };

  Filter filter_;
  Device device_;
};

}  // namespace

std::unique_ptr<ByteSink> open_bgzf(Destination& destination, Compression compression) {
  return std::make_unique<BgzfSink>(destination, compression);
}

std::unique_ptr<ByteSink> open_by_extension(Destination& destination, std::string_view name,
                                            Compression compression) {
  const int level = std::max(compression.level, 1);
  if (name.ends_with(".gz") || name.ends_with(".bgz")) return open_bgzf(destination, compression);
  if (name.ends_with(".bz2")) {
    return std::make_unique<FilterSink<streams::bzip2_compressor>>(destination, level);
  }
  if (name.ends_with(".xz")) {
    return std::make_unique<FilterSink<streams::lzma_compressor>>(destination, level);
  }
  if (name.ends_with(".zst")) {
    return std::make_unique<FilterSink<streams::zstd_compressor>>(destination, level);
  }
  return std::make_unique<PlainSink>(destination);
}

}  // namespace kerrata
