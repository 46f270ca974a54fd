#include "stages/query/place_set.hpp"

#include <gtest/gtest.h>

#include <set>

#include "tests/support/texts.hpp"

namespace kerrata::test {
namespace {

TEST(PlaceSet, HoldsThePlacesSinceItWasCleared) {
  Random random(1);
  PlaceSet places;
  for (const std::size_t most : {5000, 0, 1, 255, 256, 257, 1024, 5000}) {
    places.clear();
    std::set<std::uint64_t> expected;
    const auto any_place = [&] { return random() % (2 * most + 2) << random() % 2 * 27; };
    while (expected.size() < most) {
      const std::uint64_t place = any_place();
      ASSERT_EQ(places.insert(place), expected.insert(place).second);
    }
    EXPECT_EQ(places.empty(), most == 0);
    for (int i = 0; i < 1000; ++i) {
      const std::uint64_t place = any_place();
      ASSERT_EQ(places.contains(place), expected.contains(place));
    }
  }
}

TEST(PlaceSet, ForgetsItsPlacesWhenItsGenerationsRunOut) {
  PlaceSet places;
  places.insert(7);
  std::size_t remembered = 0;
  for (int i = 0; i < (1 << 23) + 2; ++i) {
    places.clear();
    remembered += places.contains(7);
  }
  EXPECT_EQ(remembered, 0U);
}

}  // namespace
}  // namespace kerrata::test
