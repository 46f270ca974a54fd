// What a stage stores: flat files named STAGE.PART, and a few facts kept in the manifest.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/store/fields.hpp"
#include "io/store/file.hpp"
#include "io/store/mapping.hpp"

namespace kerrata {

// Zero bytes that end every stage file, so that word and vector loads may overrun its data.
inline constexpr std::size_t kFilePadding = 64;

struct FileRecord {
  std::string part;
  std::uint64_t bytes = 0;  // on disk, padding included
  std::uint64_t checksum = 0;

  bool operator==(const FileRecord&) const = default;
};

struct StageRecord {
  std::string name;
  std::vector<FileRecord> files;
  NamedValues facts;

  bool operator==(const StageRecord&) const = default;
  // The size of all its files.
  std::uint64_t bytes() const;
};

// STAGE.PART. Both are made of lower-case letters, digits and underscores; either may have dots.
std::string stage_file_name(std::string_view stage, std::string_view part);

class StageReader;

// Writes one stage's files under temporary names, which are removed unless commit() is reached.
class StageWriter {
 public:
  // kScratch never gives the files a name, and ends with read_back() instead.
  enum class Storage { kIndex, kScratch };

  StageWriter(const std::filesystem::path& directory, std::string_view stage,
              Storage storage = Storage::kIndex)
      : directory_(directory), storage_(storage), record_{std::string(stage), {}, {}} {}
  ~StageWriter();

  // Opens the part on first use. Each open part holds OutputFile::kBufferBytes of memory.
  OutputFile& file(std::string_view part);
  // Adds a part of another stage, less its padding, to the part of the same name.
  void append(const StageReader& from, std::string_view part);
  NamedValues& facts() { return record_.facts; }
  void record(const auto& typed_facts) { write_fields(typed_facts, record_.facts); }

  // Pads, syncs if asked to and renames every part.
  StageRecord commit(bool sync = true);
  StageReader read_back();

 private:
  struct Part {
    explicit Part(std::shared_ptr<RawFile> opened) : file(std::move(opened)), writer(file, true) {}

    std::shared_ptr<RawFile> file;
    OutputFile writer;
  };

  std::filesystem::path path(std::string_view part) const {
    return directory_ / stage_file_name(record_.name, part);
  }
  std::filesystem::path temporary_path(std::string_view part) const { return path(part) += ".tmp"; }
  void seal(bool sync);

  std::filesystem::path directory_;
  Storage storage_;
  StageRecord record_;
  std::map<std::string, Part, std::less<>> parts_;
};

// One finished stage. It keeps its files open, so it outlives their replacement on disk. Throws
// Error if one is missing or of the wrong size. Safe to share between threads.
class StageReader {
 public:
  StageReader(const std::filesystem::path& directory, StageRecord record,
              Paging paging = Paging::kHuge);

  // Maps the part, less its padding, for as long as this reader lives. Pages that are touched
  // count as resident memory, so builders map only the text and stream the rest.
  std::span<const std::byte> map(std::string_view part) const;
  template <class T>
  std::span<const T> array(std::string_view part) const {
    const std::span<const std::byte> bytes = map(part);
    return {reinterpret_cast<const T*>(bytes.data()), bytes.size() / sizeof(T)};
  }

  InputFile open(std::string_view part) const { return InputFile(find(part).file); }
  // The part's size, less its padding.
  std::uint64_t bytes(std::string_view part) const { return open(part).size() - kFilePadding; }
  const StageRecord& record() const { return record_; }
  // What the stage's builder recorded, or else Facts::of_format_1(), the values that the first
  // format leaves unsaid. Throws Error if a value is missing.
  template <class Facts>
  Facts facts() const {
    Facts typed{};
    NamedValues values = record().facts;
    if constexpr (requires { Facts::of_format_1(); }) values.merge(Facts::of_format_1());
    const std::string missing = read_fields(values, typed);
    if (missing.empty()) return typed;
    throw Error("the index has no value for " + record().name + "." + missing);
  }

  // Reads each file of up to `most_bytes`, and throws Error with the name of one that has changed.
  void verify(std::uint64_t most_bytes = UINT64_MAX) const;

  // Make all its files resident, reading each in order, and give their pages up. Mappings stay
  // valid either way.
  void load() const;
  void release() const;

 private:
  friend class StageWriter;
  struct Part {
    std::shared_ptr<RawFile> file;
    mutable std::unique_ptr<Mapping> mapping;
  };

  StageReader() = default;
  const Part& find(std::string_view part) const;

  StageRecord record_;
  Paging paging_ = Paging::kHuge;
  std::map<std::string, Part, std::less<>> parts_;
};

// Of a shard's text stage: which positions of the whole text it answers for, and by how many
// letters it runs on past them, where the text does.
struct ShardFacts {
  std::uint64_t begin = 0;
  std::uint64_t end = 0;
  std::uint64_t overlap = 0;

  void each_field(auto&& visit) {
    visit("begin", begin);
    visit("end", end);
    visit("overlap", overlap);
  }
};

struct Shard;

// The finished stages of one index directory, by name.
class StageSet {
 public:
  // Replaces a stage of the same name. One named SHARD.STAGE goes to the last shard, and one named
  // SHARD.text starts a shard.
  void add(const std::filesystem::path& directory, StageRecord record,
           Paging paging = Paging::kHuge);
  bool has(std::string_view stage) const { return stages_.contains(stage); }
  // Throws Error if the stage is absent.
  const StageReader& operator[](std::string_view stage) const;
  // These three leave the shards out. bytes() is the size of all the files.
  std::uint64_t bytes() const;
  void load() const;
  void release() const;
  // With the shards. It maps nothing.
  void verify(std::uint64_t most_bytes = UINT64_MAX) const;

  // In the order of the text. An ordinary index has none.
  std::span<const Shard> shards() const;
  std::uint64_t shard_overlap() const { return shard_overlap_; }

 private:
  std::map<std::string, StageReader, std::less<>> stages_;
  std::vector<Shard> shards_;
  std::uint64_t shard_overlap_ = 0;
};

// A whole index of the text from `begin`, which is its position 0 (stages/shards/shards.hpp).
struct Shard {
  std::uint64_t begin;
  std::uint64_t end;
  StageSet stages;
};

}  // namespace kerrata
