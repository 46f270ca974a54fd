#include "tools/bowtie/gnu_options.hpp"

#include <fmt/core.h>
#include <getopt.h>

#include <map>

#include "tools/bowtie/stand_ins.hpp"
#include "tools/command_line.hpp"

namespace kerrata::bowtie {
namespace {

// What getopt_long() returns for a word that is no option, and for an option without its value.
constexpr int kOperand = 1;
constexpr int kLacksValue = ':';
constexpr int kFirstLongCode = 256;

// The options in the form that getopt_long() takes. Each name has a code of its own.
struct GetoptTables {
  struct Named {
    std::string name;
    const Option* option;
  };

  explicit GetoptTables(const std::vector<Option>& options) {
    for (const Option& one : options) {
      for (const std::string& name : split_list(one.names)) add(name, one);
    }
    longs.push_back({});
  }

  void add(const std::string& name, const Option& one) {
    const bool is_long = name.starts_with("--");
    const bool has_value = !one.placeholder.empty();
    const int code = is_long ? kFirstLongCode + static_cast<int>(longs.size()) : name[1];
    const std::string& kept = (by_code[code] = {name, &one}).name;
    if (is_long) {
      longs.push_back({&kept[2], has_value ? required_argument : no_argument, nullptr, code});
    } else {
      shorts += name.substr(1) + (has_value ? ":" : "");
    }
  }

  std::map<int, Named> by_code;
  std::string shorts = "-:";  // asks for the two codes above, and for no messages
  std::vector<option> longs;
};

void apply(const GetoptTables::Named& named) {
  if (optarg != nullptr) return apply_value(named.option->take, named.name, optarg);
  try {
    named.option->take("");
  } catch (const UsageError& reason) {
    throw UsageError(fmt::format("{} is refused: {}", named.name, reason.what()));
  }
}

[[noreturn]] void refuse_word(const GetoptTables& tables, int code, const char* word) {
  if (const auto known = tables.by_code.find(optopt); known != tables.by_code.end()) {
    if (code == kLacksValue) throw UsageError(known->second.name + " needs a value");
    throw UsageError(
        fmt::format("{} is refused: {} is not taken with a value", word, known->second.name));
  }
  if (optopt != 0) throw UsageError(fmt::format("the option -{:c} is not supported", optopt));
  throw UsageError(fmt::format("the option {} is not supported, or is short for several", word));
}

}  // namespace

std::vector<std::string> apply_gnu_options(const std::vector<Option>& options,
                                           std::span<const std::string> words) {
  const GetoptTables tables(options);
  std::vector<char*> pointers = {const_cast<char*>("")};  // getopt_long() changes none of them
  for (const std::string& word : words) pointers.push_back(const_cast<char*>(word.c_str()));
  const int count = static_cast<int>(pointers.size());
  std::vector<std::string> operands;
  optind = 0;
  for (int code; (code = getopt_long(count, pointers.data(), tables.shorts.c_str(),
                                     tables.longs.data(), nullptr)) != -1;) {
    if (code == kOperand) {
      operands.emplace_back(optarg);
    } else if (const auto known = tables.by_code.find(code); known != tables.by_code.end()) {
      apply(known->second);
    } else {
      refuse_word(tables, code, pointers[optind - 1]);
    }
  }
  operands.insert(operands.end(), pointers.begin() + optind, pointers.end());  // those after --
  return operands;
}

}  // namespace kerrata::bowtie
