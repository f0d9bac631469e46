// What AFD and bar data say of a picture, before and after it is framed anew.
#pragma once

#include "engine/framing/framing.hpp"

namespace itu {

// Numbered as in ST 2016-1.
enum class Afd {
  undefined = 0,
  top_16_9 = 2,
  top_14_9 = 3,
  wider_than_16_9 = 4,
  full = 8,
  centre_4_3 = 9,
  centre_16_9 = 10,
  centre_14_9 = 11,
  centre_4_3_protect_14_9 = 13,
  centre_16_9_protect_14_9 = 14,
  centre_16_9_protect_4_3 = 15,
};

// Rows or columns, from zero.
struct BarData {
  bool is_letterbox = true;
  int end_of_first = 0;
  int start_of_second = 0;
};

struct ActiveArea {
  std::optional<Afd> afd;
  std::optional<BarData> bars;

  [[nodiscard]] ActiveArea after(const Framing& framing) const;
};

}  // namespace itu
