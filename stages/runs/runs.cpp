#include "stages/runs/runs.hpp"

#include <algorithm>
#include <vector>

#include "stages/costs.hpp"
#include "stages/parallel.hpp"
#include "stages/plan.hpp"

namespace kerrata {
namespace {

constexpr std::string_view kPart = "list";
constexpr std::uint64_t kChunkLetters = 1 << 14;
constexpr std::uint64_t kMostChunksAtOnce = 256;

// A record is a list of numbers. Each has 7 bits a byte, lowest first, and takes at most 6 bytes.
//
//   | begin | length | segment before | segment after | period | unit | n, n steps left | n, right
//   |
constexpr std::uint64_t most_record_bytes(std::uint64_t misperiods) {
  return 6 * (8 + 2 * misperiods);
}

struct Stretch {
  std::uint64_t begin;
  std::uint64_t end;
  unsigned period;
  Segment segment;
};

class RunFinder {
 public:
  RunFinder(const TextView& text, const RunParameters& parameters)
      : text_(text), min_length_(parameters.min_length), max_period_(parameters.max_period) {}

  std::uint64_t chunks() const {
    return max_period_ == 0 ? 0 : divide_up(text_.size(), kChunkLetters);
  }

  // The runs that begin in the chunk, in order.
  std::vector<Stretch> find(std::uint64_t chunk) const {
    std::vector<Stretch> runs;
    const std::uint64_t end = std::min(text_.size(), (chunk + 1) * kChunkLetters);
    for (std::uint64_t at = chunk * kChunkLetters; at < end;) {
      const Segment segment = text_.segment_from(at);
      if (segment.end - segment.begin >= min_length_) {
        const std::uint64_t stop = std::min(end, segment.end - min_length_ + 1);
        for (unsigned period = 1; period <= max_period_; ++period) {
          scan(segment, std::max(at, segment.begin), stop, period, runs);
        }
      }
      at = segment.end;
    }
    std::sort(runs.begin(), runs.end(),
              [](const Stretch& a, const Stretch& b) { return a.begin < b.begin; });
    return runs;
  }

 private:
  // Appends the runs of one period that begin in [at, stop).
  void scan(Segment segment, std::uint64_t at, std::uint64_t stop, unsigned period,
            std::vector<Stretch>& runs) const {
    const std::uint64_t* words = text_.words();
    if (at > segment.begin && at < stop) {
      at = period_end(words, at - 1, stop + period, period) - period + 1;  // an earlier chunk's
    }
    const unsigned sieve = std::bit_floor(std::min<std::uint64_t>(min_length_ - period, 8));
    while (at < stop) {
      std::uint64_t broken = differing_letters(text_.word(at), text_.word(at + period), 2);
      for (unsigned width = 1; width < sieve; width *= 2) broken |= broken << 2 * width;
      const std::uint64_t starts = ~broken & letter_marks(2) & high_bits(2 * (33 - sieve));
      if (starts == 0) {
        at += 33 - sieve;
        continue;
      }
      at += std::countl_zero(starts) / 2;
      if (at >= stop) return;
      // A multiple of a period leads through the same stretch, which must not be walked again.
      const bool primitive = PeriodicString(text_.word(at), period).primitive().period() == period;
      const std::uint64_t end =
          period_end(words, at, primitive ? segment.end : stop + period, period);
      if (primitive && end - at >= min_length_) runs.push_back({at, end, period, segment});
      at = end - period + 1;
    }
  }

  TextView text_;
  std::uint64_t min_length_;
  unsigned max_period_;
};

void put_number(std::uint64_t value, std::vector<std::uint8_t>& out) {
  for (; value >= 128; value >>= 7) out.push_back(value | 128);
  out.push_back(value);
}

void put_misperiods(const Misperiods& side, std::uint64_t from, std::vector<std::uint8_t>& out) {
  put_number(side.count, out);
  for (const std::uint64_t position : side.all()) {
    put_number(std::max(position, from) - std::min(position, from), out);
    from = position;
  }
}

void put_run(const TextView& text, const Stretch& run, unsigned misperiods,
             std::vector<std::uint8_t>& out) {
  const auto extension = PeriodicString::through(text.words(), run.begin, run.period);
  for (const std::uint64_t number :
       {run.begin, run.end - run.begin, run.begin - run.segment.begin, run.segment.end - run.end,
        std::uint64_t{run.period}, std::uint64_t{extension.unit(0)}}) {
    put_number(number, out);
  }
  Misperiods side;
  side.count = left_misperiods(text.words(), extension, run.segment.begin, run.begin, misperiods,
                               side.positions.data());
  put_misperiods(side, run.begin, out);
  side.count = right_misperiods(text.words(), extension, run.end, run.segment.end, misperiods,
                                side.positions.data());
  put_misperiods(side, run.end, out);
}

class RunReader {
 public:
  explicit RunReader(const StageReader& stage)
      : file_(stage.open(kPart)), size_(stage.bytes(kPart)) {}

  void read(Run& run) {
    run.begin = number();
    run.end = run.begin + number();
    run.segment.begin = run.begin - number();
    run.segment.end = run.end + number();
    run.period = number_in(1, kMaxPeriod);
    run.extension = PeriodicString(number() << (64 - 2 * run.period), run.period);
    read_side(run.begin, -1, run.left);
    read_side(run.end, 1, run.right);
  }

 private:
  static constexpr std::uint64_t kBufferBytes = 1 << 16;

  void read_side(std::uint64_t from, std::int64_t direction, Misperiods& side) {
    side.count = number_in(0, kMaxMisperiods);
    for (unsigned i = 0; i < side.count; ++i) side.positions[i] = from += direction * number();
  }

  unsigned number_in(unsigned least, unsigned most) {
    const std::uint64_t value = number();
    if (value < least || value > most) fail();
    return value;
  }

  std::uint64_t number() {
    std::uint64_t value = 0;
    for (unsigned shift = 0; shift < 64; shift += 7) {
      if (next_ == buffer_.size()) refill();
      const std::uint64_t byte = buffer_[next_++];
      value |= (byte & 127) << shift;
      if (byte < 128) return value;
    }
    fail();
  }

  void refill() {
    if (offset_ == size_) fail();
    buffer_.resize(std::min(kBufferBytes, size_ - offset_));
    file_.read(offset_, buffer_.data(), buffer_.size());
    offset_ += buffer_.size();
    next_ = 0;
  }

  [[noreturn]] static void fail() { throw Error("the index file runs.list is damaged"); }

  InputFile file_;
  std::uint64_t size_;
  std::uint64_t offset_ = 0;
  std::vector<std::uint8_t> buffer_;
  std::size_t next_ = 0;
};

// Safe to call from several threads.
void tally(const std::vector<Stretch>& runs, RunParameters& counts) {
  std::uint64_t periods = 0;
  for (const Stretch& run : runs) periods += run.period;
#pragma omp atomic
  counts.count += runs.size();
#pragma omp atomic
  counts.period_sum += periods;
}

void build_runs(BuildContext& context) {
  const TextView text(context.earlier["text"]);
  RunParameters facts = *context.plan.runs;
  facts.count = facts.period_sum = 0;
  const RunFinder finder(text, facts);
  OutputFile& file = context.output.file(kPart);

  // Runs overlap by less than two periods, and vectors may hold twice what they need.
  const std::uint64_t chunk_bytes = 2 * kChunkLetters /
                                    (facts.min_length - 2 * facts.max_period + 1) *
                                    (most_record_bytes(facts.misperiods) + sizeof(Stretch));
  const std::uint64_t at_once =
      std::clamp<std::uint64_t>(context.memory / 2 / (chunk_bytes + 1), 1, kMostChunksAtOnce);
  for (std::uint64_t first = 0; first < finder.chunks(); first += at_once) {
    std::vector<std::vector<std::uint8_t>> records(std::min(at_once, finder.chunks() - first));
    parallel_for(records.size(), context.threads, [&](std::size_t item, int) {
      const std::vector<Stretch> runs = finder.find(first + item);
      for (const Stretch& run : runs) put_run(text, run, facts.misperiods, records[item]);
      tally(runs, facts);
    });
    for (const std::vector<std::uint8_t>& bytes : records) {
      if (!bytes.empty()) file.put_all(bytes);
    }
    context.progress(static_cast<double>(first + records.size()) / finder.chunks());
  }
  context.output.record(facts);
}

StageEstimate estimate_runs(const Plan& plan, std::uint64_t) {
  // Steps between misperiods take a byte each, but for the long ones. No letter is stepped over by
  // more than `misperiods` runs from each side.
  const std::uint64_t misperiods = plan.runs->misperiods;
  const std::uint64_t runs = plan.runs->count;
  const std::uint64_t letters = plan.text.letters;
  const std::uint64_t long_steps = 2 * misperiods * std::min(4 * runs, letters / 128);
  return {runs * (27 + 2 * misperiods) + long_steps + kFilePadding, 0,
          1e-9 * costs::kBuildRunsLetter * letters * plan.runs->max_period};
}

}  // namespace

const Stage kRunsStage{"runs", {}, estimate_runs, build_runs};

void for_each_run(const StageReader& stage, const std::function<void(const Run&)>& visit) {
  RunReader reader(stage);
  Run run;
  for (std::uint64_t left = stage.facts<RunParameters>().count; left > 0; --left) {
    reader.read(run);
    visit(run);
  }
}

RunParameters RunParameters::propose(const Plan& plan, bool periodic) {
  constexpr unsigned kLongestPeriod = 6;  // of microsatellites
  const unsigned span = plan.sync->span();
  // A hit of a read with k misperiods has up to 2k.
  const unsigned reach = std::min(2 * plan.tuning.mismatches, kMaxMismatches);
  return {span, periodic ? std::min(kLongestPeriod, span / 2) : 0, reach + 1};
}

void RunParameters::count_runs(const TextView& text, int threads) {
  const RunFinder finder(text, *this);
  count = period_sum = 0;
  parallel_for(finder.chunks(), threads,
               [&](std::size_t chunk, int) { tally(finder.find(chunk), *this); });
}

void RunParameters::validate(const Plan& plan) const {
  if (plan.text.alphabet != Alphabet::kDna) throw UsageError("runs are found in dna only");
  if (max_period == 0) return;
  // A span with no synchronizing fragment must lie in a run.
  const unsigned least_period = plan.sync ? plan.sync->max_period() : 1;
  const unsigned most_length = plan.sync ? plan.sync->span() : kMaxPatternLength;
  FieldRange{least_period, std::min(kMaxPeriod, most_length / 2)}.check("runs.max_period",
                                                                        max_period);
  FieldRange{std::uint64_t{2} * max_period, most_length}.check("runs.min_length", min_length);
}

}  // namespace kerrata
