#include "stages/anchors/anchors.hpp"

#include <fmt/core.h>

#include <vector>

#include "io/store/external_sorter.hpp"
#include "io/units.hpp"
#include "stages/costs.hpp"
#include "stages/parallel.hpp"
#include "stages/plan.hpp"

namespace kerrata {
namespace {

using Sorter = ExternalSorter<2>;  // the group's number in the highest bits, then the entry

constexpr std::uint64_t kPieceWords = 1 << 8;  // of marks
constexpr std::uint64_t kRoundPieces = 16;
constexpr std::uint64_t kOwnMemory = std::uint64_t{16} << 20;  // a round's records, file buffers

std::uint64_t sorter_memory(std::uint64_t memory) {
  return memory - std::min(memory / 2, kOwnMemory);
}

class AnchorCollector {
 public:
  AnchorCollector(BuildContext& context, const EntryLayout& layout, Sorter& sorter)
      : context_(context),
        text_(context.earlier["text"]),
        fragment_(context.plan.sync->fragment()),
        layout_(layout),
        sorter_(sorter) {}

  void add_fragments(double share_of_stage) {
    const InputFile file = context_.earlier["sync"].open("marks");
    const std::uint64_t words = divide_up(text_.size(), 64);
    std::vector<std::uint64_t> marks;
    std::vector<std::vector<Sorter::Record>> pieces(kRoundPieces);
    for (std::uint64_t done = 0; done < words; done += marks.size()) {
      marks.resize(std::min(kRoundPieces * kPieceWords, words - done));
      file.read_array(done, std::span(marks));
      parallel_for(kRoundPieces, context_.threads, [&](std::size_t piece, int) {
        std::vector<Sorter::Record> records = std::move(pieces[piece]);
        records.clear();
        const std::uint64_t end = std::min((piece + 1) * kPieceWords, marks.size());
        for (std::uint64_t word = piece * kPieceWords; word < end; ++word) {
          for (std::uint64_t left = marks[word]; left != 0; left &= left - 1) {
            add_fragment(64 * (done + word) + std::countr_zero(left), records);
          }
        }
        pieces[piece] = std::move(records);
      });
      for (const auto& records : pieces) sorter_.push(records);
      context_.progress(share_of_stage * done / words);
    }
  }

  void add_misperiods(std::size_t most) {
    const auto nearest = [&](const Misperiods& side) {
      return side.all().first(std::min<std::size_t>(side.count, most));
    };
    std::vector<Sorter::Record> records;
    for_each_run(context_.earlier["runs"], [&](const Run& run) {
      records.clear();
      for (const std::uint64_t at : nearest(run.right)) {
        records.push_back(record(GroupKey::of_misperiod(run.extension.from(at)), {at, false}));
      }
      for (const std::uint64_t at : nearest(run.left)) {
        const GroupKey key = GroupKey::of_misperiod(read_backward(run.extension, at + 1));
        records.push_back(record(key, {at + 1, true}));
      }
      sorter_.push(records);
    });
  }

 private:
  // A fragment that is its own reverse complement is an anchor on both strands.
  void add_fragment(std::uint64_t position, std::vector<Sorter::Record>& records) const {
    const FragmentStrands fragment(text_.word(position), fragment_);
    const bool backward = fragment.reverse < fragment.forward;
    records.push_back(record(fragment.key(), {position + (backward ? fragment_ : 0), backward}));
    if (fragment.forward == fragment.reverse) {
      records.push_back(record(fragment.key(), {position + fragment_, true}));
    }
  }

  Sorter::Record record(GroupKey key, Anchor anchor) const {
    const std::uint64_t group = layout_.group(key);
    return {group << (64 - layout_.group_bits()),
            layout_.entry(text_, group, anchor, key.misperiod ? 0 : fragment_)};
  }

  BuildContext& context_;
  TextView text_;
  unsigned fragment_;
  const EntryLayout& layout_;
  Sorter& sorter_;
};

// Writes the sorted entries, once each: neighbouring runs share misperiods.
void write_table(BuildContext& context, const EntryLayout& layout, Sorter& sorter, double done) {
  const std::uint64_t pushed = sorter.size();
  const unsigned offset_bits = bits_for(pushed);
  OutputFile& file = context.output.file("entries");
  PackedWriter directory(context.output.file("directory"), offset_bits);
  std::uint64_t count = 0;
  std::uint64_t misperiods = 0;
  std::uint64_t buckets = 0;
  Sorter::Record last{};
  std::vector<std::uint64_t> entries;
  for (auto records = sorter.next(); !records.empty(); records = sorter.next()) {
    for (const Sorter::Record& record : records) {
      if (count > 0 && record[1] == last[1] && record[0] == last[0]) continue;
      last = record;
      const std::uint64_t group = record[0] >> (64 - layout.group_bits());
      for (; buckets <= EntryLayout::bucket(group); ++buckets) directory.push(count);
      misperiods += EntryLayout::holds_misperiods(group);
      entries.push_back(record[1]);
      if (++count % (1 << 16) != 0) continue;
      file.put_all(entries);
      entries.clear();
      context.progress(done + (1 - done) * count / pushed);
    }
  }
  file.put_all(entries);
  for (; buckets <= layout.buckets(); ++buckets) directory.push(count);
  directory.finish();
  AnchorFacts facts{*context.plan.anchors, misperiods, context.plan.text.position_bits,
                    offset_bits};
  facts.entries = count;
  context.output.record(facts);
}

void build(BuildContext& context) {
  constexpr double kCollectingShare = 0.5;
  const EntryLayout layout(context.plan.anchors->directory_bits, context.plan.text.position_bits);
  Sorter sorter(sorter_memory(context.memory), context.scratch);
  AnchorCollector collector(context, layout, sorter);
  collector.add_fragments(kCollectingShare);
  collector.add_misperiods(context.plan.anchors->misperiods);
  write_table(context, layout, sorter, kCollectingShare);
}

StageEstimate estimate(const Plan& plan, std::uint64_t memory) {
  const std::uint64_t entries = plan.anchors->entries;
  const std::uint64_t buckets = std::uint64_t{1} << plan.anchors->directory_bits;
  const std::uint64_t sorted = entries * sizeof(Sorter::Record);
  return {.bytes =
              8 * entries + 8 * divide_up((buckets + 1) * bits_for(entries), 64) + 2 * kFilePadding,
          .scratch = sorted > sorter_memory(memory) ? sorted : 0,
          .seconds = 1e-9 * costs::kBuildAnchorEntry * entries};
}

}  // namespace

const Stage kAnchorsStage{"anchors", {"runs", "sync"}, estimate, build};

AnchorParameters AnchorParameters::propose(const Plan& plan, const AnchorCensus& census) {
  const unsigned misperiods = std::min<unsigned>(plan.tuning.mismatches + 1, plan.runs->misperiods);
  const std::uint64_t entries =
      census.fragments * (2 - plan.sync->fragment() % 2) + 2 * plan.runs->count * misperiods;
  return {std::max(bits_for(entries), 3U) - 2, misperiods, entries};
}

void AnchorParameters::validate(const Plan& plan) const {
  FieldRange{0, plan.runs->misperiods}.check("anchors.misperiods", misperiods);
}

std::string AnchorParameters::explain(const Plan& plan) const {
  const unsigned pieces = plan.tuning.mismatches + 1;
  const SyncShape shape = plan.sync.value();
  return fmt::format(
      "Reads of {} bases or more use anchors: each of their {} pieces of {} bases "
      "holds one of the text's {} sampled fragments of {} bases, or is periodic.",
      pieces * shape.span(), pieces, shape.span(), format_count(entries), shape.fragment());
}

void for_each_group_above(const StageReader& anchors, std::uint64_t size,
                          const std::function<void(const Group&)>& visit) {
  constexpr std::uint64_t kStep = 1 << 14;
  const InputFile directory = anchors.open("directory");
  const InputFile file = anchors.open("entries");
  const auto facts = anchors.facts<AnchorFacts>();
  const std::uint64_t buckets = facts.layout().buckets();
  std::vector<std::uint64_t> offsets;
  std::vector<std::uint64_t> entries;
  const auto split_bucket = [&](std::uint64_t bucket, std::uint64_t begin, std::uint64_t end) {
    Group group{0, begin, 0};
    for (std::uint64_t at = begin; at < end; at += kStep) {
      entries.resize(std::min(kStep, end - at));
      file.read_array(at, std::span(entries));
      for (const std::uint64_t entry : entries) {
        const std::uint64_t number =
            bucket << EntryLayout::kCheckBits | entry >> (64 - EntryLayout::kCheckBits);
        if (number != group.number) {
          if (group.size > size) visit(group);
          group = {number, group.first + group.size, 0};
        }
        ++group.size;
      }
    }
    if (group.size > size) visit(group);
  };
  for (std::uint64_t first = 0; first < buckets; first += kStep) {
    offsets.resize(std::min(kStep, buckets - first) + 1);
    read_packed(directory, facts.offset_bits, first, offsets);
    for (std::size_t i = 0; i + 1 < offsets.size(); ++i) {
      if (offsets[i + 1] - offsets[i] > size) split_bucket(first + i, offsets[i], offsets[i + 1]);
    }
  }
}

}  // namespace kerrata
