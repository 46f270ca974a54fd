// Runs a test's body on each vector target that this processor has.
#pragma once

#include <gtest/gtest.h>

#include "io/vectors.hpp"

namespace kerrata::test {

template <class Body>
void on_each_vector_target(Body body) {
  // The widest is last, so it stays chosen.
  for (int target = 0; target <= static_cast<int>(widest_vector_target()); ++target) {
    SCOPED_TRACE(testing::Message() << "vector target " << target);
    vector_target = static_cast<VectorTarget>(target);
    body();
  }
}

}  // namespace kerrata::test
