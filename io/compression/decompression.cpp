#include "io/compression/decoders.hpp"

namespace kerrata {
namespace {

using namespace std::string_view_literals;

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

using Decoder = Source (*)(Source);

Decoder decoder_for(ByteSource& source) {
  const std::string_view head = source.peek(10);
  if (head.starts_with("\x1f\x8b")) return gzip_decoder;
  if (is_bzip2(head)) return bzip2_decoder;
  if (head.starts_with("\xfd\x37zXZ")) return xz_decoder;
  return is_zstd(head) ? zstd_decoder : nullptr;
}

}  // namespace

bool is_compressed(ByteSource& source) { return decoder_for(source) != nullptr; }

Source decompressed(Source source) {
  constexpr int kMostLayers = 3;  // downloads are sometimes compressed twice
  int layers = 0;
  for (; const Decoder decoder = decoder_for(*source); ++layers) {
    if (layers == kMostLayers) source->fail("compressed too many times over");
    source = decoder(std::move(source));
  }
  return source;
}

}  // namespace kerrata
