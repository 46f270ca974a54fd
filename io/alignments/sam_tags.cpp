#include "io/alignments/sam_tags.hpp"

#include <htslib/kstring.h>
#include <htslib/sam.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>
#include <cmath>

#include "io/alignments/alignment_record.hpp"
#include "io/alignments/bam_fields.hpp"
#include "io/reads/letters.hpp"

namespace kerrata {
namespace {

// kerrata's own tags, then the SAM specification's and those of bwa that many programs read.
constexpr std::string_view kStaleNames = "NM MD NH MC MQ ms YF";
constexpr std::string_view kStaleTags =
    "AS:i SA:Z HI:i IH:i UQ:i PQ:i SM:i AM:i CG:B BQ:Z XA:Z XS:i";
// Those of bwa, Bowtie, HISAT, STAR and minimap2, and the specification's rare ones.
constexpr std::string_view kAlignersTags =
    "X0:i X1:i XA:i XB:Z XC:i XG:i XM:i XN:i XO:i XS:A XT:A pa:f YS:i YT:Z ZS:i Zs:Z nM:i jM:B "
    "jI:B uT:A tp:A ts:A cm:i s1:i s2:i nn:i rl:i zd:i de:f dv:f cs:Z cg:Z CC:Z CP:i H0:i "
    "H1:i H2:i TS:A";

bool starts_like_tag(std::string_view text) {
  const auto at = [&](std::size_t index) { return static_cast<unsigned char>(text[index]); };
  return text.size() >= 5 && std::isalpha(at(0)) && std::isalnum(at(1)) && at(2) == ':' &&
         std::string_view("AifdZHB").find(text[3]) != std::string_view::npos && at(4) == ':';
}

bool has_controls(std::string_view text) {
  return std::any_of(text.begin(), text.end(), [](unsigned char byte) { return byte < ' '; });
}

template <class Number>
bool parse_number(std::string_view text, Number& value) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  const auto result = std::from_chars(text.data(), text.data() + text.size(), value);
  return result.ec == std::errc() && result.ptr == text.data() + text.size() &&
         std::isfinite(value);
}

// The encode functions return the end of what they wrote, or null if the text is malformed.

template <class Number>
char* encode_number(char* out, std::string_view text) {
  Number value{};
  return parse_number(text, value) ? put_binary(out, value) : nullptr;
}

char* encode_array(char* out, std::string_view text) {
  constexpr std::string_view kTypes = "cCsSiIf";
  constexpr std::array kEncoders = {encode_number<std::int8_t>,  encode_number<std::uint8_t>,
                                    encode_number<std::int16_t>, encode_number<std::uint16_t>,
                                    encode_number<std::int32_t>, encode_number<std::uint32_t>,
                                    encode_number<float>};
  if (text.find_first_of(kTypes) != 0) return nullptr;
  const char type = text[0];
  out = put_binary<std::uint32_t>(put_binary(out, type), std::count(text.begin(), text.end(), ','));
  for (text.remove_prefix(1); out != nullptr && !text.empty();) {
    if (text[0] != ',') return nullptr;
    const std::string_view element = text.substr(1, text.find(',', 1) - 1);
    out = kEncoders[kTypes.find(type)](out, element);
    text.remove_prefix(1 + element.size());
  }
  return out;
}

char* encode_value(char* out, char type, std::string_view text) {
  if (type == 'i') {
    std::int64_t value = 0;
    const bool fits = parse_number(text, value) && value >= INT32_MIN && value <= UINT32_MAX;
    return fits ? put_bam_integer(out, value) : nullptr;
  }
  *out++ = type;
  if (type == 'f') return encode_number<float>(out, text);
  if (type == 'd') return encode_number<double>(out, text);
  if (type == 'B') return encode_array(out, text);
  if (type == 'A') return text.size() == 1 && text[0] > ' ' ? put_binary(out, text[0]) : nullptr;
  if (type == 'H' && (text.size() % 2 != 0 ||
                      text.find_first_not_of("0123456789ABCDEFabcdef") != std::string_view::npos)) {
    return nullptr;
  }
  return put_binary(std::copy(text.begin(), text.end(), out), '\0');
}

// Takes the text before `at` off `rest`, and the character there.
std::string_view take_until(std::string_view& rest, std::size_t at) {
  const std::string_view taken = rest.substr(0, at);
  rest.remove_prefix(std::min(taken.size() + 1, rest.size()));
  return taken;
}

std::size_t space_before_tag(std::string_view text) {
  std::size_t at = text.find(' ');
  while (at != text.npos && !starts_like_tag(text.substr(at + 1))) at = text.find(' ', at + 1);
  return at;
}

struct HtslibString : kstring_t {
  HtslibString() : kstring_t{0, 0, nullptr} {}
  HtslibString(const HtslibString&) = delete;
  ~HtslibString() { ks_free(this); }
};

}  // namespace

bool Tag::turn() {
  const bool bases = name_and_type() == "E2:Z";
  if (!bases && !is_among(name_and_type(), "OQ:Z U2:Z")) return false;
  const std::string before(value());
  bases ? put_bases(&text[5], before, true) : put_qualities(&text[5], before, true);
  value().copy(&binary[3], before.size());
  return true;
}

void Tag::narrow() {
  if (text[3] != 'd') return;
  text[3] = binary[2] = 'f';
  put_binary(&binary[3], static_cast<float>(get_binary<double>(&binary[3])));
  binary.resize(3 + sizeof(float));
}

void TagList::add_if_new(std::string_view text, std::string_view binary) {
  if (std::ranges::count(tags(), text.substr(0, 2), &Tag::name) > 0) return;
  if (size_ == tags_.size()) tags_.emplace_back();
  tags_[size_].text = text;
  tags_[size_++].binary = binary;
}

bool TagList::add_field(std::string_view field) {
  if (!starts_like_tag(field) || has_controls(field)) return false;
  char* const start = scratch_.room_for(4 * field.size());
  const char* end = encode_value(std::copy_n(field.data(), 2, start), field[3], field.substr(5));
  if (end == nullptr) return false;
  add_if_new(field, std::string_view(start, end - start));
  return true;
}

bool TagList::add_words(std::string_view text) {
  bool all_tags = true;
  while (!text.empty()) {
    const std::string_view word = take_until(text, text.find(' '));
    all_tags &= word.empty() || add_field(word);
  }
  return all_tags;
}

bool TagList::add_comment(std::string_view comment, bool tabbed) {
  if (!tabbed && comment.find('\t') == comment.npos) return add_words(comment);
  bool all_tags = true;
  // Before the first tab there may be tags that an earlier program put apart by spaces.
  for (auto first = take_until(comment, comment.find('\t')); !first.empty();) {
    all_tags &= add_field(take_until(first, space_before_tag(first)));
  }
  while (!comment.empty()) {
    const std::string_view field = take_until(comment, comment.find('\t'));
    all_tags &= starts_like_tag(field) ? add_field(field) : add_words(field);
  }
  return all_tags;
}

bool TagList::add_binary(std::string_view tags) {
  thread_local HtslibString text;
  bool all_fit = true;
  while (const std::size_t size = bam_tag_bytes(tags)) {
    const auto* const tag = reinterpret_cast<const std::uint8_t*>(tags.data());
    const bool formatted =
        sam_format_aux1(tag, tag[2], tag + 3, tag + size, ks_clear(&text)) != nullptr;
    const std::string_view field(text.s, text.l);
    const bool fits = formatted && starts_like_tag(field) && !has_controls(field);
    if (fits) add_if_new(field, tags.substr(0, size));
    all_fit &= fits;
    tags.remove_prefix(size);
  }
  return all_fit;
}

void TagList::remove_stale(bool was_aligned) {
  for (const Tag& tag : tags()) was_aligned |= is_among(tag.name(), "NM MD NH AS");
  std::size_t kept = 0;
  for (Tag& tag : tags()) {
    const bool stale = is_among(tag.name(), kStaleNames) ||
                       is_among(tag.name_and_type(), kStaleTags) ||
                       (was_aligned && is_among(tag.name_and_type(), kAlignersTags));
    if (!stale) std::swap(tag, tags_[kept++]);
  }
  size_ = kept;
}

}  // namespace kerrata
