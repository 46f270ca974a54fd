#include "pipeline/ordered_loop.hpp"

#include <gtest/gtest.h>

#include <atomic>
#include <chrono>
#include <functional>
#include <string>
#include <thread>

#include "io/error.hpp"

namespace kerrata {
namespace {

using Work = std::function<void(std::size_t item, ChunkOutput&)>;

class Worker : public ChunkWorker {
 public:
  Worker(std::size_t& next, std::size_t items, const Work& work)
      : next_(next), items_(items), work_(work) {}

  bool take(std::size_t amount) override {
    begin_ = next_;
    end_ = next_ = std::min(next_ + amount, items_);
    return begin_ < end_;
  }
  void work(ChunkOutput& output) override {
    for (std::size_t item = begin_; item < end_; ++item) work_(item, output);
  }

 private:
  std::size_t& next_;
  std::size_t items_;
  const Work& work_;
  std::size_t begin_ = 0;
  std::size_t end_ = 0;
};

struct Sink : ByteSink {
  explicit Sink(std::function<void(std::string_view)> action) : take(std::move(action)) {}
  void write(std::string_view bytes) override { take(bytes); }

  std::function<void(std::string_view)> take;
};

void run(std::size_t items, std::size_t most_in_chunk, const Work& work, Sink sink) {
  std::size_t next = 0;
  std::vector<Worker> workers(3, Worker(next, items, work));
  const std::vector<ChunkWorker*> roles = {&workers[0], &workers[1], &workers[2]};
  run_in_order(roles, std::vector<ByteSink*>{&sink}, {1, most_in_chunk});
}

TEST(OrderedLoop, WritesInInputOrder) {
  const auto text_of = [](std::size_t item) {
    return std::string(item % 500 == 0 ? 400'000 : item % 7, static_cast<char>('a' + item % 26));
  };
  std::string expected;
  for (std::size_t item = 0; item < 5000; ++item) expected += text_of(item);
  std::string written;
  const Work work = [&](std::size_t item, ChunkOutput& output) {
    if (item % 700 == 0) std::this_thread::yield();
    output.buffer().append(text_of(item));
    output.pass_on_if_large();
  };
  run(5000, 16, work, Sink([&](std::string_view bytes) { written += bytes; }));
  EXPECT_TRUE(written == expected);
}

TEST(OrderedLoop, WorksOnBehindASlowChunkButHoldsLittle) {
  const std::string piece(ChunkOutput::kPieceBytes, 'x');
  std::atomic<std::size_t> made = 0;
  std::size_t written = 0;
  std::size_t most_held = 0;
  const Work work = [&](std::size_t item, ChunkOutput& output) {
    while (item == 0 && made < 50 * piece.size()) std::this_thread::yield();
    if (item == 0) std::this_thread::sleep_for(std::chrono::milliseconds(200));
    for (int count = 0; count < (item < 20 ? 1 : 400); ++count) {
      output.buffer().append(piece);
      made += piece.size();
      output.pass_on_if_large();
    }
  };
  run(24, 1, work, Sink([&](std::string_view bytes) {
        most_held = std::max(most_held, made - written);
        written += bytes.size();
      }));
  EXPECT_EQ(written, 1620 * piece.size());
  EXPECT_LT(most_held, std::size_t{64} << 20);
}

TEST(OrderedLoop, ThrowsTheFirstFailureInInputOrder) {
  std::atomic<bool> later_failed = false;
  const Work work = [&](std::size_t item, ChunkOutput&) {
    if (item == 6) later_failed = true;
    while (item == 5 && !later_failed) std::this_thread::yield();
    if (item >= 5) throw Error(std::to_string(item));
  };
  try {
    run(100, 1, work, Sink([](std::string_view) {}));
    FAIL();
  } catch (const Error& error) {
    EXPECT_STREQ(error.what(), "5");
  }
}

TEST(OrderedLoop, StopsWhenTheSinkFails) {
  const Work work = [](std::size_t, ChunkOutput& output) { output.buffer().append("x"); };
  EXPECT_THROW(
      run(std::size_t{1} << 60, 1, work, Sink([](std::string_view) { throw Error("full"); })),
      Error);
}

}  // namespace
}  // namespace kerrata
