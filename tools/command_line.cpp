// The only file that includes CLI11, which is slow to compile.
#include "tools/command_line.hpp"

#include <fmt/core.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <sstream>
#include <vector>

namespace kerrata {
namespace {

// CLI11 would split an operand such as [a,b], so operands are taken from what it leaves over.
std::vector<std::string> operands_among(const std::vector<std::string>& words) {
  std::vector<std::string> values;
  bool options_ended = false;
  for (const std::string& word : words) {
    if (options_ended || word.size() < 2 || word[0] != '-') {
      values.push_back(word);
    } else if (word == "--") {
      options_ended = true;
    } else {
      throw UsageError("unknown option " + word);
    }
  }
  return values;
}

std::string help_row(const std::string& term, std::string_view help) {
  constexpr std::size_t kIndent = 28;
  constexpr std::size_t kWidth = 100 - kIndent;
  std::string row = fmt::format("  {:{}}", term, kIndent - 2);
  if (term.size() > kIndent - 4) row += fmt::format("\n{:{}}", "", kIndent);
  while (help.size() > kWidth && help.rfind(' ', kWidth) != std::string_view::npos) {
    const std::size_t cut = help.rfind(' ', kWidth);
    row += fmt::format("{}\n{:{}}", help.substr(0, cut), "", kIndent);
    help.remove_prefix(cut + 1);
  }
  return fmt::format("{}{}\n", row, help);
}

std::string label(const Operand& operand) { return operand.name + (operand.repeats ? "..." : ""); }

}  // namespace

void apply_value(const std::function<void(const std::string&)>& take, const std::string& name,
                 const std::string& given) {
  try {
    take(given);
  } catch (const UsageError& reason) {
    throw UsageError(fmt::format("bad value '{}' for {}: {}", given, name, reason.what()));
  }
}

void apply_operands(const std::vector<Operand>& operands, const std::vector<std::string>& values) {
  auto next = values.begin();
  for (const Operand& operand : operands) {
    if (next == values.end() && operand.required) throw UsageError(operand.name + " is missing");
    while (next != values.end()) {
      apply_value(operand.take, operand.name, *next++);
      if (!operand.repeats) break;
    }
  }
  if (next != values.end()) throw UsageError(fmt::format("unexpected argument '{}'", *next));
}

bool parse_command_line(const Syntax& syntax, std::span<const std::string> words) {
  CLI::App app;
  app.allow_extras();
  std::vector<CLI::Option*> declared;
  for (const Option& option : syntax.options) {
    declared.push_back(option.placeholder.empty()
                           ? app.add_flag(option.names)->disable_flag_override()
                           : app.add_option(option.names)->type_name(option.placeholder));
    declared.back()->take_all();
  }
  try {
    app.parse(std::vector<std::string>(words.rbegin(), words.rend()));
  } catch (const CLI::CallForHelp&) {
    return false;
  } catch (const CLI::ParseError& error) {
    throw UsageError(error.what());
  }
  std::vector<std::size_t> uses(declared.size());
  for (const CLI::Option* const option : app.parse_order()) {
    const std::size_t i = std::ranges::find(declared, option) - declared.begin();
    apply_value(syntax.options.at(i).take, option->get_name(), option->results().at(uses[i]++));
  }
  apply_operands(syntax.operands, operands_among(app.remaining()));
  return true;
}

std::string help_text(std::string_view command, std::string_view summary, const Syntax& syntax) {
  std::string text = fmt::format("Usage: kerrata {} [OPTIONS]", command);
  for (const Operand& operand : syntax.operands) {
    text += operand.required ? fmt::format(" {}", label(operand))
                             : fmt::format(" [{}]", label(operand));
  }
  text += fmt::format("\n\n{}.\n\n", summary);
  for (const Operand& operand : syntax.operands) text += help_row(label(operand), operand.help);
  text += "\nOptions:\n";
  for (const Option& option : syntax.options) {
    if (option.help.empty()) continue;
    std::string term = option.names;
    if (const auto comma = term.find(','); comma != std::string::npos)
      term.insert(comma + 1, 1, ' ');
    text += help_row(fmt::format("{} {}", term, option.placeholder), option.help);
  }
  text += help_row("-h, --help", "print this text");
  text += "\nExample:\n";
  std::istringstream example(syntax.example);
  for (std::string line; std::getline(example >> std::ws, line);)
    text += fmt::format("  {}\n", line);
  return text;
}

}  // namespace kerrata
