#include "stages/suffix_array/sparse_sync.hpp"

#include <algorithm>

#include "stages/parallel.hpp"
#include "stages/suffix_array/padded_text.hpp"

namespace kerrata {
namespace {

constexpr std::int32_t kPeriodic = 0x7FFFFFFF;  // above every identifier

// The shortest period of the 2 * `most` letters from `begin`, or 0 if it is above `most`.
std::uint64_t short_period(const TextView& text, std::uint64_t begin, std::uint64_t most) {
  const std::uint64_t mask = high_bits(std::min<std::uint64_t>(64, most * text.bits()));
  const std::uint64_t first = padded_word(text, begin);
  for (std::uint64_t period = 1; period <= most; ++period) {
    if (((padded_word(text, begin + period) ^ first) & mask) != 0) continue;
    const std::uint64_t shared = common_prefix(text, begin, begin + period, 2 * most - period);
    if (shared == 2 * most - period) return period;
    period = std::max(period, shared);  // by the periodicity lemma, none up to `shared` will do
  }
  return 0;
}

// Finds the samples of one slice of the text at a time.
class SliceSampler {
 public:
  SliceSampler(const TextView& text, std::uint64_t window) : text_(text), window_(window) {}

  void sample(std::uint64_t begin, std::uint64_t end, std::vector<std::uint64_t>& samples) {
    const std::uint64_t windows = end - begin + window_;
    find_runs(begin, begin + windows + window_ - 1);
    identifiers_.resize(windows);
    std::uint64_t done = 0;
    for (const Segment run : runs_) {
      const std::uint64_t first = run.begin - begin;
      const std::uint64_t stop = run.end - begin - window_ + 1;
      if (stop - first == windows) return;
      identify(begin, done, first);
      std::fill(identifiers_.begin() + first, identifiers_.begin() + stop, kPeriodic);
      done = stop;
    }
    identify(begin, done, windows);
    choose(begin, end - begin, samples);
  }

 private:
  // Every periodic window covers two whole thirds of a window, so only those are tested.
  void find_runs(std::uint64_t begin, std::uint64_t end) {
    const std::uint64_t third = window_ / 3;
    runs_.clear();
    for (std::uint64_t at = begin; at + 2 * third <= end; at += third) {
      const std::uint64_t period = short_period(text_, at, third);
      if (period == 0) continue;
      Segment run{at, at + period + common_prefix(text_, at, at + period, end - at - period)};
      while (run.begin > begin &&
             padded_letter(text_, run.begin - 1) == padded_letter(text_, run.begin - 1 + period)) {
        --run.begin;
      }
      if (run.end - run.begin >= window_) runs_.push_back(run);
      at += (run.end - at - 2 * third) / third * third;
    }
  }

  // A rolling hash. A collision can only make the samples denser.
  void identify(std::uint64_t origin, std::uint64_t first, std::uint64_t stop) {
    constexpr std::uint64_t kBase = 0x9E3779B97F4A7C15;
    if (first >= stop) return;
    const unsigned bits = text_.bits();
    std::uint64_t hash = 0;
    std::uint64_t power = kBase;
    for (std::uint64_t i = 0; i < window_; ++i, power *= kBase) {
      hash = (hash + padded_letter(text_, origin + first + i)) * kBase;
    }
    for (std::uint64_t i = first; i < stop;) {
      std::uint64_t leaving = padded_word(text_, origin + i);
      std::uint64_t entering = padded_word(text_, origin + i + window_);
      for (const std::uint64_t last = std::min(stop, i + 64 / bits); i < last; ++i) {
        identifiers_[i] = static_cast<std::int32_t>(hash >> 34);
        hash =
            hash * kBase + ((entering >> (64 - bits)) * kBase - (leaving >> (64 - bits)) * power);
        leaving <<= bits;
        entering <<= bits;
      }
    }
  }

  void choose(std::uint64_t origin, std::uint64_t count,
              std::vector<std::uint64_t>& samples) const {
    const std::int32_t* identifiers = identifiers_.data();
    const std::uint64_t window = window_;
    std::int32_t least = -1;  // of the windows at i to i + τ - 1; -1 when it has to be found again
    for (std::uint64_t i = 0; i < count; ++i) {
      if (least < 0) {
        std::int32_t found = kPeriodic;
        for (std::uint64_t j = i; j < i + window; ++j) found = std::min(found, identifiers[j]);
        least = found;
      }
      if (identifiers[i + window] > least && identifiers[i] != least) continue;
      least = std::min(least, identifiers[i + window]);
      if (least == kPeriodic) continue;
      samples.push_back(2 * (origin + i));
      if (identifiers[i] == least) least = -1;
    }
  }

  TextView text_;
  std::uint64_t window_;
  std::vector<Segment> runs_;
  std::vector<std::int32_t> identifiers_;
};

// Returns false once there are too many.
bool collect_samples(const TextView& text, SparseSyncArrays& sync, std::uint64_t most_samples,
                     int threads, const std::function<void(double)>& progress) {
  const std::uint64_t slice = std::max<std::uint64_t>(1 << 15, 8 * sync.window);
  const std::uint64_t slices = divide_up(text.size(), slice);
  std::vector<SliceSampler> samplers(threads, SliceSampler(text, sync.window));
  std::vector<std::vector<std::uint64_t>> found(512);
  sync.samples.clear();
  for (std::uint64_t first = 0; first < slices; first += found.size()) {
    const std::size_t count = std::min<std::uint64_t>(found.size(), slices - first);
    parallel_for(count, threads, [&](std::size_t item, int thread) {
      const std::uint64_t begin = (first + item) * slice;
      found[item].clear();
      samplers[thread].sample(begin, std::min(text.size(), begin + slice), found[item]);
    });
    for (std::size_t item = 0; item < count; ++item) {
      if (sync.samples.size() + found[item].size() > most_samples) return false;
      sync.samples.insert(sync.samples.end(), found[item].begin(), found[item].end());
    }
    progress(static_cast<double>(first + count) / slices);
  }
  return true;
}

void mark_rising_runs(const TextView& text, SparseSyncArrays& sync) {
  const std::uint64_t third = sync.window / 3;
  std::uint64_t free_from = 0;
  for (std::uint64_t& sample : sync.samples) {
    const std::uint64_t position = sample / 2;
    if (position - free_from >= sync.window) {
      const std::uint64_t broken = position + 2 * sync.window - 1;
      const std::uint64_t period = short_period(text, broken - 2 * third, third);
      sample += padded_letter(text, broken) > padded_letter(text, broken - period);
    }
    free_from = position + 1;
  }
}

}  // namespace

std::uint64_t sparse_window(std::uint64_t letters, std::uint64_t most_samples) {
  // Random text has 2 samples in τ positions; this leaves room for 3.
  return 3 * std::max<std::uint64_t>(32, letters / most_samples);
}

SparseSyncArrays find_sparse_sync(const TextView& text, std::uint64_t window,
                                  std::uint64_t most_samples, int threads,
                                  const std::function<void(double)>& progress) {
  SparseSyncArrays sync;
  sync.window = window;
  // Gaps have no samples, but they do have blocks.
  while (text.size() / sync.window > 2 * most_samples) sync.window *= 2;
  sync.samples.reserve(std::min(most_samples, text.size()) + 1);
  while (!collect_samples(text, sync, most_samples, threads, progress)) sync.window *= 2;
  mark_rising_runs(text, sync);
  sync.samples.push_back(2 * (text.size() + sync.window));
  sync.samples.shrink_to_fit();

  const unsigned block_bits = sync.view().block_bits();
  sync.blocks.resize((text.size() >> block_bits) + 1);
  std::uint32_t sample = 0;
  for (std::uint64_t block = 0; block < sync.blocks.size(); ++block) {
    while (sync.samples[sample] / 2 < block << block_bits) ++sample;
    sync.blocks[block] = sample;
  }
  return sync;
}

}  // namespace kerrata
