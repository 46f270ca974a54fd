// Structs of whole numbers by name, as the manifest and --x-set spell them. Such a struct lists its
// fields once, each with its range if a user may set it:
//
//   void each_field(auto&& visit) { visit("word", word, 1, 9); }
//
// A field is an integer, a bool or an enumeration; one that may be absent is an optional of these.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <type_traits>

#include "io/error.hpp"

namespace kerrata {

using NamedValues = std::map<std::string, std::uint64_t>;

struct FieldRange {
  std::uint64_t least = 0;
  std::uint64_t most = UINT64_MAX;

  // Throws UsageError for a value outside it.
  void check(const std::string& name, std::uint64_t value) const {
    if (value >= least && value <= most) return;
    throw UsageError(name + " is " + std::to_string(value) + ", but must be " +
                     std::to_string(least) + (least < most ? " to " + std::to_string(most) : ""));
  }
};

using NamedRanges = std::map<std::string, FieldRange>;

template <class Fields>
void list_ranges(Fields fields, NamedRanges& ranges, const std::string& prefix = "") {
  fields.each_field([&](const std::string& name, const auto&, auto... limits) {
    ranges[prefix + name] = {static_cast<std::uint64_t>(limits)...};
  });
}

template <class Fields>
void write_fields(Fields fields, NamedValues& values, const std::string& prefix = "") {
  fields.each_field([&](const std::string& name, const auto& field, auto...) {
    if (const std::optional set = field) values[prefix + name] = static_cast<std::uint64_t>(*set);
  });
}

// Sets the fields that `values` names. Returns the name of one that it lacks and that is not
// optional, or nothing.
template <class Fields>
std::string read_fields(const NamedValues& values, Fields& fields, const std::string& prefix = "") {
  std::string missing;
  fields.each_field([&]<class Field>(const std::string& name, Field& field, auto...) {
    using Number = typename decltype(std::optional(field))::value_type;
    if (const auto found = values.find(prefix + name); found != values.end()) {
      field = static_cast<Number>(found->second);
    } else if (std::is_scalar_v<Field>) {
      missing = name;
    }
  });
  return missing;
}

}  // namespace kerrata
