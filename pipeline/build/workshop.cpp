#include "pipeline/build/workshop.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "io/units.hpp"
#include "pipeline/build/layout.hpp"

namespace kerrata {

Workshop::Workshop(const BuildRequest& request, const Job& job, std::filesystem::path folder,
                   std::filesystem::path scratch, std::span<const EarlierBuild> shares)
    : request_(request),
      job_(job),
      folder_(std::move(folder)),
      scratch_(std::move(scratch)),
      shares_(shares) {}

std::vector<StageRecord> Workshop::build(const Step& step, const Manifest& done,
                                         const Report& report) const {
  if (step.shard) return build_shard(step, done, report);
  return {step.stage ? build_stage(*step.stage, done, report) : copy_text()};
}

// Stages are opened anew for each builder, so that what one maps is not resident in the next.
StageSet Workshop::open(std::span<const StageRecord> records) const {
  StageSet stages;
  for (const StageRecord& record : records) stages.add(folder_, record);
  return stages;
}

StageRecord Workshop::copy_text() const {
  StageWriter output(folder_, "text");
  for (const FileRecord& file : job_.text->record().files) output.append(*job_.text, file.part);
  output.facts() = job_.text->record().facts;
  return output.commit();
}

StageRecord Workshop::build_stage(const Stage& stage, const Manifest& done,
                                  const Report& report) const {
  StageWriter output(folder_, stage.name);
  const StageSet earlier = open(done.stages);
  std::vector<StageReader> shares;
  for (const EarlierBuild& share : shares_) {
    if (stage.build_share) shares.emplace_back(share.folder, *share.manifest.find(stage.name));
  }
  BuildContext context{job_.plan,           earlier,  output, job_.budget.stage,
                       job_.budget.threads, scratch_, report, shares};
  if (request_.share && stage.build_share) {
    stage.build_share(context, *request_.share);
  } else {
    stage.build(context);
  }
  return output.commit();
}

std::vector<StageRecord> Workshop::build_shard(const Step& step, const Manifest& done,
                                               const Report& report) const {
  const auto name_of = [&](std::string_view stage) { return stage_file_name(step.name, stage); };
  StageWriter text(folder_, name_of("text"));
  write_shard_text(TextView(StageReader(folder_, done.stages[0])), *job_.plan.shards, *step.shard,
                   text, scratch_);
  std::vector<StageRecord> records = {text.commit()};
  const Plan plan = make_shard_plan(job_.plan, StageReader(folder_, records[0]), request_.overrides,
                                    job_.budget.threads);

  const std::vector<const Stage*> stages = plan.stages();
  std::uint64_t bytes = records[0].bytes();
  for (std::size_t i = 0; i < stages.size(); ++i) {
    release_free_memory();
    StageWriter output(folder_, name_of(stages[i]->name));
    const StageSet earlier = open(records);
    const Report report_stage = [&](double share) { report((i + share) / stages.size()); };
    BuildContext context{plan,
                         earlier.shards()[0].stages,
                         output,
                         job_.budget.stage,
                         job_.budget.threads,
                         scratch_,
                         report_stage};
    stages[i]->build(context);
    bytes += records.emplace_back(output.commit()).bytes();
  }
  if (bytes > plan.tuning.index_size) {
    throw Error(fmt::format("{} came to {}, which is over its cap of {}", step.name,
                            format_size(bytes), format_size(plan.tuning.index_size)));
  }
  return records;
}

}  // namespace kerrata
