// kerrata inspect
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <nlohmann/json.hpp>
#include <utility>

#include "io/units.hpp"
#include "pipeline/build/report.hpp"
#include "pipeline/index.hpp"
#include "pipeline/progress.hpp"
#include "stages/text/text_view.hpp"
#include "tools/damage_guard.hpp"
#include "tools/subcommands.hpp"

namespace kerrata {
namespace {

using Json = nlohmann::json;

constexpr std::string_view kRow = "{:<24}{:>16}{:>17}  {}\n";

// Calls visit(level, entries, bytes) for each level of the stage's trees, if it has any.
void for_each_level(const StageRecord& stage, const auto& visit) {
  LevelFacts facts;
  read_fields(stage.facts, facts);
  for (unsigned level = 0; level <= kMaxLevels && facts.entries[level]; ++level) {
    visit(level, *facts.entries[level], facts.bytes[level].value_or(0));
  }
}

std::uint64_t entries_of(const StageRecord& stage) {
  const auto found = stage.facts.find(stage.facts.contains("length") ? "length" : "entries");
  return found == stage.facts.end() ? 0 : found->second;
}

// There may be millions, so they are written in pieces.
template <class Format>
void print_contigs(const TextView& text, Format format) {
  std::string piece;
  for (std::uint64_t contig = 0; contig < text.contig_count(); ++contig) {
    piece += format(contig, text.contig_name(contig), text.contig_length(contig));
    if (piece.size() >= 1 << 16) print(std::exchange(piece, {}));
  }
  print(piece);
}

std::string stage_rows(const StageRecord& stage) {
  std::vector<std::string> facts;
  for (const auto& [name, value] : stage.facts) {
    if (name == "entries" || name.starts_with("level_")) continue;
    facts.push_back(fmt::format("{}={}", name, value));
  }
  std::string rows = fmt::format(kRow, stage.name, format_count(entries_of(stage)),
                                 format_count(stage.bytes()), fmt::join(facts, " "));
  for_each_level(stage, [&](unsigned level, std::uint64_t entries, std::uint64_t bytes) {
    rows += fmt::format(kRow, fmt::format("  level {}", level), format_count(entries),
                        format_count(bytes), "");
  });
  return rows;
}

void print_text(const Index& index) {
  const std::uint64_t bytes = index.manifest.bytes();
  std::string text = fmt::format(
      "format version: {}\nreference: {}\nsize: {} bytes, {:.2f} a letter\n\n{}\n\nparameters\n"
      "  tuning: {}\n",
      index.manifest.version, describe_text(index.plan.text), format_count(bytes),
      static_cast<double>(bytes) / index.plan.text.length, fmt::join(index.plan.explain(), "\n"),
      describe_parameters(index.manifest.plan, "tuning"));
  std::vector<std::string> groups = {"text"};
  for (const Stage* stage : index.plan.stages()) groups.emplace_back(stage->name);
  for (const std::string& group : groups)
    text += fmt::format("  {}: {}\n", group, describe_parameters(index.manifest.plan, group));
  text += '\n' + fmt::format(kRow, "stage", "entries", "bytes", "facts");
  for (const StageRecord& stage : index.manifest.stages) text += stage_rows(stage);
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
  for_each_level(stage, [&](unsigned level, std::uint64_t entries, std::uint64_t bytes) {
    levels.push_back({{"level", level}, {"entries", entries}, {"bytes", bytes}});
  });
  return {{"name", stage.name},
          {"entries", entries_of(stage)},
          {"bytes", stage.bytes()},
          {"levels", levels},
          {"facts", stage.facts}};
}

void print_json(const Index& index) {
  const TextView text(index.stages["text"]);
  Json stages = Json::array();
  for (const StageRecord& stage : index.manifest.stages) stages.push_back(stage_json(stage));
  std::string head = dump({{"version", index.manifest.version},
                           {"alphabet", alphabet_name(text.alphabet())},
                           {"length", text.size()},
                           {"bytes", index.manifest.bytes()},
                           {"parameters", index.manifest.plan},
                           {"explanation", index.plan.explain()},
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
    const auto total = static_cast<double>(index.manifest.bytes());
    double done = 0;
    for (const StageRecord& stage : index.manifest.stages) {
      if (!index.stages.has(stage.name)) continue;
      progress.update("verifying " + stage.name, done / total);
      index.stages[stage.name].verify();
      done += stage.bytes();
    }
    for (const Shard& shard : index.stages.shards()) {
      progress.update("verifying the shards", done / total);
      shard.stages.verify();
      done += shard.stages.bytes();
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
