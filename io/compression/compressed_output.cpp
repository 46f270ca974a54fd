#include "io/compression/compressed_output.hpp"

#include <boost/iostreams/filter/bzip2.hpp>
#include <boost/iostreams/filter/lzma.hpp>
#include <boost/iostreams/filter/zstd.hpp>

#define XXH_INLINE_ALL
#include <xxhash.h>

#include "io/alignments/bam_fields.hpp"
#include "io/compression/bgzf_sink.hpp"
#include "io/reads/letters.hpp"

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

template <class Filter>
class FilterSink : public ByteSink {
 public:
  FilterSink(ByteSink& destination, int level)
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

    ByteSink& destination;
  };

  Filter filter_;
  Device device_;
};

// Boost cannot ask libzstd for a checksum, so its one frame is given one here (RFC 8878, 3.1.1):
//
//   | magic:4 | flags, 0x04 for a checksum | ... blocks ... | low 32 bits of the content's XXH64 |
class ZstdSink : public ByteSink {
 public:
  ZstdSink(Destination& destination, int level) : frame_(destination), filter_(frame_, level) {
    XXH64_reset(&hash_, 0);
  }

  void write(std::string_view bytes) override {
    XXH64_update(&hash_, bytes.data(), bytes.size());
    filter_.write(bytes);
  }
  void finish() override {
    filter_.finish();
    char checksum[4];
    frame_.write(
        {checksum, put_binary(checksum, static_cast<std::uint32_t>(XXH64_digest(&hash_)))});
  }

 private:
  struct FlaggedFrame : ByteSink {
    explicit FlaggedFrame(Destination& to) : destination(to) {}

    void write(std::string_view bytes) override {
      for (; start.size() < 5 && !bytes.empty(); bytes.remove_prefix(1)) {
        start += static_cast<char>(bytes[0] | (start.size() == 4 ? 0x04 : 0));
        if (start.size() == 5) destination.write(start);
      }
      destination.write(bytes);
    }

    Destination& destination;
    std::string start;
  };

  FlaggedFrame frame_;
  FilterSink<streams::zstd_compressor> filter_;
  XXH64_state_t hash_;
};

}  // namespace

Endings::Endings(std::string_view name) {
  const auto take_ending = [&name] {
    const std::size_t dot = std::min(name.rfind('.'), name.size());
    std::string ending(name.substr(dot));
    name = name.substr(0, dot);
    for (char& letter : ending) letter = upper_case(letter);
    return ending;
  };
  format = take_ending();
  if (is_among(format, ".GZ .BGZ .BZ2 .XZ .ZST"))
    compression = std::exchange(format, take_ending());
}

std::unique_ptr<ByteSink> open_by_extension(Destination& destination, std::string_view name,
                                            Compression compression) {
  const int level = std::max(compression.level, 1);
  const std::string ending = Endings(name).compression;
  if (ending.ends_with("GZ")) return std::make_unique<BgzfSink>(destination, compression);
  if (ending == ".BZ2") {
    return std::make_unique<FilterSink<streams::bzip2_compressor>>(destination, level);
  }
  if (ending == ".XZ") {
    return std::make_unique<FilterSink<streams::lzma_compressor>>(destination, level);
  }
  if (ending == ".ZST") return std::make_unique<ZstdSink>(destination, level);
  return std::make_unique<PlainSink>(destination);
}

}  // namespace kerrata
