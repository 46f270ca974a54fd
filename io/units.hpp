// Sizes, counts and times as people write them.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace kerrata {

// Takes 256M, 1.5G, 2GB and 2GiB, in powers of 1024. Throws UsageError with the reason.
std::uint64_t parse_size(std::string_view given);

// As in 1.5G; rounded up, so that parse_size() gives at least `bytes` back.
std::string format_size(std::uint64_t bytes);
// As in 1,234,567.
std::string format_count(std::uint64_t count);
// As in 4.2s, 3m05s and 2h10m.
std::string format_seconds(double seconds);

}  // namespace kerrata
