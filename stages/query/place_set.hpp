// Places that one task's search has offered. With them the verifier knows a repeat at once, where
// asking the source which offer owns a hit takes the offsets of its mismatches.
//
// A slot is | generation: 23 | position: 40 | reverse: 1 |, and is free unless it is of this one.
#pragma once

#include <cstdint>
#include <vector>

#include "io/store/bits.hpp"

namespace kerrata {

class PlaceSet {
 public:
  PlaceSet() { clear(); }

  void clear() {
    size_ = 0;
    start_table(kFirstSlots);
  }
  bool empty() const { return size_ == 0; }

  bool contains(std::uint64_t place) const { return slots_[slot_for(place)] == key_of(place); }
  // Returns whether it is new. No branch depends on that.
  bool insert(std::uint64_t place) {
    std::uint64_t& slot = slots_[slot_for(place)];
    const bool is_new = slot != key_of(place);
    slot = key_of(place);
    places_[size_] = place;
    size_ += is_new;
    if (size_ * kSlotsAPlace > last_slot_) grow();
    return is_new;
  }

 private:
  static constexpr unsigned kPlaceBits = 41;
  static constexpr std::size_t kFirstSlots = 256;
  static constexpr std::size_t kSlotsAPlace = 4;

  std::uint64_t key_of(std::uint64_t place) const { return generation_ | place; }
  // The slot that holds it, or the free one that would.
  std::size_t slot_for(std::uint64_t place) const {
    std::size_t slot = place * 0x9E3779B97F4A7C15 >> 32 & last_slot_;
    while ((slots_[slot] ^ key_of(place)) - 1 < low_bits(kPlaceBits))
      slot = (slot + 1) & last_slot_;
    return slot;
  }
  void start_table(std::size_t slots) {
    last_slot_ = slots - 1;
    generation_ += std::uint64_t{1} << kPlaceBits;
    if (generation_ == 0 || slots_.size() < slots) wipe();
  }
  void wipe();
  void grow();

  std::uint64_t generation_ = 0;
  std::size_t last_slot_ = 0;
  std::size_t size_ = 0;
  std::vector<std::uint64_t> slots_;
  std::vector<std::uint64_t> places_;  // to fill a larger table from
};

}  // namespace kerrata
