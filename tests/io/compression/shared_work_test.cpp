// Compression and decompression that other threads help with.
#include <gtest/gtest.h>

#include <thread>

#include "io/compression/bgzf_sink.hpp"
#include "io/streams/cpus.hpp"
#include "io/streams/lookahead.hpp"
#include "tests/support/memory_source.hpp"
#include "tests/support/read_back.hpp"
#include "tests/support/texts.hpp"

namespace kerrata::test {
namespace {

struct StringSink : ByteSink {
  void write(std::string_view more) override {
    if (bytes.size() + more.size() > room) throw Error("full");
    bytes += more;
  }

  std::string bytes;
  std::size_t room = SIZE_MAX;
};

// Threads that repeat `work` for as long as they are kept, or until it fails.
std::vector<std::jthread> helpers(int count, const std::function<void()>& work) {
  std::vector<std::jthread> threads;
  while (std::ssize(threads) < count) {
    threads.emplace_back([work](const std::stop_token& stop) {
      text_or_error([&](std::string&) {
        for (; !stop.stop_requested(); std::this_thread::yield()) work();
      });
    });
  }
  return threads;
}

std::string packed(std::string_view text, int level, int helper_count,
                   std::size_t room = SIZE_MAX) {
  return text_or_error([&](std::string& out) {
    Random random(helper_count);
    StringSink file;
    file.room = room;
    BgzfSink sink(file, {level, 1});
    const auto threads = helpers(helper_count, [&] { sink.help(); });
    for (std::size_t size; !text.empty(); text.remove_prefix(size)) {
      size = std::min(between(random, 0, 200'000), text.size());
      sink.write(text.substr(0, size));
    }
    sink.finish();
    out = file.bytes;
  });
}

TEST(BgzfSink, HoldsAnyBytesAtEveryLevel) {
  Random random(1);
  std::string text = random_text(random, 30'000) + std::string(70'000, 'N');
  while (text.size() < 250'000) text += static_cast<char>(random());
  for (int level = 0; level <= 9; ++level) {
    const std::string file = packed(text, level, 0);
    EXPECT_TRUE(bytes_in(source_of(file)) == text) << level;
    EXPECT_EQ(file.size() < text.size(), level > 0) << level;
  }
  EXPECT_EQ(packed("", 3, 0), kBgzfEndMark);
}

TEST(BgzfSink, WritesTheSameBytesWhoeverHelps) {
  Random random(2);
  const std::string text = repetitive_text(random, 2'000'000);
  EXPECT_TRUE(packed(text, 3, 3) == packed(text, 3, 0));
  EXPECT_TRUE(bytes_in(source_of(packed(text, 1, 3))) == text);
  EXPECT_EQ(packed(text, 3, 3, 100'000), "error: full");
}

TEST(Lookahead, GivesTheBytesAndThenTheFailureWhoeverHelps) {
  Random random(3);
  const std::string text = random_text(random, 3'000'000);
  const std::string file = packed(text, 1, 0);
  for (const int helper_count : {0, 3}) {
    Lookahead source(decompressed(source_of(file + "junk")));
    const auto threads = helpers(helper_count, [&] { source.work_ahead(); });
    std::string read;
    const std::string failure = text_or_error([&](std::string&) {
      char piece[5000];
      while (const std::size_t bytes = source.read(piece, sizeof piece)) read.append(piece, bytes);
    });
    EXPECT_TRUE(read == text);
    EXPECT_TRUE(failure.starts_with("error: in: the gzip data is damaged")) << failure;
  }
}

// A busy machine can only make this pass more easily.
TEST(CpuPacer, LetsNoMoreBeUsedThanItsCpusCouldHave) {
  const auto start = std::chrono::steady_clock::now();
  const std::clock_t before = std::clock();
  const auto used = [&] { return static_cast<double>(std::clock() - before) / CLOCKS_PER_SEC; };
  CpuPacer pacer(1);
  const auto spin = [&] {
    while (used() < 0.2) continue;
  };
  std::thread other(spin);
  spin();
  other.join();
  const double spent = used();
  pacer.wait();
  EXPECT_GE(std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count(),
            spent - 0.01);
}

}  // namespace
}  // namespace kerrata::test
