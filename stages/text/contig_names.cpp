#include "stages/text/contig_names.hpp"

#include <fmt/core.h>

#include <optional>

#include "io/reads/letters.hpp"
#include "io/store/checksum.hpp"

namespace kerrata {

ContigNames::ContigNames(StageWriter& output, const std::filesystem::path& scratch)
    : names_(output.file("names")),
      starts_(output.file("name_starts")),
      notes_(scratch),
      hashes_(ExternalSorter<3>::kLeastMemory, scratch) {
  starts_.put(names_.size());
}

void ContigNames::add(std::string_view name, std::string_view origin) {
  names_.put_all(name);
  starts_.put(names_.size());
  const auto [high, low] = wide_hash_of(name);
  const SortRecord<3> record = {high, low, notes_.writer().size()};
  hashes_.push({&record, 1});
  note(origin);
  note(quoted_text(name));
}

void ContigNames::note(std::string_view text) {
  notes_.writer().put(static_cast<std::uint32_t>(text.size()));
  notes_.writer().put_all(text);
}

std::string ContigNames::read_note(std::uint64_t& offset) {
  std::uint32_t size = 0;
  notes_.reader().read(offset, &size, sizeof size);
  std::string text(size, ' ');
  notes_.reader().read(offset + sizeof size, text.data(), size);
  offset += sizeof size + size;
  return text;
}

void ContigNames::finish() {
  constexpr std::uint64_t kNone = ~std::uint64_t{0};
  std::uint64_t original = kNone;
  std::uint64_t copy = kNone;  // the first in the input
  std::optional<SortRecord<3>> last;
  for (auto records = hashes_.next(); !records.empty(); records = hashes_.next()) {
    for (const SortRecord<3>& record : records) {
      if (last && (*last)[0] == record[0] && (*last)[1] == record[1] && record[2] < copy) {
        original = (*last)[2];
        copy = record[2];
      }
      last = record;
    }
  }
  if (copy == kNone) return;
  const std::string origin = read_note(copy);
  throw Error(fmt::format("{}: duplicate contig name {}, first used at {}", origin, read_note(copy),
                          read_note(original)));
}

}  // namespace kerrata
