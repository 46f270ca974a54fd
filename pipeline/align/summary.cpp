#include <fmt/core.h>

#include "pipeline/align/report.hpp"

namespace kerrata {

std::string summary_of(const AlignStatistics& statistics, double seconds) {
  const std::uint64_t reads = statistics.reads();
  std::string text = fmt::format("reads        {:>12}  in {:.1f} s", reads, seconds);
  const auto add = [&](std::string_view name, std::uint64_t count, std::uint64_t of) {
    const double share = of == 0 ? 0 : 100.0 * static_cast<double>(count) / static_cast<double>(of);
    text += fmt::format("\n{:13}{:>12}  {:6.2f}%", name, count, share);
  };
  add("aligned", statistics.aligned, reads);
  add("unaligned", statistics.unaligned, reads);
  if (statistics.too_short > 0) text += fmt::format("  ({} too short)", statistics.too_short);
  add("dropped", statistics.dropped, reads);
  if (statistics.adapters > 0) add("with adapter", statistics.adapters, reads);
  if (statistics.gapped > 0) add("with gaps", statistics.gapped, reads);
  if (statistics.clipped > 0) add("clipped", statistics.clipped, reads);
  text += fmt::format("\nhits         {:>12}", statistics.hits);
  if (statistics.paired) add("proper pairs", statistics.insert_sizes.total(), statistics.pairs);
  return text;
}

std::string counts_table(const AlignStatistics& statistics, const TextView& text) {
  std::string table;
  for (std::uint64_t contig = 0; contig < text.contig_count(); ++contig) {
    const bool counted = contig < statistics.untied_by_contig.size();
    table += fmt::format("{}\t{}\n", text.contig_name(contig),
                         counted ? statistics.untied_by_contig[contig] : 0);
  }
  return table;
}

}  // namespace kerrata
