#include "stages/anchors/anchors.hpp"

#include <fmt/core.h>

#include <array>
#include <numeric>
#include <vector>

#include "io/store/external_sorter.hpp"
#include "io/units.hpp"
#include "stages/anchors/anchor_share.hpp"
#include "stages/anchors/anchor_table.hpp"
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
  AnchorCollector(BuildContext& context, const EntryLayout& layout, BuildShare share,
                  Sorter& sorter)
      : context_(context),
        text_(context.earlier["text"]),
        fragment_(context.plan.sync->fragment()),
        layout_(layout),
        first_bucket_(share.begin(layout.buckets())),
        end_bucket_(share.end(layout.buckets())),
        sorter_(sorter) {}

  void add_fragments(double share_of_stage) {
    mark_text(text_, *context_.plan.sync, context_.threads,
              [&](std::uint64_t begin, std::span<const std::uint64_t> marks) {
                for (std::size_t at = 0; at < marks.size(); at += kRoundPieces * kPieceWords)
                  add_round(begin + 64 * at, marks.subspan(at));
                context_.progress(share_of_stage * begin / text_.size());
              });
  }

  void add_misperiods(std::size_t most) {
    const auto nearest = [&](const Misperiods& side) {
      return side.all().first(std::min<std::size_t>(side.count, most));
    };
    std::vector<Sorter::Record> records;
    for_each_run(context_.earlier["runs"], [&](const Run& run) {
      records.clear();
      for (const std::uint64_t at : nearest(run.right)) {
        add(GroupKey::of_misperiod(run.extension.from(at)), {at, false}, records);
      }
      for (const std::uint64_t at : nearest(run.left)) {
        const GroupKey key = GroupKey::of_misperiod(read_backward(run.extension, at + 1));
        add(key, {at + 1, true}, records);
      }
      sorter_.push(records);
    });
  }

 private:
  void add_round(std::uint64_t begin, std::span<const std::uint64_t> marks) {
    parallel_for(kRoundPieces, context_.threads, [&](std::size_t piece, int) {
      std::vector<Sorter::Record> records = std::move(pieces_[piece]);
      records.clear();
      const std::uint64_t end = std::min((piece + 1) * kPieceWords, marks.size());
      for (std::uint64_t word = piece * kPieceWords; word < end; ++word) {
        for (std::uint64_t left = marks[word]; left != 0; left &= left - 1) {
          add_fragment(begin + 64 * word + std::countr_zero(left), records);
        }
      }
      pieces_[piece] = std::move(records);
    });
    for (const auto& records : pieces_) sorter_.push(records);
  }

  // A fragment that is its own reverse complement is an anchor on both strands.
  void add_fragment(std::uint64_t position, std::vector<Sorter::Record>& records) const {
    const FragmentStrands fragment(text_.word(position), fragment_);
    const bool backward = fragment.reverse < fragment.forward;
    add(fragment.key(), {position + (backward ? fragment_ : 0), backward}, records);
    if (fragment.forward == fragment.reverse)
      add(fragment.key(), {position + fragment_, true}, records);
  }

  void add(GroupKey key, Anchor anchor, std::vector<Sorter::Record>& records) const {
    const std::uint64_t group = layout_.group(key);
    const std::uint64_t bucket = EntryLayout::bucket(group);
    if (bucket < first_bucket_ || bucket >= end_bucket_) return;
    records.push_back({group << (64 - layout_.group_bits()),
                       layout_.entry(text_, group, anchor, key.misperiod ? 0 : fragment_)});
  }

  BuildContext& context_;
  TextView text_;
  unsigned fragment_;
  const EntryLayout& layout_;
  std::uint64_t first_bucket_;
  std::uint64_t end_bucket_;
  Sorter& sorter_;
  std::array<std::vector<Sorter::Record>, kRoundPieces> pieces_;
};

EntryLayout layout_of(const Plan& plan) {
  return {plan.anchors->directory_bits, plan.text.position_bits};
}

// Sorts the anchors of a share of the buckets. They go to the writer that make_writer(how many were
// found) gives, once each: neighbouring runs share misperiods.
void write_sorted(BuildContext& context, BuildShare share, auto make_writer) {
  constexpr double kCollecting = 0.5;  // of the time
  const EntryLayout layout = layout_of(context.plan);
  Sorter sorter(sorter_memory(context.memory), context.scratch);
  AnchorCollector collector(context, layout, share, sorter);
  collector.add_fragments(kCollecting);
  collector.add_misperiods(context.plan.anchors->misperiods);

  const std::uint64_t found = sorter.size();
  auto writer = make_writer(found);
  std::uint64_t count = 0;
  Sorter::Record last{};
  for (auto records = sorter.next(); !records.empty(); records = sorter.next()) {
    for (const Sorter::Record& record : records) {
      if (count > 0 && record[1] == last[1] && record[0] == last[0]) continue;
      last = record;
      writer.add(record[0] >> (64 - layout.group_bits()), record[1]);
      if (++count % (1 << 16) == 0)
        context.progress(kCollecting + (1 - kCollecting) * count / found);
    }
  }
  writer.finish();
}

void build(BuildContext& context) {
  if (!context.shares.empty()) return join_anchor_shares(context);
  write_sorted(context, {}, [&](std::uint64_t found) { return AnchorTableWriter(context, found); });
}

void build_share(BuildContext& context, BuildShare share) {
  write_sorted(context, share,
               [&](std::uint64_t found) { return AnchorShareWriter(context.output, found); });
}

StageEstimate estimate(const Plan& plan, std::uint64_t memory) {
  const AnchorParameters& anchors = *plan.anchors;
  const EntryLayout layout = layout_of(plan);
  const std::uint64_t entries = anchors.entries;
  const std::uint64_t padding =
      std::min(entries, layout.buckets()) * (8 - std::gcd(layout.anchor_bits(), 8U));
  const std::uint64_t bits =
      anchors.most_narrow > 0 ? entries * layout.narrow_bits() + padding : entries * 64;
  const std::uint64_t words = divide_up(bits, 64) + 1 +
                              divide_up((layout.buckets() + 1) * anchors.offset_width(entries), 64);
  const std::uint64_t sorted = entries * sizeof(Sorter::Record);
  const std::uint64_t bucket = sizeof(std::uint64_t) * plan.largest_group();
  return {.bytes = 8 * words + anchors.wide_bytes.value_or(0) + 2 * kFilePadding,
          .scratch = bucket + (sorted > sorter_memory(memory) ? sorted : 0),
          .seconds = 1e-9 * costs::kBuildAnchorEntry * entries};
}

}  // namespace

const Stage kAnchorsStage{"anchors", {"runs", "sync"}, estimate, build, build_share};

AnchorParameters AnchorParameters::propose(const Plan& plan, const AnchorCensus& census,
                                           std::uint64_t most_narrow) {
  const unsigned misperiods = std::min<unsigned>(plan.tuning.mismatches + 1, plan.runs->misperiods);
  const std::uint64_t entries =
      census.fragments * (2 - plan.sync->fragment() % 2) + 2 * plan.runs->count * misperiods;
  // A bucket of chance entries should fill a cache line or two, and stay narrow.
  const unsigned load_bits = most_narrow == 0 ? 2 : most_narrow < 64 ? 3 : 4;
  return {std::max(bits_for(entries), load_bits + 1) - load_bits, misperiods, entries, most_narrow};
}

// A bucket is wide if one group makes it so, and then the chance entries beside that group are too.
void AnchorParameters::expect(const Plan& plan, const AnchorCensus& census) {
  if (most_narrow == 0) return;
  const EntryLayout layout(directory_bits, plan.text.position_bits);
  const double load = static_cast<double>(entries) / layout.buckets();
  double wide = entries / 100.0 + 2.0 * plan.runs->count * misperiods;
  for (unsigned bits = 1; bits < census.by_group_bits.size(); ++bits) {
    const double size = 0.7 * low_bits(bits);
    if (size + load > most_narrow) wide += census.by_group_bits[bits] * (1 + (load + 1) / size);
  }
  most_wide_bytes = wide_bytes =
      static_cast<std::uint64_t>(std::min<double>(wide, entries) * (64 - layout.narrow_bits()) / 8);
}

void AnchorParameters::validate(const Plan& plan) const {
  FieldRange{0, plan.runs->misperiods}.check("anchors.misperiods", misperiods);
}

std::string AnchorParameters::explain(const Plan& plan) const {
  const unsigned pieces = plan.tuning.mismatches + 1;
  const SyncShape shape = plan.sync.value();
  return fmt::format(
      "Reads use anchors if they hold {} of the text's {} sampled fragments of {} bases side by "
      "side, or are periodic, as all of {} bases or more do.{}",
      pieces, format_count(entries), shape.fragment(), pieces * shape.span(),
      most_narrow == 0
          ? ""
          : fmt::format(" Only buckets of more than {} store the bases beside them.", most_narrow));
}

}  // namespace kerrata
