// Turns exceptions into a GError, so that none leaves a function of the C interface.
#pragma once

#include <gst/gst.h>

#include <exception>

namespace itu {

// Returns the result of `work`. If that throws, this sets `error` and returns null or false.
template <class Work>
auto catch_error(GError** error, Work work) noexcept -> decltype(work()) {
  try {
    return work();
  } catch (const std::exception& failure) {
    g_set_error_literal(error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT, failure.what());
    return {};
  }
}

}  // namespace itu
