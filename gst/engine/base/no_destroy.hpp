// Static tables that are never destroyed.
#pragma once

#include <utility>

namespace itu {

// Use this to initialise a static reference. The value is never destroyed, because a program may
// exit while its pipeline still plays.
template <class Value>
const Value& no_destroy(Value value) {
  return *new Value(std::move(value));
}

}  // namespace itu
