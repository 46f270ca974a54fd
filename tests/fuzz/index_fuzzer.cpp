// The opening of an index: the stored ones of format 2, with a file or their manifest changed.
//
// No index is searched. A search trusts what the checksums vouch for.
#include <fmt/core.h>
#include <unistd.h>

#include <fstream>
#include <iterator>

#include "pipeline/index.hpp"
#include "tests/fuzz/require.hpp"

namespace kerrata::test {
namespace {

namespace fs = std::filesystem;

// The fuzzer's bytes, and then zeros.
struct Choices {
  std::string_view bytes;

  std::uint64_t number(std::size_t size) {
    std::uint64_t value = 0;
    for (; size > 0 && !bytes.empty(); --size, bytes.remove_prefix(1))
      value = value << 8 | static_cast<std::uint8_t>(bytes[0]);
    return value;
  }
  // `items` must not be empty.
  auto among(auto& items) { return std::next(std::begin(items), number(1) % std::size(items)); }
};

struct Copies {
  Copies() {
    const fs::path tests = fs::path(__FILE__).parent_path().parent_path();
    fs::copy(tests / "pipeline/format_2", path, fs::copy_options::recursive);
  }
  ~Copies() { remove_all(path); }

  const fs::path path = fs::temp_directory_path() / fmt::format("kerrata-fuzz-{}", getpid());
};

// Whether the index opens while the file holds what change(bytes) makes of it.
bool opens_with(const fs::path& file, const auto& change) {
  std::ifstream stream(file);
  const std::string original(std::istreambuf_iterator<char>(stream), {});
  std::ofstream(file) << change(original);
  bool opened = true;
  try {
    const Index index = open_index(file.parent_path());
    index.stages.verify();
    require(Plan::from(index.plan.named()).named() == index.plan.named(), "a plan reads back");
  } catch (const Error&) {
    opened = false;
  }
  std::ofstream(file) << original;
  return opened;
}

void damage_a_file(const fs::path& directory, const Manifest& manifest, Choices choices) {
  std::vector<std::string> names = {std::string(kManifestName)};
  for (const StageRecord& stage : manifest.stages) {
    for (const FileRecord& file : stage.files)
      names.push_back(stage_file_name(stage.name, file.part));
  }
  bool same = false;
  const bool opened = opens_with(directory / *choices.among(names), [&](const std::string& bytes) {
    const std::size_t at = choices.number(2) % (bytes.size() + 1);
    const std::size_t removed = choices.number(1);
    std::string changed = bytes;
    changed.replace(at, removed == 255 ? bytes.size() : removed, choices.bytes);
    same = changed == bytes;
    return changed;
  });
  require(opened == same, "a small index opens just if no byte has changed");
}

void change_value(NamedValues& values, Choices& choices) {
  if (values.empty()) return;
  const auto value = choices.among(values);
  if (const std::size_t size = choices.number(1) % 9; size > 0) {
    value->second = choices.number(size);
  } else {
    values.erase(value);
  }
}

void change_record(Manifest& manifest, Choices& choices) {
  const auto stage = choices.among(manifest.stages);
  switch (choices.number(1) % 6) {
    case 0:
      return change_value(manifest.plan, choices);
    case 1:
      return change_value(stage->facts, choices);
    case 2:
      return std::iter_swap(stage, choices.among(manifest.stages));
    case 3:
      manifest.stages.erase(stage);
      return;
    case 4:
      if (!stage->files.empty()) stage->files.erase(choices.among(stage->files));
      return;
    default:
      if (!stage->files.empty()) stage->files.push_back(*choices.among(stage->files));
  }
}

// The manifest's own checksum stays right, so this reaches the code behind that check.
void rewrite_manifest(const fs::path& directory, Manifest manifest, Choices choices) {
  while (!choices.bytes.empty() && !manifest.stages.empty()) change_record(manifest, choices);
  opens_with(directory / kManifestName, [&](const auto&) { return format_manifest(manifest); });
}

void fuzz(Choices choices) {
  static const Copies copies;
  constexpr const char* kNames[] = {"dna.idx", "protein.idx", "bytes.idx", "shards.idx"};
  const fs::path directory = copies.path / *choices.among(kNames);
  const Manifest manifest = read_manifest(directory / kManifestName);
  if (choices.number(1) % 2 == 0) return damage_a_file(directory, manifest, choices);
  rewrite_manifest(directory, manifest, choices);
}

}  // namespace
}  // namespace kerrata::test

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  kerrata::test::fuzz({{reinterpret_cast<const char*>(data), size}});
  return 0;
}
