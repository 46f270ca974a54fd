#include "pipeline/build/build.hpp"

#include <fmt/format.h>
#include <omp.h>
#include <unistd.h>

#include <algorithm>
#include <memory>
#include <utility>

#include "io/units.hpp"
#include "pipeline/build/index_directory.hpp"
#include "pipeline/build/reference.hpp"
#include "pipeline/build/report.hpp"
#include "pipeline/build/watcher.hpp"
#include "pipeline/progress.hpp"

namespace kerrata {
namespace {

namespace fs = std::filesystem;

// A stage's place in the build. Throws UsageError for a name that is no stage's.
std::size_t rank_of(std::string_view name) {
  std::vector<std::string_view> names = {"text"};
  for (const Stage* stage : all_stages()) names.push_back(stage->name);
  const auto found = std::find(names.begin(), names.end(), name);
  if (found != names.end()) return found - names.begin();
  throw UsageError(
      fmt::format("there is no stage '{}'; the stages are {}", name, fmt::join(names, ", ")));
}

std::size_t last_rank(const BuildRequest& request) {
  return request.until.empty() ? all_stages().size() : rank_of(request.until);
}

// A dry run has no directory yet, and a finished index may be read-only.
fs::path default_scratch(const fs::path& directory) {
  const fs::path near =
      exists(directory) ? directory : absolute(directory / "").parent_path().parent_path();
  return is_directory(near) && access(near.c_str(), W_OK) == 0 ? near : fs::temp_directory_path();
}

fs::path scratch_for(const BuildRequest& request) {
  return request.scratch.empty() ? default_scratch(request.directory) : request.scratch;
}

// All that is known once the reference has been read.
struct Job {
  std::unique_ptr<StageReader> text;
  Budget budget;
  Plan plan;
  Manifest wanted;  // the plan and the text
  std::vector<Step> steps;
};

Job prepare(const BuildRequest& request, const fs::path& scratch, Progress& progress) {
  keep_allocator_lean();
  Job job{};
  job.text = std::make_unique<StageReader>(
      read_reference(request.references, request.alphabet, scratch, [&](std::uint64_t letters) {
        Watcher::check();
        if (progress.due()) progress.update(fmt::format("text: {} letters", format_count(letters)));
      }));
  Watcher::check();
  release_free_memory();
  job.budget = divide_memory(request.memory, request.threads, *job.text);
  job.plan = make_plan(request.tuning, *job.text, request.overrides, job.budget.threads);
  job.wanted = {job.plan.named(), {job.text->record()}};
  for (const auto& [name, value] : request.overrides) {
    if (name.find('.') == std::string::npos || job.wanted.plan.contains(name)) continue;
    print_warning(fmt::format("--x-set {} does nothing: the index has no such stage", name));
  }
  job.steps = plan_steps(job.plan, job.text->record(), job.budget.stage);
  return job;
}

void copy_stage(const StageReader& from, StageWriter& to) {
  std::vector<char> buffer(256 << 10);
  for (const FileRecord& record : from.record().files) {
    const InputFile source = from.open(record.part);
    OutputFile& copy = to.file(record.part);
    while (const std::size_t count =
               std::min(buffer.size(), from.bytes(record.part) - copy.size())) {
      source.read(copy.size(), buffer.data(), count);
      copy.write(buffer.data(), count);
    }
  }
  to.facts() = from.record().facts;
}

class Build {
 public:
  explicit Build(const BuildRequest& request)
      : request_(request),
        last_rank_(last_rank(request)),
        directory_(request.directory),
        scratch_(scratch_for(request)),
        progress_(request.quiet),
        watcher_([this] {
          scratch_.remove_if_unused();
          directory_.tidy();
        }) {}

  void run() {
    check_directory();
    job_ = prepare(request_, scratch_.path(), progress_);
    progress_.say("Reference: " + describe_text(job_.plan.text));
    if (keeps_format_1()) {
      return progress_.say(fmt::format(
          "The index {} is up to date: nothing to do. It has format 1; --force rebuilds it in the "
          "smaller format {}.",
          name(), kFormatVersion));
    }
    find_earlier_work();
    if (is_finished()) {
      directory_.discard_work();
      return progress_.say(fmt::format("The index {} is up to date: nothing to do.", name()));
    }
    std::vector<Step> steps = job_.steps;
    std::erase_if(steps, [&](const Step& step) { return rank_of(step.name) > last_rank_; });
    done_ = directory_.start(job_.wanted.plan, job_.steps);
    check_disks(disk_need(steps), directory_.path(), scratch_.path());
    run_steps(steps);
    if (steps.size() == job_.steps.size()) return publish();
    progress_.say(fmt::format("{}\nStopped after {}; the same command without --until carries on.",
                              cost_table(costs_), request_.until));
  }

 private:
  std::string name() const { return directory_.path(); }

  void check_directory() const {
    for (const std::string& reference : request_.references) {
      if (!directory_.owns(reference)) continue;
      throw UsageError(fmt::format("writing {} would overwrite the input {}", name(), reference));
    }
    if (request_.force || !directory_.has_manifest()) return;
    try {
      read_manifest(directory_.path() / kManifestName);
    } catch (const Error& error) {
      throw Error(fmt::format("{} (--force replaces it)", error.what()));
    }
  }

  // If such an index is damaged, it is built again in today's format.
  bool keeps_format_1() {
    const auto finished = directory_.finished();
    if (request_.force || !finished || finished->manifest.version != 1) return false;
    const Manifest& index = finished->manifest;
    refuse_for(format_1_difference(request_.tuning, request_.overrides, job_.wanted, index));
    return std::all_of(index.stages.begin(), index.stages.end(), [&](const StageRecord& stage) {
      Watcher::check();
      progress_.update("checking " + stage.name);
      return damage_to(stage, finished->folder).empty();
    });
  }

  void find_earlier_work() {
    if (const auto finished = directory_.finished()) {
      if (!request_.force && finished->manifest.version != 1)
        refuse_if_different(finished->manifest);
      earlier_.push_back(*finished);
    }
    if (const auto unfinished = directory_.unfinished()) earlier_.push_back(*unfinished);
    for (Step& step : job_.steps) {
      Watcher::check();
      if (!earlier_.empty()) progress_.update("checking " + step.name);
      look_for_earlier(step, job_.wanted, earlier_);
    }
  }

  bool has_the_plan(const Manifest& index) const {
    return Plan::from(index.plan).named() == job_.wanted.plan;
  }

  void refuse_if_different(const Manifest& index) const {
    std::string reason = has_the_plan(index) ? "" : "its plan is another";
    for (auto step = job_.steps.rbegin(); step != job_.steps.rend(); ++step) {
      const std::string found = difference(*step, job_.wanted, index);
      if (!found.empty()) reason = found;
    }
    refuse_for(reason);
  }

  void refuse_for(const std::string& reason) const {
    if (reason.empty()) return;
    throw Error(
        fmt::format("{} holds a different index ({}); --force replaces it", name(), reason));
  }

  bool is_finished() const {
    return std::all_of(job_.steps.begin(), job_.steps.end(), [&](const Step& step) {
      return step.kept_from && step.kept_from->folder == directory_.path() &&
             has_the_plan(step.kept_from->manifest);
    });
  }

  void run_steps(const std::vector<Step>& steps) {
    for (const Step& step : steps) work_ += step.kept_from ? 0 : step.estimate.seconds;
    omp_set_num_threads(job_.budget.threads);
    progress_.restart_estimate();
    for (const Step& step : steps) {
      Watcher::check();
      if (step.kept_from) {
        progress_.say(step.name + ": skipped, finished earlier");
      } else {
        progress_.say(step.name + (step.reason.empty() ? ": building" : ": redoing, as ") +
                      step.reason);
        add_stage(build(step));
        work_done_ += step.estimate.seconds;
      }
      job_.text.reset();
      release_free_memory();
      costs_.push_back({step.name, step.stage && step.kept_from,
                        std::exchange(clock_, {}).seconds(), watcher_.take_peak_memory(),
                        take_peak_scratch(), done_.find(step.name)->bytes()});
    }
  }

  StageRecord build(const Step& step) {
    StageWriter output(directory_.work(), step.name);
    if (step.stage == nullptr) {
      copy_stage(*job_.text, output);
      return output.commit();
    }
    // Opened anew for each stage, so that what one stage maps is not resident in the next.
    StageSet earlier;
    for (const StageRecord& record : done_.stages) {
      if (rank_of(record.name) < rank_of(step.name)) earlier.add(directory_.work(), record);
    }
    const auto show = [&](double share) {
      Watcher::check();
      if (!progress_.due() || work_ <= 0) return;
      progress_.update(step.name, (work_done_ + share * step.estimate.seconds) / work_);
    };
    BuildContext context{job_.plan,           earlier,         output, job_.budget.stage,
                         job_.budget.threads, scratch_.path(), show};
    step.stage->build(context);
    return output.commit();
  }

  void add_stage(StageRecord record) {
    const auto later = std::find_if(done_.stages.begin(), done_.stages.end(), [&](const auto& one) {
      return rank_of(one.name) > rank_of(record.name);
    });
    done_.stages.insert(later, std::move(record));
    directory_.save_progress(done_);
  }

  void publish() {
    const std::uint64_t bytes = done_.bytes();
    if (const std::uint64_t cap = job_.plan.tuning.index_size; bytes > cap) {
      throw Error(
          fmt::format("the index came to {}, which is over its cap of {}; raise --index-size",
                      format_size(bytes), format_size(cap)));
    }
    Watcher::check();
    directory_.publish(done_);
    progress_.say(fmt::format("{}\nWrote the index {}: {}, {:.2f} bytes a letter.",
                              cost_table(costs_), name(), format_size(bytes),
                              static_cast<double>(bytes) / job_.plan.text.length));
  }

  const BuildRequest& request_;
  std::size_t last_rank_;
  IndexDirectory directory_;
  Folder scratch_;
  Progress progress_;
  Watcher watcher_;

  Job job_{};
  std::vector<EarlierBuild> earlier_;  // the steps point into it
  Manifest done_;
  Stopwatch clock_;
  std::vector<StageCost> costs_;
  double work_ = 0;  // in the stages' estimated seconds
  double work_done_ = 0;
};

}  // namespace

void build_index(const BuildRequest& request) { Build(request).run(); }

std::string describe_build(const BuildRequest& request) {
  const std::size_t last = last_rank(request);
  const Folder scratch(scratch_for(request));
  Progress progress(request.quiet);
  const Watcher watcher([&] { scratch.remove_if_unused(); });
  Job job = prepare(request, scratch.path(), progress);
  std::erase_if(job.steps, [&](const Step& step) { return rank_of(step.name) > last; });
  try {
    check_disks(disk_need(job.steps), default_scratch(request.directory), scratch.path());
  } catch (const Error& shortage) {
    print_warning(shortage.what());
  }
  job.steps[0].estimate.scratch = take_peak_scratch();
  return forecast(job.plan, job.steps, job.budget, request.memory);
}

}  // namespace kerrata
