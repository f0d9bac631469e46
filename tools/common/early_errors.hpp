// decodebin drops the errors of an element that it is still plugging in. A demuxer whose thread
// fails within that moment would leave the pipeline waiting for ever.
#pragma once

#include <gst/gst.h>

#include <chrono>
#include <mutex>

#include "elements/base/owned.hpp"

namespace tool {

// Holds back other threads' reads of the file until the demuxer is plugged in.
class EarlyErrors {
 public:
  // Before the pipeline starts. This object must outlast its run.
  void keep(GstPad* file, GstElement* decodebin) {
    const itu::Owned<GstElement> finder{gst_bin_get_by_name(GST_BIN(decodebin), "typefind")};
    g_signal_connect_swapped(finder.get(), "have-type", G_CALLBACK(hold), this);
    g_signal_connect_data(finder.get(), "have-type", G_CALLBACK(release), this, nullptr,
                          static_cast<GConnectFlags>(G_CONNECT_AFTER | G_CONNECT_SWAPPED));
    gst_pad_add_probe(
        file, static_cast<GstPadProbeType>(GST_PAD_PROBE_TYPE_PULL | GST_PAD_PROBE_TYPE_BUFFER),
        wait, this, nullptr);
  }

 private:
  static void hold(EarlyErrors* self) { self->plugging_.lock(); }
  static void release(EarlyErrors* self) { self->plugging_.unlock(); }

  // Not for ever, in case the plugging waits for this thread.
  static GstPadProbeReturn wait(GstPad* /*pad*/, GstPadProbeInfo* /*info*/, gpointer self) {
    const std::unique_lock lock{static_cast<EarlyErrors*>(self)->plugging_,
                                std::chrono::seconds{5}};
    return GST_PAD_PROBE_OK;
  }

  std::recursive_timed_mutex plugging_;
};

}  // namespace tool
