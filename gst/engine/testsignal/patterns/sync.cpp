// The picture of the lip-sync signal. From the top down it has the strip, the number of the mark, a
// panel that flashes at the mark, and a pointer that then passes the middle of a scale.
#include "engine/base/text.hpp"
#include "engine/testsignal/patterns.hpp"
#include "engine/testsignal/sync_signal.hpp"
#include "engine/testsignal/text_overlay.hpp"

namespace itu::builders {

void lip_sync(Scene& scene, const SignalOptions& /*options*/) {
  const Canvas& canvas = scene.canvas;
  const Rational rate = canvas.frame_rate > 0 ? canvas.frame_rate : 1;
  const FrameNumber period = sync::frames_between_marks(rate);
  const auto row_at = [&](int percent) { return canvas.row_at({percent, 400}) * 4; };
  // Everything lies in the middle 70% of the width, which a crop to 4:3 keeps.
  const auto column_at = [width = canvas.size.width](double fraction) {
    return width * (0.15 + 0.7 * fraction) - 0.5;
  };
  const auto mark_of = [=](FrameNumber frame) {
    return static_cast<int>(frame / period % sync::kMarks);
  };
  const CodeColour white = canvas.graphics_white();

  add_moving_label(scene,
                   [=](const RenderTime& time) { return formatted("{}", mark_of(time.frame) + 1); },
                   {canvas.size.width / 2, row_at(22), dot_size_for(canvas, {1, 12})});

  // The flash is as long as the pip, to the nearest frame.
  const auto flash_frames =
      std::max<FrameNumber>(static_cast<FrameNumber>((sync::kPipSeconds * rate).round()), 1);
  const auto flash = [=, dark = canvas.grey({1, 10})](CanvasRow& row, int, const RenderTime& time) {
    row.paint({column_at(0.25), column_at(0.75)},
              time.frame % period < flash_frames ? white : dark);
  };
  scene.layers.push_back({{row_at(31), row_at(53)}, flash, Layer::kAllRows, true});

  // The scale spans the time between two marks, in steps of 100 ms.
  const auto seconds = static_cast<double>(period / rate);
  const double thickness = std::max(canvas.size.width / 480.0, 1.0);
  for (int tenth = -4; tenth <= 4; ++tenth) {
    const double x = column_at(0.5 + tenth / (10 * seconds));
    scene.add_box({row_at(tenth == 0 ? 55 : 63), row_at(67)}, {x - thickness, x + thickness},
                  tenth == 0 ? white : canvas.grey({1, 2}));
    if (tenth % 2 != 0 || canvas.size.width < 320) continue;
    add_label(scene, tenth == 0 ? "0 ms" : formatted("{:+}", 100 * tenth),
              {static_cast<int>(x), row_at(70), dot_size_for(canvas, {1, 45})});
  }
  const auto pointer = [=, colour = canvas.rgb({Rational{3, 4}, Rational{3, 4}, 0})](
                           CanvasRow& row, int, const RenderTime& time) {
    const double since_mark =
        (static_cast<double>(time.frame % period) + time.field / 2.0) / static_cast<double>(period);
    const double x = column_at(since_mark < 0.5 ? since_mark + 0.5 : since_mark - 0.5);
    row.paint({x - 3 * thickness, x + 3 * thickness}, colour);
  };
  scene.layers.push_back({{row_at(57), row_at(62)}, pointer, Layer::kAllRows, true});

  // Both fields have the stamp of their frame, so that a scaler that mixes them does no harm.
  const auto strip = [=](CanvasRow& row, int, const RenderTime& time) {
    const std::uint32_t cells =
        sync::cells_of({mark_of(time.frame), Timeline{rate}.time_of(time.frame % period)});
    const auto is_white = [&](int cell) {
      return cell < sync::kCells && (cells >> (sync::kCells - 1 - cell) & 1) != 0;
    };
    for (int first = 0, end = 0; first < sync::kCells; first = end + 1) {
      for (end = first; is_white(end);) ++end;
      if (end > first)
        row.paint({column_at(1.0 * first / sync::kCells), column_at(1.0 * end / sync::kCells)},
                  white);
    }
  };
  scene.layers.push_back({{row_at(4), row_at(14)}, strip, Layer::kAllRows, true});
}

}  // namespace itu::builders
