// The headroom that each frame needs to come back legal from a lossy codec. measure() finds it in a
// file that has been written, and apply() gives it to the frames when that file is written again.
#pragma once

#include <map>

#include "common/console.hpp"
#include "common/files.hpp"
#include "elements/caps/picture_structures.hpp"
#include "engine/levels/headroom.hpp"
#include "engine/levels/limits.hpp"

namespace tool {

// A tool of engine/levels, set up for EBU R 103 and for the video that passes a pad.
template <class Tool>
class LevelTool {
 public:
  Tool& for_frame(GstPad* pad, GstBuffer* frame) {
    const itu::Owned<GstCaps> caps{gst_pad_get_current_caps(pad)};
    if (!video_ || video_->caps() != caps.get()) {
      tool_.reset();
      video_.emplace(caps.get());
      threads_.configure(0, video_->frame_size().height);
    }
    const itu::PictureStructure structure = itu::PictureStructures{*video_, *video_}.of(frame);
    if (!tool_ || structure != structure_) {
      tool_.reset();
      structure_ = structure;
      model_.emplace(video_->resolved_colour().encoding, video_->frame_size(), structure);
      tool_.emplace(*model_, itu::LimitSettings{}.bounds(model_->depth()), threads_);
    }
    return *tool_;
  }
  [[nodiscard]] const GstVideoInfo& info() const { return video_.value().info(); }

 private:
  std::optional<itu::VideoCaps> video_;
  itu::PictureStructure structure_{};
  itu::ThreadPool threads_;
  std::optional<itu::LevelModel> model_;
  std::optional<Tool> tool_;
};

class CodecHeadroom {
 public:
  // Decodes the movie, and returns how many of its frames fail EBU R 103. If any do, the headroom
  // rises where it was too little. Throws itu::Error.
  long measure(const fs::path& movie, const itu::file::Profile& profile, Console& console);
  // The frame must be legal already. `number` counts the movie's frames from zero.
  void apply(itu::FrameNumber number, GstPad* pad, itu::Owned<GstBuffer>& frame);

  // Returns a sentence for the user, which is empty if no frame has needed headroom.
  [[nodiscard]] std::string description() const;

 private:
  using Maps = std::map<itu::FrameNumber, itu::HeadroomMap>;

  void add(const Maps& overshoots);

  Maps maps_;
  LevelTool<itu::HeadroomLegalizer> legalizer_;
};

}  // namespace tool
