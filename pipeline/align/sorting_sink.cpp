#include "pipeline/align/sorting_sink.hpp"

#include "pipeline/ordered_loop.hpp"

namespace kerrata {
namespace {

class PrefixingEncoder : public RecordEncoder {
 public:
  explicit PrefixingEncoder(std::unique_ptr<RecordEncoder> inner) : inner_(std::move(inner)) {}

  void put(const Record& record, ByteBuffer& buffer) const override {
    const std::size_t before = buffer.size();
    buffer.end_at(buffer.room_for(sizeof(SortPrefix)) + sizeof(SortPrefix));
    inner_->put(record, buffer);
    const std::size_t size = buffer.size() - before;
    put_binary(buffer.room_for(0) - size,
               SortPrefix{static_cast<std::uint32_t>(size - sizeof SortPrefix::bytes),
                          record.place.contig, record.place.offset});
  }

 private:
  std::unique_ptr<RecordEncoder> inner_;
};

}  // namespace

// The loop runs take() in order, so that may write to the file itself.
class SortingSink::Worker : public ChunkWorker {
 public:
  explicit Worker(SortingSink& sink) : sink_(sink) {}

  bool take(std::size_t) override { return sink_.pass_on_piece(); }
  void work(ChunkOutput&) override { sink_.file_->help(); }

 private:
  SortingSink& sink_;
};

SortingSink::SortingSink(std::unique_ptr<ByteSink> file, const Setup& setup, Progress& progress)
    : file_(std::move(file)),
      setup_(setup),
      progress_(progress),
      sorter_(setup.memory, setup.scratch) {}

void SortingSink::finish() {
  sorter_.finish();
  progress_.restart_estimate();
  Worker worker(*this);  // it has no state, so all threads can share it
  run_in_order(std::vector<ChunkWorker*>(setup_.threads, &worker), {}, {1, 1});
  file_->finish();
}

bool SortingSink::pass_on_piece() {
  piece_.clear();
  for (std::string_view record;
       piece_.size() < ChunkOutput::kPieceBytes && !(record = sorter_.next()).empty();) {
    bytes_done_ += record.size();
    piece_.append(record.substr(setup_.added_prefixes ? sizeof(SortPrefix) : 0));
  }
  if (piece_.size() == 0) return false;
  file_->write(piece_.view());
  progress_.update("writing the sorted records",
                   static_cast<double>(bytes_done_) / static_cast<double>(sorter_.bytes()));
  return true;
}

std::unique_ptr<RecordEncoder> with_sort_prefixes(std::unique_ptr<RecordEncoder> encoder) {
  return std::make_unique<PrefixingEncoder>(std::move(encoder));
}

}  // namespace kerrata
