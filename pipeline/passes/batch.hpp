// A batch of input that is set aside on disk, and its items' leads.
#pragma once

#include <array>
#include <deque>
#include <filesystem>
#include <mutex>
#include <string>
#include <vector>

#include "io/store/external_sorter.hpp"
#include "io/store/raw_file.hpp"
#include "stages/query/leads.hpp"

namespace kerrata {

class Batch {
 public:
  struct Chunk {
    std::uint64_t offset = 0;
    std::uint64_t bytes = 0;
    std::size_t first = 0;  // item
    std::size_t items = 0;
  };

  explicit Batch(const std::filesystem::path& scratch)
      : input_(scratch, RawFile::Mode::kScratch), diagonals_(scratch, RawFile::Mode::kScratch) {}

  // Chunks get their places in order, and are filled on any thread. Then seal() numbers their
  // items.
  Chunk& add_chunk() { return chunks_.emplace_back(); }
  void fill(Chunk& chunk, std::string_view bytes, std::size_t items);
  bool exceeds(std::size_t items, std::uint64_t bytes);
  void seal(Need first_need);

  const std::deque<Chunk>& chunks() const { return chunks_; }
  // Followed by 16 bytes that may be read.
  std::string_view read(const Chunk& chunk, std::string& buffer) const;
  std::span<Leads> leads() { return leads_; }
  std::span<Leads> leads(const Chunk& chunk) { return leads().subspan(chunk.first, chunk.items); }

  // A lead as it is sorted.
  static SortRecord<2> record_of(std::size_t item, Diagonal diagonal);
  // Replaces the leads of the items that want more by those in the sorter.
  void store(ExternalSorter<2>& sorter);
  const RawFile& diagonals() const { return diagonals_; }

 private:
  std::mutex mutex_;
  RawFile input_;
  RawFile diagonals_;
  std::deque<Chunk> chunks_;
  std::size_t items_ = 0;
  std::vector<Leads> leads_;
};

// Reads a batch's diagonals through a small cache. One for each thread, made after store().
class LeadReader final : public LeadStore {
 public:
  explicit LeadReader(const Batch& batch) : file_(batch.diagonals()) {}

  std::span<const Diagonal> read(std::uint64_t first, std::uint64_t count) override;

 private:
  static constexpr std::uint64_t kBlock = 1 << 10;  // diagonals

  struct Block {
    std::uint64_t number = UINT64_MAX;
    std::array<Diagonal, kBlock> diagonals;
  };

  const RawFile& file_;
  std::vector<Block> blocks_{61};  // by number, modulo their count
};

}  // namespace kerrata
