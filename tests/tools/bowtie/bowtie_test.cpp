// What differential.py cannot show beside Bowtie, and a fixed example of each format.
#include <fmt/core.h>

#include "tests/tools/bowtie/bowtie_fixture.hpp"

namespace kerrata::test {
namespace {

using BowtieAligner = BowtieFixture;
using BowtieIndex = BowtieFixture;

TEST_F(BowtieAligner, WritesTheNativeFormat) {
  std::string read = changed(one.substr(10, 20), {2});
  read[15] = 'N';
  write("r.fq", "@r x\n" + reverse_complement_of(read) + "\n+\nABCDEFGHIJKLMNOPQRST\n");
  EXPECT_EQ(out("bowtie -v 2 -B 1 ref r.fq"),
            fmt::format("r x\t-\tone\t11\t{}\tTSRQPONMLKJIHGFEDCBA\t0\t4:{}>N,17:{}>{}\n", read,
                        one[25], one[12], read[2]));
  EXPECT_EQ(out("bowtie -v 2 --fullref --suppress 1,5,6,8 ref r.fq"),
            "-\tone first contig\t10\t0\n");
  EXPECT_EQ(out("bowtie -a -v 1 --refidx ref -c " + repeat + " | cut -f 3,4,7 | sort"),
            "0\t100\t1\n0\t240\t1\n1\t50\t0\n");
}

TEST_F(BowtieAligner, WritesBowtiesSamAndSaysWhoWroteIt) {
  const std::string read = one.substr(0, 8) + 'U' + one.substr(9, 11);
  const std::string version = out("kerrata --version | cut -d ' ' -f 2 | tr -d '\\n'");
  write("r.fa", ">r x\n" + read + "\n>\nACG\n");
  EXPECT_EQ(out("bowtie -fS --sam-RG ID:a --sam-RG SM:b ref r.fa"),
            fmt::format("@HD\tVN:1.0\tSO:unsorted\n@SQ\tSN:one\tLN:684\n@SQ\tSN:two\tLN:140\n"
                        "@RG\tID:a\tSM:b\n@PG\tID:Bowtie\tVN:1.3.1\t"
                        "CL:\"bowtie -fS --sam-RG ID:a --sam-RG SM:b ref r.fa\"\n"
                        "@PG\tID:kerrata\tPN:kerrata\tVN:{}\tPP:Bowtie\n"
                        "r\t0\tone\t1\t255\t20M\t*\t0\t0\t{}N{}\tIIIIIIIIIIIIIIIIIIII\t"
                        "XA:i:1\tMD:Z:8{}11\tNM:i:1\tXM:i:1\n"
                        "1\t4\t*\t0\t0\t*\t*\t0\t0\tACG\tIII\tXM:i:0\n",
                        version, one.substr(0, 8), one.substr(9, 11), one[8]));
}

TEST_F(BowtieAligner, AllowsAnyNumberOfMismatchesOfLowQuality) {
  std::string read = one.substr(400, 200);
  for (std::size_t at = 28; at < 200; at += 2) read = changed(read, {at});
  write("r.fq", fastq("light", read, '%') + fastq("heavy", read, '&'));
  EXPECT_EQ(out("bowtie -S --sam-nohead ref r.fq | cut -f 1,4,14"),
            "light\t401\tNM:i:86\nheavy\t0\n");
  EXPECT_EQ(places("--nomaqround -e 344 ref r.fq"), "+one:400 ");
  EXPECT_EQ(places("--nomaqround -e 343 ref r.fq"), "");
}

TEST_F(BowtieAligner, CountsAndCopiesEachKindOfRead) {
  const std::string unique = fastq("u", one.substr(0, 30));
  const std::string repeated = fastq("r", repeat);
  const std::string foreign = fastq("f", std::string(30, 'g'));
  write("r.fq", unique + repeated + foreign);
  EXPECT_EQ(shell("bowtie --quiet -m 1 -3 2 --al al --un un ref r.fq hits").err,
            "# reads processed: 3\n# reads with at least one alignment: 2 (66.67%)\n"
            "# reads that failed to align: 1 (33.33%)\n"
            "# reads with alignments suppressed due to -m: 1 (33.33%)\nReported 1 alignments\n");
  EXPECT_EQ(out("cat al; echo; cat un"), unique + '\n' + repeated + foreign);
  EXPECT_EQ(out("bowtie -M 1 -S --sam-nohead --max max ref r.fq | cut -f 1,5,15; cat max"),
            "u\t255\tXM:i:1\nr\t0\tXM:i:2\nf\t0\n" + repeated);
  EXPECT_TRUE(succeeded(shell("bowtie --max needless ref r.fq && [ ! -e needless ]")));
}

TEST_F(BowtieAligner, SpreadsTiedReadsOverTheCopiesAlikeForAnyThreads) {
  std::string reads;
  for (int i = 0; i < 2000; ++i) reads += fastq(std::to_string(i), repeat);
  write("r.fq", reads);
  for (const std::string options : {"", "-v 0", "-v 1 -M 1"}) {
    const std::string hits = places(options + " ref r.fq");
    EXPECT_NEAR(occurrences(hits, "+one:100 "), 1000, 100) << options;
    EXPECT_NEAR(occurrences(hits, "+one:240 "), 1000, 100) << options;
    EXPECT_EQ(places(options + " -p 3 ref r.fq"), hits);
  }
}

// The seed matches all three copies.
TEST_F(BowtieAligner, PrefersAnExactHitWhereAnyWouldDo) {
  std::string reads;
  for (int i = 0; i < 50; ++i) reads += fastq(std::to_string(i), two.substr(50, 36), '#');
  write("r.fq", reads);
  EXPECT_EQ(occurrences(places("ref r.fq"), "+two:50 "), 50);
  EXPECT_EQ(occurrences(places("-a ref r.fq"), "+one:"), 100);
}

TEST_F(BowtieAligner, FindsThePairsThatBowtieMisses) {
  const auto pair = [](const std::string& left, const std::string& right) {
    return " ref -c -1 " + left + " -2 " + reverse_complement_of(right);
  };
  const std::string halves = pair(repeat.substr(0, 20), repeat.substr(20));
  EXPECT_EQ(out("bowtie -a -v 0" + halves + " | cut -f 4 | paste - - | sort"),
            "100\t120\n100\t260\n240\t260\n");
  EXPECT_EQ(occurrences(shell("bowtie -m 1 -v 0" + halves).err, "suppressed due to -m: 1 "), 1);
  const std::string nested = pair(one.substr(400, 60), one.substr(410, 20));
  EXPECT_EQ(places(nested), "");
  EXPECT_EQ(places("--allow-contain -I 60" + nested), "+one:400 -one:410 ");
  EXPECT_EQ(places("--allow-contain -I 61" + nested), "");
}

TEST_F(BowtieAligner, AppliesOptionsThatBowtieDropsForSomeFormats) {
  const std::string read = one.substr(20, 12);
  write("r.tab", "r\t" + read + "\thhhhhhhhhhhB\n");
  EXPECT_EQ(out("bowtie -v 0 --phred64 --12 r.tab ref | cut -f 6"), "IIIIIIIIIII#\n");
  write("r.fq", "@r\n" + read + "\n+\n1 2 3 4 5 6 7 8 9 10 11 12\n");
  EXPECT_EQ(out("bowtie -v 0 --integer -5 1 -3 1 ref r.fq | cut -f 6"), "#$%&'()*+,\n");
  write("r.fa", ">w\n" + one.substr(0, 25) + '\n');
  EXPECT_EQ(places("-v 0 -F 20,5 -5 2 ref r.fa"), "+one:2 +one:7 ");
}

TEST_F(BowtieAligner, ReadsUntidyFiles) {
  const std::string first = one.substr(0, 15);
  const std::string second = one.substr(15, 15);
  write("wrapped.fa", "\xEF\xBB\xBF>r\r\n" + first + "\r\n" + second + "\r\n\r\n>empty\r\n");
  EXPECT_EQ(out("bowtie -f ref wrapped.fa | cut -f 1,5"), "r\t" + first + second + '\n');
  write("r.fq", fastq("empty", "") + '\n' + fastq("r", first + second));
  EXPECT_EQ(out("xz <r.fq | bowtie ref - | cut -f 1,4"), "r\t0\n");
  EXPECT_EQ(shell(": >empty.fq; bowtie ref empty.fq").err,
            "# reads processed: 0\n# reads with at least one alignment: 0 (0.00%)\n"
            "# reads that failed to align: 0 (0.00%)\nNo alignments\n");
}

TEST_F(BowtieAligner, RefusesByNameAndExitsWithOne) {
  write("r.fq", fastq("r", repeat));
  write("two.fq", fastq("r", repeat) + fastq("s", repeat));
  write("short.fq", "@r\nACGTA\n+\nIIII\n");
  const std::pair<const char*, const char*> refusals[] = {
      {"bowtie -C ref r.fq", "-C is refused"},
      {"bowtie -Q q ref r.fq", "-Q is refused"},
      {"bowtie --Q1 q ref r.fq", "--Q1 is refused"},
      {"bowtie --refout ref r.fq", "--refout"},
      {"bowtie -aZ ref r.fq", "-Z"},
      {"bowtie --phred ref r.fq", "--phred"},
      {"bowtie -v 4 ref r.fq", "-v"},
      {"bowtie -n 4 ref r.fq", "-n"},
      {"bowtie -l 4 ref r.fq", "-l"},
      {"bowtie ref r.fq -k", "-k needs a value"},
      {"bowtie -a --strata ref r.fq", "--strata needs --best"},
      {"bowtie ref", "READS is missing"},
      {"bowtie ref r.fq r.fq", "r.fq"},
      {"bowtie ref r.fq,absent.fq", "absent.fq"},
      {"bowtie absent r.fq", "Could not locate a Bowtie index"},
      {"bowtie ref ref.fa", "not FASTQ"},
      {"bowtie ref short.fq", "4 qualities for 5 bases"},
      {"bowtie ref -1 r.fq -2 two.fq", "-1 has fewer reads"},
      {"bowtie ref --interleaved r.fq", "odd number"},
      {"bowtie ref r.fq /dev/full", "/dev/full"},
      {"bowtie-build -C ref.fa x", "-C is refused"},
      {"bowtie-build --ntoa ref.fa x", "--ntoa is refused"},
      {"bowtie-build -3 ref.fa x", "-3 is refused"},
      {"bowtie-build -c NNNN x", "no A, C, G or T"},
      {"kerrata bowtie-inspect", "BASE is missing"}};
  for (const auto& [command, words] : refusals) {
    EXPECT_TRUE(failed_with(shell(command), 1, words)) << command;
  }
}

TEST_F(BowtieAligner, TakesTheOptionsThatChangeNothing) {
  EXPECT_EQ(places("-yt --reorder --mm --shmem --large-index --verbose --maxbts 1 --pairtries 1 "
                   "--chunkmbs 1 --seed 1 -o 1 --reads-per-batch 1 -v3 --strata -a ref -c " +
                   two.substr(60, 40)),
            "+two:60 ");
  EXPECT_EQ(out("for p in bowtie{,-build,-inspect}; do $p --version | sed 3s/[0-9].*//; done"),
            "bowtie-align-s version 1.3.1\n64-bit\nkerrata \n"
            "bowtie-build version 1.3.1\n64-bit\nkerrata \n"
            "bowtie-inspect version 1.3.1\n64-bit\nkerrata \n");
}

TEST_F(BowtieIndex, GivesBackItsReference) {
  write("odd.fa", ">a b\nnnACgu\nRYAC\n>gap\nNNNN\n>\nGGN\n>a b\nT\n");
  EXPECT_EQ(out("bowtie-build -q --noref -t 4 odd.fa odd && bowtie-inspect -a 6 odd"),
            ">a b\nNNACGT\nNNAC\n>1\nGGN\n>a b\nT\n");
  EXPECT_EQ(out("bowtie-inspect -s ref"),
            "SA-Sample\t1 in 32\nFTab-Chars\t10\n"
            "Sequence-1\tone first contig\t684\nSequence-2\ttwo\t140\n");
  EXPECT_EQ(out("bowtie-build -qc ACGT,GG ref && bowtie-inspect -n ref"), "0\n1\n");
}

TEST_F(BowtieIndex, NeedsOnlyItsSixFilesAndIsMadeOnceForManyRuns) {
  const std::string align = "BOWTIE_INDEXES=lib bowtie copy -c " + one.substr(5, 30);
  out("mkdir lib; for file in ref.*.ebwt; do cp $file lib/copy${file#ref}; done");
  EXPECT_EQ(out("for i in 1 2 3 4; do " + align + " 2>log$i & done | cut -f 4"), "5\n5\n5\n5\n");
  EXPECT_EQ(out("cat log? | grep -c indexing; ls lib/*.ebwt | wc -l"), "1\n6\n");
}

TEST_F(BowtieIndex, IsMadeAgainWhenItsFilesChangeOrItIsDamaged) {
  const std::string read = " ref -c " + one.substr(5, 30);
  out("rm ref.kerrata/*/text.letters");
  EXPECT_EQ(places(read), "+one:5 ");
  out("bowtie-build -qc " + one.substr(2, 99) +
      " new; for f in new.*.ebwt; do cp $f ref${f#new}; done");
  EXPECT_EQ(places(read), "+0:3 ");
  EXPECT_EQ(out("ls -d ref.kerrata/*/ | wc -l"), "1\n");
}

// A file stands in the folder's way, since permissions do not stop root.
TEST_F(BowtieIndex, GoesToTheCacheIfItsFolderCannotBeWritten) {
  const std::string align = " bowtie ref -c " + one.substr(5, 30);
  out("rm -r ref.kerrata; : >ref.kerrata");
  EXPECT_EQ(out("XDG_CACHE_HOME=$PWD/x" + align + " | cut -f 4; ls x"), "5\nkerrata\n");
  EXPECT_EQ(out("XDG_CACHE_HOME= HOME=$PWD" + align + " | cut -f 4; ls .cache"), "5\nkerrata\n");
  EXPECT_TRUE(failed_with(shell("XDG_CACHE_HOME=$PWD/ref.fa" + align), 1, "XDG_CACHE_HOME"));
}

TEST_F(BowtieIndex, AdvisesARebuildOfWhatItCannotRead) {
  const std::string prepare = R"(bowtie-build -qc ACGTTGCA other
      patch() { printf "$2" | dd of=x.1.ebwt bs=1 seek=$1 conv=notrunc status=none; }
      for file in ref.*.ebwt; do cp $file x${file#ref}; done
  )";
  const std::pair<const char*, const char*> faults[] = {
      {"rm x.3.ebwt", "x.3.ebwt is missing"},
      {"rm x.4.ebwt", "x.4.ebwt is missing"},
      {"cp other.3.ebwt x.3.ebwt", "x.3.ebwt does not belong"},
      {"cp other.4.ebwt x.4.ebwt", "x.4.ebwt does not belong"},
      {"truncate -s 50 x.1.ebwt", "cut short"},
      {R"(patch 0 '\0\0\0\1')", "another byte order"},
      {R"(patch 24 '\375\377\377\377')", "colour space"},
      {"mv x.1.ebwt x.1.bt2", "Bowtie 2"}};
  for (const auto& [damage, words] : faults) {
    const Outcome outcome = shell(prepare + damage + "; bowtie x -c ACGTACGT");
    EXPECT_TRUE(failed_with(outcome, 1, words)) << damage;
    EXPECT_TRUE(failed_with(outcome, 1, "rebuild the index")) << damage;
  }
}

}  // namespace
}  // namespace kerrata::test
