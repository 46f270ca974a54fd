// FASTQ and FASTA reads. A clean record that the window holds whole is copied as it is and checked
// in parse(). Any other is unwrapped line by line, and checked on the way so that faults get their
// own line.
#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "io/limits.hpp"
#include "io/reads/letters.hpp"
#include "io/reads/line_reader.hpp"
#include "io/reads/quick_looks.hpp"
#include "io/reads/record_reader.hpp"

namespace kerrata {
namespace {

static_assert(InputWindow::kBytes < std::min(kMaxPatternLength, kMaxTitleBytes),
              "a record inside the window needs no check of its limits");

// What each character of a sequence becomes; 0 if it is refused.
constexpr std::array<char, 256> kBaseOf = [] {
  std::array<char, 256> bases{};
  for (int byte = 0; byte < 128; ++byte) {
    const char c = upper_case(static_cast<char>(byte));
    if (is_capital(c) || c == '.' || c == '-' || c == '*' || c == '?') bases[byte] = 'N';
    if (c == 'U') bases[byte] = 'T';
    for (const char code : kIupacCodes) bases[byte] = c == code ? code : bases[byte];
  }
  return bases;
}();

// The offset of the first line end at or after `from`, or the size.
std::size_t line_end(std::string_view text, std::size_t from) {
  return std::min(text.find('\n', from), text.size());
}

class TextReader : public RecordReader {
 public:
  const ByteSource& source() const override { return lines_.source(); }

 protected:
  explicit TextReader(LineReader lines) : lines_(std::move(lines)) {}

  void cut_title(std::string& bytes, Field& title) {
    const std::size_t begin = bytes.size();
    lines_.append_title(bytes);
    title = Field::between(begin, bytes.size());
  }

  // Adds a line to the record's bases, which end `bytes`.
  void cut_sequence_line(std::string& bytes, RawRecord& record) {
    const std::uint64_t line = lines_.line();
    for (bool ended = false; !ended;) {
      const LineReader::Piece piece = lines_.next_piece();
      const std::size_t begin = bytes.size();
      bytes += piece.text;
      bytes.resize(begin + tidy_bases(bytes.data() + begin, piece.text.size(), line));
      record.bases = Field::between(record.bases.begin, bytes.size());
      if (record.bases.size > kMaxPatternLength) {
        source().fail(record.place,
                      fmt::format("the read is over the limit of {} bases", kMaxPatternLength));
      }
      ended = piece.ends_line;
    }
  }

  // Drops blanks, and returns how many bases are left.
  std::size_t tidy_bases(char* bases, std::size_t size, std::uint64_t line) const {
    if (tidy_plain_bases(bases, size)) return size;
    std::size_t kept = 0;
    for (const char& c : std::string_view(bases, size)) {
      if (const char base = kBaseOf[static_cast<unsigned char>(c)]; base != 0) {
        bases[kept++] = base;
      } else if (!is_blank(c)) {
        source().fail(line, sequence_fault({&c, bases + size}));
      }
    }
    return kept;
  }

  // Fills in name, comment and bases, and returns the whole title.
  std::string_view parse_title_and_bases(char* bytes, const RawRecord& record, Read& read) const {
    const std::string_view title = trimmed(record.title.in(bytes));
    char* const bases = bytes + record.bases.begin;
    read.name = first_word(title);
    read.comment = trimmed(title.substr(read.name.size()));
    read.tabbed = !read.comment.empty() && title[read.name.size()] == '\t';
    read.bases = {bases, tidy_bases(bases, record.bases.size, record.place + 1)};
    read.bam_tags = read.qualities = read.bases.substr(0, 0);
    read.bam_flags = 0;
    return title;
  }

  LineReader lines_;
};

class FastaReader final : public TextReader {
 public:
  explicit FastaReader(LineReader lines) : TextReader(std::move(lines)) {}

  ReadFormat format() const override { return ReadFormat::kFasta; }

  bool cut(std::string& bytes, RawRecord& record) override {
    if (lines_.skip_space() == LineReader::kEnd) return false;
    record.place = lines_.line();
    cut_title(bytes, record.title);
    record.bases = Field::between(bytes.size(), bytes.size());
    lines_.skip_placeholder();
    for (int next; (next = lines_.skip_comments(";")) != '>' && next != LineReader::kEnd;) {
      if (next == '@') lines_.fail("a FASTQ record in a FASTA file");
      cut_sequence_line(bytes, record);
    }
    // A read that was trimmed to nothing may have a UMI in its title, so only a longer word counts.
    if (record.bases.size == 0 &&
        title_holds_sequence(record.title.in(bytes.data()), Residues::kDna, 15)) {
      source().fail(record.place, kSequenceInTitle);
    }
    return true;
  }

  void parse(char* bytes, const RawRecord& record, Read& read) const override {
    parse_title_and_bases(bytes, record, read);
  }
};

class FastqReader final : public TextReader {
 public:
  FastqReader(LineReader lines, bool phred64)
      : TextReader(std::move(lines)), lowest_(phred64 ? ';' : '!') {}

  ReadFormat format() const override { return ReadFormat::kFastq; }

  bool cut(std::string& bytes, RawRecord& record) override {
    return cut_four_lines(bytes, record) || cut_any(bytes, record);
  }

  void parse(char* bytes, const RawRecord& record, Read& read) const override {
    const std::string_view title = parse_title_and_bases(bytes, record, read);
    check_second_title(title, record.extra.in(bytes), record.place + 2);
    read.qualities = record.qualities.in(bytes);
    check_qualities(read.qualities, record.place + 3);
    if (read.qualities.size() != read.bases.size()) {
      fail_lengths(record.place + 3, read.bases.size(), read.qualities);
    }
    if (lowest_ != '!') {
      char* const qualities = bytes + record.qualities.begin;
      // Solexa's scores run from -5; those below 0 become 0.
      std::transform(qualities, qualities + record.qualities.size, qualities,
                     [](char c) { return static_cast<char>(std::max(c, '@') - '@' + '!'); });
    }
  }

 private:
  //   @title \n ACGTACGT \n +title \n IIIIIIIIII \n
  //             ^bases      ^plus     ^qualities    ^end
  bool cut_four_lines(std::string& bytes, RawRecord& record) {
    const std::string_view text = lines_.held();
    if (!text.starts_with('@')) return false;
    const std::size_t bases = text.find('\n') + 1;
    if (bases == 0) return false;
    const std::size_t plus = line_end(text, bases) + 1;
    if (plus + 1 >= text.size() || text[plus] != '+') return false;
    const std::size_t qualities = (text[plus + 1] == '\n' ? plus + 1 : line_end(text, plus)) + 1;
    const std::size_t end = qualities + (plus - bases);
    if (end > text.size() || line_end(text, qualities) + 1 != end) return false;
    if (text[qualities] <= ' ' || text[end - 2] <= ' ') return false;

    const std::size_t at = bytes.size();
    record = {Field::between(at + 1, at + bases - 1), Field::between(at + bases, at + plus - 1),
              Field::between(at + qualities, at + end - 1),
              Field::between(at + plus + 1, at + qualities - 1), lines_.line()};
    bytes.append(text.data(), end);
    lines_.consume(end, 4);
    return true;
  }

  bool cut_any(std::string& bytes, RawRecord& record) {
    int next = lines_.skip_comments("");
    if (next == LineReader::kEnd) return false;
    if (next != '@') {
      lines_.fail(fmt::format("expected a FASTQ title that starts with '@', found {}",
                              lines_.quoted_line()));
    }
    record.place = lines_.line();
    cut_title(bytes, record.title);
    record.bases = Field::between(bytes.size(), bytes.size());
    while ((next = lines_.skip_space()) != '+') {
      if (next == LineReader::kEnd) source().fail(record.place, "the file ends inside this record");
      if (next == '@') source().fail(record.place, "this record has no '+' line");
      cut_sequence_line(bytes, record);
    }
    const std::uint64_t plus_line = lines_.line();
    cut_title(bytes, record.extra);
    check_second_title(trimmed(record.title.in(bytes.data())), record.extra.in(bytes.data()),
                       plus_line);
    cut_qualities(bytes, record);
    return true;
  }

  // A line of qualities may start with '@', so only their number tells where they end.
  void cut_qualities(std::string& bytes, RawRecord& record) {
    const std::size_t begin = bytes.size();
    const std::size_t wanted = record.bases.size;
    const std::uint64_t first_line = lines_.line();
    while (bytes.size() - begin < wanted) {
      const std::size_t before = bytes.size();
      const int next = lines_.skip_space();
      if (next == LineReader::kEnd) {
        source().fail(record.place,
                      fmt::format("the file ends inside this record, after {} of its {} qualities",
                                  before - begin, wanted));
      }
      const std::uint64_t line = lines_.line();
      if (!lines_.append_line(bytes, 2 * kMaxPatternLength))
        source().fail(line, "more qualities than bases");
      const std::string_view added = trimmed(std::string_view(bytes).substr(before));
      bytes.resize(before + added.size());
      const bool too_many = bytes.size() - begin > wanted;
      const bool next_title =
          next == '@' && line > first_line && (too_many || added != first_word(added));
      if (next_title) bytes.resize(before);
      if (next_title || too_many)
        fail_lengths(first_line, wanted, std::string_view(bytes).substr(begin));
      check_qualities(added, line);
    }
    record.qualities = Field::between(begin, bytes.size());
  }

  void check_second_title(std::string_view title, std::string_view second,
                          std::uint64_t line) const {
    second = trimmed(second);
    if (second.empty() || second == title) return;
    source().fail(line, fmt::format("the '+' title {} differs from the '@' title {}",
                                    quoted_text(second), quoted_text(title)));
  }

  void check_qualities(std::string_view qualities, std::uint64_t line) const {
    if (are_plain_qualities(qualities, lowest_)) return;
    for (const char c : qualities) {
      if (!is_quality(c)) {
        source().fail(line,
                      fmt::format("the quality {} is outside '!' to '~'", quoted_character(c)));
      }
      if (c < lowest_) {
        source().fail(line,
                      fmt::format("the quality '{}' is not Phred+64; leave out --phred64", c));
      }
    }
  }

  [[noreturn]] void fail_lengths(std::uint64_t line, std::size_t bases,
                                 std::string_view qualities) const {
    const bool glued = qualities.size() > bases + 1 && qualities[bases] == '@';
    source().fail(line, fmt::format("{} qualities for {} bases{}", qualities.size(), bases,
                                    glued ? " (is a header glued to this line?)" : ""));
  }

  char lowest_;
};

}  // namespace

std::unique_ptr<RecordReader> open_text_reads(Source source, bool phred64) {
  constexpr std::string_view kExpected = "FASTQ, FASTA or BAM";
  LineReader lines(std::move(source), kExpected);
  const int first = lines.skip_comments(";#");
  if (first == '>') return std::make_unique<FastaReader>(std::move(lines));
  if (first != '@' && first != LineReader::kEnd) {
    lines.fail(fmt::format("not {}: expected a title that starts with '@' or '>', found {}",
                           kExpected, lines.quoted_line()));
  }
  return std::make_unique<FastqReader>(std::move(lines), phred64);
}

}  // namespace kerrata
