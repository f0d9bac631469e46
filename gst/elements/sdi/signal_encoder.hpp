// What iturasterenc and ituanalogenc share: choosing the system, checking that the input fits it,
// and making one buffer of that system's whole signal from each frame.
#pragma once

#include "elements/base/video_stream_element.hpp"
#include "elements/caps/signal_caps.hpp"
#include "elements/caps/system_caps.hpp"
#include "elements/settings/system_settings.hpp"

namespace itu {

class SignalEncoder : public VideoStreamElement {
 public:
  using VideoStreamElement::VideoStreamElement;

  static constexpr const char* kSystemBlurb = "The system to insist on; auto follows the caps";

 protected:
  // Any thread may call these two.
  virtual SystemSettings system_settings() = 0;
  // Returns the caps for that system, or for all systems if it is null.
  virtual Owned<GstCaps> output_caps(const System* system) = 0;

  // `out` are fixed caps from among output_caps(). Returns the size of an output frame in bytes.
  virtual std::size_t configure_signal(const System& system, SystemVariant variant,
                                       GstCaps* out) = 0;
  virtual void encode(GstBuffer* frame, const RowReader& picture, std::span<std::byte> out) = 0;

 private:
  Owned<GstCaps> transform_caps(GstPadDirection direction, GstCaps* caps) final;
  Owned<GstCaps> fallback_input_caps(GstCaps* /*downstream*/) final { return plain_row_caps(); }
  [[nodiscard]] bool forwards_input_buffers() const final { return false; }
  bool handle_query(GstPad* pad, GstQuery* query) final;
  void configure_video() final;
  void handle_frame(Owned<GstBuffer> frame) final;

  // Returns the systems that both the property and downstream allow.
  std::vector<const System*> allowed_systems(GstCaps* downstream);
  SystemMatch match_input(const StreamScan& scan);
  void choose_system(const StreamScan& scan);

  const System* system_ = nullptr;  // For a mixed stream this is null until the first buffer.
  std::optional<RowReader> reader_;
  std::size_t frame_bytes_ = 0;
};

}  // namespace itu
