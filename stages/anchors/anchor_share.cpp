#include "stages/anchors/anchor_share.hpp"

#include <algorithm>
#include <vector>

#include "stages/anchors/anchor_table.hpp"

namespace kerrata {
namespace {

struct AnchorShareFacts {
  std::uint64_t found = 0;

  void each_field(auto&& visit) { visit("found", found); }
};

// Reads the values of a part in order.
template <class T>
class PartStream {
 public:
  PartStream(const StageReader& stage, std::string_view part)
      : file_(stage.open(part)), size_(stage.bytes(part) / sizeof(T)) {}

  bool ended() const { return next_ == size_; }
  T next() {
    if (next_ % kHeld == 0) {
      held_.resize(std::min(kHeld, size_ - next_));
      file_.read_array(next_, std::span(held_));
    }
    return held_[next_++ % kHeld];
  }

 private:
  static constexpr std::uint64_t kHeld = 1 << 14;

  InputFile file_;
  std::uint64_t size_;
  std::uint64_t next_ = 0;
  std::vector<T> held_;
};

}  // namespace

AnchorShareWriter::AnchorShareWriter(StageWriter& output, std::uint64_t found)
    : entries_(output.file("wide")), buckets_(output.file("buckets")) {
  output.record(AnchorShareFacts{found});
}

void AnchorShareWriter::add(std::uint64_t group, std::uint64_t entry) {
  if (EntryLayout::bucket(group) != bucket_.number) {
    finish();
    bucket_ = {EntryLayout::bucket(group), 0};
  }
  entries_.put(entry);
  ++bucket_.size;
}

void AnchorShareWriter::finish() {
  if (bucket_.size > 0) buckets_.put(bucket_);
}

void join_anchor_shares(BuildContext& context) {
  std::uint64_t found = 0;
  for (const StageReader& share : context.shares) found += share.facts<AnchorShareFacts>().found;
  AnchorTableWriter table(context, found);
  std::uint64_t count = 0;
  for (const StageReader& share : context.shares) {
    PartStream<std::uint64_t> entries(share, "wide");
    for (PartStream<AnchorShareWriter::Bucket> buckets(share, "buckets"); !buckets.ended();) {
      const AnchorShareWriter::Bucket bucket = buckets.next();
      for (std::uint64_t i = 0; i < bucket.size; ++i) {
        const std::uint64_t entry = entries.next();
        table.add(EntryLayout::group_of(bucket.number, entry), entry);
        if (++count % (1 << 20) == 0) context.progress(static_cast<double>(count) / found);
      }
    }
  }
  table.finish();
}

}  // namespace kerrata
