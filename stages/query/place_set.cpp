#include "stages/query/place_set.hpp"

#include <algorithm>
#include <span>

namespace kerrata {

void PlaceSet::wipe() {
  generation_ = std::uint64_t{1} << kPlaceBits;
  slots_.assign(std::max(slots_.size(), last_slot_ + 1), 0);
  places_.resize(slots_.size() / kSlotsAPlace);
}

void PlaceSet::grow() {
  start_table(4 * (last_slot_ + 1));
  for (const std::uint64_t place : std::span(places_).first(size_)) {
    slots_[slot_for(place)] = key_of(place);
  }
}

}  // namespace kerrata
