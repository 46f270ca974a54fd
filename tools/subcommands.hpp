// The subcommands, in the order of --help. Each is defined in the file of its name.
#pragma once

#include <memory>
#include <string_view>
#include <vector>

#include "tools/command.hpp"

namespace kerrata {

struct Subcommand {
  std::string_view name;
  std::string_view summary;
  std::unique_ptr<Command> (*make)();
};

inline std::vector<Subcommand> subcommands() { return {}; }

}  // namespace kerrata
