#include "io/bowtie/ebwt_writer.hpp"

#include <fmt/core.h>

#include <deque>

#include "io/error.hpp"
#include "io/limits.hpp"
#include "io/reads/letters.hpp"
#include "io/store/raw_file.hpp"

namespace kerrata::bowtie {
namespace {

constexpr std::size_t kPieceBytes = 1 << 20;
constexpr std::uint8_t kNoBase = 4;
constexpr auto kCodes = [] {
  std::array<std::uint8_t, 256> codes{};
  for (unsigned byte = 0; byte < codes.size(); ++byte) {
    const char letter = upper_case(static_cast<char>(byte));
    codes[byte] = std::min<std::size_t>(std::string_view("ACGT").find(letter), kNoBase);
    if (letter == 'U') codes[byte] = 3;
  }
  return codes;
}();

constexpr std::string_view kUnusedPart = "kerrata wrote this index, and Bowtie cannot read it.\n";

void put_number(std::string& out, std::uint64_t value, std::size_t bytes) {
  for (; bytes > 0; --bytes, value >>= 8) out += static_cast<char>(value);
}

}  // namespace

void EbwtWriter::begin_contig(std::string_view title) {
  end_contig();
  table_.titles.emplace_back(title);
  table_.lengths.push_back(0);
  in_fragment_ = false;
}

void EbwtWriter::end_contig() {
  const std::uint64_t with_bases =
      table_.fragments.empty() ? 0 : table_.fragments.back().contig + 1;
  dropped_ += table_.titles.size() - with_bases;
  table_.titles.resize(with_bases);
  table_.lengths.resize(with_bases);
}

void EbwtWriter::append(std::string_view letters) {
  std::uint64_t& length = table_.lengths.back();
  if (length + letters.size() > kMaxContigLength) {
    throw Error(fmt::format("contig {} is longer than the limit of {} letters",
                            quoted_text(table_.titles.back()), kMaxContigLength));
  }
  for (const unsigned char letter : letters) {
    const bool is_base = kCodes[letter] != kNoBase;
    if (is_base && !in_fragment_) {
      table_.fragments.push_back({table_.bases, table_.lengths.size() - 1, length});
    }
    if (is_base) add_base(kCodes[letter]);
    in_fragment_ = is_base;
    ++length;
  }
}

void EbwtWriter::add_base(unsigned code) {
  const unsigned place = table_.bases++ % 4;
  if (place == 0 && packed_.size() == kPieceBytes) {
    bases_file_.write(packed_);
    packed_.clear();
  }
  if (place == 0) packed_ += '\0';
  packed_.back() = static_cast<char>(packed_.back() | code << 2 * place);
}

std::string EbwtWriter::main_file() const {
  const std::size_t word = names_.word_bytes();
  std::string out;
  put_number(out, 1, 4);
  put_number(out, table_.bases, word);
  out.append(5 * sizeof(std::int32_t), '\0');
  put_number(out, table_.lengths.size(), word);
  for (const std::uint64_t length : table_.lengths) put_number(out, length, word);
  put_number(out, table_.fragments.size(), word);
  for (const auto [start, contig, offset] : table_.fragments) {
    for (const std::uint64_t value : {start, contig, offset}) put_number(out, value, word);
  }
  out.append(lookup_words(0) * word, '\0');
  for (const std::string& title : table_.titles) out.append(title).push_back('\n');
  return out + '\0';
}

std::string EbwtWriter::records_file() const {
  const std::size_t word = names_.word_bytes();
  std::string out;
  put_number(out, 1, 4);
  put_number(out, table_.fragments.size(), word);
  std::uint64_t reached = 0;
  for (std::size_t i = 0; i < table_.fragments.size(); ++i) {
    const Fragment fragment = table_.fragments[i];
    const bool starts_contig = i == 0 || table_.fragments[i - 1].contig != fragment.contig;
    put_number(out, fragment.offset - (starts_contig ? 0 : reached), word);
    put_number(out, table_.fragment_size(i), word);
    put_number(out, starts_contig, 1);
    reached = fragment.offset + table_.fragment_size(i);
  }
  return out;
}

// An index is found by its .1, so the old one goes first and the new one comes last.
std::uint64_t EbwtWriter::commit() {
  end_contig();
  if (table_.bases == 0) throw Error("the reference is empty: it has no A, C, G or T");
  bases_file_.write(packed_);
  const std::string bases_name = names_.file("4");
  names_.large = table_.bases > UINT32_MAX;
  std::deque<Destination> files;
  for (const std::string_view part : {"2", "rev.1", "rev.2"}) {
    files.emplace_back(names_.file(part)).write(kUnusedPart);
  }
  files.emplace_back(names_.file("3")).write(records_file());
  files.emplace_back(names_.file("1")).write(main_file());

  std::error_code ignored;
  std::filesystem::remove(std::filesystem::weakly_canonical(names_.file("1")), ignored);
  for (const std::string_view part : EbwtNames::kParts) {
    std::filesystem::remove(EbwtNames{names_.base, !names_.large}.file(part), ignored);
  }
  bases_file_.commit();
  if (names_.large) rename_file(bases_name, names_.file("4"));
  for (Destination& file : files) file.commit();
  return dropped_;
}

}  // namespace kerrata::bowtie
