// A file's sound, carried into a QuickTime file.
#pragma once

#include <memory>
#include <optional>

#include "common/pipeline.hpp"

namespace tool {

class SoundTrack {
 public:
  // Links a decoded stream to the muxer as PCM. Null if it is not sound, or cannot be kept.
  static std::unique_ptr<SoundTrack> keep(GstPad* stream, GstElement* muxer);

  // What it is, and what had to be mended. For the end of the run.
  [[nodiscard]] std::string describe() const;

 private:
  struct Form {
    int channels = 0;
    int rate = 0;

    static std::optional<Form> of(GstCaps* caps);
    [[nodiscard]] std::string text() const;
    bool operator==(const Form&) const = default;
  };

  static GstPadProbeReturn on_input(GstPad* pad, GstPadProbeInfo* info, gpointer data);

  Form form_;
  std::optional<Form> later_form_;
  Owned<GstElement> filler_;
};

}  // namespace tool
