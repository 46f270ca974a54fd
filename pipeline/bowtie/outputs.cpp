#include "pipeline/bowtie/outputs.hpp"

#include <algorithm>

namespace kerrata::bowtie {
namespace {

// With _1 or _2 before the last dot of the file's name, or at its end.
std::string path_for_mate(std::string path, int mate) {
  const std::size_t last = path.find_last_of("./");
  const bool has_dot = last != path.npos && path[last] == '.';
  return path.insert(has_dot ? last : path.size(), mate == 0 ? "_1" : "_2");
}

std::vector<std::string> input_files(const ReadInputs& inputs, const EbwtNames& index) {
  std::vector<std::string> files;
  for (const std::string_view part : EbwtNames::kParts) files.push_back(index.file(part));
  if (inputs.rules.syntax == ReadSyntax::kArguments) return files;
  for (const auto& list : inputs.lists) files.insert(files.end(), list.begin(), list.end());
  return files;
}

}  // namespace

BowtieOutputs::BowtieOutputs(const BowtieOptions& options, const EbwtNames& index) {
  plan_side_files(options);
  std::vector<std::string> paths = {options.output};
  for (const SideFile& file : side_files_) paths.push_back(file.path());
  refuse_overwrites(paths, input_files(options.inputs, index));
  sinks_.push_back(&hits_.emplace(options.output));
  for (SideFile& file : side_files_) sinks_.push_back(&file);
}

// A tabbed pair is one record, which goes with its first mate.
void BowtieOutputs::plan_side_files(const BowtieOptions& options) {
  const bool split = options.inputs.interleaved || !options.inputs.lists[1].empty();
  for (std::size_t fate = 0; fate < kFates; ++fate) {
    const std::string& path = options.side_files[fate];
    for (int mate = 0; mate <= split && !path.empty(); ++mate) {
      side_files_.emplace_back(split ? path_for_mate(path, mate) : path);
      side_sinks_[fate][mate] = kHitSink + side_files_.size();
    }
  }
  if (options.side_files[kHasTooMany].empty()) side_sinks_[kHasTooMany] = side_sinks_[kHasNoHit];
}

void BowtieOutputs::commit() {
  for (SideFile& file : side_files_) file.finish();
  hits_->commit();
}

}  // namespace kerrata::bowtie
