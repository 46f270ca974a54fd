// Times the steps of the loop that only one thread can be in. A run on one thread with
// KERRATA_TIMES=FILE writes their seconds, and those of the whole loop, to FILE as JSON.
#include <fmt/core.h>

#include <chrono>
#include <cstdlib>
#include <deque>
#include <fstream>

#include "pipeline/ordered_loop.hpp"

namespace kerrata {

void real_loop(std::span<ChunkWorker* const> workers, std::span<ByteSink* const> sinks,
               ChunkSizes sizes, std::optional<std::size_t> most_held) asm("__real_" LOOP_SYMBOL);
void metered_loop(std::span<ChunkWorker* const> workers, std::span<ByteSink* const> sinks,
                  ChunkSizes sizes,
                  std::optional<std::size_t> most_held) asm("__wrap_" LOOP_SYMBOL);

namespace {

struct StepSeconds {
  double all = 0;
  double reading = 0;
  double inflating = 0;
  double writing = 0;
};

void add_time(double& seconds, const auto& step) {
  const auto start = std::chrono::steady_clock::now();
  step();
  seconds += std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

class TimedWorker final : public ChunkWorker {
 public:
  TimedWorker(ChunkWorker& worker, StepSeconds& seconds) : worker_(worker), seconds_(seconds) {}

  bool take(std::size_t amount) override {
    bool taken = false;
    add_time(seconds_.reading, [&] { taken = worker_.take(amount); });
    return taken;
  }
  void work(ChunkOutput& output) override { worker_.work(output); }
  void work_ahead() override {
    add_time(seconds_.inflating, [&] { worker_.work_ahead(); });
  }

 private:
  ChunkWorker& worker_;
  StepSeconds& seconds_;
};

class TimedSink final : public ByteSink {
 public:
  TimedSink(ByteSink& sink, StepSeconds& seconds) : sink_(sink), seconds_(seconds) {}

  void write(std::string_view bytes) override {
    add_time(seconds_.writing, [&] { sink_.write(bytes); });
  }
  void help() override { sink_.help(); }

 private:
  ByteSink& sink_;
  StepSeconds& seconds_;
};

}  // namespace

void metered_loop(std::span<ChunkWorker* const> workers, std::span<ByteSink* const> sinks,
                  ChunkSizes sizes, std::optional<std::size_t> most_held) {
  const char* const path = std::getenv("KERRATA_TIMES");
  if (path == nullptr) return real_loop(workers, sinks, sizes, most_held);
  StepSeconds seconds;
  TimedWorker worker(*workers[0], seconds);
  std::deque<TimedSink> timed;
  std::vector<ByteSink*> stand_ins;
  for (ByteSink* const sink : sinks) stand_ins.push_back(&timed.emplace_back(*sink, seconds));
  ChunkWorker* const only[] = {&worker};
  add_time(seconds.all, [&] { real_loop(only, stand_ins, sizes, most_held); });
  std::ofstream(path) << fmt::format(
      R"({{"all": {}, "reading": {}, "inflating": {}, "writing": {}}})", seconds.all,
      seconds.reading, seconds.inflating, seconds.writing);
}

}  // namespace kerrata
