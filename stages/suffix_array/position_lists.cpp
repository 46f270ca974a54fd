#include "stages/suffix_array/position_lists.hpp"

#include <algorithm>
#include <cstring>

namespace kerrata {
namespace {

constexpr std::size_t kLineUnits = 32;
constexpr std::size_t kLinkUnits = 8;

// An odd number of cache lines, so that the buffers' ends do not crowd into a few cache sets.
std::size_t chunk_units(std::uint64_t bytes) {
  return ((std::clamp<std::uint64_t>(bytes / 64, 1, 256) - 1) | 1) * kLineUnits;
}

}  // namespace

PositionLists::PositionLists(const std::filesystem::path& scratch, std::size_t lists, int writers,
                             std::uint64_t memory)
    : lists_(lists),
      chunk_units_(chunk_units(memory / (lists * writers))),
      buffers_(lists * writers * chunk_units_),
      parts_(lists * writers),
      written_(lists * writers),
      file_(scratch) {
  for (std::size_t index = 0; index < parts_.size(); ++index) {
    parts_[index].next = buffers_.data() + index * chunk_units_ + kLinkUnits;
    parts_[index].end = buffers_.data() + (index + 1) * chunk_units_;
  }
}

void PositionLists::add_in_full(std::size_t index, std::uint64_t position) {
  Part& part = parts_[index];
  if (part.end - part.next < 4) write_chunk(index);
  const std::uint64_t units = position << 16 | kEscape;
  std::memcpy(part.next, &units, sizeof units);
  part.next += 4;
  part.last = position;
  ++written_[index].escapes;
}

void PositionLists::write_chunk(std::size_t index) {
  std::uint16_t* chunk = buffers_.data() + index * chunk_units_;
  const std::uint64_t units = parts_[index].next - chunk;
  if (units == kLinkUnits) return;
  Written& written = written_[index];
  std::memcpy(chunk, &written.link, sizeof(Link));
  written.units += units - kLinkUnits;
  parts_[index].next = chunk + kLinkUnits;
  const std::lock_guard lock(mutex_);
  written.link = {file_.writer().size(), units};
  file_.writer().write(chunk, units * sizeof *chunk);
}

void PositionLists::finish() {
  for (std::size_t index = 0; index < parts_.size(); ++index) write_chunk(index);
  buffers_ = PageArray<std::uint16_t>(0);
  reader_ = &file_.reader();
}

std::uint64_t PositionLists::size(std::size_t list) const {
  std::uint64_t count = 0;
  for (std::size_t index = list; index < written_.size(); index += lists_) {
    count += written_[index].units - 3 * written_[index].escapes;
  }
  return count;
}

void PositionLists::read(int writer, std::size_t list, const Consumer& consumer) const {
  std::vector<std::uint16_t> chunk(chunk_units_);
  std::vector<std::uint64_t> positions(chunk_units_);
  for (Link link = written_[writer * lists_ + list].link; link.units != 0;) {
    reader_->read(link.offset, chunk.data(), link.units * sizeof chunk[0]);
    std::size_t count = 0;
    std::uint64_t position = 0;
    for (std::size_t unit = kLinkUnits; unit < link.units; ++unit) {
      if (chunk[unit] == kEscape) {
        position = load_word(&chunk[unit]) >> 16;
        unit += 3;
      } else {
        position += chunk[unit];
      }
      positions[count++] = position;
    }
    consumer({positions.data(), count});
    link = {load_word(&chunk[0]), load_word(&chunk[4])};
  }
}

}  // namespace kerrata
