// A directory with a small reference, ref.fa, for tests of building and opening indexes.
#pragma once

#include <map>
#include <string>

#include "tests/support/program.hpp"
#include "tests/support/test_index.hpp"
#include "tests/support/texts.hpp"

namespace kerrata::test {

class IndexFixture : public testing::Test {
 protected:
  using Files = std::map<std::string, std::string>;

  IndexFixture() {
    Random random(1);
    const std::string first = repetitive_text(random, 6000) + "NNNRY" + random_text(random, 500);
    write_file(directory / "ref.fa", fasta_of({first, random_text(random, 800)}));
    write_file(directory / "other.fa", fasta_of({random_text(random, 900)}));
  }

  Outcome shell(const std::string& script) const { return run_shell(directory.path(), script); }
  Outcome index(const std::string& arguments) const { return shell("kerrata index " + arguments); }

  // Every file and folder under `folder`, with its bytes.
  Files files(const std::string& folder) const {
    Files found;
    for (const auto& entry : std::filesystem::recursive_directory_iterator(directory / folder)) {
      found[entry.path().lexically_relative(directory / folder)] =
          entry.is_directory() ? "" : read_file(entry.path());
    }
    return found;
  }

  // The files of an index built in one go.
  Files built(const std::string& arguments) const {
    EXPECT_TRUE(succeeded(shell("rm -rf clean; kerrata index -o clean " + arguments)));
    return files("clean");
  }

  void flip(const std::string& file, std::size_t offset) const {
    std::string bytes = read_file(directory / file);
    bytes.at(offset) ^= 4;
    write_file(directory / file, bytes);
  }

  static testing::AssertionResult says(const Outcome& outcome, std::string_view words) {
    const std::string all = outcome.out + outcome.err;
    return testing::AssertionResult(outcome.status == 0 && all.find(words) != std::string::npos)
           << "status " << outcome.status << ": " << all;
  }

  TempDirectory directory;
};

}  // namespace kerrata::test
