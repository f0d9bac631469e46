#pragma once

#include "support/film.hpp"
#include "support/test.hpp"

namespace film {

inline void expect_same(const Pictures& got, const Pictures& wanted) {
  EXPECT_EQ(places(got, wanted), places(wanted, wanted));
}

}  // namespace film
