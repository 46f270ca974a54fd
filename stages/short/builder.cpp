#include <algorithm>
#include <cassert>
#include <optional>
#include <vector>

#include "io/store/bit_vector.hpp"
#include "io/store/external_sorter.hpp"
#include "io/store/packed_array.hpp"
#include "stages/costs.hpp"
#include "stages/plan.hpp"

namespace kerrata {
namespace {

// A key and its terminal. Terminals with one triad and one key are thus in the order they had
// before their last change, which keeps the paper's Cut sequences increasing.
using Record = SortRecord<2>;
constexpr std::size_t kRecordsAtOnce = 1 << 13;
constexpr std::uint64_t kBufferBytes = 6 * OutputFile::kBufferBytes;

// Feeds the terminals of one list to a sorter.
class TerminalMaker {
 public:
  TerminalMaker(const ShortLayout& layout, const ListShape& list, ExternalSorter<2>& sorter,
                std::function<void(std::uint64_t)> pushed)
      : layout_(layout), list_(list), sorter_(sorter), pushed_(std::move(pushed)) {}

  void make(const TextView& text) {
    const std::uint64_t key_mask = high_bits(2 * layout_.parameters.longest);
    layout_.parameters.for_each_suffix_range(text, [&](std::uint64_t begin, std::uint64_t end) {
      for (std::uint64_t at = begin; at < end; ++at) change({text.word(at) & key_mask, at}, 0, 0);
    });
    drain();
  }

 private:
  void change(Record record, unsigned made, unsigned from) {
    if (made == list_.changes) {
      records_.push_back(record);
      if (records_.size() == kRecordsAtOnce) drain();
      return;
    }
    if (made + 1 == list_.changes) from = std::max(from, list_.pivot_begin);
    for (unsigned offset = from; offset + list_.changes - made <= list_.pivot_end; ++offset) {
      for (unsigned flip = 1; flip < 4; ++flip) {
        change({record[0] ^ std::uint64_t{flip} << (62 - 2 * offset),
                layout_.format.with_change(record[1], made, offset, flip)},
               made + 1, offset + 1);
      }
    }
  }

  void drain() {
    sorter_.push(records_);
    pushed_(records_.size());
    records_.clear();
  }

  const ShortLayout& layout_;
  const ListShape& list_;
  ExternalSorter<2>& sorter_;
  std::function<void(std::uint64_t)> pushed_;
  std::vector<Record> records_;
};

class ShortBuilder {
 public:
  ShortBuilder(BuildContext& context, const TextView& text, const ShortLayout& layout)
      : context_(context), text_(text), layout_(layout) {
    for (const ListShape& list : layout.lists) work_ += 2 * list.size;
  }

  void build() {
    for (const ListShape& list : layout_.lists) {
      if (layout_.sampled() && &list == &layout_.lists[layout_.parent]) {
        ScratchFile copy(context_.scratch);
        write_list(list, &copy.writer());
        write_cuts(copy.reader(), list.size);
      } else {
        write_list(list, nullptr);
      }
    }
  }

 private:
  void advance(std::uint64_t records) {
    done_ += records;
    context_.progress(done_ / work_);
  }

  void write_list(const ListShape& list, OutputFile* copy) {
    const std::uint64_t memory = context_.memory - std::min(context_.memory / 2, kBufferBytes);
    ExternalSorter<2> sorter(memory, context_.scratch);
    TerminalMaker(layout_, list, sorter, [this](std::uint64_t count) {
      advance(count);
    }).make(text_);

    PackedWriter terminals(context_.output.file("terminals"), layout_.format.bits(list.changes));
    PackedWriter directory(context_.output.file("directories"), bits_for(list.size));
    std::optional<SymbolWriter> triads;
    if (list.sampling > 1) triads.emplace(context_.output.file("triads"), list.triads);
    std::uint64_t buckets = 0;
    std::uint64_t index = 0;
    for (auto records = sorter.next(); !records.empty(); records = sorter.next()) {
      for (const Record& record : records) {
        for (; buckets <= record[0] >> (64 - 2 * list.depth); ++buckets) directory.push(index);
        if (!triads || index % list.sampling == 0) terminals.push(record[1]);
        if (triads) triads->push(triad_of(list, record).symbol());
        ++index;
      }
      if (copy != nullptr) copy->put_all(records);
      advance(records.size());
    }
    assert(index == list.size);
    for (; buckets <= low_bits(2 * list.depth) + 1; ++buckets) directory.push(index);
    terminals.finish();
    directory.finish();
    if (triads) triads->finish();
  }

  Triad triad_of(const ListShape& list, const Record& record) const {
    const std::uint64_t flips = layout_.format.flips(record[1]);
    const unsigned pivot = past_pivot(flips) - 1;
    const auto letter = [&](std::uint64_t word) -> unsigned { return word << 2 * pivot >> 62; };
    return {pivot - list.pivot_begin, letter(record[0] ^ flips), letter(flips)};
  }

  // For each pivot and old letter, marks the parents that such a change can be made to. The marks
  // are the Cut sequence of every triad with that pivot and letter, in every list.
  void write_cuts(const InputFile& parents, std::uint64_t size) {
    std::vector<Record> records;
    for (unsigned pivot = 0; pivot < layout_.parameters.longest; ++pivot) {
      for (unsigned letter = 0; letter < 4; ++letter) {
        BitVectorWriter cut(context_.output.file("cuts"));
        for (std::uint64_t first = 0; first < size; first += kRecordsAtOnce) {
          records.resize(std::min<std::uint64_t>(kRecordsAtOnce, size - first));
          parents.read_array(first, std::span(records));
          for (const Record& record : records) {
            cut.push(record[0] << 2 * pivot >> 62 == letter &&
                     past_pivot(layout_.format.flips(record[1])) <= pivot);
          }
          advance(0);
        }
        cut.finish();
      }
    }
  }

  BuildContext& context_;
  TextView text_;
  const ShortLayout& layout_;
  double work_ = 1;
  double done_ = 0;
};

void build_short(BuildContext& context) {
  const TextView text(context.earlier["text"]);
  ShortFacts facts{*context.plan.short_index};
  facts.suffixes = facts.count_suffixes(text);
  const ShortLayout layout(facts, text.size());
  ShortBuilder(context, text, layout).build();
  for (const ListShape& list : layout.lists) facts.entries += list.size;
  context.output.record(facts);
}

StageEstimate estimate_short(const Plan& plan, std::uint64_t memory) {
  ShortParameters parameters = *plan.short_index;
  if (parameters.suffixes == 0) parameters.suffixes = plan.text.letters;
  const ShortLayout layout(parameters, plan.text.length);
  StageEstimate estimate{layout.bytes, 0, 0};
  for (const ListShape& list : layout.lists) {
    const std::uint64_t sorted = list.size * sizeof(Record);
    const bool copied = layout.sampled() && &list == &layout.lists[layout.parent];
    estimate.scratch =
        std::max(estimate.scratch, sorted * ((sorted + kBufferBytes > memory) + copied));
    estimate.seconds += 1e-9 * costs::kBuildShortEntry * list.size;
  }
  return estimate;
}

}  // namespace

const Stage kShortStage{"short", {}, estimate_short, build_short};

}  // namespace kerrata
