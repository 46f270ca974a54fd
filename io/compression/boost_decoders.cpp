// bzip2, xz and zstd. Boost's codecs are driven directly: its streams can take a cut for the end.
#include <fmt/core.h>

#include <boost/iostreams/filter/bzip2.hpp>
#include <boost/iostreams/filter/lzma.hpp>
#include <boost/iostreams/filter/zstd.hpp>

#include "io/compression/decoders.hpp"
#include "io/streams/input_window.hpp"

namespace kerrata {
namespace {

using namespace std::string_view_literals;

// The zstd codec does not tell whether it stands between two frames. So once the input is used up,
// it is given a tiny whole frame, which yields kProbeText only if it does.
constexpr std::string_view kProbeText = "end";
constexpr std::string_view kZstdProbe =
    "\x28\xb5\x2f\xfd\x24\x03\x19\x00\x00\x65\x6e\x64\x62\x09\xe7\x5e"sv;

// Whether the codec stood between two streams, and found no start of another.
bool is_no_stream(const std::ios_base::failure& error) {
  if (const auto* bzip2 = dynamic_cast<const boost::iostreams::bzip2_error*>(&error)) {
    return bzip2->error() == boost::iostreams::bzip2::data_error_magic;
  }
  return std::string_view(error.what()).find("Unknown frame descriptor") != std::string_view::npos;
}

template <class Codec>
class BoostDecoder : public ByteSource {
 public:
  // With no `probe`, the codec itself must throw if it is flushed inside a stream.
  BoostDecoder(Source compressed, std::string_view format, std::string_view probe)
      : ByteSource(compressed), input_(std::move(compressed)), format_(format), probe_(probe) {}

 private:
  struct Step {
    std::size_t consumed;
    std::size_t produced;
    bool more;
  };

  std::size_t produce(char* data, std::size_t most) override {
    for (std::string_view held = input_.fill(); !held.empty(); held = input_.fill()) {
      // Zeros that may be padding go in singly, so that a codec that refuses one loses no output.
      const std::size_t before_zeros = held.find_last_not_of('\0') + 1;
      const Step step =
          run(held.substr(0, std::max<std::size_t>(before_zeros, 1)), data, most, false, "damaged");
      input_.consume(step.consumed);
      if (step.produced > 0) return step.produced;
    }
    if (finished_) return 0;
    return probe_.empty() ? flush(data, most) : drain_and_probe(data, most);
  }

  std::size_t flush(char* data, std::size_t most) {
    while (!finished_) {
      const Step step = run("", data, most, true, "cut short");
      finished_ = !step.more;
      if (step.produced > 0) return step.produced;
    }
    return 0;
  }

  std::size_t drain_and_probe(char* data, std::size_t most) {
    if (const Step step = run("", data, most, false, "damaged"); step.produced > 0) {
      return step.produced;
    }
    char text[64];
    // In two parts: libzstd 1.5 decodes a frame that it is handed whole even inside a cut header.
    run(probe_.substr(0, 1), text, sizeof text, false, "cut short");
    const Step step = run(probe_.substr(1), text, sizeof text, false, "cut short");
    if (std::string_view(text, step.produced) != kProbeText) fail_as("cut short");
    return 0;
  }

  Step run(std::string_view input, char* data, std::size_t most, bool last,
           std::string_view fault) {
    const char* in = input.data();
    char* out = data;
    try {
      const bool more = codec_.filter().filter(in, in + input.size(), out, data + most, last);
      return {static_cast<std::size_t>(in - input.data()), static_cast<std::size_t>(out - data),
              more};
    } catch (const boost::iostreams::lzma_error& error) {
      constexpr int kMemoryLimitError = 6;  // liblzma's code, which Boost does not name
      fail_as(error.error() == kMemoryLimitError ? kTooWide : fault);
    } catch (const std::ios_base::failure& error) {
      if (input == "\0"sv && is_no_stream(error)) return skip_padding();
      const bool wide = std::string_view(error.what()).find("too much memory") != fault.npos;
      fail_as(wide ? kTooWide : fault);
    }
  }

  // Tapes and archives pad a file with zeros. xz has its own rule for that.
  Step skip_padding() {
    for (; input_.fill().starts_with('\0'); input_.consume(1)) continue;
    if (!input_.held().empty()) fail_as("damaged");
    finished_ = true;
    return {0, 0, false};
  }

  [[noreturn]] void fail_as(std::string_view fault) const {
    fail(fmt::format("the {} data is {}", format_, fault));
  }

  static constexpr std::string_view kTooWide =
      "damaged, or made with a window too large to hold; decompress it into a pipe";

  InputWindow input_;
  Codec codec_;
  std::string_view format_;
  std::string_view probe_;
  bool finished_ = false;
};

}  // namespace

Source bzip2_decoder(Source compressed) {
  using Decoder = BoostDecoder<boost::iostreams::bzip2_decompressor>;
  return std::make_unique<Decoder>(std::move(compressed), "bzip2", "");
}

Source xz_decoder(Source compressed) {
  using Decoder = BoostDecoder<boost::iostreams::lzma_decompressor>;
  return std::make_unique<Decoder>(std::move(compressed), "xz", "");
}

Source zstd_decoder(Source compressed) {
  using Decoder = BoostDecoder<boost::iostreams::zstd_decompressor>;
  return std::make_unique<Decoder>(std::move(compressed), "zstd", kZstdProbe);
}

}  // namespace kerrata
