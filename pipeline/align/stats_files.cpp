#include <fmt/core.h>

#include <bit>
#include <filesystem>
#include <nlohmann/json.hpp>

#include "pipeline/align/report.hpp"

namespace kerrata {
namespace {

using Json = nlohmann::ordered_json;

constexpr std::string_view kMultiqcEnding = "_mqc.json";

Json json_of(const Histogram& histogram) {
  Json counts = Json::object();
  auto& entries = counts.get_ref<Json::object_t&>();  // appending spares a search for each key
  for (const auto& [value, count] : histogram.counts())
    entries.emplace_back(std::to_string(value), count);
  return counts;
}

// 1, 2, 3-4, 5-8 and so on.
Json doubling_bins(const Histogram& histogram) {
  Json bins = Json::object();
  for (const auto& [value, count] : histogram.counts()) {
    const std::uint64_t top = std::bit_ceil(value);
    const std::string name =
        top <= 2 ? std::to_string(top) : fmt::format("{}-{}", top / 2 + 1, top);
    bins[name] = bins.value(name, std::uint64_t{0}) + count;
  }
  return bins;
}

Json structures_of(const AlignStatistics& statistics) {
  Json counts;
  for (std::size_t number = 0; number < kStructureNames.size(); ++number) {
    counts[std::string(kStructureNames[number])] =
        statistics.searches.served_by(static_cast<Structure>(number));
  }
  return counts;
}

Json outcomes_of(const AlignStatistics& statistics) {
  return {{"one best hit", statistics.aligned - statistics.tied},
          {"tied", statistics.tied},
          {"dropped", statistics.dropped},
          {"unaligned", statistics.unaligned}};
}

Json counts_of(const AlignStatistics& statistics) {
  Json counts = {{"reads", statistics.reads()},       {"aligned", statistics.aligned},
                 {"unaligned", statistics.unaligned}, {"dropped", statistics.dropped},
                 {"hits", statistics.hits},           {"tied", statistics.tied},
                 {"too_short", statistics.too_short}, {"with_adapter", statistics.adapters},
                 {"gapped", statistics.gapped},       {"clipped", statistics.clipped}};
  if (statistics.paired) {
    counts["pairs"] = statistics.pairs;
    counts["proper_pairs"] = statistics.insert_sizes.total();
  }
  return counts;
}

Json raw_read_shares_of(const AlignStatistics& statistics) {
  Json shares;
  for (const auto& [name, count] : {std::pair{"adapter trimmed", statistics.adapters},
                                    {"gapped", statistics.gapped},
                                    {"clipped", statistics.clipped}}) {
    if (count == 0) continue;
    shares[name] = 100.0 * static_cast<double>(count) / static_cast<double>(statistics.reads());
  }
  return shares;
}

struct Plot {
  const char* name;
  const char* title;
  const char* type;
  const char* description;
  Json (*data)(const AlignStatistics&);  // null if the run has no such plot
  const char* settings = "{}";           // MultiQC's, as JSON
};

const Plot kPlots[] = {
    {"outcomes", "Alignment outcomes", "bargraph", "What became of each read or mate.",
     outcomes_of},
    {"raw_reads", "Adapters, gaps and clipping", "bargraph", "A read may count in all three.",
     raw_read_shares_of,
     R"({"stacking": "group", "cpswitch": false, "ylab": "% of reads", "tt_decimals": 2})"},
    {"mismatches", "Mismatches", "bargraph", "Aligned reads by the mismatches of the primary hit.",
     [](const AlignStatistics& statistics) { return json_of(statistics.mismatches); }},
    {"hits_per_read", "Hits per read", "bargraph", "Aligned reads by the hits written for them.",
     [](const AlignStatistics& statistics) { return doubling_bins(statistics.hits_per_read); }},
    {"structures", "Index structures", "bargraph", "Searches by the structure that served them.",
     structures_of},
    {"insert_sizes", "Insert sizes", "linegraph", "Proper pairs by their outer distance.",
     [](const AlignStatistics& statistics) {
       return statistics.paired ? json_of(statistics.insert_sizes) : Json();
     }}};

std::string stem_of(const std::string& path) {
  return path.substr(0, path.size() - kMultiqcEnding.size());
}

// MultiQC merges the samples of sections that have the same id.
Json multiqc_section(const Plot& plot, const std::string& path, const AlignStatistics& statistics) {
  const std::string id = fmt::format("kerrata_{}", plot.name);
  Json section = {{"id", id},
                  {"parent_id", "kerrata"},
                  {"parent_name", "kerrata"},
                  {"section_name", plot.title},
                  {"description", plot.description},
                  {"plot_type", plot.type}};
  section["pconfig"] = {{"id", id + "_plot"}, {"title", fmt::format("kerrata: {}", plot.title)}};
  section["pconfig"].update(Json::parse(plot.settings));
  section["data"][std::filesystem::path(stem_of(path)).filename().string()] = plot.data(statistics);
  return section;
}

Json table_row_of(const AlignStatistics& statistics) {
  Json row = counts_of(statistics);
  row["mean_entries_examined"] = statistics.searches.mean_examined();
  if (statistics.paired) row["median_insert_size"] = statistics.insert_sizes.quantile(0.5);
  return row;
}

std::string text_of(const Json& json) {
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

}  // namespace

std::vector<std::string> stats_paths(const std::string& path) {
  if (path.empty()) return {};
  std::vector<std::string> paths = {path};
  if (!path.ends_with(kMultiqcEnding)) return paths;
  for (const Plot& plot : kPlots) {
    paths.push_back(fmt::format("{}.{}{}", stem_of(path), plot.name, kMultiqcEnding));
  }
  return paths;
}

std::vector<std::string> stats_contents(const std::string& path,
                                        const AlignStatistics& statistics) {
  Json all = counts_of(statistics);
  all["mismatch_histogram"] = json_of(statistics.mismatches);
  all["multi_hit_histogram"] = json_of(statistics.hits_per_read);
  all["insert_size_histogram"] = json_of(statistics.insert_sizes);
  all["structures"] = structures_of(statistics);
  all["entries_examined"] = {{"mean", statistics.searches.mean_examined()},
                             {"p99", statistics.searches.examined_quantile(0.99)}};
  if (path.ends_with(kMultiqcEnding)) {
    const Plot table{"summary", "Alignment counts", "table", "Mates count as reads.", table_row_of};
    all.update(multiqc_section(table, path, statistics));
  }
  std::vector<std::string> contents = {text_of(all)};
  if (!path.ends_with(kMultiqcEnding)) return contents;
  for (const Plot& plot : kPlots) {
    const bool drawn = !plot.data(statistics).is_null();
    contents.push_back(drawn ? text_of(multiqc_section(plot, path, statistics)) : "");
  }
  return contents;
}

}  // namespace kerrata
