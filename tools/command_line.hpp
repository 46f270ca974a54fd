// Applies a Syntax to the words of a command line, and describes it.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "tools/command.hpp"

namespace kerrata {

// Returns false, having applied nothing, if the words ask for help. Throws UsageError.
bool parse_command_line(const Syntax& syntax, std::span<const std::string> words);

// The steps of that which another parser needs too. Both throw UsageError.
void apply_value(const std::function<void(const std::string&)>& take, const std::string& name,
                 const std::string& given);
void apply_operands(const std::vector<Operand>& operands, const std::vector<std::string>& values);

std::string help_text(std::string_view command, std::string_view summary, const Syntax& syntax);

}  // namespace kerrata
