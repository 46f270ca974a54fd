// Picks the subcommand, and turns every failure into one line and an exit status.
#include <fcntl.h>
#include <fmt/core.h>
#include <omp.h>
#include <unistd.h>

#include <csignal>
#include <new>

#include "pipeline/machine.hpp"
#include "pipeline/progress.hpp"
#include "tools/bowtie/stand_ins.hpp"
#include "tools/command_line.hpp"
#include "tools/damage_guard.hpp"
#include "tools/subcommands.hpp"

namespace kerrata {
namespace {

// Otherwise a file opened later would take the number of a closed stream, and get its messages.
// Each is opened the wrong way round, so that using it still fails.
void hold_closed_streams() {
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (fcntl(stream, F_GETFD) < 0) open("/dev/null", stream == STDIN_FILENO ? O_WRONLY : O_RDONLY);
  }
}

std::string overview() {
  std::string text =
      "Usage: kerrata COMMAND [OPTIONS]\n\n"
      "Finds every match of a read or pattern with at most k mismatches.\n\nCommands:\n";
  const auto list = [&](const auto& commands) {
    for (const auto& one : commands) text += fmt::format("  {:16}{}\n", one.name, one.summary);
  };
  list(subcommands());
  list(bowtie::kStandIns);
  return text +
         "\n`kerrata COMMAND --help` lists its options; `kerrata --version` prints the version.\n"
         "\nExample:\n"
         "  kerrata index genome.fa -o genome.idx\n"
         "  kerrata align genome.idx reads.fq.gz -o reads.bam\n";
}

void declare_common_options(Syntax& syntax, Invocation& invocation) {
  syntax.number("-t,--threads", "N", invocation.threads, 1, kMostThreads,
                "threads to use (OMP_NUM_THREADS, or the CPUs this process may use)");
  syntax.flag("--quiet", invocation.quiet, "print no progress and no summary");
  const auto set_experiment = [&invocation](const std::string& given) {
    const std::size_t equals = given.find('=');
    if (equals == 0 || equals == std::string::npos) throw UsageError("it must be NAME=VALUE");
    invocation.experiments[given.substr(0, equals)] =
        Syntax::parse_number(given.substr(equals + 1), 0, UINT64_MAX);
  };
  syntax.options.push_back({"--x-set", "NAME=VALUE", "", set_experiment});
}

// One list of switches may be given to every command, so another command's are only warned of.
void check_experiments(const Subcommand& subcommand, NamedValues& experiments) {
  NamedRanges ranges = subcommand.experiments;
  for (Subcommand& other : subcommands()) ranges.merge(other.experiments);
  for (const auto& [name, value] : experiments) {
    if (!ranges.contains(name)) throw UsageError("--x-set has no key named " + name);
    ranges[name].check(name, value);
  }
  std::erase_if(experiments, [&](const auto& given) {
    if (subcommand.experiments.contains(given.first)) return false;
    print_warning(
        fmt::format("--x-set {} does nothing in kerrata {}", given.first, subcommand.name));
    return true;
  });
}

void run(const Subcommand& subcommand, Invocation& invocation) {
  const std::unique_ptr<Command> command = subcommand.make();
  Syntax syntax;
  command->declare(syntax);
  declare_common_options(syntax, invocation);
  try {
    if (!parse_command_line(syntax, std::span(invocation.arguments).subspan(2))) {
      return print(help_text(subcommand.name, subcommand.summary, syntax));
    }
  } catch (const UsageError& error) {
    throw UsageError(fmt::format("{} (see kerrata {} --help)", error.what(), subcommand.name));
  }
  check_experiments(subcommand, invocation.experiments);
  omp_set_num_threads(invocation.threads);
  command->run(invocation);
}

void dispatch(std::vector<std::string> arguments) {
  for (std::size_t word = 0; word < std::min<std::size_t>(arguments.size(), 2); ++word) {
    // The first word is the path of the program, or of a link to it.
    const std::string name = arguments[word].substr(word == 0 ? arguments[0].rfind('/') + 1 : 0);
    for (const bowtie::StandIn& program : bowtie::kStandIns) {
      if (program.name == name) return bowtie::run(program, std::move(arguments), word + 1);
    }
  }
  if (arguments.size() < 2) throw UsageError("a command is missing (see kerrata --help)");
  const std::string word = arguments[1];
  if (word == "--version") return print("kerrata " KERRATA_VERSION "\n");
  if (word == "--help" || word == "-h" || word == "help") return print(overview());
  Invocation invocation{default_threads(), false, std::move(arguments), {}};
  for (const Subcommand& subcommand : subcommands()) {
    if (subcommand.name == word) return run(subcommand, invocation);
  }
  throw UsageError(fmt::format("unknown command '{}' (see kerrata --help)", word));
}

int fail(std::string_view message, int status) {
  print_error(message);
  return status;
}

}  // namespace
}  // namespace kerrata

int main(int argc, char** argv) {
  using namespace kerrata;
  hold_closed_streams();
  std::signal(SIGXFSZ, SIG_IGN);  // a limit on file size then fails a write, as a full disk does
  try {
    dispatch({argv, argv + argc});
    return 0;
  } catch (const UsageError& error) {
    return fail(error.what(), 2);
  } catch (const Error& error) {
    return fail(error.what(), 1);
  } catch (const std::bad_alloc&) {
    return report_damage() ? 1 : fail("out of memory", 1);
  } catch (const std::exception& error) {
    return report_damage() ? 1 : fail(error.what(), 1);
  }
}
