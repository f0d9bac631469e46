// The `system` and `aspect` properties, which several elements share.
#pragma once

#include "elements/base/properties.hpp"
#include "elements/settings/enums.hpp"

namespace itu {

struct SystemSettings {
  SystemChoice system = SystemChoice::automatic;
  Aspect aspect = Aspect::wide;

  template <class Values>
  static void add_to(PropertyTable<Values>& table, const char* system_blurb) {
    table.add_enum({"system", "System", system_blurb}, system_type(), &Values::system)
        .add_enum({"aspect", "Aspect", "The picture's shape in standard definition"}, aspect_type(),
                  &Values::aspect);
  }
};

}  // namespace itu
