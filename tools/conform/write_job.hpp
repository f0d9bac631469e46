// One pass over the input's video, which conforms it and writes the movie.
#pragma once

#include <deque>
#include <future>
#include <set>

#include "common/file_job.hpp"
#include "conform/codec_headroom.hpp"
#include "conform/lineup.hpp"
#include "elements/metas/captions.hpp"

namespace tool {

// All of these must outlive the job.
struct WriteSetup {
  const Request& request;
  const Plan& plan;
  const ProgrammeSound& sound;
  const std::optional<Lineup>& lineup;
  CodecHeadroom& headroom;
  fs::path movie;
  fs::path preview;  // No preview is written if this is empty.
  int pass = 1;
};

struct Written {
  bool is_damaged = false;
  std::string captions;  // This is the sidecar file, or empty.
  std::string video;     // This and the rest are for the user.
  std::vector<std::string> sounds;
  std::vector<std::string> changes;
};

class WriteJob final : public FileJob {
 public:
  WriteJob(const InputFile& input, const WriteSetup& setup, Console& output);

  // Throws itu::Error.
  Written write();

 private:
  void finish_frame(GstPad* pad, Owned<GstBuffer>& frame);
  void set_timecode(GstPad* pad, GstBuffer* frame);
  void send_late_captions(GstPad* pad, GstBuffer* frame);
  void declare_metas(GstBuffer* frame) const;
  void start_preview();

  [[nodiscard]] double done() const override;
  [[nodiscard]] long frames_done() const override;
  void handle_other_stream(const StreamInfo& stream, const StreamInfo& video) override;
  void on_message(const GstStructure* fields) override;
  [[nodiscard]] bool is_redundant(const GstMessage& message,
                                  const std::string& text) const override;
  [[nodiscard]] std::string how_to_set_property() const override;
  void on_caps(GstCaps* caps) override;

  WriteSetup setup_;
  itu::InputFileInfo input_;
  itu::FrameNumber lineup_frames_;
  std::deque<TrackFeeder> feeders_;
  std::atomic<bool> has_sound_ = false;
  std::atomic<bool> has_caption_track_ = false;
  std::optional<std::pair<itu::Size, itu::Rational>> geometry_;
  std::atomic<itu::FrameNumber> frames_written_ = 0;
  long frames_legalized_ = 0;
  std::optional<GstClockTime> first_time_;
  itu::CaptionCarrier late_captions_;
  std::set<std::string> conversions_;
  Written written_;
  Owned<GstSample> middle_frame_;
  std::future<void> preview_;
};

}  // namespace tool
