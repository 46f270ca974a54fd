// The reader of an index's manifest.
#include <fmt/core.h>

#include "io/error.hpp"
#include "io/store/checksum.hpp"
#include "pipeline/build/manifest.hpp"
#include "tests/fuzz/require.hpp"

namespace kerrata::test {
namespace {

void fuzz(const std::string& text) {
  Manifest manifest;
  try {
    manifest = parse_manifest(text, "in");
  } catch (const Error&) {
    return;
  }
  require(parse_manifest(format_manifest(manifest), "in") == manifest, "a manifest reads back");
}

}  // namespace
}  // namespace kerrata::test

// The input is tried as it is, and as what follows a correct checksum.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string text(data, data + size);
  kerrata::test::fuzz(text);
  kerrata::test::fuzz(
      fmt::format("{{\n \"checksum\": \"{:016x}\",\n{}", kerrata::checksum_of(text), text));
  return 0;
}
