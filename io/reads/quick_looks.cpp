#include "io/reads/quick_looks.hpp"

#include <cstdint>

#include "io/vectors.hpp"

#define HWY_TARGET_INCLUDE "io/reads/quick_looks.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace kerrata::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// Whether test(tag, characters, offset) sets every lane for each vector of the widest kind that
// fits. The last may overlap the one before.
template <class Tag = hn::ScalableTag<std::int8_t>, class Test>
HWY_INLINE bool all_vectors(std::string_view text, Test test) {
  constexpr Tag kBytes;
  if (text.size() < Lanes(kBytes)) {
    if constexpr (MaxLanes(kBytes) > 16) return all_vectors<hn::Half<Tag>>(text, test);
    return false;
  }
  const auto* const characters = reinterpret_cast<const std::int8_t*>(text.data());
  const std::size_t last = text.size() - Lanes(kBytes);
  auto passed = test(kBytes, LoadU(kBytes, characters + last), last);
  for (std::size_t at = 0; at < last; at += Lanes(kBytes))
    passed = And(passed, test(kBytes, LoadU(kBytes, characters + at), at));
  return AllTrue(kBytes, passed);
}

// The five letters differ in their low four bits. No character equals the table's other entries.
template <class Tag>
HWY_INLINE auto is_plain(Tag bytes, hn::Vec<Tag> characters) {
  alignas(16) static constexpr std::int8_t kPlain[] = {1, 'A', 0, 'C', 'T', 0, 0,   'G',
                                                       0, 0,   0, 0,   0,   0, 'N', 0};
  return characters == TableLookupBytes(LoadDup128(bytes, kPlain), characters & Set(bytes, 15));
}

bool tidy_plain_bases(char* bases, std::size_t size) {
  const auto look = [](auto bytes, auto some, std::size_t) { return is_plain(bytes, some); };
  const auto tidy = [bases](auto bytes, auto some, std::size_t offset) {
    const auto upper = AndNot(Set(bytes, 0x20), some);
    const auto plain = is_plain(bytes, upper);
    StoreU(IfThenElse(plain, upper, some), bytes, reinterpret_cast<std::int8_t*>(bases + offset));
    return plain;
  };
  return all_vectors({bases, size}, look) || all_vectors({bases, size}, tidy);
}

bool are_plain_qualities(std::string_view qualities, char lowest) {
  return all_vectors(qualities, [lowest](auto bytes, auto some, std::size_t) {
    return And(some > Set(bytes, lowest - 1), some < Set(bytes, 127));
  });
}

bool is_plain_ascii(std::string_view text) {
  return all_vectors(text,
                     [](auto bytes, auto some, std::size_t) { return some > Set(bytes, -1); });
}

}  // namespace kerrata::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
bool kerrata::tidy_plain_bases(char* bases, std::size_t size) {
  return KERRATA_DISPATCH(tidy_plain_bases)(bases, size);
}

bool kerrata::are_plain_qualities(std::string_view qualities, char lowest) {
  return KERRATA_DISPATCH(are_plain_qualities)(qualities, lowest);
}

bool kerrata::is_plain_ascii(std::string_view text) {
  return KERRATA_DISPATCH(is_plain_ascii)(text);
}
#endif
