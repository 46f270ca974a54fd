#include "tools/lanes.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

namespace kerrata {
namespace {

const std::string& filled(const std::string& given) {
  if (given.empty()) throw UsageError("it must not be empty");
  return given;
}

}  // namespace

void LaneSyntax::declare(Syntax& syntax) {
  syntax.operand("READS", operands_.reads,
                 "FASTQ, FASTA or BAM, compressed or not; - is standard input", false);
  syntax.operand("MATES", operands_.mates, "the second mate of each read, in the same order",
                 false);
  const auto first_file = [this](bool has_mates) {
    return [=, this](const std::string& given) {
      first_files_.push_back({filled(given), has_mates});
    };
  };
  const auto one_of = [](std::vector<std::string>& list) {
    return [&list](const std::string& given) { list.push_back(filled(given)); };
  };
  syntax.options.push_back(
      {"-1", "FILE", "in place of READS, once for each lane of pairs", first_file(true)});
  syntax.options.push_back(
      {"-2", "FILE", "in place of MATES, once for each -1", one_of(second_files_)});
  syntax.options.push_back(
      {"-U", "FILE", "in place of READS, once for each lane of one file", first_file(false)});
  syntax.options.push_back({"--read-group", "LINE",
                            R"(as in '@RG\tID:x\tSM:y\tPL:ILLUMINA'; once, or once for each lane)",
                            one_of(read_groups_)});
  constexpr std::uint64_t kMostParts = 1'000'000;
  syntax.share("--part", kMostParts, "align share I of N: every Nth read or pair, from the Ith",
               [this](std::uint64_t number, std::uint64_t parts) {
                 share_ = {number, parts};
               });
}

std::vector<Lane> LaneSyntax::lanes() const {
  const std::size_t firsts = std::ranges::count(first_files_, true, &FirstFile::has_mates);
  if (!operands_.reads.empty()) {
    if (first_files_.empty() && second_files_.empty()) return {operands_};
    throw UsageError(
        fmt::format("unexpected argument '{}': with -1, -2 or -U, each file of reads "
                    "needs one of them before it",
                    operands_.reads));
  }
  if (firsts != second_files_.size()) {
    throw UsageError(fmt::format("each -1 needs its -2, but there are {} of -1 and {} of -2",
                                 firsts, second_files_.size()));
  }
  if (first_files_.empty()) throw UsageError("READS is missing (see kerrata align --help)");
  std::vector<Lane> lanes;
  auto mates = second_files_.begin();
  for (const FirstFile& file : first_files_) {
    lanes.push_back({file.path, file.has_mates ? *mates++ : "", std::nullopt});
  }
  return lanes;
}

// For one lane the last use counts, as with any other option.
void LaneSyntax::add_read_groups(std::vector<Lane>& lanes) const {
  if (read_groups_.empty()) return;
  const bool each = read_groups_.size() == lanes.size();
  if (!each && read_groups_.size() > 1 && lanes.size() > 1) {
    throw UsageError(
        fmt::format("--read-group is given {} times for {} lanes; give it once, or "
                    "once for each lane",
                    read_groups_.size(), lanes.size()));
  }
  std::map<std::string, std::string> lines;
  for (std::size_t lane = 0; lane < lanes.size(); ++lane) {
    const ReadGroup group = parse_read_group(each ? read_groups_[lane] : read_groups_.back());
    if (lines.try_emplace(group.id, group.line).first->second != group.line) {
      throw UsageError(fmt::format("two different read groups have the ID {}", group.id));
    }
    lanes[lane].read_group = group;
  }
}

void LaneSyntax::apply_to(AlignOptions& options) const {
  options.lanes = lanes();
  options.reading.share = share_;
  add_read_groups(options.lanes);
  const auto has_mates = [](const Lane& lane) { return !lane.mates.empty(); };
  if (options.reading.interleaved && std::ranges::any_of(options.lanes, has_mates)) {
    throw UsageError(
        "--interleaved takes both mates from one file, so MATES or -2 cannot be given too");
  }
  if (std::ranges::count(options.read_files(), "-") > 1) {
    throw UsageError("only one file can be standard input; for pairs in it, use --interleaved");
  }
}

}  // namespace kerrata
