#include "tools/command.hpp"

#include <fmt/core.h>

#include <charconv>

#include "io/streams/destination.hpp"
#include "io/units.hpp"

namespace kerrata {
namespace {

auto store_text(std::string& value) {
  return [&value](const std::string& given) {
    if (given.empty()) throw UsageError("it must not be empty");
    value = given;
  };
}

}  // namespace

void Syntax::flag(std::string names, bool& value, std::string help) {
  options.push_back(
      {std::move(names), "", std::move(help), [&value](const std::string&) { value = true; }});
}

void Syntax::text(std::string names, std::string placeholder, std::string& value,
                  std::string help) {
  options.push_back({std::move(names), std::move(placeholder), std::move(help), store_text(value)});
}

void Syntax::size(std::string names, std::uint64_t& bytes, std::string help) {
  options.push_back({std::move(names), "SIZE", std::move(help),
                     [&bytes](const std::string& given) { bytes = parse_size(given); }});
}

void Syntax::share(std::string names, std::uint64_t most, std::string help,
                   std::function<void(std::uint64_t, std::uint64_t)> take) {
  const auto parse = [most, take = std::move(take)](std::string_view given) {
    const std::size_t slash = given.find('/');
    try {
      const std::uint64_t count = parse_number(given.substr(slash + 1), 1, most);
      if (slash != given.npos)
        return take(parse_number(given.substr(0, slash), 1, count) - 1, count);
    } catch (const UsageError&) {  // the reason below says more
    }
    throw UsageError("it must be I/N, as in 2/4, with I from 1 to N, and N at most " +
                     std::to_string(most));
  };
  options.push_back({std::move(names), "I/N", std::move(help), parse});
}

void Syntax::operand(std::string name, std::string& value, std::string help, bool required) {
  operands.push_back({std::move(name), std::move(help), required, false, store_text(value)});
}

void Syntax::operand(std::string name, std::vector<std::string>& values, std::string help,
                     bool required) {
  operands.push_back({std::move(name), std::move(help), required, true,
                      [&values](const std::string& given) { values.push_back(given); }});
}

std::uint64_t Syntax::parse_number(std::string_view given, std::uint64_t least,
                                   std::uint64_t most) {
  std::uint64_t value = 0;
  const auto [end, failure] = std::from_chars(given.begin(), given.end(), value);
  if (failure == std::errc() && end == given.end() && value >= least && value <= most) return value;
  throw UsageError(fmt::format("it must be a whole number from {} to {}", least, most));
}

void print(std::string_view text) {
  Destination output("-");
  output.write(text);
  output.commit();
}

}  // namespace kerrata
