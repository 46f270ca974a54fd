#include "io/store/stage_files.hpp"

#include <fmt/core.h>
#include <sys/mman.h>

#include <algorithm>
#include <mutex>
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

StageWriter::~StageWriter() {
  if (storage_ == Storage::kScratch) return;
  std::error_code ignored;
  for (const auto& [name, part] : parts_) remove(temporary_path(name), ignored);
}

OutputFile& StageWriter::file(std::string_view part) {
  auto found = parts_.find(part);
  if (found == parts_.end()) {
    auto file = storage_ == Storage::kScratch
                    ? std::make_shared<RawFile>(directory_, RawFile::Mode::kScratch)
                    : std::make_shared<RawFile>(temporary_path(part), RawFile::Mode::kCreate);
    found = parts_.try_emplace(std::string(part), std::move(file)).first;
  }
  return found->second.writer;
}

void StageWriter::append(const StageReader& from, std::string_view part) {
  const InputFile source = from.open(part);
  OutputFile& copy = file(part);
  std::vector<char> buffer(256 << 10);
  for (std::uint64_t at = 0; at < from.bytes(part); at += buffer.size()) {
    buffer.resize(std::min<std::uint64_t>(buffer.size(), from.bytes(part) - at));
    source.read(at, buffer.data(), buffer.size());
    copy.write(buffer.data(), buffer.size());
  }
}

void StageWriter::seal(bool sync) {
  constexpr char kZeros[kFilePadding] = {};
  for (auto& [name, part] : parts_) {
    part.writer.write(kZeros, sizeof kZeros);
    record_.files.push_back({name, part.writer.size(), part.writer.finish(sync)});
  }
}

StageRecord StageWriter::commit(bool sync) {
  seal(sync);
  for (auto& [name, part] : parts_) {
    part.file.reset();  // mounts of object stores cannot rename an open file
    rename_file(temporary_path(name), path(name));
  }
  parts_.clear();
  if (sync) sync_directory(directory_);
  return record_;
}

StageReader StageWriter::read_back() {
  seal(false);
  StageReader reader;
  reader.record_ = record_;
  for (const auto& [name, part] : parts_) reader.parts_[name].file = part.file;
  parts_.clear();
  return reader;
}

StageReader::StageReader(const std::filesystem::path& directory, StageRecord record, Paging paging)
    : record_(std::move(record)), paging_(paging) {
  for (const FileRecord& expected : record_.files) {
    auto file = std::make_shared<RawFile>(directory / stage_file_name(record_.name, expected.part),
                                          RawFile::Mode::kRead);
    if (file->size() != expected.bytes) {
      throw Error(fmt::format("{} is damaged: it has {} bytes and should have {}", file->name(),
                              file->size(), expected.bytes));
    }
    parts_[expected.part].file = std::move(file);
  }
}

const StageReader::Part& StageReader::find(std::string_view part) const {
  const auto found = parts_.find(part);
  if (found != parts_.end()) return found->second;
  throw Error("the index has no file " + stage_file_name(record_.name, part));
}

std::span<const std::byte> StageReader::map(std::string_view part) const {
  static std::mutex mutex;
  const Part& found = find(part);
  const std::lock_guard lock(mutex);
  if (!found.mapping) found.mapping = std::make_unique<Mapping>(*found.file, paging_);
  return {found.mapping->data(), bytes(part)};
}

void StageReader::verify(std::uint64_t most_bytes) const {
  for (const FileRecord& expected : record_.files) {
    if (expected.bytes > most_bytes || open(expected.part).checksum() == expected.checksum)
      continue;
    throw Error(find(expected.part).file->name() + " is damaged: its checksum is wrong");
  }
}

// A kernel that cannot populate a mapping is asked to read ahead instead.
void StageReader::load() const {
  for (const auto& [name, part] : parts_) {
    void* const data = const_cast<std::byte*>(map(name).data());
    if (madvise(data, part.file->size(), MADV_POPULATE_READ) != 0)
      madvise(data, part.file->size(), MADV_WILLNEED);
  }
}

void StageReader::release() const {
  for (const auto& [name, part] : parts_)
    madvise(const_cast<std::byte*>(map(name).data()), part.file->size(), MADV_DONTNEED);
}

void StageSet::add(const std::filesystem::path& directory, StageRecord record, Paging paging) {
  const std::size_t dot = record.name.find('.');
  const std::string name = record.name.substr(dot + 1);
  StageReader stage(directory, std::move(record), paging);
  if (dot != std::string::npos && name == "text") {
    const auto facts = stage.facts<ShardFacts>();
    shards_.push_back({facts.begin, facts.end, {}});
    shard_overlap_ = facts.overlap;
  }
  StageSet& owner = dot == std::string::npos || shards_.empty() ? *this : shards_.back().stages;
  owner.stages_.insert_or_assign(name, std::move(stage));
}

std::span<const Shard> StageSet::shards() const { return shards_; }

void StageSet::load() const {
  for (const auto& [name, stage] : stages_) stage.load();
}

void StageSet::release() const {
  for (const auto& [name, stage] : stages_) stage.release();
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
  for (const Shard& shard : shards_) shard.stages.verify(most_bytes);
}

}  // namespace kerrata
