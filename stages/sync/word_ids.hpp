// The two vector steps of the rule in sync_rule.hpp. Index files depend on their results.
#pragma once

#include <cstdint>

namespace kerrata {

inline constexpr std::uint16_t kNoWordId = 0xFFFF;  // of a periodic word
inline constexpr unsigned kLongestHashedWord = 8;
inline constexpr unsigned kIdsAStep = 32;

// Writes the ids of the words of `length` bases at `count` positions from `begin`, and perhaps of
// more, up to a multiple of kIdsAStep.
void hash_word_ids(const std::uint64_t* bases, std::uint64_t begin, unsigned count, unsigned length,
                   std::uint16_t* ids);

// Sets bit i of `marks`, for i below `count`, if ids[i] or ids[i + window] is the least id from one
// to the other. Writes whole words, and may read kIdsAStep ids beyond those.
void mark_least_at_ends(const std::uint16_t* ids, unsigned count, unsigned window,
                        std::uint64_t* marks);

}  // namespace kerrata
