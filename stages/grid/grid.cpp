#include "stages/grid/grid.hpp"

#include <vector>

#include "stages/costs.hpp"
#include "stages/parallel.hpp"
#include "stages/plan.hpp"

namespace kerrata {
namespace {

// The large lists of one tree, and what is needed to rank their entries on the other side.
struct Job {
  EntryFormat format;
  std::uint64_t group_size;
  std::uint64_t other_list;
  std::uint64_t first_list;
  std::uint64_t end_list;
  std::uint64_t bytes;  // of memory, if its output is held
};

class GridWriter {
 public:
  explicit GridWriter(BuildContext& context)
      : context_(context),
        errata_(context.earlier["errata"]),
        trees_(errata_.open("trees")),
        lists_(errata_.open("large_lists")),
        list_count_(errata_.bytes("large_lists") / sizeof(LargeList)),
        words_(context.output.file("matrices")),
        starts_(context.output.file("starts")) {}

  void write() {
    const InputFile file = errata_.open("groups");
    const std::uint64_t count = errata_.facts<ErrataFacts>().groups;
    std::vector<GroupTrees> groups;
    for (std::uint64_t done = 0; done < count; done += groups.size()) {
      groups.resize(std::min<std::uint64_t>(1 << 12, count - done));
      file.read_array(done, std::span(groups));
      for (const GroupTrees& group : groups) {
        for (const Side side : {kRight, kLeft}) add_job(group, side);
      }
    }
    run_jobs();
    context_.output.record(GridFacts{*context_.plan.grid, entries_});
  }

 private:
  LargeList list(std::uint64_t index) const {
    LargeList list;
    lists_.read_array(index, std::span(&list, 1));
    return list;
  }

  // A tree's lists all lie before its level-0 list's own word, and after the tree before it.
  void add_job(const GroupTrees& trees, Side side) {
    if (trees.group.size <= context_.plan.grid->least_list) return;
    Job job{trees.format(), trees.group.size, trees.lists[opposite(side)],
            next_list_,     next_list_,       0};
    for (; next_list_ < list_count_; ++next_list_) {
      const LargeList next = list(next_list_);
      if (next.entries > trees.lists[side]) break;
      starts_.put(word_count_);
      const std::uint64_t words = grid_words(next.size, job.group_size);
      word_count_ += words;
      job.bytes += 2 * 8 * words;
      entries_ += next.size;
    }
    job.end_list = next_list_;
    if (job.first_list == job.end_list) return;
    job.bytes += 3 * sizeof(std::uint32_t) * job.group_size;
    if (held_ + job.bytes > context_.memory / 2) run_jobs();
    held_ += job.bytes;
    jobs_.push_back(job);
  }

  void run_jobs() {
    if (jobs_.size() == 1) {  // it may be too large to hold
      run(jobs_[0], [&](const std::vector<std::uint64_t>& words) { words_.put_all(words); });
    } else {
      std::vector<std::vector<std::uint64_t>> outputs(jobs_.size());
      parallel_for(jobs_.size(), context_.threads, [&](std::size_t i, int) {
        run(jobs_[i], [&](const std::vector<std::uint64_t>& words) {
          outputs[i].insert(outputs[i].end(), words.begin(), words.end());
        });
      });
      for (const auto& words : outputs) words_.put_all(words);
    }
    jobs_.clear();
    held_ = 0;
    context_.progress(static_cast<double>(next_list_) / std::max<std::uint64_t>(list_count_, 1));
  }

  template <class Visit>
  void for_each_id(EntryFormat format, LargeList list, Visit visit) const {
    constexpr std::uint64_t kStep = 1 << 13;
    std::vector<char> bytes;
    for (std::uint64_t done = 0; done < list.size; done += kStep) {
      const std::uint64_t count = std::min(kStep, list.size - done);
      bytes.resize(count * format.bytes + 8);
      trees_.read(8 * list.entries + done * format.bytes, bytes.data(), bytes.size());
      for (std::uint64_t i = 0; i < count; ++i) visit(format.id(bytes.data(), i));
    }
  }

  template <class Take>
  void run(const Job& job, Take take) const {
    std::uint64_t distance = 0;
    trees_.read_array(job.other_list, std::span(&distance, 1));
    std::vector<std::uint32_t> rank_of(job.group_size);
    std::uint32_t rank = 0;
    for_each_id(job.format, {job.other_list - distance, job.group_size},
                [&](std::uint64_t id) { rank_of[id] = rank++; });

    std::vector<std::uint32_t> ranks;
    std::vector<std::uint64_t> words;
    const auto finish_block = [&] {
      GridMatrix::append(ranks, bits_for(job.group_size - 1), words);
      take(words);
      ranks.clear();
      words.clear();
    };
    for (std::uint64_t index = job.first_list; index < job.end_list; ++index) {
      for_each_id(job.format, list(index), [&](std::uint64_t id) {
        ranks.push_back(rank_of[id]);
        if (ranks.size() == kGridBlock) finish_block();
      });
      if (!ranks.empty()) finish_block();
    }
  }

  BuildContext& context_;
  const StageReader& errata_;
  InputFile trees_;
  InputFile lists_;
  std::uint64_t list_count_;
  OutputFile& words_;
  OutputFile& starts_;
  std::uint64_t next_list_ = 0;
  std::uint64_t word_count_ = 0;
  std::uint64_t entries_ = 0;
  std::vector<Job> jobs_;
  std::uint64_t held_ = 0;
};

void build(BuildContext& context) { GridWriter(context).write(); }

// Its bytes are part of the errata stage's allowance.
StageEstimate estimate(const Plan& plan, std::uint64_t) {
  return {.seconds = 1e-9 * costs::kBuildGridByte * plan.errata->expected_bytes};
}

}  // namespace

const Stage kGridStage{"grid", {"errata"}, estimate, build};

void GridParameters::validate(const Plan& plan) const {
  FieldRange{plan.errata->large_list, plan.errata->large_list}.check("grid.least_list", least_list);
}

GridView::GridView(const StageSet& stages)
    : lists_(stages["errata"].array<LargeList>("large_lists")),
      starts_(stages["grid"].array<std::uint64_t>("starts").data()),
      words_(stages["grid"].array<std::uint64_t>("matrices").data()),
      least_list_(stages["grid"].facts<GridFacts>().least_list) {}

std::optional<Grid> GridView::find(std::uint64_t entries, std::uint64_t group_size) const {
  const auto list = std::partition_point(lists_.begin(), lists_.end(), [&](const LargeList& other) {
    return other.entries < entries;
  });
  if (list == lists_.end() || list->entries != entries) return std::nullopt;
  return Grid(words_ + starts_[list - lists_.begin()], list->size, group_size);
}

}  // namespace kerrata
