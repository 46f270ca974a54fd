// All the reads of one `bowtie`, file after file. Each worker keeps one QueryChunk and repeats:
// take() under a lock, which only finds where records end, then QueryChunk::parse().
#pragma once

#include <array>
#include <deque>
#include <memory>
#include <string>
#include <vector>

#include "io/bowtie/query_chunk.hpp"

namespace kerrata::bowtie {

struct ReadInputs {
  ReadRules rules;
  // Files, or with kArguments the reads themselves. The second list is empty, or has as many as the
  // first, and holds the second mates.
  std::array<std::vector<std::string>, 2> lists;
  bool interleaved = false;
  std::uint64_t skipped = 0;  // reads or pairs, as is the next
  std::uint64_t most = UINT64_MAX;
};

class QuerySource {
 public:
  // `inputs` must outlive the parsing of every chunk. With `spare_threads`, compressed files are
  // read ahead. Throws Error if a file is missing.
  QuerySource(const ReadInputs& inputs, bool spare_threads);

  // Fills `chunk` with the next reads or pairs, at most `most`; false if none is left. One thread
  // at a time. Throws Error.
  bool take(QueryChunk& chunk, std::size_t most);
  // To be shown once all is read.
  const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  // How far one of the lists has been read.
  struct Cursor {
    std::size_t begun = 0;  // of its files
    std::unique_ptr<RecordCutter> cutter;
    std::deque<Source> opened;  // the files after those begun
  };

  bool cut_query(std::string& bytes, QueryChunk::Entry& entry);
  int cut_record(int list, std::string& bytes, std::span<CutRead, 2> reads);
  bool begin_file(int list);
  void open_files(std::size_t number);

  const ReadInputs& inputs_;
  bool spare_threads_;
  std::array<Cursor, 2> cursors_;
  std::uint64_t next_number_ = 0;
  std::vector<std::string> warnings_;
};

}  // namespace kerrata::bowtie
