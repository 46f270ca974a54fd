// kerrata inspect
#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include <utility>

#include "pipeline/build/manifest.hpp"
#include "pipeline/build/planner.hpp"
#include "pipeline/build/report.hpp"
#include "pipeline/index.hpp"
#include "pipeline/progress.hpp"
#include "pipeline/units.hpp"
#include "stages/text/text_view.hpp"
#include "tools/damage_guard.hpp"
#include "tools/subcommands.hpp"

namespace kerrata {
namespace {

using Json = nlohmann::json;

constexpr std::string_view kRow = "{:<14}{:>16}{:>17}  {}\n";

struct Level {
  std::uint64_t number;
  std::uint64_t entries;
  std::uint64_t bytes;
};

std::vector<Level> levels_of(const Settings& facts) {
  std::vector<Level> levels;
  for (std::uint64_t number = 0; number <= facts.values().size(); ++number) {
    const std::string entries = fmt::format("level_{}.entries", number);
    if (!facts.has(entries)) continue;
    levels.push_back(
        {number, facts.get(entries), facts.get(fmt::format("level_{}.bytes", number), 0)});
  }
  return levels;
}

std::uint64_t entries_of(const StageRecord& stage) {
  return stage.facts.get(stage.name == "text" ? "length" : "entries", 0);
}

std::uint64_t total_bytes(const Index& index) {
  Manifest manifest{index.plan, {}};
  for (const std::string& name : index.order)
    manifest.stages.push_back(index.stages[name].record());
  return manifest.bytes();
}

// There may be millions, so they are written in pieces.
template <class Format>
void print_contigs(const TextView& text, Format format) {
  std::string piece;
  for (std::uint64_t contig = 0; contig < text.contig_count(); ++contig) {
    piece += format(contig, text.contig_name(contig), text.contig_length(contig));
    if (piece.size() >= 1 << 16) print(std::exchange(piece, ""));
  }
  print(piece);
}

std::string stage_rows(const StageRecord& stage) {
  std::vector<std::string> facts;
  for (const auto& [name, value] : stage.facts.values()) {
    if (name == "entries" || name.starts_with("level_")) continue;
    facts.push_back(fmt::format("{}={}", name, value));
  }
  std::string rows = fmt::format(kRow, stage.name, format_count(entries_of(stage)),
                                 format_count(stage.bytes()), fmt::join(facts, " "));
  for (const Level& level : levels_of(stage.facts)) {
    rows += fmt::format(kRow, fmt::format("  level {}", level.number), format_count(level.entries),
                        format_count(level.bytes), "");
  }
  return rows;
}

void print_text(const Index& index) {
  const std::uint64_t bytes = total_bytes(index);
  std::string text = fmt::format(
      "format version: {}\nreference: {}\nsize: {} bytes, {:.2f} a letter\n\n{}\n\nparameters\n"
      "  tuning: {}\n",
      kFormatVersion, describe_text(index.plan), format_count(bytes),
      static_cast<double>(bytes) / index.plan.get("text.length"),
      fmt::join(explain_plan(index.plan), "\n"), describe_parameters(index.plan, "tuning"));
  for (const std::string& name : index.order) {
    text += fmt::format("  {}: {}\n", name, describe_parameters(index.plan, name));
  }
  text += '\n' + fmt::format(kRow, "stage", "entries", "bytes", "facts");
  for (const std::string& name : index.order) text += stage_rows(index.stages[name].record());
  print(text + "\ncontig\tlength\n");
  print_contigs(TextView(index.stages["text"]), [](auto, std::string_view name, auto length) {
    return fmt::format("{}\t{}\n", name, length);
  });
}

std::string dump(const Json& json, int indent = -1) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace);
}

Json stage_json(const StageRecord& stage) {
  Json levels = Json::array();
  for (const Level& level : levels_of(stage.facts)) {
    levels.push_back({{"level", level.number}, {"entries", level.entries}, {"bytes", level.bytes}});
  }
  return {{"name", stage.name},
          {"entries", entries_of(stage)},
          {"bytes", stage.bytes()},
          {"levels", levels},
          {"facts", stage.facts.values()}};
}

void print_json(const Index& index) {
  const TextView text(index.stages["text"]);
  Json stages = Json::array();
  for (const std::string& name : index.order)
    stages.push_back(stage_json(index.stages[name].record()));
  std::string head = dump({{"version", kFormatVersion},
                           {"alphabet", alphabet_name(text.alphabet())},
                           {"length", text.size()},
                           {"bytes", total_bytes(index)},
                           {"parameters", index.plan.values()},
                           {"explanation", explain_plan(index.plan)},
                           {"stages", stages}},
                          2);
  head.resize(head.rfind('\n'));  // reopens the object
  print(head + ",\n  \"contigs\": [");
  print_contigs(text, [](std::uint64_t contig, std::string_view name, std::uint64_t length) {
    return fmt::format("{}\n    {{\"name\": {}, \"length\": {}}}", contig == 0 ? "" : ",",
                       dump(name), length);
  });
  print("\n  ]\n}\n");
}

class InspectCommand : public Command {
 public:
  void declare(Syntax& syntax) override {
    syntax.operand("INDEX", directory_, "a directory made by kerrata index");
    syntax.flag("--verify", verify_, "first check every byte against its checksum");
    syntax.flag("--json", json_, "print JSON");
    syntax.example = "kerrata inspect genome.idx --verify";
  }

  void run(const Invocation& invocation) override {
    // The guard runs --verify, which must not run the guard again.
    if (!verify_) guard_against_damage(directory_);
    const Index index = open_index(directory_);
    if (verify_) verify(index, invocation.quiet);
    json_ ? print_json(index) : print_text(index);
  }

 private:
  static void verify(const Index& index, bool quiet) {
    Progress progress(quiet);
    double done = 0;
    for (const std::string& name : index.order) {
      progress.update("verifying " + name, done / index.stages.bytes());
      index.stages[name].verify();
      done += index.stages[name].record().bytes();
    }
    progress.say("Verified: every byte of the index is as it was written.");
  }

  std::string directory_;
  bool verify_ = false;
  bool json_ = false;
};

}  // namespace

std::unique_ptr<Command> make_inspect_command() { return std::make_unique<InspectCommand>(); }

}  // namespace kerrata
