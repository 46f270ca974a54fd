// The checks of letters.hpp that take 16 characters at a time.
#include <hwy/highway.h>

#include "io/reads/letters.hpp"

namespace kerrata {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::Full128<std::int8_t> kBytes;

// Whether `test` sets every lane for each 16 characters, the last of which may overlap the ones
// before. It is also given their offset. False for fewer than 16.
template <class Test>
bool all_vectors(std::string_view text, Test test) {
  if (text.size() < Lanes(kBytes)) return false;
  const auto test_at = [&](std::size_t offset) {
    return test(LoadU(kBytes, reinterpret_cast<const std::int8_t*>(&text[offset])), offset);
  };
  const std::size_t last = text.size() - Lanes(kBytes);
  auto passed = test_at(last);
  for (std::size_t at = 0; at < last; at += Lanes(kBytes)) passed = And(passed, test_at(at));
  return AllTrue(kBytes, passed);
}

// The five letters differ in their low four bits. No character equals the table's other entries.
auto is_plain(hn::Vec128<std::int8_t> characters) {
  static constexpr std::int8_t kPlain[] = {1, 'A', 0, 'C', 'T', 0, 0,   'G',
                                           0, 0,   0, 0,   0,   0, 'N', 0};
  return characters == TableLookupBytes(LoadU(kBytes, kPlain), characters & Set(kBytes, 15));
}

}  // namespace

bool tidy_plain_bases(char* bases, std::size_t size) {
  if (all_vectors({bases, size}, [](auto some, std::size_t) { return is_plain(some); }))
    return true;
  return all_vectors({bases, size}, [&](auto some, std::size_t offset) {
    const auto upper = AndNot(Set(kBytes, 0x20), some);
    const auto plain = is_plain(upper);
    StoreU(IfThenElse(plain, upper, some), kBytes, reinterpret_cast<std::int8_t*>(bases + offset));
    return plain;
  });
}

bool are_plain_qualities(std::string_view qualities, char lowest) {
  return all_vectors(qualities, [lowest](auto some, std::size_t) {
    return And(some > Set(kBytes, lowest - 1), some < Set(kBytes, 127));
  });
}

}  // namespace kerrata
