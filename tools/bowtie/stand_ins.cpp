#include "tools/bowtie/stand_ins.hpp"

#include <fmt/core.h>

#include "io/bowtie/hit_encoder.hpp"
#include "tools/bowtie/gnu_options.hpp"
#include "tools/command_line.hpp"

namespace kerrata::bowtie {

void run(const StandIn& program, std::vector<std::string> arguments, std::size_t first) {
  const std::unique_ptr<Command> command = program.make();
  Syntax syntax;
  command->declare(syntax);
  bool wants_version = false;
  bool wants_help = false;
  syntax.flag("--version", wants_version, "print the version of Bowtie, and then kerrata's");
  syntax.flag("-h,--help", wants_help, "");
  try {
    const std::vector<std::string> operands =
        apply_gnu_options(syntax.options, std::span(arguments).subspan(first));
    if (wants_help) return print(help_text(program.name, program.summary, syntax));
    if (wants_version) {
      return print(fmt::format("{} version {}\n64-bit\nkerrata {}\n", program.name_in_version,
                               kBowtieVersion, KERRATA_VERSION));
    }
    apply_operands(syntax.operands, operands);
    command->run({.arguments = std::move(arguments), .experiments = {}});
  } catch (const UsageError& error) {
    throw Error(fmt::format("{} (see kerrata {} --help)", error.what(), program.name));
  }
}

void ignore(Syntax& syntax, std::initializer_list<const char*> options, const char* placeholder) {
  for (const char* const names : options) {
    syntax.options.push_back({names, placeholder, "", [](const std::string&) {}});
  }
}

void refuse(Syntax& syntax, std::initializer_list<const char*> options, const std::string& reason) {
  for (const char* const names : options) {
    syntax.options.push_back(
        {names, "", "", [reason](const std::string&) { throw UsageError(reason); }});
  }
}

std::vector<std::string> split_list(std::string_view list) {
  std::vector<std::string> items;
  while (!list.empty()) {
    const std::string_view item = list.substr(0, list.find(','));
    if (!item.empty()) items.emplace_back(item);
    list.remove_prefix(std::min(item.size() + 1, list.size()));
  }
  if (items.empty()) throw UsageError("a list must not be empty");
  return items;
}

}  // namespace kerrata::bowtie
