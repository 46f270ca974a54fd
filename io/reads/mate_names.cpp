#include "io/reads/mate_names.hpp"

#include <algorithm>

#include "io/reads/letters.hpp"

namespace kerrata {
namespace {

bool ends_in_spot_number(std::string_view stem) {
  const std::size_t dot = stem.find_last_not_of("0123456789");
  return dot != stem.npos && dot + 1 < stem.size() && stem[dot] == '.';
}

// Whether the one character in which the names differ, at `at`, numbers the mates. After a dot or
// an underscore it could as well number the reads, so less is allowed there.
bool numbers_mates(std::string_view first, std::string_view second, std::size_t at) {
  const std::string_view rest = first.substr(at + 1);
  const auto in_range = [](char digit) { return digit >= '1' && digit <= '4'; };
  if (at == 0 || !in_range(first[at]) || !in_range(second[at])) return false;
  if (!rest.empty() && is_letter_or_digit(rest[0])) return false;
  const char mark = first[at - 1];
  if (mark == '/') return true;
  if ((mark != '.' && mark != '_') || std::ranges::any_of(rest, is_digit)) return false;
  if (first[at] == '1' && second[at] == '2') return true;
  return mark == '.' && first[at] < second[at] && ends_in_spot_number(first.substr(0, at - 1));
}

}  // namespace

std::string_view without_mate_number(std::string_view name) {
  if (name.ends_with("/1") || name.ends_with("/2")) name.remove_suffix(2);
  return name;
}

std::optional<std::string_view> shared_name(std::span<char> first, std::string_view second) {
  const std::string_view name(first.data(), first.size());
  if (without_mate_number(name) == without_mate_number(second)) return without_mate_number(name);
  if (name.size() != second.size()) return std::nullopt;
  const std::size_t at = std::ranges::mismatch(name, second).in1 - name.begin();
  if (name.substr(at + 1) != second.substr(at + 1) || !numbers_mates(name, second, at))
    return std::nullopt;
  std::ranges::copy(second.substr(at + 1), &first[at - 1]);
  return name.substr(0, name.size() - 2);
}

}  // namespace kerrata
