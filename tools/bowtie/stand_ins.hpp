// The programs of Bowtie 1 that kerrata stands in for, as subcommands or through links of their
// names. Each is defined in the file of its job.
#pragma once

#include <array>
#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "tools/command.hpp"

namespace kerrata::bowtie {

struct StandIn {
  std::string_view name;
  std::string_view summary;
  std::unique_ptr<Command> (*make)();
  std::string_view name_in_version;
};

std::unique_ptr<Command> make_aligner();
std::unique_ptr<Command> make_builder();
std::unique_ptr<Command> make_inspector();

inline constexpr std::array kStandIns = {
    StandIn{"bowtie", "Align reads by the command line and rules of Bowtie 1", make_aligner,
            "bowtie-align-s"},
    StandIn{"bowtie-build", "Build an index for bowtie", make_builder, "bowtie-build"},
    StandIn{"bowtie-inspect", "Print the reference in an index for bowtie", make_inspector,
            "bowtie-inspect"},
};

// Its own words start at arguments[first]. Every failure throws Error, and none UsageError, since
// Bowtie has one exit status for all.
void run(const StandIn& program, std::vector<std::string> arguments, std::size_t first);

// The rest is common to their syntaxes.

// Each is as in Option::names. With a placeholder, they take a value.
void ignore(Syntax& syntax, std::initializer_list<const char*> options,
            const char* placeholder = "");
void refuse(Syntax& syntax, std::initializer_list<const char*> options, const std::string& reason);
// The items between commas, less the empty ones. Throws UsageError if there is none.
std::vector<std::string> split_list(std::string_view list);

}  // namespace kerrata::bowtie
