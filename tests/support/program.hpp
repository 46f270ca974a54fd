// Runs the kerrata program, and reads and writes the files around it.
#pragma once

#include <gtest/gtest.h>

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace kerrata::test {

struct Outcome {
  int status;  // 128 + N after signal N
  std::string out;
  std::string err;
};

// Runs a bash script in `directory`, with pipefail, empty standard input and kerrata on the PATH.
Outcome run_shell(const std::filesystem::path& directory, const std::string& script);
// Runs kerrata in `directory` with exactly these arguments.
Outcome run_kerrata(const std::filesystem::path& directory,
                    const std::vector<std::string>& arguments);

// Whether the status is 0.
testing::AssertionResult succeeded(const Outcome& outcome);
// Whether the status is `status`, and standard error ends in its one error line, which has `words`.
testing::AssertionResult failed_with(const Outcome& outcome, int status, std::string_view words);

std::size_t occurrences(const std::string& text, std::string_view word);

std::string read_file(const std::filesystem::path& path);
void write_file(const std::filesystem::path& path, std::string_view bytes);
// The contigs as FASTA, named c0, c1 and so on.
std::string fasta_of(const std::vector<std::string>& contigs);
std::vector<std::string> contigs_in(const std::filesystem::path& fasta);

}  // namespace kerrata::test
