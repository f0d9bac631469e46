// What itumeter and itulegalize share: the properties for limits, and what is derived from them.
#pragma once

#include <map>

#include "elements/base/filter.hpp"
#include "elements/caps/picture_structures.hpp"
#include "elements/settings/enums.hpp"
#include "elements/settings/thread_settings.hpp"
#include "engine/levels/level_model.hpp"
#include "engine/levels/limits.hpp"

namespace itu {

struct LevelSettings : LimitSettings, ThreadSettings {
  bool highlight = false;

  template <class Values>
  static void add_to(PropertyTable<Values>& table) {
    constexpr Bounds<gdouble> kPercent{-100, 200};
    // clang-format off
    table
      .add_enum({"limits", "Limits", "The limits of Y', R', G' and B'"}, limits_type(), &Values::limits)
      .add_double({"rgb-min", "Least R'G'B'", "For limits=custom, in percent"}, kPercent, &Values::rgb_min)
      .add_double({"rgb-max", "Greatest R'G'B'", "For limits=custom, in percent"}, kPercent, &Values::rgb_max)
      .add_double({"luma-min", "Least luma", "For limits=custom, in percent"}, kPercent, &Values::luma_min)
      .add_double({"luma-max", "Greatest luma", "For limits=custom, in percent"}, kPercent, &Values::luma_max)
      .add_bool({"highlight", "Highlight", "Paints the offending pixels magenta"}, &Values::highlight);
    // clang-format on
    ThreadSettings::add_to(table);
  }
};

struct LevelSetup {
  // This replaces the models, so whatever refers to them must be destroyed first.
  void configure(Element& element, const VideoCaps& in, const LevelSettings& settings);
  void stop();

  PictureStructures structures;  // These are the ones that the caps allow. Each has a model.
  std::map<PictureStructure, LevelModel> models;
  std::optional<LimitSettings> limits;  // These are the last valid limits that were set.
  LevelBounds bounds;
  ThreadPool threads;
};

// Calls `edit(planes)` on the buffer's picture. The buffer is copied first only if it is shared.
template <class Edit>
void edit_picture(Owned<GstBuffer>& buffer, const VideoCaps& caps, Edit edit) {
  make_writable(buffer);
  const MappedFrame frame{buffer.get(), caps.info(), GST_MAP_READWRITE};
  edit(frame.target());
  frame.fill_spare_chroma_row();
}

}  // namespace itu
