#include "stages/errata/errata.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <utility>
#include <vector>

#include "io/units.hpp"
#include "stages/costs.hpp"
#include "stages/errata/group_builder.hpp"
#include "stages/plan.hpp"

namespace kerrata {
namespace {

constexpr std::uint64_t kLargestSample = 1 << 15;  // entries of one group in the trial build
constexpr std::uint32_t kLargestLeaf = 1 << 12;
constexpr std::uint64_t kFixedBytes = 8 * kFilePadding;

// The planned form, then ever smaller ones, each without the bytes that saved the least time. In
// genomes those are the levels after the first and the grids of all but the longest lists. A read
// meets a group in proportion to its size, so next go the trees of the smaller groups. The first
// level goes last, and is made compact before; a later level that is compact is slower than none.
std::vector<ErrataParameters> forms_to_try(ErrataParameters form) {
  constexpr std::uint64_t kGroupWorthALevel = 8192;
  std::vector<ErrataParameters> forms{form};
  while (form.leaf_size < kLargestLeaf) {
    if (form.levels > (form.least_group < kGroupWorthALevel ? 1 : 0)) {
      form.compact |= form.levels > 1;  // so that it is dropped
      form.shrink();
      form.large_list = std::min(std::uint64_t{2} * form.large_list, kLargestTree);
    } else {
      form.least_group = std::min(2 * form.least_group, kLargestTree);
      form.leaf_size = std::max<std::uint64_t>(form.leaf_size, form.least_group / 32);
    }
    forms.push_back(form);
  }
  return forms;
}

// The plan's bytes, less what wide buckets have taken beyond its estimate or plus what they left.
std::uint64_t bytes_on_offer(const BuildContext& context) {
  const std::uint64_t taken =
      context.earlier["anchors"].facts<AnchorFacts>().wide_bytes.value_or(0);
  const std::uint64_t both =
      context.plan.errata->bytes + context.plan.anchors->wide_bytes.value_or(taken);
  return both - std::min(both, taken);
}

// The entries on all levels for each on level 0, in a typical family. An entry takes about 0.4
// light edges each time its group doubles, and level i has that many to the power of i, over i!.
double growth(std::uint64_t group_size, const TreeForm& shape) {
  const double light_edges =
      0.4 * std::log2(std::max(1.0, static_cast<double>(group_size) / shape.leaf_size));
  double total = 0;
  double entries = 1;
  for (unsigned level = 0; level <= shape.levels; entries *= light_edges / ++level)
    total += entries;
  return total;
}

// Of both trees of a group, which no form can go below.
std::uint64_t level_0_bytes(const Group& group) {
  return 2 * 8 * GroupTrees{group, {}}.format().words(group.size);
}

// The large groups by size class. They come in the order of their hashes, so the first few of each
// class are a fair sample.
class Census {
 public:
  Census(const StageReader& anchors, std::uint64_t least_group) {
    const std::uint64_t quota =
        std::max<std::uint64_t>(anchors.facts<AnchorFacts>().entries >> 11, 1 << 12);
    Classes sampled{};
    for_each_group_above(anchors, least_group - 1, [&](const Group& group) {
      ++groups_;
      entries_[class_of(group.size)] += group.size;
      least_bytes_[class_of(group.size)] += level_0_bytes(group);
      if (sampled[class_of(group.size)] >= std::min(quota, kLargestSample * 4)) return;
      sampled[class_of(group.size)] += group.size;
      sample_.push_back(group);
    });
  }

  std::uint64_t groups() const { return groups_; }

  // A lower bound that takes no trial.
  std::uint64_t least_bytes(const ErrataParameters& form) const {
    return std::reduce(least_bytes_.begin() + class_of(form.least_group - 1) + 1,
                       least_bytes_.end());
  }

  // Builds the sample in this form, and returns the bytes to expect of all groups.
  double try_form(const GroupBuilder& builder, const ErrataParameters& form,
                  std::uint64_t most_bytes) {
    Classes bytes{};
    Classes entries{};
    const auto stride = [&](std::size_t i) { return divide_up(sample_[i].size, kLargestSample); };
    builder.for_each(
        sample_,
        [&](std::size_t i) -> std::optional<BuiltGroup> {
          if (sample_[i].size < form.least_group) return std::nullopt;
          return builder.build(sample_[i], form, most_bytes, stride(i));
        },
        [&](std::size_t i, const std::optional<BuiltGroup>& built) {
          const unsigned size_class = class_of(sample_[i].size);
          entries[size_class] += sample_[i].size;
          if (sample_[i].size < form.least_group) return;
          const double scale =
              stride(i) * growth(sample_[i].size, form) / growth(sample_[i].size / stride(i), form);
          bytes[size_class] += built ? built->bytes * scale : most_bytes;
        });
    double total = 0;
    for (unsigned i = 0; i < entries.size(); ++i) {
      rates_[i] = entries[i] == 0 ? 0 : static_cast<double>(bytes[i]) / entries[i];
      total += rates_[i] * entries_[i];
    }
    return total;
  }

  // In the form tried last.
  double expected_bytes(const Group& group) const {
    return rates_[class_of(group.size)] * group.size;
  }

 private:
  using Classes = std::array<std::uint64_t, 64>;

  static unsigned class_of(std::uint64_t size) { return bits_for(size); }

  std::uint64_t groups_ = 0;
  Classes entries_{};
  Classes least_bytes_{};
  std::array<double, 64> rates_{};  // bytes an entry
  std::vector<Group> sample_;
};

// Picks the richest form whose trial fits, and holds every group to what is left.
class ErrataWriter {
 public:
  explicit ErrataWriter(BuildContext& context)
      : context_(context),
        anchors_(context.earlier["anchors"]),
        forms_(forms_to_try(*context.plan.errata)),
        room_(context, forms_[0].levels),
        builder_(context, room_),
        census_(anchors_, forms_[0].least_group),
        group_bits_(anchors_.facts<AnchorFacts>().layout().group_bits()),
        left_(bytes_on_offer(context)),
        trees_(context.output.file("trees")),
        groups_(context.output.file("groups")),
        slots_(context.output.file("slots")),
        large_lists_(context.output.file("large_lists")) {
    slot_bits_ = std::min(bits_for(std::min(census_.groups(), left_ / 256)), group_bits_);
    left_ -= std::min(left_, kFixedBytes + 4 * ((std::uint64_t{1} << slot_bits_) + 1));
    room_.progress = [this](std::uint64_t) { report_progress(); };
  }

  void write() {
    constexpr double kSafeShare = 0.97;
    constexpr std::size_t kGroupsAtOnce = 1 << 14;
    while (forms_.size() > 1 && census_.least_bytes(forms_[0]) > left_)
      forms_.erase(forms_.begin());
    while ((expected_ = census_.try_form(builder_, forms_[0], left_)) > kSafeShare * left_ &&
           forms_.size() > 1) {
      forms_.erase(forms_.begin());
      report_progress();
    }
    expected_later_ = expected_;
    std::vector<Group> groups;
    for_each_group_above(anchors_, forms_[0].least_group - 1, [&](const Group& group) {
      if (group.size <= kLargestTree) groups.push_back(group);
      if (groups.size() == kGroupsAtOnce) write_groups(std::exchange(groups, {}));
    });
    write_groups(groups);
    fill_slots(std::uint64_t{1} << slot_bits_);
    record_facts();
  }

 private:
  void report_progress() const {
    context_.progress(expected_ > 0 && expected_later_ >= 0 ? 1 - expected_later_ / expected_ : 0);
  }

  // A group too large for a full trial may prove larger than expected, and must leave the groups
  // after it their share.
  std::uint64_t allowance(const Group& group) const {
    if (group.size <= kLargestSample) return left_;
    const double own = std::max(census_.expected_bytes(group), 1.0);
    const double later = std::max(expected_later_ - own, 0.0);
    return std::min<std::uint64_t>(left_,
                                   std::max(left_ * own / (own + later), left_ - 1.25 * later));
  }

  void write_groups(const std::vector<Group>& groups) {
    builder_.for_each(
        groups, [&](std::size_t i) { return build(groups[i], forms_[0], left_); },
        [&](std::size_t i, std::optional<BuiltGroup>& built) {
          const std::uint64_t most = allowance(groups[i]);
          if (built && built->bytes > most) built.reset();
          for (std::size_t form = 1; !built && form < forms_.size(); ++form) {
            built = build(groups[i], forms_[form], most);
          }
          if (built) write_group(*built);
          expected_later_ -= census_.expected_bytes(groups[i]);
          if (i % 64 == 0) report_progress();
        });
  }

  std::optional<BuiltGroup> build(const Group& group, const ErrataParameters& form,
                                  std::uint64_t most) const {
    if (group.size < form.least_group || level_0_bytes(group) > most) return std::nullopt;
    return builder_.build(group, form, most);
  }

  void write_group(BuiltGroup& built) {
    const std::uint64_t start = trees_.size() / 8;
    built.output.write_to(trees_);
    built.output.large_lists.for_each(
        0, built.output.large_lists.size(), [&](const LargeList& list) {
          large_lists_.put(LargeList{start + list.entries, list.size});
        });
    for (std::uint64_t& list : built.trees.lists) list += start;
    fill_slots(built.trees.group.number >> (group_bits_ - slot_bits_));
    groups_.put(built.trees);
    sizes_ += built.output.sizes;
    left_ -= built.bytes;
  }

  void fill_slots(std::uint64_t last) {
    while (slots_.size() / 4 <= last)
      slots_.put(static_cast<std::uint32_t>(groups_.size() / sizeof(GroupTrees)));
  }

  void record_facts() {
    ErrataFacts facts{forms_[0], slot_bits_, groups_.size() / sizeof(GroupTrees)};
    facts.compact &= facts.levels > 0;
    context_.output.record(facts);
    context_.output.record(sizes_.facts());
  }

  BuildContext& context_;
  const StageReader& anchors_;
  std::vector<ErrataParameters> forms_;
  BuildRoom room_;
  GroupBuilder builder_;
  Census census_;
  unsigned group_bits_;
  unsigned slot_bits_;
  std::uint64_t left_;  // bytes
  double expected_ = 0;
  double expected_later_ = -1;  // of the groups not yet written
  OutputFile& trees_;
  OutputFile& groups_;
  OutputFile& slots_;
  OutputFile& large_lists_;
  LevelSizes sizes_;
};

void build(BuildContext& context) { ErrataWriter(context).write(); }

// The largest group that can have trees is listed on disk, and so are the trees. The list is there
// twice while it is merged, or while the next level's is made.
std::uint64_t scratch_for_largest_group(const Plan& plan, std::uint64_t memory) {
  constexpr std::uint64_t kLevel0Bytes = 10;  // an entry, on both sides
  const std::uint64_t size = std::min(plan.largest_group(), plan.errata->bytes / kLevel0Bytes);
  const std::uint64_t list = sizeof(Suffix) * size;
  const std::uint64_t trees = std::min(plan.errata->bytes, 3 * kLevel0Bytes * size);
  const bool twice = list > memory / 3 || trees > 2 * kLevel0Bytes * size;
  return (twice ? 2 : 1) * list + trees;
}

StageEstimate estimate(const Plan& plan, std::uint64_t memory) {
  const std::uint64_t bytes = plan.errata->expected_bytes;
  return {.bytes = bytes,
          .scratch = scratch_for_largest_group(plan, memory),
          .seconds = 1e-9 * costs::kBuildErrataByte * bytes};
}

}  // namespace

const Stage kErrataStage{"errata", {"sync", "anchors"}, estimate, build};

std::optional<ErrataParameters> ErrataParameters::propose(const Plan& plan, std::uint64_t allowance,
                                                          bool grid) {
  if (allowance < kLeastBytes) return std::nullopt;
  const std::uint64_t length = plan.tuning.read_length;
  const std::uint64_t beside = length - std::min<std::uint64_t>(length - 1, plan.sync->fragment());
  ErrataParameters errata;
  errata.depth = std::min<std::uint64_t>(beside, Key::kBits / 2);
  errata.levels = std::min(plan.tuning.mismatches, 3);
  errata.large_list = grid ? 2048 : kLargestTree;
  errata.bytes = allowance;
  return errata;
}

void ErrataParameters::expect(const AnchorCensus& census) {
  constexpr double kBytesOnBothSides = 9;
  double total = 0;
  for (unsigned bits = bits_for(least_group); bits < census.by_group_bits.size(); ++bits) {
    total += kBytesOnBothSides * census.by_group_bits[bits] * growth(low_bits(bits) * 0.7, *this);
  }
  expected_bytes = std::min(bytes, kLeastBytes + static_cast<std::uint64_t>(total));
}

std::string ErrataParameters::explain(const Plan&) const {
  return fmt::format(
      "Fragments with {} copies or more get errata trees of up to {} levels with leaves of {}. "
      "They should take {}; above {}, levels and the smaller groups' trees are dropped.",
      least_group, levels, leaf_size, format_size(expected_bytes), format_size(bytes));
}

}  // namespace kerrata
