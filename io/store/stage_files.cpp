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

struct StageWriter::State {
  struct Part {
    explicit Part(std::shared_ptr<RawFile> opened) : file(std::move(opened)), writer(file, true) {}

    std::shared_ptr<RawFile> file;
    OutputFile writer;
  };

  std::filesystem::path directory;
  Storage storage;
  StageRecord record;
  std::map<std::string, Part, std::less<>> parts;

  std::filesystem::path path(std::string_view part) const {
    return directory / stage_file_name(record.name, part);
  }
  std::filesystem::path temporary_path(std::string_view part) const { return path(part) += ".tmp"; }

  void seal(bool sync) {
    constexpr char kZeros[kFilePadding] = {};
    for (auto& [name, part] : parts) {
      part.writer.write(kZeros, sizeof kZeros);
      record.files.push_back({name, part.writer.size(), part.writer.finish(sync)});
    }
  }
};

StageWriter::StageWriter(const std::filesystem::path& directory, std::string_view stage,
                         Storage storage)
    : state_(new State{directory, storage, {std::string(stage), {}, {}}, {}}) {}

StageWriter::~StageWriter() {
  if (state_->storage == Storage::kScratch) return;
  std::error_code ignored;
  for (const auto& [name, part] : state_->parts) remove(state_->temporary_path(name), ignored);
}

OutputFile& StageWriter::file(std::string_view part) {
  auto found = state_->parts.find(part);
  if (found == state_->parts.end()) {
    auto file =
        state_->storage == Storage::kScratch
            ? std::make_shared<RawFile>(state_->directory, RawFile::Mode::kScratch)
            : std::make_shared<RawFile>(state_->temporary_path(part), RawFile::Mode::kCreate);
    found = state_->parts.try_emplace(std::string(part), std::move(file)).first;
  }
  return found->second.writer;
}

NamedValues& StageWriter::facts() { return state_->record.facts; }

StageRecord StageWriter::commit(bool sync) {
  state_->seal(sync);
  for (const auto& [name, part] : state_->parts) {
    rename_file(state_->temporary_path(name), state_->path(name));
  }
  state_->parts.clear();
  if (sync) sync_directory(state_->directory);
  return state_->record;
}

StageReader StageWriter::read_back() {
  state_->seal(false);
  std::unique_ptr<StageReader::State> reader(
      new StageReader::State{state_->record, Paging::kHuge, {}, {}});
  for (const auto& [name, part] : state_->parts) reader->parts[name].file = part.file;
  state_->parts.clear();
  return StageReader(std::move(reader));
}

StageReader::StageReader(std::unique_ptr<State> state) : state_(std::move(state)) {}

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

void StageReader::verify(std::uint64_t most_bytes) const {
  for (const FileRecord& expected : state_->record.files) {
    if (expected.bytes > most_bytes || open(expected.part).checksum() == expected.checksum)
      continue;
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

void StageSet::verify(std::uint64_t most_bytes) const {
  for (const auto& [name, stage] : stages_) stage.verify(most_bytes);
}

}  // namespace kerrata
