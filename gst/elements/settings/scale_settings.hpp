// The properties of a change of size, which ituscale and the C library's converter share.
#pragma once

#include "elements/base/properties.hpp"
#include "elements/caps/video_caps.hpp"
#include "elements/settings/enums.hpp"
#include "engine/framing/framing.hpp"
#include "engine/scale/scaler.hpp"

namespace itu {

inline Scaling scaling_of(const Framing& framing, ScaleMethod method) {
  return {framing.source.size, framing.kept, framing.target.size, framing.placed, method};
}

// A pixel aspect of zero is unknown, and counts as square.
inline FrameGeometry geometry_of(const VideoCaps& caps) {
  return {caps.frame_size(), caps.pixel_aspect() > 0 ? caps.pixel_aspect() : 1};
}

struct ScaleSettings {
  ScaleMethod method = ScaleMethod::lanczos;
  bool add_borders = true;

  // Returns where the part `kept` of the input goes in the output.
  [[nodiscard]] Framing framing(const VideoCaps& in, const Rect& kept, const VideoCaps& out) const {
    if (!add_borders) return {geometry_of(in), geometry_of(out), kept, {0, 0, out.frame_size()}};
    const Subsampling chroma = out.layout().chroma_subsampling();
    const int fields = GST_VIDEO_INFO_IS_INTERLACED(&out.info()) ? 2 : 1;
    return Framing::with_borders(geometry_of(in), kept, geometry_of(out),
                                 {chroma.horizontal, chroma.vertical * fields});
  }

  template <class Values>
  static void add_to(PropertyTable<Values>& table) {
    // clang-format off
    table
      .add_enum({"method", "Method", "The filter for a change of size"}, scale_method_type(), &Values::method)
      .add_bool({"add-borders", "Add borders", "Adds black borders if that is needed to keep the display aspect ratio"},
                &Values::add_borders);
    // clang-format on
  }
};

}  // namespace itu
