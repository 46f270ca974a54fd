#include "pipeline/damage_watch.hpp"

#include <unistd.h>

#include <chrono>
#include <exception>

#include "io/streams/cpus.hpp"
#include "io/streams/destination.hpp"
#include "pipeline/progress.hpp"

namespace kerrata {
namespace {

constexpr auto kLeastWait = std::chrono::seconds(2);
constexpr std::uint64_t kBytesPerSecondOfWait = 50 << 20;

void verify_or_exit(const StageSet& stages) {
  try {
    stages.verify();
  } catch (const std::exception& error) {
    print_error(error.what());
    remove_unfinished_outputs();
    _exit(1);
  }
}

}  // namespace

DamageWatch::DamageWatch(const StageSet& stages)
    : thread_([&stages, ended = ended_.get_future()] {
        std::uint64_t bytes = stages.bytes();
        for (const Shard& shard : stages.shards()) bytes += shard.stages.bytes();
        const auto wait = kLeastWait + std::chrono::seconds(bytes / kBytesPerSecondOfWait);
        if (ended.wait_for(wait) == std::future_status::ready) return;
        const AnyCpu unbound;
        verify_or_exit(stages);
      }) {}

DamageWatch::~DamageWatch() {
  ended_.set_value();
  thread_.join();
}

}  // namespace kerrata
