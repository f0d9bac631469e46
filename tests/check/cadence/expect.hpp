#pragma once

#include "support/film.hpp"
#include "support/test.hpp"

namespace film {

inline void expect_same(const Pictures& got, const Pictures& wanted) {
  EXPECT_EQ(frame_indices(got, wanted), frame_indices(wanted, wanted));
}

}  // namespace film
