// Numbers and strings of values in the bytes of a chunk that is set aside.
#pragma once

#include <cstdint>
#include <cstring>
#include <string_view>
#include <vector>

#include "io/streams/byte_buffer.hpp"

namespace kerrata {

template <class Value>
void pack_value(Value value, ByteBuffer& bytes) {
  bytes.append({reinterpret_cast<const char*>(&value), sizeof value});
}

// | bytes: 32 | the values |
template <class Values>
void pack_values(const Values& values, ByteBuffer& bytes) {
  const std::string_view all(reinterpret_cast<const char*>(values.data()),
                             values.size() * sizeof values[0]);
  pack_value(static_cast<std::uint32_t>(all.size()), bytes);
  bytes.append(all);
}

// Each of these removes what it reads from `bytes`.

template <class Value>
void unpack_value(std::string_view& bytes, Value& value) {
  std::memcpy(&value, bytes.data(), sizeof value);
  bytes.remove_prefix(sizeof value);
}

inline std::string_view unpack_text(std::string_view& bytes) {
  std::uint32_t size = 0;
  unpack_value(bytes, size);
  const std::string_view text = bytes.substr(0, size);
  bytes.remove_prefix(size);
  return text;
}

template <class Value>
void unpack_values(std::string_view& bytes, std::vector<Value>& values) {
  const std::string_view all = unpack_text(bytes);
  values.resize(all.size() / sizeof(Value));
  all.copy(reinterpret_cast<char*>(values.data()), all.size());
}

}  // namespace kerrata
