#include "stages/query/text_scan.hpp"

#include <algorithm>
#include <cstring>

#include "stages/costs.hpp"

namespace kerrata {
namespace {

constexpr std::uint64_t kBlock = 1 << 13;  // positions, whose letters stay in the first cache
constexpr std::uint32_t kReach = 1 << 8;   // of the compared letters, from the first

std::uint32_t plain_letters(const Pattern& pattern) {
  return pattern.size() - pattern.open_letters().size();
}

// With this many, fewer than one position in a million passes by chance.
std::uint32_t compared_letters(const Pattern& pattern, int most) {
  return std::min<std::uint32_t>(plain_letters(pattern),
                                 pattern.bits() == 2 ? 2 * most + 12 : most + 8);
}

// A task that wants few of very many hits meets them by a draw long before a pass would end.
bool is_quicker_drawn(const Task& task) {
  const Pattern& pattern = task.patterns[0];
  return task.selector.limited() && plain_letters(pattern) <= 2 * task.most + 16 / pattern.bits();
}

// The four bases of a byte, a byte each, the first lowest.
constexpr auto kUnpacked = [] {
  std::array<std::uint32_t, 256> table{};
  for (unsigned byte = 0; byte < table.size(); ++byte) {
    for (unsigned i = 0; i < 4; ++i) table[byte] |= (byte >> (6 - 2 * i) & 3) << 8 * i;
  }
  return table;
}();

}  // namespace

double TextScan::cost(const TextView& text, const Pattern& pattern, int most) {
  return costs::kArrayPiece + costs::kScannedLetter * static_cast<double>(text.size()) *
                                  (compared_letters(pattern, most) + 2);
}

TextScan::Strand TextScan::strand_of(Task& task, bool reverse) {
  const Pattern& pattern = task.patterns[reverse];
  const std::uint32_t count = compared_letters(pattern, task.most);
  Strand strand{&task, reverse, 0, {}};
  auto open = pattern.open_letters().begin();
  for (std::uint32_t offset = 0; strand.wanted.size() < count; ++offset) {
    if (open != pattern.open_letters().end() && open->offset == offset) {
      ++open;
      continue;
    }
    if (strand.wanted.empty()) strand.first = offset;
    if (offset - strand.first >= kReach) break;
    strand.wanted.push_back(
        {offset - strand.first, static_cast<std::uint8_t>(pattern.letter(offset))});
  }
  return strand;
}

void TextScan::search(std::span<Task* const> tasks) {
  if (tasks.empty()) return;
  letters_.resize(kBlock + kReach + kCountingSlack);
  places_.resize(kBlock);
  verifier_.listen_to(kEachPlaceOnce);
  std::vector<Strand> strands;
  for (Task* task : tasks) {
    if (is_quicker_drawn(*task)) {
      draw(*task);
      continue;
    }
    for (const bool reverse : {false, true}) {
      if (task->wants(reverse)) strands.push_back(strand_of(*task, reverse));
    }
  }
  if (!strands.empty()) scan(strands, 0, text_.size());
  verifier_.verify();
}

void TextScan::draw(Task& task) {
  std::array<Strand, 2> strands;
  for (const bool reverse : {false, true}) {
    if (!task.wants(reverse)) continue;
    strands[reverse] = strand_of(task, reverse);
    verifier_.add_range(task, text_.size(),
                        [this, strand = &strands[reverse]](auto begin, auto end) {
                          scan({strand, 1}, begin, end);
                        });
  }
  verifier_.close(task);
}

void TextScan::scan(std::span<const Strand> strands, std::uint64_t begin, std::uint64_t end) {
  std::uint32_t reach = 0;
  for (const Strand& strand : strands) {
    if (!strand.wanted.empty()) reach = std::max(reach, strand.wanted.back().offset);
  }
  for (; (begin = std::max(begin, text_.segment_from(begin).begin)) < end; begin += kBlock) {
    const std::uint64_t count = std::min(kBlock, end - begin);
    unpack(begin, count + reach);
    for (const Strand& strand : strands) {
      Task& task = *strand.task;
      if (task.finished()) continue;
      task.examined += count;
      const std::size_t found =
          find_near_places(letters_.data(), count, strand.wanted, task.most, places_.data());
      for (const std::uint32_t place : std::span(places_).first(found))
        verifier_.add({&task, begin + place - strand.first, strand.reverse});
    }
  }
}

// Past the end of the text, the letters are whatever the buffer holds.
void TextScan::unpack(std::uint64_t begin, std::uint64_t count) {
  std::uint8_t* out = letters_.data();
  const std::uint64_t end = std::min(begin + count, text_.size());
  for (const unsigned step = 64 / text_.bits(); begin < end; begin += step, out += step) {
    const std::uint64_t bytes = __builtin_bswap64(text_.word(begin));
    if (text_.bits() == 8) {
      std::memcpy(out, &bytes, 8);
    } else {
      for (unsigned i = 0; i < 8; ++i)
        std::memcpy(out + 4 * i, &kUnpacked[bytes >> 8 * i & 255], 4);
    }
  }
}

}  // namespace kerrata
