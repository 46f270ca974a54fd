#include "pipeline/build/build.hpp"

#include <fmt/core.h>
#include <omp.h>

#include <algorithm>
#include <map>
#include <utility>

#include "io/units.hpp"
#include "pipeline/build/index_directory.hpp"
#include "pipeline/build/report.hpp"
#include "pipeline/build/shares.hpp"
#include "pipeline/build/watcher.hpp"
#include "pipeline/build/workshop.hpp"

namespace kerrata {
namespace {

using Access = IndexDirectory::Access;

class Build {
 public:
  explicit Build(const BuildRequest& request)
      : request_(request),
        last_rank_(last_rank(request)),
        directory_(request.directory, request.share ? Access::kLook : Access::kBuild),
        scratch_(scratch_for(request)),
        progress_(request.quiet),
        watcher_([this] {
          scratch_.remove_if_unused();
          if (share_directory_) share_directory_->tidy();
          directory_.tidy();
        }) {}

  void run() {
    check_directory();
    job_ = prepare_job(request_, scratch_.path(), progress_);
    progress_.say("Reference: " + describe_text(job_.plan.text));
    if (keeps_format_1()) {
      return progress_.say(fmt::format(
          "The index {} is up to date: nothing to do. It has format 1; --force rebuilds it in the "
          "smaller format {}.",
          name(), kFormatVersion));
    }
    refuse_if_different();
    if (finds_nothing_to_do()) return;
    if (request_.share) {
      turn_to_share();
      if (finds_nothing_to_do()) return;
    } else {
      gather_shares();
    }
    const std::vector<Step> steps = steps_up_to(job_.steps, last_rank_);
    done_ = target().start(job_.wanted.plan, job_.steps);
    check_disks(disk_need(steps), target().path(), scratch_.path());
    run_steps(steps);
    if (steps.size() == job_.steps.size()) return publish();
    progress_.say(fmt::format("{}\nStopped after {}; the same command without --until carries on.",
                              cost_table(costs_), request_.until));
  }

 private:
  std::string name() const { return directory_.path(); }
  IndexDirectory& target() { return share_directory_ ? *share_directory_ : directory_; }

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
    if (request_.align_memory > 0 && index.bytes() > index_room(request_.align_memory))
      refuse_for("it is too large for --align-memory");
    return std::all_of(index.stages.begin(), index.stages.end(), [&](const StageRecord& stage) {
      Watcher::check();
      progress_.update("checking " + stage.name);
      return damage_to(stage, finished->folder).empty();
    });
  }

  // Notes what the target holds that can be kept, and says so if that is everything.
  bool finds_nothing_to_do() {
    earlier_.clear();
    if (const auto finished = target().finished()) earlier_.push_back(*finished);
    if (const auto unfinished = target().unfinished()) earlier_.push_back(*unfinished);
    for (Step& step : job_.steps) {
      Watcher::check();
      if (!earlier_.empty()) progress_.update("checking " + step.name);
      look_for_earlier(step, job_.wanted, earlier_);
    }
    const auto is_finished = [&](const Step& step) {
      return step.kept_from && step.kept_from->folder == target().path() &&
             has_the_plan(step.kept_from->manifest);
    };
    if (!std::ranges::all_of(job_.steps, is_finished)) return false;
    if (share_directory_ || !request_.share) target().discard_work();
    progress_.say(fmt::format("The {} {} is up to date: nothing to do.",
                              share_directory_ ? "share" : "index", target().path().string()));
    return true;
  }

  void turn_to_share() {
    const Folder shares(directory_.shares());
    share_directory_.emplace(shares.path() / share_folder_name(*request_.share));
    job_.steps = steps_of_share(job_.steps, *request_.share);
  }

  // With --force, shares that are all of some other build are passed over.
  void gather_shares() {
    const auto is_wanted = [](const Step& step) { return is_shared(step) && !step.kept_from; };
    if (std::ranges::none_of(steps_up_to(job_.steps, last_rank_), is_wanted)) return;
    FoundShares found = find_shares(directory_.shares(), job_.steps, job_.wanted);
    if (found.complete()) {
      shares_ = std::move(found.usable);
      rely_on_shares(job_.steps, shares_);
      progress_.say(fmt::format("Joining {} shares.", shares_.size()));
    } else if (!found.missing.empty() && !(request_.force && found.usable.empty())) {
      throw Error(fmt::format("{} still needs {}; run that, or remove {} to build in one job",
                              name(), found.missing, directory_.shares().string()));
    }
  }

  bool has_the_plan(const Manifest& index) const {
    return Plan::from(index.plan).named() == job_.wanted.plan;
  }

  void refuse_if_different() const {
    const auto finished = directory_.finished();
    if (request_.force || !finished || finished->manifest.version == 1) return;
    const Manifest& index = finished->manifest;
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

  void run_steps(const std::vector<Step>& steps) {
    for (const Step& step : steps) work_ += step.kept_from ? 0 : step.estimate.seconds;
    omp_set_num_threads(job_.budget.threads);
    progress_.restart_estimate();
    const Workshop workshop(request_, job_, target().work(), scratch_.path(), shares_);
    for (const Step& step : steps) {
      Watcher::check();
      if (step.kept_from) {
        progress_.say(step.name + ": skipped, finished earlier");
      } else {
        progress_.say(step.name + (step.reason.empty() ? ": building" : ": redoing, as ") +
                      step.reason);
        add_stages(workshop.build(step, done_, [&](double share) { show(step, share); }));
        work_done_ += step.estimate.seconds;
      }
      job_.text.reset();
      release_free_memory();
      std::uint64_t bytes = 0;
      for (const StageRecord& record : done_.records_of(step.name)) bytes += record.bytes();
      costs_.push_back({step.name, step.stage && step.kept_from,
                        std::exchange(clock_, {}).seconds(), watcher_.take_peak_memory(),
                        take_peak_scratch(), bytes});
    }
  }

  void show(const Step& step, double share) {
    Watcher::check();
    if (!progress_.due() || work_ <= 0) return;
    progress_.update(step.name, (work_done_ + share * step.estimate.seconds) / work_);
  }

  // The manifest lists them in the order of the steps, whichever were kept.
  void add_stages(const std::vector<StageRecord>& records) {
    done_.stages.insert(done_.stages.end(), records.begin(), records.end());
    std::map<std::string, std::size_t> places;
    for (const Step& step : job_.steps) places.emplace(step.name, places.size());
    std::ranges::stable_sort(done_.stages, {}, [&](const StageRecord& record) {
      return places.at(record.name.substr(0, record.name.find('.')));
    });
    target().save_progress(done_);
  }

  void publish() {
    if (request_.share) {
      target().publish(done_);
      return progress_.say(fmt::format(
          "{}\nWrote share {}. Once all are there, the same command without --part finishes {}.",
          cost_table(costs_), describe_share(*request_.share), name()));
    }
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
  std::optional<IndexDirectory> share_directory_;  // once a job turns to its share
  Folder scratch_;
  Progress progress_;
  Watcher watcher_;

  Job job_{};
  std::vector<EarlierBuild> earlier_;  // the steps point into it
  std::vector<EarlierBuild> shares_;   // and into this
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
  Job job = prepare_job(request, scratch.path(), progress);
  if (request.share) job.steps = steps_of_share(job.steps, *request.share);
  job.steps = steps_up_to(job.steps, last);
  try {
    check_disks(disk_need(job.steps), default_scratch(request.directory), scratch.path());
  } catch (const Error& shortage) {
    print_warning(shortage.what());
  }
  job.steps[0].estimate.scratch = take_peak_scratch();
  return forecast(job.plan, job.steps, job.budget, request.memory);
}

}  // namespace kerrata
