// The base of the filters that hold pictures to limits. Their buffers pass through, and are copied
// only if they are both shared and changed.
#pragma once

#include <map>

#include "elements/base/passing_filter.hpp"
#include "elements/caps/picture_structures.hpp"
#include "elements/settings/enums.hpp"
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

class LevelFilter : public PassingFilter {
 public:
  using PassingFilter::PassingFilter;

 protected:
  // What there is for each structure that the caps allow.
  struct Bench {
    std::map<PictureStructure, LevelModel> gauges;
    PictureStructures structures;
    LimitSettings settings;
    LevelBounds limits;
    RowExecutor executor;
  };

  // Whatever refers to the old bench must be gone.
  const Bench& set_up(const VideoCaps& in, const LevelSettings& settings);
  [[nodiscard]] const Bench& bench() const { return bench_.value(); }
  void stop() override { bench_.reset(); }

  // Calls `change(picture)` on a buffer that nobody else sees.
  template <class Change>
  void touch_up(Owned<GstBuffer>& buffer, Change change) {
    make_writable(buffer);
    const MappedFrame frame{buffer.get(), input().info(), GST_MAP_READWRITE};
    change(frame.target());
    frame.fill_spare_chroma_row();
  }

 private:
  std::optional<Bench> bench_;
};

}  // namespace itu
