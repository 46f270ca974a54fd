#include "pipeline/build/manifest.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <nlohmann/json.hpp>

#include "io/store/checksum.hpp"
#include "io/store/raw_file.hpp"

namespace kerrata {
namespace {

using Json = nlohmann::json;

constexpr std::string_view kFormatName = "kerrata index";
constexpr std::uint64_t kMostBytes = 4 << 20;

struct Malformed {
  const char* reason;
};

void require(bool condition, const char* reason) {
  if (!condition) throw Malformed{reason};
}

std::string checksum_lines(std::string_view rest) {
  return fmt::format("{{\n \"checksum\": \"{:016x}\",\n", checksum_of(rest));
}

Json to_json(const StageRecord& stage) {
  Json files = Json::array();
  for (const FileRecord& file : stage.files) {
    files.push_back({{"part", file.part},
                     {"bytes", file.bytes},
                     {"checksum", fmt::format("{:016x}", file.checksum)}});
  }
  return {{"name", stage.name}, {"facts", stage.facts}, {"files", files}};
}

std::uint64_t number_from(const Json& json) {
  require(json.is_number_unsigned(), "a value is not a whole number");
  return json.get<std::uint64_t>();
}

// These become file names, so they must not lead out of the directory.
std::string name_from(const Json& json) {
  const std::string& name = json.get_ref<const std::string&>();
  require(
      !name.empty() &&
          name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_.") == std::string::npos &&
          name[0] != '.',
      "a name has a forbidden character");
  return name;
}

NamedValues values_from(const Json& json) {
  NamedValues values;
  for (const auto& [name, value] : json.get_ref<const Json::object_t&>()) {
    values[name] = number_from(value);
  }
  return values;
}

FileRecord file_from(const Json& json) {
  FileRecord file{name_from(json.at("part")), number_from(json.at("bytes")), 0};
  require(file.bytes >= kFilePadding, "a file is smaller than its padding");
  const std::string_view digits = json.at("checksum").get_ref<const std::string&>();
  require(digits.size() == 16 &&
              std::from_chars(digits.begin(), digits.end(), file.checksum, 16).ptr == digits.end(),
          "a checksum is not 16 hexadecimal digits");
  return file;
}

Manifest manifest_from(const Json& json) {
  Manifest manifest{values_from(json.at("plan")), {}};
  for (const Json& entry : json.at("stages").get_ref<const Json::array_t&>()) {
    StageRecord stage{name_from(entry.at("name")), {}, values_from(entry.at("facts"))};
    for (const Json& file : entry.at("files").get_ref<const Json::array_t&>()) {
      stage.files.push_back(file_from(file));
    }
    require(manifest.find(stage.name) == nullptr, "a stage is listed twice");
    manifest.stages.push_back(std::move(stage));
  }
  require(!manifest.stages.empty() && manifest.stages[0].name == "text", "it lists no text");
  return manifest;
}

}  // namespace

const StageRecord* Manifest::find(std::string_view stage) const {
  const auto found = std::find_if(stages.begin(), stages.end(),
                                  [&](const StageRecord& record) { return record.name == stage; });
  return found == stages.end() ? nullptr : &*found;
}

std::vector<StageRecord> Manifest::records_of(const std::string& name) const {
  std::vector<StageRecord> records;
  for (const StageRecord& stage : stages) {
    if (stage.name == name || stage.name.starts_with(name + '.')) records.push_back(stage);
  }
  return records;
}

std::uint64_t Manifest::bytes() const {
  std::uint64_t total = format_manifest(*this).size();
  for (const StageRecord& stage : stages) total += stage.bytes();
  return total;
}

std::string format_manifest(const Manifest& manifest) {
  Json stages = Json::array();
  for (const StageRecord& stage : manifest.stages) stages.push_back(to_json(stage));
  const Json json = {{"format", kFormatName},
                     {"version", manifest.version},
                     {"plan", manifest.plan},
                     {"stages", stages}};
  const std::string rest = json.dump(1).substr(std::string_view("{\n").size()) + '\n';
  return checksum_lines(rest) + rest;
}

Manifest parse_manifest(std::string_view text, const std::string& name) {
  try {
    require(text.size() <= kMostBytes, "it is too large");
    const Json json = Json::parse(text, nullptr, /*allow_exceptions=*/false);
    require(json.is_object(), "it is not whole JSON");
    require(json.at("format").get_ref<const std::string&>() == kFormatName, "it is not kerrata's");
    // Before the checksum, which a later version may compute in another way.
    const std::uint64_t version = number_from(json.at("version"));
    if (version > kFormatVersion) {
      throw Error(
          fmt::format("{} is too new: it has format version {} and this kerrata reads up to "
                      "version {}; use a newer kerrata, or rebuild the index",
                      name, version, kFormatVersion));
    }
    const std::size_t head = std::min(text.size(), checksum_lines("").size());
    Manifest manifest = manifest_from(json);
    manifest.version = version;
    require(text.substr(0, head) == checksum_lines(text.substr(head)), "its checksum is wrong");
    return manifest;
  } catch (const Malformed& flaw) {
    throw Error(fmt::format("{} is damaged: {}", name, flaw.reason));
  } catch (const Json::exception&) {
    throw Error(name + " is damaged: a value is missing or of the wrong kind");
  }
}

Manifest read_manifest(const std::filesystem::path& path) {
  const InputFile file(path);
  std::string text(std::min(file.size(), kMostBytes + 1), ' ');
  file.read(0, text.data(), text.size());
  return parse_manifest(text, path);
}

void write_manifest(const Manifest& manifest, const std::filesystem::path& path) {
  const std::filesystem::path draft = path.string() + ".tmp";
  OutputFile file(draft);
  file.put_all(format_manifest(manifest));
  file.finish();
  rename_file(draft, path);
  sync_directory(path.parent_path());
}

}  // namespace kerrata
