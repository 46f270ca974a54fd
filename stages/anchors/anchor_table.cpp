#include "stages/anchors/anchor_table.hpp"

#include <hwy/highway.h>

#include <vector>

#include "stages/plan.hpp"

namespace kerrata {
namespace {

constexpr std::size_t kMostHeld = 1 << 16;  // entries of a bucket, in memory

AnchorFacts first_facts(const Plan& plan, std::uint64_t entries) {
  AnchorFacts facts{*plan.anchors, 0, plan.text.position_bits, plan.anchors->offset_width(entries)};
  facts.entries = 0;
  return facts;
}

}  // namespace

BucketCoding::BucketCoding(const AnchorFacts& facts)
    : flag_bits_(facts.most_narrow > 0),
      unit_shift_(facts.most_narrow > 0 ? 0 : 3),
      reciprocals_{UINT64_MAX / 64 + 1, UINT64_MAX / facts.layout().narrow_bits() + 1} {}

AnchorTableWriter::AnchorTableWriter(BuildContext& context, std::uint64_t entries)
    : context_(context),
      facts_(first_facts(context.plan, entries)),
      layout_(facts_.layout()),
      coding_(facts_),
      entries_(context.output.file("entries"), 8),
      directory_(context.output.file("directory"), facts_.offset_bits),
      held_(kMostHeld, context.scratch) {}

// Once the allowance is spent, large buckets are narrow too: slower to search, but within the size.
bool AnchorTableWriter::takes_wide(std::uint64_t size) {
  if (facts_.most_narrow == 0) return true;
  if (size <= facts_.most_narrow) return false;
  const std::uint64_t added =
      wide_bytes_ + -written_ % 8 + 8 * size - divide_up(size * layout_.narrow_bits(), 8);
  if (added > facts_.most_wide_bytes.value_or(UINT64_MAX)) return false;
  wide_bytes_ = added;
  return true;
}

void AnchorTableWriter::write_wide() {
  entries_.fill_word();
  held_.for_each(0, held_.size(), [&](std::uint64_t entry) { entries_.push_word(entry); });
  written_ = 8 * (divide_up(written_, 8) + held_.size());
}

void AnchorTableWriter::write_narrow() {
  held_.for_each(0, held_.size(),
                 [&](std::uint64_t entry) { entries_.push(EntryLayout::check_of(entry)); });
  std::uint64_t pending = 0;
  unsigned bits = 0;
  held_.for_each(0, held_.size(), [&](std::uint64_t entry) {
    pending |= (entry & low_bits(layout_.anchor_bits())) << bits;
    for (bits += layout_.anchor_bits(); bits >= 8; bits -= 8, pending >>= 8)
      entries_.push(pending & 0xFF);
  });
  if (bits > 0) entries_.push(pending);
  written_ += divide_up(held_.size() * layout_.narrow_bits(), 8);
}

void AnchorTableWriter::end_bucket() {
  held_.seal();
  const std::uint64_t size = held_.size();
  const bool wide = takes_wide(size);
  directory_.push(coding_.value(written_, !wide));
  wide ? write_wide() : write_narrow();
  facts_.entries += size;
  held_.clear();
  ++bucket_;
}

void AnchorTableWriter::finish() {
  while (bucket_ < layout_.buckets()) end_bucket();
  directory_.push(coding_.value(written_, false));
  directory_.finish();
  entries_.finish();
  if (facts_.most_narrow > 0) facts_.wide_bytes = wide_bytes_;
  context_.output.record(facts_);
}

void for_each_group_above(const StageReader& anchors, std::uint64_t size,
                          const std::function<void(const Group&)>& visit) {
  constexpr std::uint64_t kStep = 1 << 14;
  const InputFile directory = anchors.open("directory");
  const InputFile file = anchors.open("entries");
  const auto facts = anchors.facts<AnchorFacts>();
  const BucketCoding coding(facts);
  const std::uint64_t buckets = facts.layout().buckets();
  std::vector<std::uint64_t> values;
  std::vector<std::uint64_t> entries;
  const auto split_bucket = [&](std::uint64_t bucket, std::uint64_t begin, std::uint64_t end) {
    Group group{0, begin, 0};
    for (std::uint64_t at = begin; at < end; at += kStep) {
      entries.resize(std::min(kStep, end - at));
      file.read_array(at, std::span(entries));
      for (const std::uint64_t entry : entries) {
        const std::uint64_t number = EntryLayout::group_of(bucket, entry);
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
    values.resize(std::min(kStep, buckets - first) + 1);
    read_packed(directory, facts.offset_bits, first, values);
    for (std::size_t i = 0; i + 1 < values.size(); ++i) {
      const AnchorBucket bucket = coding.bucket(values[i], values[i + 1]);
      if (bucket.narrow || bucket.size <= size) continue;
      split_bucket(first + i, bucket.first_byte / 8, bucket.first_byte / 8 + bucket.size);
    }
  }
}

AnchorView::AnchorView(const StageReader& stage, const AnchorFacts& facts)
    : layout_(facts.layout()),
      coding_(facts),
      directory_(stage.map("directory").data(), facts.offset_bits),
      words_(stage.array<std::uint64_t>("entries").data()) {}

std::size_t AnchorView::pick(const AnchorBucket& bucket, std::uint64_t begin, std::uint64_t end,
                             std::uint64_t group, std::uint64_t* out) const {
  namespace hn = hwy::HWY_NAMESPACE;
  const hn::Full128<std::uint8_t> bytes;
  const auto* const checks = reinterpret_cast<const std::uint8_t*>(bytes_of(bucket));
  const std::uint8_t* const anchors = checks + bucket.size;
  std::size_t count = 0;
  for (; begin < end; begin += Lanes(bytes)) {
    std::uint64_t equal = 0;
    StoreMaskBits(bytes, LoadU(bytes, checks + begin) == Set(bytes, check_of(group)),
                  reinterpret_cast<std::uint8_t*>(&equal));
    for (equal &= low_bits(std::min(end - begin, Lanes(bytes))); equal != 0; equal &= equal - 1) {
      const std::uint64_t bit = (begin + std::countr_zero(equal)) * layout_.anchor_bits();
      out[count++] = load_word(anchors + bit / 8) >> bit % 8;
    }
  }
  return count;
}

AnchorBucket AnchorView::own_part(const AnchorBucket& bucket, std::uint64_t group) const {
  const std::uint64_t begin = first_failing(0, bucket.size, [&](std::uint64_t index) {
    return EntryLayout::check_of(wide_entries(bucket)[index]) < check_of(group);
  });
  const std::uint64_t end = first_failing(
      begin, bucket.size, [&](std::uint64_t index) { return in_group(bucket, index, group); });
  return {bucket.first_byte + 8 * begin, end - begin};
}

}  // namespace kerrata
