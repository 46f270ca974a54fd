// A directory with a small reference, indexed as `ref`, in which Bowtie's names run kerrata.
//
//   one    | 100 | repeat | 100 | repeat | 100 | NNNN | 300 |
//   two    | 50 | the repeat, with another letter at offset 30 | 50 |
#pragma once

#include <string>

#include "tests/support/program.hpp"
#include "tests/support/test_index.hpp"
#include "tests/support/texts.hpp"

namespace kerrata::test {

class BowtieFixture : public testing::Test {
 protected:
  BowtieFixture() {
    Random random(18);
    repeat = random_text(random, 40);
    for (const std::string& after : {repeat, repeat, std::string("NNNN")}) {
      one += random_text(random, 100) + after;
    }
    one += random_text(random, 300);
    two = random_text(random, 50) + changed(repeat, {30});
    two += random_text(random, 50);
    write("ref.fa", ">one first contig\n" + one + "\n>two\n" + two + "\n");
    EXPECT_TRUE(succeeded(shell("bowtie-build -q ref.fa ref")));
  }

  static std::string changed(std::string bases, std::initializer_list<std::size_t> offsets) {
    for (const std::size_t at : offsets) bases.at(at) = bases[at] == 'A' ? 'C' : 'A';
    return bases;
  }
  static std::string fastq(const std::string& title, const std::string& bases, char quality = 'I') {
    return '@' + title + '\n' + bases + "\n+\n" + std::string(bases.size(), quality) + '\n';
  }

  void write(const std::string& name, std::string_view bytes) const {
    write_file(directory / name, bytes);
  }
  Outcome shell(const std::string& script) const {
    return run_shell(directory.path(), "PATH=${0%/*}/bowtie:$PATH\n" + script);
  }
  // The standard output of a script that must succeed.
  std::string out(const std::string& script) const {
    const Outcome outcome = shell(script);
    EXPECT_TRUE(succeeded(outcome)) << script;
    return outcome.out;
  }
  // The strand, contig and position of each hit, as in "+one:7 -two:0 ".
  std::string places(const std::string& arguments) const {
    return out("bowtie " + arguments + R"( | awk -F '\t' '{ printf "%s%s:%s ", $2, $3, $4 }')");
  }

  TempDirectory directory;
  std::string repeat;
  std::string one;
  std::string two;
};

}  // namespace kerrata::test
