// The subcommands, in the order of --help. Each is defined in the file of its name.
#pragma once

#include <memory>
#include <string_view>
#include <vector>

#include "stages/plan.hpp"
#include "tools/command.hpp"

namespace kerrata {

struct Subcommand {
  std::string_view name;
  std::string_view summary;
  std::unique_ptr<Command> (*make)();
  NamedRanges experiments;  // what --x-set may name
};

std::unique_ptr<Command> make_index_command();
std::unique_ptr<Command> make_align_command();
std::unique_ptr<Command> make_search_command();
std::unique_ptr<Command> make_inspect_command();

inline std::vector<Subcommand> subcommands() {
  NamedRanges switches;
  list_ranges(Switches(), switches);
  return {
      {"index", "Build an index of a reference", make_index_command, Plan::ranges()},
      {"align", "Align reads or pairs, and write SAM, BAM or CRAM", make_align_command, switches},
      {"search", "Find patterns in dna, protein or bytes", make_search_command, switches},
      {"inspect", "Describe an index, and check it for damage", make_inspect_command, {}},
  };
}

}  // namespace kerrata
