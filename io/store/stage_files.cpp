#include "io/store/stage_files.hpp"

#include <fmt/core.h>

#include <mutex>
#include <optional>
#include <utility>

#include "io/store/raw_file.hpp"

namespace kerrata {

std::uint64_t StageRecord::bytes() const {
  std::uint64_t total = 0;
  for (const FileRecord& file : files) total += file.bytes;
  return total;
}

std::string stage_file_name(std::string_view stage, std::string_view part) {
  return fmt::format("{}.{}", stage, part);
}

struct StageWriter::State {
  std::filesystem::path directory;
  StageRecord record;
  std::map<std::string, OutputFile, std::less<>> parts;

  std::filesystem::path path(std::string_view part) const {
    return directory / stage_file_name(record.name, part);
  }
  std::filesystem::path temporary_path(std::string_view part) const { return path(part) += ".tmp"; }
};

StageWriter::StageWriter(const std::filesystem::path& directory, std::string_view stage)
    : state_(new State{directory, {std::string(stage), {}, {}}, {}}) {}

StageWriter::~StageWriter() {
  std::error_code ignored;
  for (const auto& [part, file] : state_->parts) remove(state_->temporary_path(part), ignored);
}

OutputFile& StageWriter::file(std::string_view part) {
  if (const auto found = state_->parts.find(part); found != state_->parts.end()) {
    return found->second;
  }
  return state_->parts.try_emplace(std::string(part), state_->temporary_path(part)).first->second;
}

Settings& StageWriter::facts() { return state_->record.facts; }

StageRecord StageWriter::commit(bool sync) {
  constexpr char kZeros[kFilePadding] = {};
  for (auto& [part, file] : state_->parts) {
    file.write(kZeros, sizeof kZeros);
    state_->record.files.push_back({part, file.size(), file.finish(sync)});
  }
  for (const auto& [part, file] : state_->parts) {
    rename_file(state_->temporary_path(part), state_->path(part));
  }
  state_->parts.clear();
  if (sync) sync_directory(state_->directory);
  return state_->record;
}

struct StageReader::State {
  struct Part {
    std::shared_ptr<RawFile> file;
    std::optional<Mapping> mapping;
  };

  StageRecord record;
  Paging paging;
  std::map<std::string, Part, std::less<>> parts;
  std::mutex mutex;

  Part& part(std::string_view name) {
    const auto found = parts.find(name);
    if (found != parts.end()) return found->second;
    throw Error("the index has no file " + stage_file_name(record.name, name));
  }
};

StageReader::StageReader(const std::filesystem::path& directory, StageRecord record, Paging paging)
    : state_(new State{std::move(record), paging, {}, {}}) {
  for (const FileRecord& expected : state_->record.files) {
    auto file = std::make_shared<RawFile>(
        directory / stage_file_name(state_->record.name, expected.part), RawFile::Mode::kRead);
    if (file->size() != expected.bytes) {
      throw Error(fmt::format("{} is damaged: it has {} bytes and should have {}", file->name(),
                              file->size(), expected.bytes));
    }
    state_->parts[expected.part].file = std::move(file);
  }
}

StageReader::StageReader(StageReader&&) noexcept = default;
StageReader::~StageReader() = default;

std::span<const std::byte> StageReader::map(std::string_view part) const {
  State::Part& found = state_->part(part);
  const std::lock_guard lock(state_->mutex);
  if (!found.mapping) found.mapping.emplace(*found.file, state_->paging);
  return {found.mapping->data(), bytes(part)};
}

InputFile StageReader::open(std::string_view part) const {
  return InputFile(state_->part(part).file);
}

std::uint64_t StageReader::bytes(std::string_view part) const {
  return state_->part(part).file->size() - kFilePadding;
}

const StageRecord& StageReader::record() const { return state_->record; }

void StageReader::verify() const {
  for (const FileRecord& expected : state_->record.files) {
    if (open(expected.part).checksum() == expected.checksum) continue;
    throw Error(state_->part(expected.part).file->name() + " is damaged: its checksum is wrong");
  }
}

void StageSet::add(const std::filesystem::path& directory, StageRecord record, Paging paging) {
  const std::string name = record.name;
  stages_.erase(name);
  stages_.try_emplace(name, directory, std::move(record), paging);
}

const StageReader& StageSet::operator[](std::string_view stage) const {
  const auto found = stages_.find(stage);
  if (found == stages_.end()) throw Error(fmt::format("the index has no {} stage", stage));
  return found->second;
}

std::uint64_t StageSet::bytes() const {
  std::uint64_t total = 0;
  for (const auto& [name, stage] : stages_) total += stage.record().bytes();
  return total;
}

void StageSet::verify() const {
  for (const auto& [name, stage] : stages_) stage.verify();
}

}  // namespace kerrata
