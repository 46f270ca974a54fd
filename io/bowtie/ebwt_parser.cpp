#include <fmt/core.h>

#include <cstring>

#include "io/bowtie/ebwt.hpp"
#include "io/error.hpp"
#include "io/store/bits.hpp"

namespace kerrata::bowtie {
namespace {

class NumberReader {
 public:
  NumberReader(const EbwtNames& names, std::string_view part, std::string_view bytes)
      : file_(names.file(part)), word_bytes_(names.word_bytes()), rest_(bytes) {
    const std::uint32_t one = int32();
    require(one != __builtin_bswap32(1), "has another byte order");
    require(one == 1, "is not part of a Bowtie index");
  }

  void require(bool holds, std::string_view fault = "is damaged") const {
    if (!holds) advise_rebuild(file_, fault);
  }
  std::string_view take(std::uint64_t bytes) {
    require(bytes <= rest_.size(), "is cut short");
    const std::string_view taken = rest_.substr(0, bytes);
    rest_.remove_prefix(bytes);
    return taken;
  }
  std::string_view rest() const { return rest_; }

  std::uint64_t word_bytes() const { return word_bytes_; }
  std::uint64_t word() { return number(word_bytes_); }
  std::int32_t int32() { return static_cast<std::int32_t>(number(4)); }
  // The number of items that follow, each of a word or more.
  std::uint64_t count() {
    const std::uint64_t items = word();
    require(items <= rest_.size() / word_bytes_, "is cut short");
    return items;
  }

 private:
  std::uint64_t number(std::size_t bytes) {
    std::uint64_t value = 0;
    std::memcpy(&value, take(bytes).data(), bytes);
    return value;
  }

  std::string file_;
  std::uint64_t word_bytes_;
  std::string_view rest_;
};

// Reads the header's five numbers, and returns the size of Bowtie's own structures.
std::uint64_t read_shape(NumberReader& main, std::uint64_t bases) {
  const std::uint32_t line_rate = main.int32();
  const std::uint32_t side_lines = main.int32();
  main.int32();
  const std::uint32_t lookup_letters = main.int32();
  const std::int64_t flags = main.int32();
  main.require(flags >= 0 || (-flags & 2) == 0, "is in colour space");
  main.require(line_rate <= 24 && lookup_letters <= 24 && bases >> 56 == 0);
  const std::uint64_t lookup = lookup_words(lookup_letters) * main.word_bytes();
  if (side_lines == 0) return lookup;
  const std::uint64_t two_sides = std::uint64_t{side_lines} << (line_rate + 1);
  const std::uint64_t counts = 4 * main.word_bytes();
  main.require(two_sides > counts);
  return two_sides * divide_up(bases / 4 + 1, two_sides - counts) + lookup;
}

// They must follow each other through the bases, and through the contigs.
void check_fragments(const NumberReader& main, const ContigTable& table) {
  main.require(!table.fragments.empty() && table.fragments[0].start == 0);
  std::pair<std::uint64_t, std::uint64_t> reached;  // a contig, and an offset there
  for (std::size_t i = 0; i < table.fragments.size(); ++i) {
    const auto [start, contig, offset] = table.fragments[i];
    const std::uint64_t size = table.fragment_size(i);
    main.require(start < table.bases && size <= table.bases - start);
    main.require(contig < table.lengths.size() && reached <= std::pair(contig, offset));
    main.require(size <= table.lengths[contig] && offset <= table.lengths[contig] - size);
    reached = {contig, offset + size};
  }
}

// A contig with no title takes its number.
void read_titles(const NumberReader& main, ContigTable& table) {
  const std::size_t end = main.rest().find('\0');
  main.require(end != std::string_view::npos, "is cut short");
  std::string_view lines = main.rest().substr(0, end);
  while (table.titles.size() < table.lengths.size()) {
    const std::string_view title = lines.substr(0, lines.find('\n'));
    lines.remove_prefix(std::min(title.size() + 1, lines.size()));
    table.titles.push_back(title.empty() ? std::to_string(table.titles.size())
                                         : std::string(title));
  }
}

ContigTable read_table(NumberReader main) {
  ContigTable table;
  table.bases = main.word();
  const std::uint64_t structures = read_shape(main, table.bases);
  table.lengths.resize(main.count());
  for (std::uint64_t& length : table.lengths) main.require((length = main.word()) > 0);
  table.fragments.resize(main.count());
  for (Fragment& fragment : table.fragments) fragment = {main.word(), main.word(), main.word()};
  check_fragments(main, table);
  main.take(structures);
  read_titles(main, table);
  return table;
}

constexpr std::string_view kMismatched = "does not belong to the rest of its index";

void check_records(NumberReader records, const ContigTable& table) {
  std::size_t fragment = 0;
  for (std::uint64_t left = records.count(); left > 0; --left) {
    records.word();
    const std::uint64_t size = records.word();
    records.take(1);
    if (size == 0) continue;
    records.require(fragment < table.fragments.size() && size == table.fragment_size(fragment),
                    kMismatched);
    ++fragment;
  }
  records.require(fragment == table.fragments.size(), kMismatched);
}

}  // namespace

void advise_rebuild(const std::string& file, std::string_view fault) {
  throw Error(fmt::format("{} {}; rebuild the index with kerrata's bowtie-build", file, fault));
}

ContigTable parse_ebwt(const EbwtNames& names, const EbwtBytes& bytes) {
  ContigTable table = read_table({names, "1", bytes.main});
  check_records({names, "3", bytes.records}, table);
  if (bytes.bases.size() != divide_up(table.bases, 4)) advise_rebuild(names.file("4"), kMismatched);
  return table;
}

}  // namespace kerrata::bowtie
