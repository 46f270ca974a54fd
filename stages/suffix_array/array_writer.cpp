#include "stages/suffix_array/array_writer.hpp"

#include <algorithm>
#include <cassert>
#include <vector>

#include "stages/plan.hpp"

namespace kerrata {
namespace {

struct ArrayShareFacts : SuffixArrayFacts {
  std::uint64_t first_code = 0;  // of `ranks`
  std::uint64_t codes = 0;

  void each_field(auto&& visit) {
    SuffixArrayFacts::each_field(visit);
    visit("first_code", first_code);
    visit("codes", codes);
  }
};

// Pushes the first `count` values of a packed file, each plus `added`.
void copy_packed(const InputFile& file, unsigned width, std::uint64_t count, std::uint64_t added,
                 PackedWriter& out) {
  constexpr std::uint64_t kStep = 1 << 14;
  std::vector<std::uint64_t> values;
  for (std::uint64_t first = 0; first < count; first += kStep) {
    values.resize(std::min(kStep, count - first));
    read_packed(file, width, first, values);
    for (const std::uint64_t value : values) out.push(value + added);
  }
}

}  // namespace

ArrayWriter::ArrayWriter(BuildContext& context, const SuffixArrayFacts& whole, Extent extent)
    : output_(context.output),
      whole_(whole),
      extent_(extent),
      codes_(context.plan.text.alphabet, whole.directory_letters),
      positions_(output_.file("positions"), whole.position_bits),
      directory_(output_.file(extent == Extent::kWhole ? "directory" : "ranks"),
                 bits_for(whole.entries)) {}

void ArrayWriter::append(Suffixes suffixes) {
  if (extent_ == Extent::kShare && entries_ == 0 && !suffixes.empty())
    first_code_ = next_code_ = codes_.code(suffixes[0].key, codes_.letters()) + 1;
  for (const KeyedSuffix& suffix : suffixes) {
    fill_directory(codes_.code(suffix.key, codes_.letters()));
    positions_.push(suffix.position / whole_.sampling);
    ++entries_;
  }
}

void ArrayWriter::append_share(const StageReader& share) {
  const auto facts = share.facts<ArrayShareFacts>();
  if (facts.entries == 0) return;
  fill_directory(facts.first_code - 1);
  assert(next_code_ == facts.first_code);
  copy_packed(share.open("ranks"), bits_for(whole_.entries), facts.codes, entries_, directory_);
  copy_packed(share.open("positions"), whole_.position_bits, facts.entries, 0, positions_);
  next_code_ += facts.codes;
  entries_ += facts.entries;
}

void ArrayWriter::finish() {
  if (extent_ == Extent::kWhole) {
    assert(entries_ == whole_.entries);
    fill_directory(codes_.span(0));
    output_.record(whole_);
  } else {
    ArrayShareFacts facts{whole_, first_code_, next_code_ - first_code_};
    facts.entries = entries_;
    output_.record(facts);
  }
  positions_.finish();
  directory_.finish();
}

}  // namespace kerrata
