// The `n-threads` property, which several elements share.
#pragma once

#include "elements/base/properties.hpp"
#include "engine/base/thread_pool.hpp"

namespace itu {

// An element with threads derives its settings from this.
struct ThreadSettings {
  unsigned n_threads = 1;

  template <class Values>
  static void add_to(PropertyTable<Values>& table) {
    table.add_uint({"n-threads", "Threads",
                    "How many threads work on a picture, up to 64; 0 for one on each core"},
                   {0, G_MAXINT}, &Values::n_threads);
  }
};

}  // namespace itu
