#include "io/units.hpp"

#include <fmt/core.h>

#include <cctype>
#include <charconv>
#include <cmath>

#include "io/error.hpp"

namespace kerrata {
namespace {

constexpr std::string_view kUnits = "BKMGTP";

}  // namespace

std::uint64_t parse_size(std::string_view given) {
  double number = 0;
  const auto [end, failure] =
      std::from_chars(given.begin(), given.end(), number, std::chars_format::fixed);
  std::string unit(end, given.end());
  for (char& letter : unit) letter = std::toupper(static_cast<unsigned char>(letter));
  const std::size_t power = unit.empty() ? std::string_view::npos : kUnits.find(unit[0]);
  if (failure != std::errc() || power == std::string_view::npos ||
      (unit.size() > 1 && (power == 0 || (unit.substr(1) != "B" && unit.substr(1) != "IB")))) {
    throw UsageError("a size is a number and a unit, as in 256M or 1.5G");
  }
  const double bytes = std::ldexp(number, 10 * static_cast<int>(power));
  if (!(bytes >= 1 && bytes < 0x1p60)) throw UsageError("a size must be from 1B to 1023P");
  return static_cast<std::uint64_t>(bytes);
}

std::string format_size(std::uint64_t bytes) {
  double number = static_cast<double>(bytes);
  std::size_t power = 0;
  for (; number >= 1024 && power + 1 < kUnits.size(); ++power) number /= 1024;
  const double rounded = number < 100 ? std::ceil(number * 10) / 10 : std::ceil(number);
  return fmt::format("{}{}", rounded, kUnits[power]);
}

std::string format_count(std::uint64_t count) {
  if (count < 1000) return std::to_string(count);
  return fmt::format("{},{:03}", format_count(count / 1000), count % 1000);
}

std::string format_seconds(double seconds) {
  if (seconds < 59.95) return fmt::format("{:.1f}s", seconds);
  const long whole = std::lround(seconds);
  if (whole < 3600) return fmt::format("{}m{:02}s", whole / 60, whole % 60);
  return fmt::format("{}h{:02}m", whole / 3600, whole / 60 % 60);
}

}  // namespace kerrata
