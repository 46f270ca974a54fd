// Lists and tables of patterns, as people keep them.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include "tests/support/memory_source.hpp"
#include "tests/support/read_back.hpp"

namespace kerrata::test {
namespace {

constexpr std::array kGuides = {"GACGCATAAAGATGAGACGC", "TTGGGAAGGGCGATCGGTGC",
                                "GTGAGCGAGTAACAACCTGT"};
using Names = std::array<const char*, 3>;

// `form` for each guide, with {0} for its name and {1} for its bases.
std::string rows(std::string_view form, Names names = {"TP53_1", "TP53_2", "EGFR_1"}) {
  std::string text;
  for (std::size_t i = 0; i < names.size(); ++i) {
    text += fmt::format(fmt::runtime(form), names[i], kGuides[i]);
  }
  return text;
}

std::string patterns(const std::string& file, Residues residues = Residues::kDna) {
  return patterns_in(source_of(file), residues);
}

std::vector<std::string> warnings_of(const std::string& file) {
  PatternReader reader(source_of(file), Residues::kDna);
  for (PatternRecord record; reader.next(record);) continue;
  return reader.source().warnings();
}

TEST(PatternTable, GivesTheNamesAndPatternsOfAnyLayout) {
  for (const std::string& table :
       {rows("{0} {1}\n"), rows("{0}\t{1}\n"), rows("{1},{0}\n"), rows("{0} | {1}\n"),
        rows("{0}\t{1}\u00A0\n"), rows("{0},{1},gene,,\n,,,,\n"), rows("{0}\t5'-{1}-3'\n"),
        "sequence\tname\n" + rows("{1}\t{0}\n"), "id,sequence,gene\n" + rows("{0},{1},gene\n"),
        "gene,sgRNA ID,sgRNA Target Sequence,PAM\n" + rows("ATM,{0},{1},AGG\n"),
        "\uFEFF\"name\";\"sgRNA\"\r\n" + rows("\"{0}\";\"{1}\"\r\n"),
        "sep=;\nLibrary A, of May\n\nname;note;spacer\n" +
            rows("{0};\"two\nlines; one cell\";{1}\n"),
        "name,context,sequence\n" + rows("{0},AAAA{1}TGGAAA,{1}\n"),
        rows("chr1\t100\t120\t{0}\t1\t+\t{1}\n")}) {
    EXPECT_EQ(patterns(table), rows("{0}={1};")) << table;
    EXPECT_TRUE(warnings_of(table).empty()) << table;
  }
}

TEST(PatternTable, KeepsNamesThatCouldBeSequences) {
  const Names genes = {"ATM", "BRCA", "KRAS"};
  EXPECT_EQ(patterns(rows("{0}\t{1}\n", genes)), rows("{0}={1};", genes));
  EXPECT_EQ(patterns("one\tMKTAYIAKQR\ntwo\tHRDLKPXN\n", Residues::kProtein),
            "one=MKTAYIAKQR;two=HRDLKPXN;");
}

TEST(PatternTable, TakesAListWithOrWithoutAHeader) {
  for (const std::string& list : {rows("{1}\u00A0\n"), rows("\"{1}\",\n"),
                                  "spacer\n" + rows("{1}\n"), "sgRNA\n" + rows("{1}\n")}) {
    EXPECT_EQ(patterns(list), rows("={1};")) << list;
  }
  EXPECT_EQ(patterns("GAC GCA TAA AG\n"), "=GACGCATAAAG;");
}

TEST(PatternTable, SaysWhenAHeaderCouldHaveBeenAPattern) {
  const auto warnings = warnings_of("sgRNA\n" + rows("{1}\n"));
  ASSERT_EQ(warnings.size(), 1U);
  EXPECT_EQ(warnings[0], "in: line 1: 'sgRNA' is taken for a header, and is not searched");
}

TEST(PatternTable, RefusesWhatCouldBeReadInTwoWays) {
  EXPECT_TRUE(patterns(rows("{0} {1}\n", {"ATM", "BRCA", "KRAS"}))
                  .starts_with("error: in: line 1: 'ATM' and 'GACGCATAAAGATGAGACGC' may be two"));
  EXPECT_TRUE(patterns("name,forward,reverse\n" + rows("{0},{1},{1}\n"))
                  .starts_with("error: in: line 2: columns 2 ('forward') and 3 ('reverse') could"));
  EXPECT_TRUE(patterns(rows("{0},{1}\n") + "ACGTACGTACGTACGT\n")
                  .starts_with("error: in: line 4: 'ACGTACGTACGTACGT' is not in column 2"));
}

TEST(PatternTable, LeavesAMistypedFirstPatternToBeRefused) {
  EXPECT_EQ(patterns("x,ACGTACGTAC7T\n" + rows("{0},{1}\n")), "x=ACGTACGTAC7T;" + rows("{0}={1};"));
}

TEST(PatternTable, WarnsOnceOfRepeatedNames) {
  for (const char* form : {">{0}\n{1}\n", "{0},{1}\n"}) {
    const auto warnings = warnings_of(rows(form, {"TP53", "TP53", "TP53"}));
    ASSERT_EQ(warnings.size(), 1U) << form;
    EXPECT_NE(warnings[0].find("duplicate name 'TP53'"), std::string::npos);
  }
}

}  // namespace
}  // namespace kerrata::test
