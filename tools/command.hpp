// What a subcommand declares, and what it is given. The parser stays behind this header.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "io/store/fields.hpp"
#include "stages/query/switches.hpp"

namespace kerrata {

struct Option {
  std::string names;        // as in "-k,--mismatches"
  std::string placeholder;  // as in "K"; empty for a flag
  std::string help;         // with the default in brackets; empty to hide the option
  // Called for each use, in the order of the command line. It throws UsageError with the reason
  // alone.
  std::function<void(const std::string&)> take;
};

struct Operand {
  std::string name;
  std::string help;
  bool required;
  bool repeats;
  std::function<void(const std::string&)> take;
};

// Binds the command line to variables, which keep their values if the option is not given.
struct Syntax {
  std::vector<Option> options;
  std::vector<Operand> operands;
  std::string example;  // the lines that end --help

  void flag(std::string names, bool& value, std::string help);
  // A flag that gives a variable this value.
  template <class Value>
  void flag(std::string names, Value& variable, Value value, std::string help) {
    options.push_back({std::move(names), "", std::move(help),
                       [&variable, value](const std::string&) { variable = value; }});
  }
  // Refuses an empty value.
  void text(std::string names, std::string placeholder, std::string& value, std::string help);
  void size(std::string names, std::uint64_t& bytes, std::string help);
  // I/N, with N up to `most`. take(I - 1, N) gets it.
  void share(std::string names, std::uint64_t most, std::string help,
             std::function<void(std::uint64_t, std::uint64_t)> take);

  // `value` is an integer, or an optional one.
  template <class Number>
  void number(std::string names, std::string placeholder, Number& value, std::uint64_t least,
              std::uint64_t most, std::string help) {
    options.push_back({std::move(names), std::move(placeholder), std::move(help),
                       [&value, least, most](const std::string& given) {
                         value = parse_number(given, least, most);
                       }});
  }

  // `value` is an enumeration, or an optional one.
  template <class Value>
  void choice(std::string names, Value& value, std::vector<std::pair<std::string, Value>> choices,
              std::string help) {
    std::string words;
    for (const auto& one : choices) words.append(words.empty() ? "" : "|").append(one.first);
    options.push_back({std::move(names), words, std::move(help),
                       [&value, choices, words](const std::string& given) {
                         for (const auto& one : choices) {
                           if (one.first == given) return void(value = one.second);
                         }
                         throw UsageError("it must be one of " + words);
                       }});
  }

  // Refuses an empty value.
  void operand(std::string name, std::string& value, std::string help, bool required = true);
  // Takes all operands that are left.
  void operand(std::string name, std::vector<std::string>& values, std::string help,
               bool required = true);

  static std::uint64_t parse_number(std::string_view given, std::uint64_t least,
                                    std::uint64_t most);
};

// The options that every subcommand takes.
struct Invocation {
  int threads = 1;
  bool quiet = false;
  std::vector<std::string> arguments;  // the whole command line, from the program's name
  NamedValues experiments;             // from --x-set: those that this command uses, all in range

  std::string command_line() const {
    std::string line;
    for (const std::string& word : arguments) line += line.empty() ? word : " " + word;
    return line;
  }
  Switches switches() const {
    Switches switches;
    read_fields(experiments, switches);
    return switches;
  }
};

class Command {
 public:
  virtual ~Command() = default;

  virtual void declare(Syntax& syntax) = 0;
  // Fails by throwing Error or UsageError.
  virtual void run(const Invocation& invocation) = 0;
};

// Writes to standard output, and throws Error if that fails.
void print(std::string_view text);

}  // namespace kerrata
