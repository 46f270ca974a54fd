#include <algorithm>

#include "io/bowtie/ebwt.hpp"

namespace kerrata::bowtie {
namespace {

class EbwtFasta final : public ByteSource {
 public:
  EbwtFasta(std::string name, const ContigTable& table, std::string_view bases, FastaStyle style)
      : ByteSource(std::move(name)), table_(table), bases_(bases), style_(style) {}

 private:
  static constexpr std::uint64_t kPiece = 64 << 10;

  std::size_t produce(char* data, std::size_t most) override {
    if (used_ == text_.size()) {
      text_.clear();
      used_ = 0;
      while (text_.size() < kPiece && contig_ < table_.lengths.size()) append_some();
    }
    const std::size_t bytes = text_.copy(data, most, used_);
    used_ += bytes;
    return bytes;
  }

  // Goes on to the end of the line, or for a piece of it.
  void append_some() {
    if (offset_ == 0) {
      text_ += '>';
      text_ += style_.numbered ? std::to_string(contig_) : table_.titles[contig_];
      text_ += '\n';
    }
    const std::uint64_t length = table_.lengths[contig_];
    const std::uint64_t width = style_.width > 0 ? style_.width : length;
    const std::uint64_t in_line = std::min(width - offset_ % width, length - offset_);
    append_letters(offset_ + std::min(in_line, kPiece));
    if (in_line <= kPiece) text_ += '\n';
    if (offset_ < length) return;
    ++contig_;
    offset_ = 0;
  }

  void append_letters(std::uint64_t end) {
    const std::size_t start = text_.size();
    text_.append(end - offset_, 'N');
    char* const letters = text_.data() + start;
    for (; fragment_ < table_.fragments.size(); ++fragment_) {
      const Fragment fragment = table_.fragments[fragment_];
      if (fragment.contig != contig_) break;
      const std::uint64_t fragment_end = fragment.offset + table_.fragment_size(fragment_);
      const std::uint64_t stop = std::min(fragment_end, end);
      for (std::uint64_t at = std::max(fragment.offset, offset_); at < stop; ++at) {
        const std::uint64_t base = fragment.start + (at - fragment.offset);
        letters[at - offset_] = "ACGT"[bases_[base / 4] >> base % 4 * 2 & 3];
      }
      if (fragment_end > end) break;
    }
    offset_ = end;
  }

  const ContigTable& table_;
  std::string_view bases_;
  FastaStyle style_;
  std::uint64_t contig_ = 0;  // of the next letter, as are the two below
  std::uint64_t offset_ = 0;
  std::size_t fragment_ = 0;  // the first that does not end before it
  std::string text_;
  std::size_t used_ = 0;
};

}  // namespace

Source fasta_of(std::string name, const ContigTable& table, std::string_view bases,
                FastaStyle style) {
  return std::make_unique<EbwtFasta>(std::move(name), table, bases, style);
}

}  // namespace kerrata::bowtie
