#include "pipeline/passes/passes.hpp"

#include <algorithm>
#include <deque>

#include "stages/query/probes/shard_prober.hpp"

namespace kerrata {
namespace {

bool wants_more(const Leads& leads) { return leads.wanted != kNoNeed; }

// Runs a Role, made from a worker and the arguments, for each worker.
template <class Role, class... Arguments>
std::deque<Role> run_as(std::span<QueryWorker* const> workers, std::span<ByteSink* const> sinks,
                        const QuerySetup& setup, Arguments&... arguments) {
  std::deque<Role> roles;
  std::vector<ChunkWorker*> loop;
  for (QueryWorker* worker : workers) loop.push_back(&roles.emplace_back(*worker, arguments...));
  run_in_order(loop, sinks, {setup.spooled_chunk, setup.spooled_chunk}, setup.memory.held_output);
  return roles;
}

struct Filling {
  Batch& batch;
  std::size_t most_items;
  std::uint64_t most_bytes;
  bool ended = false;
};

class Spooler final : public ChunkWorker {
 public:
  Spooler(QueryWorker& worker, Filling& filling) : worker_(worker), filling_(filling) {}

  bool take(std::size_t amount) override {
    if (filling_.ended || filling_.batch.exceeds(filling_.most_items, filling_.most_bytes))
      return false;
    filling_.ended = !worker_.take(amount);
    if (!filling_.ended) chunk_ = &filling_.batch.add_chunk();
    return !filling_.ended;
  }

  void work(ChunkOutput&) override {
    const std::size_t items = worker_.prepare();
    bytes_.clear();
    worker_.pack(bytes_);
    filling_.batch.fill(*chunk_, bytes_.view(), items);
  }

  void work_ahead() override { worker_.work_ahead(); }

 private:
  QueryWorker& worker_;
  Filling& filling_;
  Batch::Chunk* chunk_ = nullptr;
  ByteBuffer bytes_;
};

struct Cursor {
  Batch& batch;
  std::size_t next = 0;
};

// Takes the chunks of a batch in order.
class ChunkVisitor : public ChunkWorker {
 public:
  ChunkVisitor(QueryWorker& worker, Cursor& cursor) : worker_(worker), cursor_(cursor) {}

  bool take(std::size_t) final {
    if (cursor_.next == cursor_.batch.chunks().size()) return false;
    chunk_ = &cursor_.batch.chunks()[cursor_.next++];
    return true;
  }

 protected:
  std::size_t first_item() const { return chunk_->first; }
  std::span<Leads> leads() const { return cursor_.batch.leads(*chunk_); }
  QueryWorker& take_up() {
    worker_.unpack(cursor_.batch.read(*chunk_, bytes_));
    return worker_;
  }

 private:
  QueryWorker& worker_;
  Cursor& cursor_;
  const Batch::Chunk* chunk_ = nullptr;
  std::string bytes_;
};

class ShardVisitor final : public ChunkVisitor {
 public:
  ShardVisitor(QueryWorker& worker, Cursor& cursor, const QuerySetup& setup, const Shard& shard)
      : ChunkVisitor(worker, cursor),
        prober_(setup.stages, shard, setup.switches, setup.windows,
                [this](const Task& task, Diagonal diagonal) {
                  put(items_[&task - tasks_.data()], diagonal);
                }) {}

  void work(ChunkOutput& output) override {
    if (std::ranges::none_of(leads(), wants_more)) return;
    output_ = &output;
    QueryWorker& worker = take_up();
    for (std::size_t item = 0; item < leads().size(); ++item) {
      if (!wants_more(leads()[item])) continue;
      Task& task = tasks_[items_.size()];
      items_.push_back(first_item() + item);
      worker.assign(item, task);
      task.examined = 0;
      task.structure = Structure::kNone;
      Leads& own = leads()[item];
      if (own.wanted >= task.k) own.wanted = std::max<Need>(own.wanted, kWholeHits);
      prober_.add(task, own.wanted);
      if (items_.size() == tasks_.size()) finish_tasks();
    }
    finish_tasks();
  }

  const SearchCounts& counts() const { return counts_; }

 private:
  void put(std::size_t item, Diagonal diagonal) {
    const SortRecord<2> record = Batch::record_of(item, diagonal);
    output_->buffer().append({reinterpret_cast<const char*>(&record), sizeof record});
    output_->pass_on_if_large();
  }

  void finish_tasks() {
    prober_.run();
    for (const Task& task : std::span(tasks_).first(items_.size()))
      counts_.add(task.structure, task.examined);
    items_.clear();
  }

  std::vector<Task> tasks_{Searcher::kBatch};
  std::vector<std::size_t> items_;  // of the tasks in use
  ShardProber prober_;
  ChunkOutput* output_ = nullptr;
  SearchCounts counts_;
};

// It is only ever given whole records.
class SorterSink final : public ByteSink {
 public:
  explicit SorterSink(ExternalSorter<2>& sorter) : sorter_(sorter) {}

  void write(std::string_view bytes) override {
    sorter_.push({reinterpret_cast<const SortRecord<2>*>(bytes.data()),
                  bytes.size() / sizeof(SortRecord<2>)});
  }

 private:
  ExternalSorter<2>& sorter_;
};

class Rehearser final : public ChunkVisitor {
 public:
  Rehearser(QueryWorker& worker, Cursor& cursor, const QuerySetup& setup)
      : ChunkVisitor(worker, cursor),
        reader_(cursor.batch),
        last_(setup.windows.length > 0 ? kWindows : kWholeHits) {}

  // An item that has had two passes gets all whole hits in the next, which bounds the passes.
  void work(ChunkOutput&) override {
    std::vector<bool> fresh;
    std::vector<bool> seasoned;
    for (Leads& own : leads()) {
      fresh.push_back(wants_more(own) && own.wanted < last_);
      seasoned.push_back(wants_more(own) && own.met != kNoNeed);
      if (wants_more(own)) own.met = own.wanted;
      own.wanted = kNoNeed;
    }
    if (std::ranges::count(fresh, true) == 0) return;
    take_up().rehearse({leads(), &reader_}, fresh);
    for (std::size_t item = 0; item < seasoned.size(); ++item) {
      Leads& own = leads()[item];
      if (seasoned[item] && wants_more(own)) own.wanted = std::max<Need>(own.wanted, kWholeHits);
    }
  }

 private:
  LeadReader reader_;
  Need last_;
};

class Answerer final : public ChunkVisitor {
 public:
  Answerer(QueryWorker& worker, Cursor& cursor)
      : ChunkVisitor(worker, cursor), reader_(cursor.batch) {}

  void work(ChunkOutput& output) override {
    take_up().answer({leads(), &reader_}, output);
    if (std::ranges::any_of(leads(), wants_more))
      throw Error("a search needed more than its rehearsal did");
  }

 private:
  LeadReader reader_;
};

}  // namespace

bool set_aside(Batch& batch, std::span<QueryWorker* const> workers, const QuerySetup& setup,
               std::uint64_t most_bytes) {
  Filling filling{batch, std::min<std::uint64_t>(setup.memory.batch, setup.switches.batch),
                  most_bytes};
  run_as<Spooler>(workers, {}, setup, filling);
  batch.seal(setup.first_need);
  return !filling.ended;
}

void probe_shard(Batch& batch, std::span<QueryWorker* const> workers, const QuerySetup& setup,
                 const Shard& shard, ExternalSorter<2>& sorter, SearchCounts& counts) {
  Cursor cursor{batch};
  SorterSink sink(sorter);
  ByteSink* const sinks[] = {&sink};
  for (const ShardVisitor& visitor :
       run_as<ShardVisitor>(workers, sinks, setup, cursor, setup, shard)) {
    counts.merge(visitor.counts());
  }
}

void rehearse(Batch& batch, std::span<QueryWorker* const> workers, const QuerySetup& setup) {
  Cursor cursor{batch};
  run_as<Rehearser>(workers, {}, setup, cursor, setup);
}

void answer(Batch& batch, std::span<QueryWorker* const> workers, const QuerySetup& setup,
            std::span<ByteSink* const> sinks) {
  Cursor cursor{batch};
  run_as<Answerer>(workers, sinks, setup, cursor);
}

}  // namespace kerrata
