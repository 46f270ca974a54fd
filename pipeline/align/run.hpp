// What the threads of one `kerrata align` share.
#pragma once

#include <atomic>
#include <string_view>

#include "io/alignments/alignment_record.hpp"
#include "pipeline/align/options.hpp"
#include "pipeline/progress.hpp"

namespace kerrata {

class OnceWarning {
 public:
  // Prints message() the first time.
  template <class Message>
  void give(Message message) {
    if (!given_.load(std::memory_order_relaxed) && !given_.exchange(true)) print_warning(message());
  }

 private:
  std::atomic<bool> given_ = false;
};

struct AlignRun {
  const AlignOptions& options;
  const StageSet& stages;
  TextView text;
  const RecordEncoder& encoder;
  const SamHeader& header;
  AlignmentFormat format;
  bool has_qualities;  // whether the reads' format has

  OnceWarning long_name{};
  OnceWarning changed_name{};
  OnceWarning lost_tags{};
  OnceWarning lost_group{};
};

// The sinks of the ordered loop.
inline constexpr std::size_t kRecordSink = 0;
inline constexpr std::size_t kUnalignedSink = 1;

}  // namespace kerrata
