// The numbers by which the names of two mates may differ.
#pragma once

#include <optional>
#include <span>
#include <string_view>

namespace kerrata {

// The name that two mates share, or none if they are not mates. They lose:
//
//   r/1      r/2       at the end, whether or not the other has one
//   r/1      r/3       any two of /1 to /4, as index reads have numbers too
//   r.1      r.2       or _1 and _2; also .3 or .4 after the SRA's number for the spot: SRR9.7.3
//   r/1:ACG  r/2:ACG   any of these before a UMI, which stays
//
// The name lies within `first`, whose bytes change only if there is one.
std::optional<std::string_view> shared_name(std::span<char> first, std::string_view second);

// `name` without a /1 or /2 at its end.
std::string_view without_mate_number(std::string_view name);

}  // namespace kerrata
