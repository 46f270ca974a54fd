// The files that `kerrata align` writes, its messages and its failures.
#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "tests/support/alignments.hpp"
#include "tests/support/texts.hpp"

namespace kerrata::test {
namespace {

// Of each four reads, two are unique, one has two hits and one has none.
class AlignFiles : public testing::Test {
 protected:
  AlignFiles() {
    const std::string& contig = directory.contigs()[0];
    std::array<std::vector<std::string>, 2> files;
    for (std::size_t i = 0; i < 400; ++i) {
      const std::string& from = i % 4 == 2 ? repeat : contig;
      for (const int mate : {0, 1}) {
        std::string read =
            i % 4 == 3 ? random_text(random, 51) : from.substr(i + 150 * mate, 50 + i % 3);
        if (i % 4 == 1) read = with_changes(random, read, 1, "ACGTN");
        files[mate].push_back(mate == 0 ? read : reverse_complement_of(read));
      }
    }
    write_file(directory / "1.fq", fastq_of(files[0]));
    write_file(directory / "2.fq", fastq_of(files[1]));
  }

  Outcome align(const std::string& arguments) const {
    return directory.shell("kerrata align ref.idx " + arguments);
  }
  nlohmann::json json(const std::string& name) const {
    return nlohmann::json::parse(read_file(directory / name));
  }
  bool exists(const std::string& name) const { return std::filesystem::exists(directory / name); }

  Random random{22};
  const std::string repeat = random_text(random, 700);
  const AlignDirectory directory{{random_text(random, 700) + "RYNN" + repeat, repeat, "NNNN"},
                                 "--read-length 50"};
};

TEST_F(AlignFiles, BamAndCramHoldTheSameRecordsAsSam) {
  directory.shell(
      R"(sed -i '1~4s/$/\tXA:A:x\tXI:i:-40000\tXF:f:1.5\tXH:H:1AE3\tXB:B:s,-3,4/' 1.fq)");
  for (const std::string input : {"1.fq", "1.fq 2.fq --drop-above 1", "1.fq 2.fq --trim5 3 -t1"}) {
    const std::string arguments = input + " --report all --keep-tags";
    const std::string sam = without_header(directory.align(arguments));
    EXPECT_NE(sam.find("\tXA:A:x\tXI:i:-40000\tXF:f:1.5\tXH:H:1AE3\tXB:B:s,-3,4\n"),
              std::string::npos);
    for (const std::string name : {"out.bam", "out.cram", "out.sam.gz"}) {
      directory.align(fmt::format("{} -o {}", arguments, name));
      EXPECT_EQ(without_header(decode(directory / name, directory / "ref.fa")), sam)
          << input << name;
    }
  }
  // The digest is that of NNNN.
  EXPECT_NE(decode(directory / "out.cram", directory / "ref.fa")
                .find("LN:4\tM5:ef95bc05180af51bfd945e93b2bbba8e"),
            std::string::npos);
  EXPECT_EQ(directory.align("1.fq -O cram").substr(0, 6), std::string("CRAM\3\0", 6));
}

TEST_F(AlignFiles, KeepsTheTagsAndReadGroupsOfBam) {
  directory.shell("sed -i '1~4s/$/ BC:Z:ACGT/' 1.fq");
  const std::string first = "1.fq 2.fq --keep-tags --read-group '@RG\\tID:old'";
  directory.align(first + " -o in.bam");
  const std::string again = directory.align("in.bam --interleaved --keep-tags");
  EXPECT_EQ(without_header(again), without_header(directory.align(first)));
  EXPECT_EQ(occurrences(again, "\n@RG\tID:old\n"), 1U);
  EXPECT_EQ(
      occurrences(directory.align("in.bam --keep-tags --read-group '@RG\\tID:new'"), "RG:Z:old"),
      0U);
}

TEST_F(AlignFiles, CramDecodesWithAReferenceSpelledWithU) {
  ASSERT_TRUE(
      succeeded(directory.shell("tr T U < ref.fa > rna.fa; kerrata index rna.fa -o rna.idx;"
                                "kerrata align rna.idx 1.fq -o rna.cram")));
  EXPECT_EQ(without_header(decode(directory / "rna.cram", directory / "rna.fa")),
            without_header(directory.shell("kerrata align rna.idx 1.fq").out));
}

TEST_F(AlignFiles, EndingsMatchInAnyCaseAndZstdHasAChecksum) {
  const std::string sam = without_header(directory.align("1.fq"));
  directory.align("1.fq -o O.SAM.GZ --unaligned U.FQ.Zst; kerrata align ref.idx 1.fq -o O.BAM");
  EXPECT_EQ(without_header(directory.shell("gzip -dc < O.SAM.GZ").out), sam);
  EXPECT_EQ(directory.shell("gzip -dc < O.BAM").out.substr(0, 3), "BAM");
  EXPECT_TRUE(succeeded(directory.shell("zstd -t < U.FQ.Zst && zstd -lv U.FQ.Zst | grep XXH64")));
}

TEST_F(AlignFiles, WarnsOfEachSlipOnceAndCarriesOn) {
  directory.shell("ln -s 1.fq same.fq");
  for (const auto [arguments, words] : {std::array{"1.fq ./same.fq", "the same file"},
                                        {"1.fq -o out.fq.gz", "named like FASTQ"},
                                        {"1.fq -o out.FASTQ", "named like FASTQ"},
                                        {"1.fq --unaligned u.bam", "named like alignments"},
                                        {"1.fq --max-insert 500", "--max-insert"},
                                        {"1.fq --orientation rf", "--orientation"},
                                        {"1.fq --max-hits 5", "--max-hits"}}) {
    const Outcome outcome = align(std::string(arguments) + " --quiet");
    EXPECT_TRUE(succeeded(outcome)) << arguments;
    EXPECT_EQ(occurrences(outcome.err, "warning"), 1U) << outcome.err;
    EXPECT_EQ(occurrences(outcome.err, words), 1U) << outcome.err;
  }
  EXPECT_EQ(align("1.fq 2.fq --max-insert 500 --max-hits 5 --report all --quiet").err, "");
}

TEST_F(AlignFiles, UnalignedReadsAreWrittenAsReadsButDroppedOnesAreNot) {
  const std::string expected = directory.shell("awk 'int((NR - 1) / 4) % 4 == 3' 1.fq").out;
  const std::string sam = directory.align("1.fq --drop-above 1 --no-unaligned --unaligned un.fq");
  EXPECT_EQ(records_by_read(sam).size(), 200U);
  EXPECT_EQ(read_file(directory / "un.fq"), expected);
  const std::string plain = without_header(directory.align("un.fq"));
  const std::map<std::string, std::string> magic = {
      {"gz", "\x1F\x8B"}, {"bz2", "BZ"}, {"xz", "\xFD\x37"}, {"zst", "\x28\xB5"}};
  for (const auto& [ending, start] : magic) {
    directory.align(fmt::format(
        "1.fq --unaligned un.{0}; kerrata align ref.idx /dev/null --unaligned none.{0}", ending));
    EXPECT_EQ(read_file(directory / ("un." + ending)).substr(0, 2), start);
    EXPECT_EQ(without_header(directory.align("un." + ending)), plain) << ending;
    EXPECT_EQ(read_file(directory / ("none." + ending)).substr(0, 2), start);
    EXPECT_EQ(without_header(directory.align("none." + ending)), "") << ending;
  }
  directory.align("1.fq 2.fq --unaligned pairs.fq");
  EXPECT_EQ(records_by_read(directory.align("pairs.fq --interleaved")).size(), 100U);
}

TEST_F(AlignFiles, StatisticsCountMatesAndSuitMultiqc) {
  const Outcome outcome = align("1.fq --drop-above 1 --stats one.json");
  EXPECT_NE(outcome.err.find("dropped               100   25.00%"), std::string::npos)
      << outcome.err;
  const nlohmann::json one = json("one.json");
  const std::map<std::string, int> counts = {
      {"reads", 400}, {"aligned", 200}, {"unaligned", 100}, {"dropped", 100}, {"hits", 200}};
  for (const auto& [name, count] : counts) EXPECT_EQ(one.at(name), count) << name;
  EXPECT_EQ(one.at("mismatch_histogram").dump(), R"({"0":100,"1":100})");
  EXPECT_GT(one.at("entries_examined").at("p99"), 0);

  directory.align("1.fq 2.fq --report all --stats s_mqc.json");
  const nlohmann::json both = json("s_mqc.json");
  EXPECT_EQ(both.at("data").at("s").at("reads"), 800);
  EXPECT_EQ(both.at("multi_hit_histogram").dump(), R"({"1":400,"2":200})");
  EXPECT_EQ(both.at("insert_size_histogram").dump(), R"({"200":100,"201":100,"202":100})");
  EXPECT_EQ(json("s.insert_sizes_mqc.json").at("data").at("s"), both.at("insert_size_histogram"));
  EXPECT_FALSE(exists("s.raw_reads_mqc.json"));

  directory.shell("sed '2~4s/$/AGATCGGAAGAGC/; 4~4s/$/IIIIIIIIIIIII/' 1.fq > raw.fq");
  directory.align("raw.fq --adapter AGATCGGAAGAGC --stats t_mqc.json");
  EXPECT_EQ(json("t.raw_reads_mqc.json").at("data").at("t").dump(), R"({"adapter trimmed":100.0})");
  EXPECT_FALSE(exists("t.insert_sizes_mqc.json"));
}

TEST_F(AlignFiles, WarnsOnceOfEachThing) {
  const std::string record = fmt::format("@{}\nACGTACGT\n+\nhhhhhhhB\n", std::string(300, 'n'));
  write_file(directory / "odd.fq", record + record);
  const Outcome outcome = align("odd.fq");
  EXPECT_EQ(occurrences(outcome.err, "--phred64"), 1U) << outcome.err;
  EXPECT_EQ(occurrences(outcome.err, "254"), 1U);
  EXPECT_EQ(records_by_read(outcome.out).at(0).at(0).name, std::string(254, 'n'));
  EXPECT_EQ(occurrences(align("odd.fq --phred64 -k8").out, "\tIIIIIII#"), 2U);
  EXPECT_EQ(align("1.fq --quiet").err, "");
  const Outcome names = directory.shell(
      "sed 's/>c/>(c)/' ref.fa | kerrata index - -o odd.idx 2>log && kerrata align odd.idx 1.fq");
  EXPECT_EQ(occurrences(names.err, "forbids"), 1U) << names.err;
  EXPECT_EQ(occurrences(names.out, "SN:(c)"), 3U);
}

TEST_F(AlignFiles, HintsAtRebuildingForShortReadsOnly) {
  const Outcome outcome = align("1.fq -k1 --trim3 32 --x-set structure=1");
  EXPECT_EQ(occurrences(outcome.err, "kerrata index -k 1 --read-length 18\n"), 1U) << outcome.err;
  EXPECT_EQ(occurrences(align("1.fq --x-set structure=1").err, "rebuilt"), 0U);
}

TEST_F(AlignFiles, RefusesAWrongCommandLine) {
  for (const char* arguments :
       {"1.fq -k33", "1.fq --max-hits 0", "1.fq 2.fq --interleaved", "- -",
        "1.fq --min-insert 1001", "1.fq --read-group ID:x", "1.fq --read-group '@RG\\tSM:x'",
        "1.fq -o 1.fq", "- -o ./1.fq < 1.fq", "1.fq >> 1.fq", "1.fq -o a --stats ./a",
        "1.fq --unaligned -", "1.fq -o ref.idx/$(ls -p ref.idx | grep -v / | head -1)"}) {
    EXPECT_TRUE(failed_with(align(arguments), 2, "")) << arguments;
  }
  EXPECT_TRUE(failed_with(
      directory.shell("kerrata index 1.fq --alphabet bytes -o b.idx && kerrata align b.idx 1.fq"),
      1, "kerrata search"));
}

TEST_F(AlignFiles, BadInputLeavesNoOutputAndNoWholeStream) {
  directory.shell("cat 1.fq <(printf '@cut\\nACGT\\n') > cut.fq; echo old > old.sam");
  EXPECT_TRUE(failed_with(align("cut.fq -o old.sam --stats s.json --unaligned u.gz"), 1, "cut.fq"));
  EXPECT_EQ(read_file(directory / "old.sam"), "old\n");
  EXPECT_FALSE(exists("s.json") || exists("u.gz"));
  const std::string whole = directory.align("1.fq -O bam");
  EXPECT_FALSE(align("cut.fq -O bam").out.ends_with(whole.substr(whole.size() - 28)));
}

TEST_F(AlignFiles, AFailedWriteIsAnError) {
  for (const std::string options :
       {"-O sam", "-O bam -t1", "-O bam -t2", "-O cram -t1", "-O cram -t2"}) {
    EXPECT_TRUE(failed_with(align("1.fq -o /dev/full " + options), 1, "No space")) << options;
    EXPECT_TRUE(
        failed_with(directory.shell("ulimit -f 4; kerrata align ref.idx 1.fq -o out " + options), 1,
                    "too large"))
        << options;
    EXPECT_FALSE(exists("out"));
  }
  EXPECT_TRUE(failed_with(align("1.fq --stats /dev/full -o out"), 1, "No space"));
  EXPECT_TRUE(failed_with(align("1.fq -o missing/out"), 1, "missing/out"));
  EXPECT_FALSE(exists("out"));
}

TEST_F(AlignFiles, WritesThroughLinksAndPipes) {
  const std::string expected = without_header(directory.align("1.fq"));
  for (const char* script : {"ln -s target link; $A -o link; test -L link && cat target",
                             "mkfifo fifo; $A -o fifo & cat fifo; wait $!", "$A -o >(cat); wait $!",
                             "(echo @CO; $A -o /dev/stdout) > log; grep -q @CO log && cat log"}) {
    const Outcome outcome =
        directory.shell(fmt::format("A='kerrata align ref.idx 1.fq'; {}", script));
    EXPECT_TRUE(succeeded(outcome)) << script;
    EXPECT_EQ(without_header(outcome.out), expected) << script;
  }
}

TEST_F(AlignFiles, AClosedPipeOrASignalEndsItQuietlyAndLeavesNothing) {
  const std::string endless =
      "yes \"$(cat 1.fq)\" 2>/dev/null | kerrata align ref.idx - --quiet --stats s.json";
  // An unfinished output is nameless, which /proc shows as #N, or hidden.
  const std::string await_output =
      R"sh(while kill -0 $! && [ -z "$(find /proc/$!/fd -lname "$(pwd -P)/[#.]*" 2>/dev/null)" ]
           do :; done; )sh";
  const std::string before = directory.shell("ls -A").out;
  for (const std::string& script :
       {endless + " | head -1", "trap '' PIPE; " + endless + " -O bam | head -c1",
        endless + " -o out.bam & " + await_output + "kill $!; wait $!"}) {
    const Outcome outcome = directory.shell(script);
    EXPECT_GT(outcome.status, 128) << script;
    EXPECT_EQ(outcome.err.find("error"), std::string::npos) << outcome.err;
    EXPECT_EQ(directory.shell("ls -A").out, before);
  }
}

}  // namespace
}  // namespace kerrata::test
