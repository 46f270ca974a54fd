#include "stages/text/interval_table.hpp"

#include <algorithm>
#include <vector>

namespace kerrata {
namespace {

// Few intervals get spare blocks, so that most look-ups need no search at all.
unsigned block_bits_for(std::uint64_t length, std::uint64_t count) {
  const std::uint64_t blocks = std::max(count, std::min<std::uint64_t>(16 * count + 1, 4096));
  return bits_for(length / blocks);
}

std::string directory_of(const std::string& name) { return name + "_directory"; }

}  // namespace

IntervalTable::IntervalTable(const StageReader& stage, const std::string& name, std::uint64_t size,
                             std::uint64_t length)
    : size_(size),
      block_bits_(block_bits_for(length, size_)),
      bounds_(stage.map(name).data(), bits_for(length)),
      directory_(stage.map(directory_of(name)).data(), bits_for(size_)) {}

std::uint64_t IntervalTable::bytes(const StageReader& stage, const std::string& name) {
  return stage.bytes(name) + stage.bytes(directory_of(name));
}

std::uint64_t IntervalTableWriter::finish(StageWriter& output, const std::string& name,
                                          std::uint64_t length) {
  const InputFile& held = held_.reader();
  const std::uint64_t count = held.size() / sizeof(Segment);
  const unsigned block_bits = block_bits_for(length, count);
  PackedWriter bounds(output.file(name), bits_for(length));
  PackedWriter directory(output.file(directory_of(name)), bits_for(count));
  std::uint64_t block = 0;
  std::vector<Segment> piece;
  for (std::uint64_t index = 0; index < count;) {
    piece.resize(std::min<std::uint64_t>(count - index, 4096));
    held.read_array(index, std::span(piece));
    for (const Segment& interval : piece) {
      bounds.push(interval.begin);
      bounds.push(interval.end);
      for (; block << block_bits < interval.end; ++block) directory.push(index);
      ++index;
    }
  }
  for (; block <= (length >> block_bits) + 1; ++block) directory.push(count);
  bounds.push(length);
  bounds.push(length);
  bounds.finish();
  directory.finish();
  return count;
}

void IntervalTable::fetch(std::span<const std::uint64_t> positions) const {
  for (const std::uint64_t position : positions) directory_.prefetch(position >> block_bits_);
  for (const std::uint64_t position : positions) {
    const std::uint64_t first = directory_[position >> block_bits_];
    bounds_.prefetch(2 * first);
    bounds_.prefetch(2 * first + 6);  // a block has about one interval, and loads run on
  }
}

}  // namespace kerrata
