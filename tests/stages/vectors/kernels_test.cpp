// Each vector kernel against a plain loop, on every target that this processor has.
#include <gtest/gtest.h>

#include "io/reads/letters.hpp"
#include "io/reads/quick_looks.hpp"
#include "stages/context/context.hpp"
#include "stages/query/anchors/context_scan.hpp"
#include "stages/query/hamming.hpp"
#include "stages/query/letter_counts.hpp"
#include "stages/query/pattern.hpp"
#include "stages/suffix_array/padded_text.hpp"
#include "tests/support/test_index.hpp"
#include "tests/support/texts.hpp"
#include "tests/support/vector_targets.hpp"

namespace kerrata::test {
namespace {

TEST(Kernels, CountMismatches) {
  Random random(7);
  const std::string text = random_text(random, 400);
  const TestIndex index({text});
  for (std::size_t length = 1; length <= 300; ++length) {
    const std::size_t position = between(random, 0, text.size() - length);
    const std::string read =
        with_changes(random, text.substr(position, length), between(random, 0, 2 * length));
    std::uint16_t expected = 0;
    for (std::size_t i = 0; i < std::min<std::size_t>(length, kComparedLetters); ++i)
      expected += read[i] != text[position + i];
    Pattern pattern;
    pattern.assign_read(read);
    const Comparison comparison{pattern.words(), pattern.plain_marks(), position};
    on_each_vector_target([&] {
      for (const std::size_t longest : {length, length + 32, length + 300}) {
        std::uint16_t count = 0;
        count_mismatches(index.text().words(), {&comparison, 1}, longest, &count);
        EXPECT_EQ(count, expected) << length << " among " << longest;
      }
    });
  }
}

// How many of the letters of `bits` bits that `mask` touches differ.
int differing_under(std::uint64_t a, std::uint64_t b, std::uint64_t mask, unsigned bits) {
  int count = 0;
  for (unsigned bit = 0; bit < 64; bit += bits)
    count += (mask >> bit & 1) != 0 && ((a ^ b) >> bit & low_bits(bits)) != 0;
  return count;
}

TEST(Kernels, ScanEntries) {
  Random random(6);
  for (std::size_t size = 0; size < 200; ++size) {
    const EntryFilter filter{random(), high_bits(size % 3), letter_marks(2) & random(), 12};
    std::vector<std::uint64_t> entries(size);
    std::vector<std::uint64_t> expected;
    for (std::uint64_t& entry : entries) {
      entry = random();
      if ((entry & filter.exact) == (filter.value & filter.exact) &&
          differing_under(entry, filter.value, filter.counted, 2) <= 12)
        expected.push_back(entry);
    }
    on_each_vector_target([&] {
      std::vector<std::uint64_t> passed(size);
      passed.resize(scan_entries(entries, filter, passed.data()));
      EXPECT_EQ(passed, expected);
    });
  }
}

void expect_plain_selection(Alphabet alphabet, unsigned bits) {
  Random random(bits);
  TestIndex index({random_text(random, 2000)}, alphabet);
  index.build(kSuffixArrayStage, {{"suffix_array.directory_letters", 2}});
  index.build(kContextStage, {{"context.bits", bits}});
  const std::byte* data = index.stages()["context"].map("letters").data();
  const auto entry = [&](std::uint64_t rank) {
    return static_cast<std::uint32_t>(load_word(data + rank * bits / 8) & low_bits(bits));
  };
  const auto all = static_cast<std::uint32_t>(low_bits(bits));
  for (int trial = 0; trial < 60; ++trial) {
    const RankRange range{between(random, 0, 1000), between(random, 1000, 2000)};
    const ContextFilter filter{entry(trial), {{all, trial % 15}, {all >> 8, trial % 11}}};
    const auto passes = [&](std::uint64_t rank, ContextFilter::Test test) {
      return differing_under(entry(rank), filter.letters, test.mask, letter_bits(alphabet)) <=
             std::max(0, test.most - trial % 2);
    };
    std::vector<std::uint64_t> expected;
    for (std::uint64_t rank = range.begin; rank < range.end; ++rank) {
      if (passes(rank, filter.tests[0]) && passes(rank, filter.tests[1])) expected.push_back(rank);
    }
    on_each_vector_target([&] {
      std::vector<std::uint64_t> ranks(range.size() + ContextView::kOverrun);
      ranks.resize(ContextView(index.stages()).select(range, filter, trial % 2, 0, ranks.data()));
      EXPECT_EQ(ranks, expected) << alphabet_name(alphabet) << ", " << bits << ", " << trial;
    });
  }
}

TEST(Kernels, SelectRanks) {
  for (const Alphabet alphabet : {Alphabet::kDna, Alphabet::kBytes}) {
    for (const unsigned bits : {16, 32}) expect_plain_selection(alphabet, bits);
  }
}

TEST(Kernels, FindNearPlaces) {
  Random random(10);
  for (std::uint32_t count = 1; count < 600; count += 13) {
    std::vector<std::uint8_t> letters(count + 200 + kCountingSlack);
    for (std::uint8_t& letter : letters) letter = random() % 2 * 200;
    std::vector<WantedLetter> wanted(count % 77);
    for (WantedLetter& letter : wanted)
      letter = {static_cast<std::uint32_t>(random() % 200), letters[random() % count]};
    const int most = std::min<int>(32, wanted.size() / 2);
    std::vector<std::uint32_t> expected;
    for (std::uint32_t place = 0; place < count; ++place) {
      const auto differs = [&](WantedLetter one) {
        return letters[place + one.offset] != one.code;
      };
      if (std::ranges::count_if(wanted, differs) <= most) expected.push_back(place);
    }
    on_each_vector_target([&] {
      std::vector<std::uint32_t> places(count);
      places.resize(find_near_places(letters.data(), count, wanted, most, places.data()));
      EXPECT_EQ(places, expected) << count;
    });
  }
}

TEST(Kernels, CommonPrefix) {
  Random random(8);
  const std::string half = random_text(random, 1501);
  const std::string text = half + with_changes(random, half, 4);
  const TestIndex index({text});
  for (std::size_t a = 0; a < half.size(); ++a) {
    const std::size_t b = a + half.size();
    std::size_t expected = 0;
    while (b + expected < text.size() && text[a + expected] == text[b + expected]) ++expected;
    ASSERT_EQ(common_prefix(index.text(), a, b, text.size() - b), expected) << a;
  }
}

// Calls `check` with every byte at every offset of so many bases, on each target.
template <class Check>
void for_each_odd_byte(std::initializer_list<std::size_t> sizes, Check check) {
  Random random(9);
  on_each_vector_target([&] {
    for (const std::size_t size : sizes) {
      for (std::size_t trial = 0; trial < 256 * size; ++trial) {
        const std::size_t offset = trial / 256;
        std::string bases = random_text(random, size, offset % 2 == 0 ? "ACGT" : "ACGTacgt");
        bases[offset] = static_cast<char>(trial);
        check(bases, offset);
      }
    }
  });
}

TEST(Kernels, PackBases) {
  for_each_odd_byte({1, 31, 32, 37, 64, 70}, [](const std::string& bases, std::size_t odd) {
    Pattern pattern;
    pattern.assign_read(bases);
    for (std::size_t i = 0; i < bases.size(); ++i)
      ASSERT_EQ(pattern.letter(i), std::max(encode(Alphabet::kDna, bases[i]), 0));
    const std::span<const std::uint32_t> unknown = pattern.unknown_offsets();
    ASSERT_EQ(unknown.size(), encode(Alphabet::kDna, bases[odd]) < 0);
    for (const std::uint32_t offset : unknown) ASSERT_EQ(offset, odd);
    Pattern turned;
    turned.assign_reverse_complement(pattern);
    for (std::size_t i = 0; i < bases.size(); ++i)
      ASSERT_EQ(turned.letter(i), 3 - pattern.letter(bases.size() - 1 - i));
    ASSERT_EQ(pattern.word(bases.size()) | turned.word(bases.size()), 0U);
  });
}

TEST(Kernels, CheckBasesAndQualities) {
  for_each_odd_byte({16, 31, 37, 64, 131}, [](std::string bases, std::size_t odd) {
    const char byte = bases[odd];
    ASSERT_EQ(are_plain_qualities(bases, '@'), is_quality(byte) && byte >= '@');
    ASSERT_EQ(is_plain_ascii(bases), static_cast<unsigned char>(byte) < 128);
    std::string expected = bases;
    for (char& base : expected) base = upper_case(base);
    const bool plain = std::string_view("ACGTN").find(expected[odd]) != std::string_view::npos;
    if (!plain) expected[odd] = byte;
    ASSERT_EQ(tidy_plain_bases(bases.data(), bases.size()), plain);
    ASSERT_EQ(bases, expected);
  });
}

}  // namespace
}  // namespace kerrata::test
