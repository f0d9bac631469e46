// Where exceptions stop, in the C interface.
#pragma once

#include <gst/gst.h>

#include <exception>

namespace itu {

// Gives what `work` does. If that throws, it sets `error` and gives null or false.
template <class Work>
auto or_error(GError** error, Work work) noexcept -> decltype(work()) {
  try {
    return work();
  } catch (const std::exception& failure) {
    g_set_error_literal(error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT, failure.what());
    return {};
  }
}

}  // namespace itu
