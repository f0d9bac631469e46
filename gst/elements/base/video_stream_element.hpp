// The base of a relay whose input is video. It sees whole frames: alternate fields are woven on
// the way in, and split again on the way out if downstream asks.
#pragma once

#include <span>

#include "elements/base/stream_element.hpp"
#include "elements/buffers/frame.hpp"
#include "elements/caps/timing.hpp"
#include "engine/cadence/weave.hpp"
#include "engine/image/rows.hpp"
#include "engine/standard/systems.hpp"

namespace itu {

class VideoStreamElement : public StreamElement {
 public:
  using StreamElement::StreamElement;
  static Owned<GstCaps> template_caps() { return plain_row_caps(); }

 protected:
  Owned<GstCaps> other_side(GstPadDirection direction, GstCaps* caps) override;
  // Turns one of downstream's structures into the input that would suit it best.
  virtual void prefer(GstStructure* /*fields*/) {}
  // Plans for input(), and calls offer() now or before the first output.
  virtual void set_up() = 0;
  virtual void take_frame(Owned<GstBuffer> frame) = 0;
  virtual void drain_frames() {}
  virtual void forget_frames() {}

  // Never alternate.
  [[nodiscard]] const VideoCaps& input() const { return in_.value(); }
  [[nodiscard]] const VideoCaps& output() const { return out_.value(); }
  [[nodiscard]] Timing input_timing() const { return Timing::of(input()); }
  [[nodiscard]] const Timing& output_timing() const { return out_timing_; }
  [[nodiscard]] FrameLayout form() const { return {input().layout(), input().frame_size()}; }
  // The caps' order, or else the buffer's, or else the unstated one.
  [[nodiscard]] FieldOrder order_of(GstBuffer* frame) const;

  [[nodiscard]] virtual FieldOrder unstated_order() const {
    return usual_field_order(input().frame_size());
  }
  // Both are for elements whose input must be progressive or PsF.
  void require_whole_frames() const;
  void warn_of_interlace(GstBuffer* frame);

  [[nodiscard]] std::optional<std::size_t> first_accepted(std::span<const Timing> options,
                                                          GstCaps* caps = nullptr) const;
  // Outputs the first that downstream takes, and gives its place. `cure` ends the refusal if there
  // is none. The other fields are those of `caps`, or of the input.
  std::size_t offer(std::span<const Timing> options, std::string_view cure,
                    GstCaps* caps = nullptr);

  // A picture in the output's layout that stands for `original`.
  Owned<GstBuffer> new_picture(GstBuffer* original);
  // The field of that parity from `first`, and the other field and the metas from `second`.
  Owned<GstBuffer> weave(GstBuffer* first, Parity parity, GstBuffer* second);
  // Gives it the flags of the output's scan.
  void send(Owned<GstBuffer> frame);
  // Leaves it untouched if the scan stays as it is.
  void pass(Owned<GstBuffer> frame);

  // Reports the latency of keeping that many frames.
  void hold(int frames);

  void drain() final;
  void stop() override;

 private:
  Owned<GstCaps> tolerated(GstCaps* downstream) override { return with_any_timing(downstream); }
  void configure(GstCaps* caps) final;
  void take(Owned<GstBuffer> buffer) final;
  void forget() final;

  [[nodiscard]] Owned<GstCaps> caps_for(const Timing& timing, GstCaps* caps) const;
  void take_field(Owned<GstBuffer> field);
  void take_lone_field(GstBuffer* field);
  Owned<GstBuffer> join(GstBuffer* first, GstBuffer* second);
  void fit_layout(Owned<GstBuffer>& frame);
  void send_field(GstBuffer* frame, Parity parity, bool is_first);

  std::optional<VideoCaps> given_;
  std::optional<VideoCaps> in_;
  std::optional<VideoCaps> out_;  // as frames
  std::optional<VideoCaps> out_fields_;
  Timing out_timing_;
  Owned<GstBuffer> first_field_;
  AlignedBufferPool joined_;
  AlignedBufferPool frames_;
};

}  // namespace itu
