// Tables that are made once.
#pragma once

#include <utility>

namespace itu {

// For a static reference. It is never destroyed, as a program may exit while its pipeline plays.
template <class Value>
const Value& no_destroy(Value value) {
  return *new Value(std::move(value));
}

}  // namespace itu
