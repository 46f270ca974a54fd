// The list of an index's stages and files. docs/index-format.md describes its text.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "io/store/stage_files.hpp"

namespace kerrata {

inline constexpr std::uint64_t kFormatVersion = 2;
inline constexpr std::string_view kManifestName = "manifest.json";
// Where a build works. Once this folder has a manifest, it holds the index that readers should use.
inline constexpr std::string_view kWorkFolderName = "kerrata-unfinished";
// Where the jobs of a split build leave their shares.
inline constexpr std::string_view kSharesFolderName = "kerrata-shares";

struct Manifest {
  NamedValues plan;
  std::vector<StageRecord> stages;  // the text first
  std::uint64_t version = kFormatVersion;

  bool operator==(const Manifest&) const = default;
  // Null if the stage is absent.
  const StageRecord* find(std::string_view stage) const;
  // The stage of that name, or all stages of the shard of that name.
  std::vector<StageRecord> records_of(const std::string& name) const;
  // The size of the whole index, this manifest included.
  std::uint64_t bytes() const;
};

std::string format_manifest(const Manifest& manifest);
// Takes any bytes. Throws Error, which begins with `name`, if they are damaged or too new.
Manifest parse_manifest(std::string_view text, const std::string& name);

Manifest read_manifest(const std::filesystem::path& path);
// Writes, syncs and renames.
void write_manifest(const Manifest& manifest, const std::filesystem::path& path);

}  // namespace kerrata
