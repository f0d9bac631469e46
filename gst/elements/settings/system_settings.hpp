// The `system`, `aspect` and `dynamic-range` properties, which several elements share.
#pragma once

#include "elements/base/properties.hpp"
#include "elements/settings/enums.hpp"

namespace itu {

struct SystemSettings : SystemVariant {
  SystemChoice system = SystemChoice::automatic;

  [[nodiscard]] SystemVariant variant() const { return *this; }

  template <class Values>
  static void add_to(PropertyTable<Values>& table, const char* system_blurb) {
    table.add_enum({"system", "System", system_blurb}, system_type(), &Values::system)
        .add_enum({"aspect", "Aspect", "The picture's shape in standard definition"}, aspect_type(),
                  &Values::aspect)
        .add_enum({"dynamic-range", "Dynamic range", "SDR, or for 1080 lines and more HLG or PQ"},
                  dynamic_range_type(), &Values::dynamic_range);
  }
};

}  // namespace itu
