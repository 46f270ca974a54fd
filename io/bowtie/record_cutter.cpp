#include "io/bowtie/record_cutter.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "io/limits.hpp"
#include "io/reads/letters.hpp"
#include "io/reads/line_reader.hpp"

namespace kerrata::bowtie {
namespace {

// Room for the longest title, and for two mates of the longest read with qualities as numbers.
constexpr std::size_t kMostRecordBytes = kMaxTitleBytes + 12 * kMaxPatternLength;

// CRLF stays as it is, but lines that end in CR alone get LF.
Source as_lines(Source source) {
  const std::string_view format = foreign_format(source->peek(264));
  if (!format.empty()) source->fail(fmt::format("this is {}, which bowtie does not read", format));
  source = as_utf8(std::move(source));
  const std::string_view head = source->peek(4 << 10);
  const std::size_t first_return = head.find('\r');
  const bool returns_alone = first_return < head.find('\n') && first_return + 1 < head.size() &&
                             head[first_return + 1] != '\n' && head[first_return + 1] != '\r';
  return returns_alone ? as_text(std::move(source)) : std::move(source);
}

Field append_field(std::string& bytes, std::string_view text) {
  bytes += text;
  return Field::between(bytes.size() - text.size(), bytes.size());
}

class LineCutter : public RecordCutter {
 public:
  explicit LineCutter(Source source) : lines_(as_lines(std::move(source))) {}

  int cut(std::string& bytes, std::span<CutRead, 2> reads) override {
    const int mark = skip_to_record();
    if (mark == LineReader::kEnd) return 0;
    begin_ = bytes.size();
    reads[0] = reads[1] = {};
    reads[0].line = reads[1].line = line_ = lines_.line();
    const int count = cut_record(static_cast<char>(mark), bytes, reads);
    reads[0].record = Field::between(begin_, bytes.size());
    return count;
  }
  std::vector<std::string> warnings() const override { return lines_.source().warnings(); }

 protected:
  // As cut(), for a record that starts with `mark`.
  virtual int cut_record(char mark, std::string& bytes, std::span<CutRead, 2> reads) = 0;
  // Passes blank lines and comments, and returns the next character or LineReader::kEnd.
  virtual int skip_to_record() {
    int mark;
    while ((mark = lines_.skip_comments(";#")) == '\r') lines_.consume(1, 0);
    return mark;
  }

  int peek() {
    return lines_.at_end() ? LineReader::kEnd : static_cast<unsigned char>(lines_.held()[0]);
  }
  // Appends a line with its end, and returns it without.
  Field append_line(std::string& bytes) {
    const std::size_t begin = bytes.size();
    if (begin - begin_ > kMostRecordBytes || !lines_.append_line(bytes, kMostRecordBytes)) {
      fail("the record is over the limits on titles and reads");
    }
    std::size_t end = bytes.size();
    while (end > begin && bytes[end - 1] == '\r') --end;
    bytes += '\n';
    return Field::between(begin, end);
  }
  Field append_title(char mark, char wanted, std::string_view format, std::string& bytes) {
    if (mark != wanted) {
      fail(
          fmt::format("not {}: expected a title that starts with '{}', found {}; the format is "
                      "chosen by -q, -f, -r or --12",
                      format, wanted, lines_.quoted_line()));
    }
    const Field line = append_line(bytes);
    return {line.begin + 1, line.size - 1};
  }
  [[noreturn]] void fail(std::string_view cause) const { lines_.source().fail(line_, cause); }

  LineReader lines_;
  std::size_t begin_ = 0;   // of the record, in the bytes
  std::uint64_t line_ = 1;  // of the record
};

// Adds a line to the field of those before it.
void extend(Field& field, Field line) {
  if (line.size > 0)
    field = field.size == 0 ? line : Field::between(field.begin, line.begin + line.size);
}

class FastqCutter final : public LineCutter {
 public:
  using LineCutter::LineCutter;

 private:
  int cut_record(char mark, std::string& bytes, std::span<CutRead, 2> reads) override {
    CutRead& read = reads[0];
    read.title = append_title(mark, '@', "FASTQ", bytes);
    int lines = 0;
    for (int next; (next = peek()) != '+'; ++lines) {
      if (next == LineReader::kEnd) fail("the file ends inside this record");
      if (next == '@') fail("this record has no '+' line");
      extend(read.bases, append_line(bytes));
    }
    append_line(bytes);
    if (read.bases.size > 0 || peek() != '@') read.qualities = append_line(bytes);
    if (lines > 1) append_wrapped_qualities(bytes, read);
    if (read.qualities.size == 0 && count_printed(read.bases, bytes) > 0) {
      fail("this record has no qualities");
    }
    return 1;
  }

  // A line of qualities may start with '@', so only their number tells where they end.
  void append_wrapped_qualities(std::string& bytes, CutRead& read) {
    const std::size_t bases = count_printed(read.bases, bytes);
    for (std::size_t have = count_printed(read.qualities, bytes);
         have < bases && !lines_.at_end();) {
      const Field line = append_line(bytes);
      have += count_printed(line, bytes);
      extend(read.qualities, line);
    }
  }

  static std::size_t count_printed(Field field, const std::string& bytes) {
    return std::ranges::count_if(field.in(bytes.data()), is_quality);
  }
};

class FastaCutter final : public LineCutter {
 public:
  using LineCutter::LineCutter;

 private:
  int cut_record(char mark, std::string& bytes, std::span<CutRead, 2> reads) override {
    reads[0].title = append_title(mark, '>', "FASTA", bytes);
    for (int next; (next = peek()) != '>' && next != LineReader::kEnd;) {
      if (next == '@') fail("a FASTQ record follows this one");
      if (!lines_.skip_comment(";")) extend(reads[0].bases, append_line(bytes));
    }
    return 1;
  }
};

class BareCutter final : public LineCutter {
 public:
  using LineCutter::LineCutter;

 private:
  int cut_record(char mark, std::string& bytes, std::span<CutRead, 2> reads) override {
    if (mark == '>' || mark == '@') fail("this is a title, but -r is for bare sequences");
    reads[0].bases = append_line(bytes);
    return 1;
  }
};

class TabbedCutter final : public LineCutter {
 public:
  using LineCutter::LineCutter;

 private:
  // A name may be empty, or start with any character.
  int skip_to_record() override {
    for (int next;; lines_.consume(1, next == '\n')) {
      if (next = peek(); next != '\n' && next != '\r') return next;
    }
  }

  int cut_record(char, std::string& bytes, std::span<CutRead, 2> reads) override {
    const Field line = append_line(bytes);
    const std::string_view text = std::string_view(bytes).substr(0, line.begin + line.size);
    std::size_t at = line.begin;
    for (Field* const field : {&reads[0].title, &reads[0].bases, &reads[0].qualities,
                               &reads[1].bases, &reads[1].qualities}) {
      if (at > text.size()) break;
      *field = Field::between(at, std::min(text.find('\t', at), text.size()));
      at += field->size + 1;
    }
    if (reads[0].bases.begin == 0 || at < text.size()) {
      fail("expected a name, bases and qualities, and perhaps the mate's two, with tabs between");
    }
    reads[1].title = reads[0].title;
    return reads[1].bases.size > 0 || reads[1].qualities.begin > 0 ? 2 : 1;
  }
};

// Its records are a window's name, a tab and its bases, with no line end, as Bowtie's are.
class WindowCutter final : public LineCutter {
 public:
  WindowCutter(Source source, WindowShape shape) : LineCutter(std::move(source)), shape_(shape) {}

 private:
  int skip_to_record() override {
    while (next_ + shape_.length > dropped_ + letters_.size()) {
      const std::uint64_t passed = std::min<std::uint64_t>(next_ - dropped_, letters_.size());
      letters_.erase(0, passed);
      dropped_ += passed;
      if (!read_more()) return LineReader::kEnd;
    }
    return '>';
  }

  int cut_record(char, std::string& bytes, std::span<CutRead, 2> reads) override {
    reads[0].title = append_field(bytes, fmt::format("{}_{}", contig_, next_));
    bytes += '\t';
    reads[0].bases =
        append_field(bytes, std::string_view(letters_).substr(next_ - dropped_, shape_.length));
    next_ += shape_.step;
    return 1;
  }

  // Reads a title, or a piece of a line; false at the end.
  bool read_more() {
    if (!inside_line_) {
      const int mark = LineCutter::skip_to_record();
      if (mark == LineReader::kEnd) return false;
      if (mark == '>' || !in_contig_) begin_contig(static_cast<char>(mark));
      if (mark == '>') return true;
    }
    const LineReader::Piece piece = lines_.next_piece();
    inside_line_ = !piece.ends_line;
    for (const char c : piece.text) {
      if (!is_capital(upper_case(c)) && c != '-') continue;
      letters_ += std::string_view("ACGT").find(upper_case(c)) != std::string_view::npos ? c : 'N';
    }
    return true;
  }

  void begin_contig(char mark) {
    std::string line;
    begin_ = 0;
    line_ = lines_.line();
    const Field title = append_title(mark, '>', "FASTA", line);
    contig_ = first_word(title.in(line.data()));
    letters_.clear();
    dropped_ = next_ = 0;
    in_contig_ = true;
  }

  WindowShape shape_;
  bool in_contig_ = false;
  bool inside_line_ = false;
  std::string contig_;
  std::string letters_;  // of the contig, after the first dropped_
  std::uint64_t dropped_ = 0;
  std::uint64_t next_ = 0;  // where the next window starts
};

// Its record is a tabbed one with no line end, as Bowtie's is.
class ArgumentCutter final : public RecordCutter {
 public:
  ArgumentCutter(std::string argument, std::uint64_t number)
      : argument_(std::move(argument)), number_(number) {}

  int cut(std::string& bytes, std::span<CutRead, 2> reads) override {
    if (std::exchange(done_, true)) return 0;
    const std::size_t colon = std::min(argument_.find(':'), argument_.size());
    const bool has_qualities = colon + 1 < argument_.size();
    CutRead& read = reads[0] = {};
    read.title = append_field(bytes, std::to_string(number_));
    read.bases = append_field(bytes += '\t', argument_.substr(0, colon));
    read.qualities = append_field(
        bytes += '\t', has_qualities ? argument_.substr(colon + 1) : std::string(colon, 'I'));
    read.record = Field::between(read.title.begin, bytes.size());
    return 1;
  }

 private:
  std::string argument_;
  std::uint64_t number_;
  bool done_ = false;
};

}  // namespace

std::unique_ptr<RecordCutter> open_cutter(Source source, ReadSyntax syntax, WindowShape windows) {
  assert(syntax != ReadSyntax::kArguments);
  if (syntax == ReadSyntax::kFastq) return std::make_unique<FastqCutter>(std::move(source));
  if (syntax == ReadSyntax::kFasta) return std::make_unique<FastaCutter>(std::move(source));
  if (syntax == ReadSyntax::kBare) return std::make_unique<BareCutter>(std::move(source));
  if (syntax == ReadSyntax::kTabbed) return std::make_unique<TabbedCutter>(std::move(source));
  return std::make_unique<WindowCutter>(std::move(source), windows);
}

std::unique_ptr<RecordCutter> argument_cutter(std::string argument, std::uint64_t number) {
  return std::make_unique<ArgumentCutter>(std::move(argument), number);
}

}  // namespace kerrata::bowtie
