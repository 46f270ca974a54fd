#include "pipeline/passes/batch.hpp"

#include <algorithm>
#include <bit>

namespace kerrata {
namespace {

// Makes signed numbers sort as unsigned ones.
constexpr std::uint64_t kBias = std::uint64_t{1} << 32;
static_assert(kBias > 2 * kMaxPatternLength);

}  // namespace

void Batch::fill(Chunk& chunk, std::string_view bytes, std::size_t items) {
  const std::lock_guard lock(mutex_);
  chunk = {input_.size(), bytes.size(), 0, items};
  input_.append(bytes.data(), bytes.size());
  items_ += items;
}

bool Batch::exceeds(std::size_t items, std::uint64_t bytes) {
  const std::lock_guard lock(mutex_);
  return items_ > items || input_.size() > bytes;
}

void Batch::seal(Need first_need) {
  std::size_t first = 0;
  for (Chunk& chunk : chunks_) {
    chunk.first = first;
    first += chunk.items;
  }
  leads_.assign(items_, {.wanted = first_need});
}

std::string_view Batch::read(const Chunk& chunk, std::string& buffer) const {
  if (buffer.size() < chunk.bytes + 16) buffer.resize(chunk.bytes + 16);
  input_.read(chunk.offset, buffer.data(), chunk.bytes);
  return {buffer.data(), chunk.bytes};
}

SortRecord<2> Batch::record_of(std::size_t item, Diagonal diagonal) {
  return {item, diagonal.bits() + kBias};
}

void Batch::store(ExternalSorter<2>& sorter) {
  for (Leads& leads : leads_) {
    if (leads.wanted != kNoNeed) leads.count = 0;
  }
  std::vector<Diagonal> buffer;
  SortRecord<2> last{UINT64_MAX, 0};
  for (auto records = sorter.next(); !records.empty(); records = sorter.next()) {
    buffer.clear();
    for (const SortRecord<2>& record : records) {
      if (record == last) continue;
      Leads& leads = leads_[record[0]];
      if (leads.count++ == 0) leads.first = diagonals_.size() / sizeof(Diagonal) + buffer.size();
      buffer.push_back(std::bit_cast<Diagonal>(record[1] - kBias));
      last = record;
    }
    diagonals_.append(buffer.data(), buffer.size() * sizeof(Diagonal));
  }
}

std::span<const Diagonal> LeadReader::read(std::uint64_t first, std::uint64_t count) {
  const std::uint64_t number = first / kBlock;
  Block& block = blocks_[number % blocks_.size()];
  if (block.number != number) {
    const std::uint64_t offset = number * sizeof block.diagonals;
    file_.read(offset, block.diagonals.data(),
               std::min(sizeof block.diagonals, file_.size() - offset));
    block.number = number;
  }
  return std::span(block.diagonals)
      .subspan(first % kBlock, std::min(count, kBlock - first % kBlock));
}

}  // namespace kerrata
