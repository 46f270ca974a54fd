#include "io/bowtie/query_source.hpp"

#include <unistd.h>

#include <cerrno>

#include "io/error.hpp"
#include "io/store/raw_file.hpp"

namespace kerrata::bowtie {
namespace {

constexpr std::size_t kChunkBytes = std::size_t{1} << 20;

}  // namespace

QuerySource::QuerySource(const ReadInputs& inputs, bool spare_threads)
    : inputs_(inputs), spare_threads_(spare_threads) {
  if (inputs.rules.syntax == ReadSyntax::kArguments) return;
  for (const auto& list : inputs.lists) {
    for (const std::string& file : list) {
      if (file != "-" && access(file.c_str(), R_OK) != 0) fail_on_file("open", file, errno);
    }
  }
}

bool QuerySource::take(QueryChunk& chunk, std::size_t most) {
  std::string& bytes = chunk.bytes_;
  bytes.clear();
  chunk.entries_.clear();
  QueryChunk::Entry entry;
  for (; next_number_ < inputs_.skipped; bytes.clear()) {
    if (!cut_query(bytes, entry)) return false;
  }
  while (chunk.entries_.size() < most && bytes.size() < kChunkBytes &&
         next_number_ - inputs_.skipped < inputs_.most && cut_query(bytes, entry)) {
    chunk.entries_.push_back(entry);
  }
  return !chunk.entries_.empty();
}

bool QuerySource::cut_query(std::string& bytes, QueryChunk::Entry& entry) {
  int reads = cut_record(0, bytes, entry.mates);
  if (inputs_.interleaved || !inputs_.lists[1].empty()) {
    std::array<CutRead, 2> second;
    const int mates = cut_record(inputs_.interleaved ? 0 : 1, bytes, second);
    if (mates != reads) {
      throw Error(inputs_.interleaved ? "the interleaved input has an odd number of reads"
                  : mates < reads     ? "-2 has fewer reads than -1"
                                      : "-1 has fewer reads than -2");
    }
    entry.mates[1] = second[0];
    reads += mates;
  }
  if (reads == 0) return false;
  entry.number = next_number_++;
  entry.paired = reads == 2;
  for (CutRead& read : std::span(entry.mates).first(reads)) {
    if (read.title.size > 0) continue;
    const std::size_t begin = bytes.size();
    bytes += std::to_string(entry.number);
    read.title = Field::between(begin, bytes.size());
  }
  return true;
}

int QuerySource::cut_record(int list, std::string& bytes, std::span<CutRead, 2> reads) {
  Cursor& cursor = cursors_[list];
  while (cursor.cutter || begin_file(list)) {
    if (const int count = cursor.cutter->cut(bytes, reads); count > 0) {
      reads[0].file = reads[1].file = &inputs_.lists[list][cursor.begun - 1];
      return count;
    }
    for (std::string& warning : cursor.cutter->warnings()) warnings_.push_back(std::move(warning));
    cursor.cutter.reset();
  }
  return 0;
}

bool QuerySource::begin_file(int list) {
  Cursor& cursor = cursors_[list];
  if (cursor.begun == inputs_.lists[list].size()) return false;
  const std::size_t number = cursor.begun++;
  const ReadRules& rules = inputs_.rules;
  if (rules.syntax == ReadSyntax::kArguments) {
    cursor.cutter = argument_cutter(inputs_.lists[list][number], number);
    return true;
  }
  if (cursor.opened.empty()) open_files(number);
  Source source = std::move(cursor.opened.front());
  cursor.opened.pop_front();
  if (is_compressed(*source)) {
    source = decompressed(std::move(source));
    if (spare_threads_) source = read_ahead(std::move(source));
  }
  cursor.cutter = open_cutter(std::move(source), rules.syntax, rules.windows);
  return true;
}

// The file of this number in each list. One writer may be feeding both.
void QuerySource::open_files(std::size_t number) {
  const auto& [firsts, seconds] = inputs_.lists;
  if (seconds.empty()) return cursors_[0].opened.push_back(open_raw(firsts[number]));
  auto [first, second] = open_abreast(firsts[number], seconds[number]);
  cursors_[0].opened.push_back(std::move(first));
  cursors_[1].opened.push_back(std::move(second));
}

}  // namespace kerrata::bowtie
