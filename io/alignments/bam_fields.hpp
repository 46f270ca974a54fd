// BAM's binary fields.
#pragma once

#include <cstdint>
#include <cstring>
#include <string_view>

namespace kerrata {

// | BamRecordStart | name, NUL | CIGAR | bases | qualities | tags |
//
//   CIGAR      | length:28 | operation:4 |, for each
//   bases      | first:4 | second:4 |, for each two
//   qualities  a byte each, from 0; all FF if there are none
//   tag        | 2 letters | type | value |
//   value      a number, or text and NUL, or for type B | type | count:32 | numbers |
struct BamRecordStart {
  std::uint32_t bytes;  // of the record, less this field
  std::int32_t contig;
  std::int32_t offset;
  std::uint8_t name_bytes;  // with its NUL
  std::uint8_t mapq;
  std::uint16_t bin;
  std::uint16_t cigar_operations;
  std::uint16_t flags;
  std::int32_t bases;
  std::int32_t mate_contig;
  std::int32_t mate_offset;
  std::int32_t template_length;
};
static_assert(sizeof(BamRecordStart) == 36);

template <class T>
char* put_binary(char* out, const T& value) {
  std::memcpy(out, &value, sizeof value);
  return out + sizeof value;
}

template <class T>
T get_binary(const char* at) {
  T value;
  std::memcpy(&value, at, sizeof value);
  return value;
}

// The size of the tag that starts `tags`; 0 if it is malformed or cut. Type d is htslib's own.
inline std::uint64_t bam_tag_bytes(std::string_view tags) {
  const auto number_bytes = [](char type) -> std::uint64_t {
    if (type == 'c' || type == 'C') return 1;
    if (type == 's' || type == 'S') return 2;
    if (type == 'i' || type == 'I' || type == 'f') return 4;
    return type == 'd' ? 8 : 0;
  };
  if (tags.size() < 4) return 0;
  const char type = tags[2];
  const std::string_view value = tags.substr(3);
  std::uint64_t bytes = type == 'A' ? 1 : number_bytes(type);
  if (type == 'Z' || type == 'H') bytes = value.find('\0') + 1;
  if (type == 'B' && value.size() >= 5 && number_bytes(value[0]) > 0) {
    bytes = 5 + number_bytes(value[0]) * get_binary<std::uint32_t>(&value[1]);
  }
  return bytes > 0 && bytes <= value.size() ? 3 + bytes : 0;
}

// Writes the type and value of an integer tag, in the narrowest type that holds it.
inline char* put_bam_integer(char* out, std::int64_t value) {
  const auto put = [&](char type, auto narrow) {
    return put_binary(put_binary(out, type), narrow);
  };
  if (value < INT16_MIN) return put('i', static_cast<std::int32_t>(value));
  if (value < INT8_MIN) return put('s', static_cast<std::int16_t>(value));
  if (value < 0) return put('c', static_cast<std::int8_t>(value));
  if (value <= UINT8_MAX) return put('C', static_cast<std::uint8_t>(value));
  if (value <= UINT16_MAX) return put('S', static_cast<std::uint16_t>(value));
  return put('I', static_cast<std::uint32_t>(value < UINT32_MAX ? value : UINT32_MAX));
}

}  // namespace kerrata
