// A build that is split among jobs. Each builds its share, like a small index, in a folder of its
// own, and one more job joins the shares and builds the stages that are left.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "pipeline/build/schedule.hpp"

namespace kerrata {

// As in "2 of 3".
std::string describe_share(BuildShare share);
// Of the folder, among the shares.
std::string share_folder_name(BuildShare share);

// Its share of each stage that has shares, with their inputs; or the text and every N-th shard.
std::vector<Step> steps_of_share(const std::vector<Step>& steps, BuildShare share);

struct FoundShares {
  std::vector<EarlierBuild> usable;  // in order
  std::string missing;               // names each other share of their build, and why

  bool complete() const { return !usable.empty() && missing.empty(); }
};

// Looks in `folder` for the shares of a build. It reads every byte of those that are usable.
FoundShares find_shares(const std::filesystem::path& folder, const std::vector<Step>& steps,
                        const Manifest& wanted);

// Whether the step is one that shares do, in whole or in part.
bool is_shared(const Step& step);
// Has the steps keep the shards of complete shares, which must outlive them.
void rely_on_shares(std::vector<Step>& steps, const std::vector<EarlierBuild>& shares);

}  // namespace kerrata
