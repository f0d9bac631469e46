// The frame rates between which a programme may be played faster or slower, with the same pictures.
#pragma once

#include <vector>

#include "engine/standard/systems.hpp"

namespace itu {

// Returns `rate`, and then the rates to which it can be retimed (BT.709 Part 2, Annex 1).
inline std::vector<Rational> retiming_rates(const Rational& rate) {
  std::vector<Rational> rates{rate};
  for (const std::vector<int>& family : {std::vector{24, 25}, {30}, {48, 50}, {60}}) {
    std::vector<Rational> members{over_1001(family[0])};
    members.insert(members.end(), family.begin(), family.end());
    if (std::erase(members, rate) > 0) rates.insert(rates.end(), members.begin(), members.end());
  }
  return rates;
}

}  // namespace itu
