// Many lists of text positions in one scratch file, at about two bytes a position.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <mutex>
#include <span>
#include <vector>

#include "io/store/bits.hpp"
#include "io/store/file.hpp"
#include "io/store/mapping.hpp"

namespace kerrata {

// Each writer, a thread, has its own part of every list. Add, finish, then read from any thread.
class PositionLists {
 public:
  using Consumer = std::function<void(std::span<const std::uint64_t>)>;

  // Buffers take `memory` bytes until finish(), or 64 for each list and writer if that is more.
  PositionLists(const std::filesystem::path& scratch, std::size_t lists, int writers,
                std::uint64_t memory);

  // Cheapest if a writer's positions ascend.
  void add(int writer, std::size_t list, std::uint64_t position) {
    Part& part = parts_[writer * lists_ + list];
    const std::uint64_t step = position - part.last;
    if (step < kEscape && part.next != part.end) {
      *part.next++ = step;
      part.last = position;
    } else {
      add_in_full(writer * lists_ + list, position);
    }
  }
  void finish();

  std::size_t lists() const { return lists_; }
  int writers() const { return static_cast<int>(parts_.size() / lists_); }
  std::uint64_t size(std::size_t list) const;
  // Passes on a writer's part of a list, some positions at a time.
  void read(int writer, std::size_t list, const Consumer& consumer) const;

 private:
  static constexpr std::uint16_t kEscape = 0xFFFF;

  // A chunk on disk: | Link to the part's chunk before | step | kEscape, position: 3 units | ...
  struct Link {
    std::uint64_t offset = 0;
    std::uint64_t units = 0;
  };
  struct Part {
    std::uint16_t* next = nullptr;
    std::uint16_t* end = nullptr;
    std::uint64_t last = 0;
  };
  struct Written {
    Link link;
    std::uint64_t units = 0;
    std::uint64_t escapes = 0;
  };

  void add_in_full(std::size_t index, std::uint64_t position);
  void write_chunk(std::size_t index);

  std::size_t lists_;
  std::size_t chunk_units_;
  PageArray<std::uint16_t> buffers_;
  std::vector<Part> parts_;
  std::vector<Written> written_;
  std::mutex mutex_;
  ScratchFile file_;
  const InputFile* reader_ = nullptr;
};

}  // namespace kerrata
