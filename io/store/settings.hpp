// Named whole numbers: the parameters of a build, and the facts a stage records about its output.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>

#include "io/error.hpp"

namespace kerrata {

class Settings {
 public:
  using Map = std::map<std::string, std::uint64_t, std::less<>>;

  Settings() = default;
  Settings(std::initializer_list<Map::value_type> values) : values_(values) {}

  void set(std::string_view name, std::uint64_t value) { values_[std::string(name)] = value; }
  bool has(std::string_view name) const { return values_.contains(name); }

  std::uint64_t get(std::string_view name) const {
    const auto found = values_.find(name);
    if (found == values_.end()) throw Error("the index has no value for " + std::string(name));
    return found->second;
  }
  std::uint64_t get(std::string_view name, std::uint64_t fallback) const {
    return has(name) ? get(name) : fallback;
  }

  const Map& values() const { return values_; }
  bool operator==(const Settings&) const = default;

 private:
  Map values_;
};

}  // namespace kerrata
