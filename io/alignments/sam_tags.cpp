#include "io/alignments/sam_tags.hpp"

#include <htslib/kstring.h>
#include <htslib/sam.h>

#include <array>
#include <cctype>
#include <charconv>
#include <cmath>

#include "io/alignments/bam_fields.hpp"

namespace kerrata {
namespace {

constexpr std::string_view kOwnTags = "NMMDNHMCMQYF";

bool starts_like_tag(std::string_view text) {
  const auto at = [&](std::size_t index) { return static_cast<unsigned char>(text[index]); };
  return text.size() >= 5 && std::isalpha(at(0)) && std::isalnum(at(1)) && at(2) == ':' &&
         std::string_view("AifZHB").find(text[3]) != std::string_view::npos && at(4) == ':';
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
  if (type == 'B') return encode_array(out, text);
  if (type == 'A') return text.size() == 1 && text[0] > ' ' ? put_binary(out, text[0]) : nullptr;
  if (type == 'H' && (text.size() % 2 != 0 ||
                      text.find_first_not_of("0123456789ABCDEFabcdef") != std::string_view::npos)) {
    return nullptr;
  }
  return put_binary(std::copy(text.begin(), text.end(), out), '\0');
}

// A space ends a field only before another tag, since text values may hold spaces.
std::size_t field_size(std::string_view tags, char separator) {
  std::size_t end = tags.find(separator);
  while (separator == ' ' && end != std::string_view::npos &&
         !starts_like_tag(tags.substr(end + 1))) {
    end = tags.find(separator, end + 1);
  }
  return std::min(end, tags.size());
}

struct HtslibString : kstring_t {
  HtslibString() : kstring_t{0, 0, nullptr} {}
  HtslibString(const HtslibString&) = delete;
  ~HtslibString() { ks_free(this); }
};

}  // namespace

void TagList::clear() {
  bytes_.clear();
  names_.clear();
}

void TagList::add_if_new(std::string_view text, std::string_view binary) {
  for (const std::string_view names : {kOwnTags, std::string_view(names_)}) {
    for (std::size_t at = 0; at < names.size(); at += 2) {
      if (names[at] == text[0] && names[at + 1] == text[1]) return;
    }
  }
  names_.append(text.data(), 2);
  if (!binary_) bytes_.append("\t");
  bytes_.append(binary_ ? binary : text);
}

bool TagList::add_field(std::string_view field) {
  if (!starts_like_tag(field) || has_controls(field)) return false;
  char* const start = scratch_.room_for(4 * field.size());
  const char* end = encode_value(std::copy_n(field.data(), 2, start), field[3], field.substr(5));
  if (end == nullptr) return false;
  add_if_new(field, std::string_view(start, end - start));
  return true;
}

bool TagList::add_text(std::string_view tags) {
  const char separator = tags.find('\t') == std::string_view::npos ? ' ' : '\t';
  bool all_tags = true;
  while (!tags.empty()) {
    const std::size_t size = field_size(tags, separator);
    all_tags &= size == 0 || add_field(tags.substr(0, size));
    tags.remove_prefix(std::min(size + 1, tags.size()));
  }
  return all_tags;
}

bool TagList::add_binary(std::string_view tags) {
  thread_local HtslibString text;
  const auto* tag = reinterpret_cast<const std::uint8_t*>(tags.data());
  const auto* const end = tag + tags.size();
  bool all_fit = true;
  while (end - tag >= 4) {
    text.l = 0;
    const std::uint8_t* next = sam_format_aux1(tag, tag[2], tag + 3, end, &text);
    if (next == nullptr) return false;
    const std::string_view field(text.s, text.l);
    if (!starts_like_tag(field) || has_controls(field)) {
      all_fit = false;
    } else {
      add_if_new(field, std::string_view(reinterpret_cast<const char*>(tag), next - tag));
    }
    tag = next;
  }
  return all_fit;
}

std::string_view TagList::view() {
  bytes_.room_for(16);
  return bytes_.view();
}

}  // namespace kerrata
