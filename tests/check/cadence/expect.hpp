// What the tests of the cadence elements and of ituconform share.
#pragma once

#include "support/film.hpp"
#include "support/test.hpp"

namespace film {

// Compares indices instead of pictures, so that a failure shows which frames came out.
inline void expect_same(const Pictures& got, const Pictures& wanted) {
  EXPECT_EQ(frame_indices(got, wanted), frame_indices(wanted, wanted));
}

}  // namespace film
