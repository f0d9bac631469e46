// The base of an element that makes a system's whole signal from its pictures.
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
  // These two are called from any thread.
  virtual SystemSettings wanted_system() = 0;
  // For that system, or for any.
  virtual Owned<GstCaps> output_caps(const System* system) = 0;

  // `out` is fixed, and from among output_caps(). Gives the size of a frame.
  virtual std::size_t start_signal(const System& system, Aspect aspect, GstCaps* out) = 0;
  virtual void encode(GstBuffer* frame, const RowReader& picture, std::span<std::byte> out) = 0;

 private:
  Owned<GstCaps> other_side(GstPadDirection direction, GstCaps* caps) final;
  Owned<GstCaps> tolerated(GstCaps* /*downstream*/) final { return plain_row_caps(); }
  [[nodiscard]] bool passes_buffers_on() const final { return false; }
  bool answer(GstPad* pad, GstQuery* query) final;
  void set_up() final;
  void take_frame(Owned<GstBuffer> frame) final;

  // Those that the property and downstream allow.
  std::vector<const System*> allowed_systems(GstCaps* downstream);
  SystemMatch match_for(const StreamScan& scan);
  void choose(const StreamScan& scan);

  const System* system_ = nullptr;  // null until a mixed stream has shown its flags
  std::optional<RowReader> reader_;
  std::size_t frame_bytes_ = 0;
};

}  // namespace itu
