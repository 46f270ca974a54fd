// `kerrata search` from the command line to its output, against a scan of every window.
#include "pipeline/search/search.hpp"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <sstream>

#include "pipeline/index.hpp"
#include "tests/support/program.hpp"
#include "tests/support/search_oracle.hpp"
#include "tests/support/test_index.hpp"
#include "tests/support/texts.hpp"

namespace kerrata::test {
namespace {

using Strings = std::vector<std::string>;

Strings sorted_lines(const std::string& text) {
  Strings lines;
  std::istringstream in(text);
  for (std::string line; std::getline(in, line);) lines.push_back(line);
  std::sort(lines.begin(), lines.end());
  return lines;
}

class Search : public testing::Test {
 protected:
  void index(Alphabet alphabet, const Strings& contigs) {
    alphabet_ = alphabet;
    contigs_ = contigs;
    std::string operands = "ref.fa";
    write_file(directory_ / "ref.fa", fasta_of(contigs));
    if (alphabet == Alphabet::kBytes) {
      for (std::size_t i = 0; i < contigs.size(); ++i)
        write_file(directory_ / fmt::format("c{}", i), contigs[i]);
      operands = "--alphabet bytes c?";
    }
    if (alphabet == Alphabet::kProtein) operands += " --alphabet protein";
    ASSERT_TRUE(succeeded(shell("kerrata index -o idx " + operands)));
  }

  Outcome shell(const std::string& script) const { return run_shell(directory_.path(), script); }
  Outcome search(const std::string& words) const { return shell("kerrata search idx " + words); }

  SearchOracle oracle() const { return {alphabet_, contigs_}; }

  void expect_full_scan(Random& random, const SearchRules& rules) {
    const int k = rules.k;
    std::string list, expected;
    for (int wildcards = 0; wildcards <= 4; ++wildcards) {
      for (const std::size_t length : {k + wildcards + 2, 12, 20, 45, 130}) {
        const std::string& contig = contigs_[between(random, 0, 1)];
        const std::string piece = contig.substr(between(random, 0, contig.size() - length), length);
        const Query query = oracle().query_of(random, piece, between(random, 0, k + 1), wildcards);
        list += query.typed + '\n';
        expected += oracle().scan(query, rules);
      }
    }
    write_file(directory_ / "list", list);
    const Outcome outcome = search(fmt::format("-f list -t{}{}", 1 + k % 3, rules.arguments()));
    ASSERT_TRUE(succeeded(outcome));
    EXPECT_FALSE(expected.empty());
    const std::size_t same =
        std::mismatch(expected.begin(), expected.end(), outcome.out.begin(), outcome.out.end())
            .first -
        expected.begin();
    const std::size_t line = expected.rfind('\n', same - 1) + 1;
    EXPECT_EQ(outcome.out.substr(line, 400), expected.substr(line, 400)) << rules.arguments();
  }

  void index_dna(Random& random) {
    std::string gapped = repetitive_text(random, 3000);
    for (std::size_t at = 100; at < 2000; at += between(random, 1, 200)) gapped[at] = 'N';
    index(Alphabet::kDna, {repetitive_text(random, 4000), gapped, "ACG", "NNNN"});
  }

  TempDirectory directory_;
  Alphabet alphabet_ = Alphabet::kDna;
  Strings contigs_;
};

// Changed copies of a few words, so that patterns have several hits.
std::string wordy_text(Random& random, std::size_t length, const Strings& words,
                       std::string_view letters) {
  std::string text;
  while (text.size() < length)
    text += with_changes(random, words[random() % words.size()], random() % 8 == 0, letters);
  return text;
}

TEST_F(Search, FindsWhatAScanFindsInDna) {
  Random random(1);
  index_dna(random);
  for (int k = 0; k <= 4; ++k) expect_full_scan(random, {k});
}

TEST_F(Search, CountsShortCoresAmongWildcardsAsAScanDoes) {
  Random random(9);
  index_dna(random);
  for (const int sampling : {1, 3}) {
    ASSERT_TRUE(succeeded(shell(
        fmt::format("kerrata index ref.fa -o idx --force --x-set suffix_array.sampling={} --x-set "
                    "suffix_array.directory_letters=7",
                    sampling))));
    for (const std::string typed :
         {"NNN", "NNNNNNNNNNNNNNNNNNNNNGG", "ANNN", "NNRNATNNNNN", "TTTNN"}) {
      const Query query = Query::of_dna(typed);
      for (const int k : {0, 1}) {
        EXPECT_EQ(
            search(fmt::format("--count -k{} {}", k, typed)).out,
            fmt::format("{}\t{}\n", typed, std::ranges::count(oracle().scan(query, {k}), '\n')));
      }
    }
  }
}

TEST_F(Search, FindsBulgesBesideThePamAndNeverInIt) {
  const std::string spacer(12, 'A');
  index(Alphabet::kDna, {spacer + "GATCCTGCAGTTACGCATCT" + "TGG" + spacer +          // on target
                         "GATCCTGCACGTTACGCATCT" + "AGG" + spacer +                  // a base more
                         reverse_complement_of("GATCTGCAGTTACGCATCTCGG") + spacer +  // a base fewer
                         "GATCTGCAGTTAACGCATCT" + "TGG" + spacer +                   // both
                         "GATCCTGCAGTTACGCATCT" + "TGAG" + spacer});
  const std::string options = "GATCCTGCAGTTACGCATCT -k2 --pam NGG ";
  const std::string one_bulge =
      "12 35 0 + 23M\n"
      "47 71 1 + 9M1D14M\n"
      "83 105 1 - 18M1I4M\n";
  const std::string columns = " | cut -f2,3,5,6,8 | tr '\t' ' '";
  EXPECT_EQ(search(options + "--indels --max-indels 1" + columns).out, one_bulge);
  EXPECT_EQ(search(options + "--indels" + columns).out, one_bulge + "117 140 2 + 3M1I8M1D11M\n");
  EXPECT_EQ(search(options + "--indels --count").out, "GATCCTGCAGTTACGCATCT\t4\n");
}

TEST_F(Search, FindsGapsInProtein) {
  index(Alphabet::kProtein, {"MKTAYIAKQRQISFVKSHFSRQLEERLGLIEVQ", "MKTAYAKQRQI"});
  EXPECT_EQ(search("KTAYIAKQRQ -k1 --indels | cut -f1-3,5,8").out,
            "c0\t1\t11\t0\t10M\nc1\t1\t10\t1\t4M1I5M\n");
}

TEST_F(Search, FindsWhatAScanFindsInProtein) {
  constexpr std::string_view kResidues = "ABCDEFGHIJKLMNOPQRSTUVWYZ*";
  Random random(2);
  Strings words;
  while (words.size() < 12) words.push_back(random_text(random, between(random, 1, 60), kResidues));
  index(Alphabet::kProtein, {wordy_text(random, 5000, words, kResidues),
                             wordy_text(random, 2000, words, kResidues), "M"});
  for (int k = 0; k <= 4; ++k) expect_full_scan(random, {k});
}

TEST_F(Search, NoHitCoversADashOrAFullStopInProtein) {
  index(Alphabet::kProtein, {"MKTAYIAKQR.", "MSTN-PKPQRK"});
  EXPECT_EQ(search("PKPQ").out, "c1\t5\t9\tPKPQ\t0\t+\tPKPQ\n");
  EXPECT_EQ(search("-k1 STNXPKP STNPKP AKQRXX").out, "");
}

TEST_F(Search, FindsWhatAScanFindsInTextAndInEveryByte) {
  Random random(3);
  const Strings words = {"the ", "then ", "other ", "weather ",  "whether ",      "is it? ",
                         "a ",   "at ",   "that ",  "rather.\n", "\tC:\\the\r\n", "> "};
  Strings bytes;  // a blank after each keeps them from forming UTF-8
  for (int byte = 0; byte < 256; ++byte) bytes.push_back({static_cast<char>(byte), ' '});
  std::string all;
  for (const std::string& byte : bytes) all += byte;
  index(Alphabet::kBytes, {wordy_text(random, 5000, words, "aeht "),
                           all + wordy_text(random, 1000, bytes, " !") + all});
  for (int k = 0; k <= 4; ++k) expect_full_scan(random, {k});
  std::string typed = escaped(all);
  typed.insert(typed.find('?'), "\\");
  EXPECT_EQ(run_kerrata(directory_.path(), {"search", "idx", "--count", typed}).out,
            typed + "\t2\n");
}

TEST_F(Search, KeepsHitsThatHaveTheirPams) {
  Random random(4);
  index_dna(random);
  expect_full_scan(random, {3, {}, Query::of_dna("NGG")});
  expect_full_scan(random, {2, Query::of_dna("tV")});
  expect_full_scan(random, {1, Query::of_dna("N"), Query::of_dna("RN")});
}

TEST_F(Search, NeedsThePamInsideTheContigAndOffGaps) {
  index(Alphabet::kDna, {"CATTACAT", "GGCATTACANGG", "CCTTGTAATG", "CATTACAAGG"});
  EXPECT_EQ(search("CATTACA --pam NGG").out,
            "c2\t0\t10\tCATTACA\t0\t-\tCATTACAAGG\nc3\t0\t10\tCATTACA\t0\t+\tCATTACAAGG\n");
  EXPECT_EQ(search("CATTACA --pam5 N").out, "c1\t1\t9\tCATTACA\t0\t+\tGCATTACA\n");
}

TEST_F(Search, CountsNamesAndPicksStrands) {
  index(Alphabet::kDna, {"AACCGATTACAGGTGTAATCC"});
  write_file(directory_ / "p.fa", ">one first\nGATT\nACA\n>none\nTTTTTT\n>empty\n");
  const Outcome counted = shell("gzip <p.fa | kerrata search idx --count -k1 CCGAUU T -f -");
  EXPECT_EQ(counted.out, "CCGAUU\t1\nT\t0\none\t2\nnone\t0\nempty\t0\n");
  EXPECT_NE(counted.err.find("is given no hits: 'T' and 1 more"), std::string::npos) << counted.err;
  EXPECT_EQ(search("-f p.fa --strand forward").out, "c0\t4\t11\tone\t0\t+\tGATTACA\n");
  EXPECT_EQ(search("-f p.fa --strand reverse -o out.bed").out, "");
  EXPECT_EQ(read_file(directory_ / "out.bed"), "c0\t13\t20\tone\t0\t-\tGATTACA\n");
  EXPECT_EQ(search("-f p.fa --strand reverse -o out.bed.gz && gzip -dc out.bed.gz").out,
            read_file(directory_ / "out.bed"));
  EXPECT_TRUE(succeeded(search("-f /dev/null")));
}

TEST_F(Search, WritesColumnsThatStayColumns) {
  write_file(directory_ / "a\tb\\c", "caf\xC3\xA9\t?\\");
  ASSERT_TRUE(succeeded(shell("kerrata index --alphabet bytes a* -o idx")));
  EXPECT_EQ(run_kerrata(directory_.path(), {"search", "idx", "é\t\\??", "f\\xc3"}).out,
            "a\\x09b\\\\c\t3\t8\té\\x09\\??\t0\t+\té\\x09?\\\\\na\\x09b\\\\c\t2\t4\tf\\xc3\t0\t+"
            "\tf\\xC3\n");
  EXPECT_TRUE(failed_with(search("'ab\\n'"), 2, "the backslash at position 3"));
  EXPECT_TRUE(failed_with(search("'\\x4'"), 2, "the backslash at position 1"));
  EXPECT_TRUE(failed_with(search("a --pam NGG"), 2, "--pam needs an index of dna"));
  EXPECT_TRUE(failed_with(search("a --strand reverse"), 2, "needs an index of dna"));
}

TEST_F(Search, StreamsMoreHitsThanTheSearcherHolds) {
  Random random(5);
  index(Alphabet::kDna, {random_text(random, 80000, "AAAAAAAAAAAAAAAC")});
  const std::string expected = oracle().scan(Query::of_dna("AANAA"), {1});
  ASSERT_GT(std::count(expected.begin(), expected.end(), '\n'), 1 << 16);
  EXPECT_TRUE(search("-k1 AANAA AANAA -t2").out == expected + expected);

  SearchOptions options;
  options.patterns = {"AANAA"};
  options.mismatches = 1;
  options.output = directory_ / "runs.bed";
  options.most_sorted = 1000;
  Progress progress(true);
  search_patterns(open_index(directory_ / "idx").stages, options, progress);
  EXPECT_TRUE(sorted_lines(read_file(options.output)) == sorted_lines(expected));
}

TEST_F(Search, RefusesWithPatternAndPositionAndLeavesNoOutput) {
  index(Alphabet::kDna, {"ACGTACGGTT"});
  write_file(directory_ / "p.fa", ">good\nACGT\n>bad\nAC\nGE\n");
  EXPECT_TRUE(failed_with(search("ACGT ACXT"), 2,
                          "pattern 'ACXT': 'X' at position 3 is outside the dna alphabet"));
  EXPECT_TRUE(failed_with(search("-f p.fa -o out.bed"), 1,
                          "p.fa: line 3: pattern 'bad': 'E' at position 4"));
  EXPECT_FALSE(std::filesystem::exists(directory_ / "out.bed"));
  EXPECT_TRUE(failed_with(search("p.fa"), 2, "a file of patterns goes after -f"));
  EXPECT_TRUE(failed_with(search("ACGT --pam N1"), 2, "--pam 'N1': '1' at position 2"));
  EXPECT_TRUE(failed_with(search(""), 2, "give a PATTERN or -f FILE"));
  EXPECT_TRUE(failed_with(search("''"), 2, "has no letters"));
  EXPECT_TRUE(failed_with(search("ACGT -k33"), 2, "32"));
  EXPECT_TRUE(failed_with(search("-f p.fa -f p.fa"), 2, "only once"));
  EXPECT_TRUE(failed_with(search("-f p.fa -o p.fa"), 2, "p.fa"));
  EXPECT_TRUE(failed_with(search("-f missing"), 1, "missing: cannot open"));
  EXPECT_TRUE(failed_with(search("ACGT >/dev/full"), 1, "No space left"));
}

}  // namespace
}  // namespace kerrata::test
