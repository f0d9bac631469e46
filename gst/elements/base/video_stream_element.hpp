// The base class of a StreamElement whose input is raw video. The subclass sees only whole frames.
// Alternate fields are woven on the way in, and split on the way out if downstream needs that.
#pragma once

#include <span>

#include "elements/base/stream_element.hpp"
#include "elements/buffers/frame.hpp"
#include "elements/caps/timing.hpp"
#include "engine/cadence/weave.hpp"
#include "engine/image/rows.hpp"
#include "engine/standard/systems.hpp"

namespace itu {

// Takes the field of that parity from `first`, and the other field and the metas from `second`.
// Both have the caps `in`. Unless they are one picture, the result comes from `pool` and has the
// caps `out`.
Owned<GstBuffer> weave_buffers(GstBuffer* first, Parity parity, GstBuffer* second,
                               const VideoCaps& in, const VideoCaps& out, AlignedBufferPool& pool);

class VideoStreamElement : public StreamElement {
 public:
  using StreamElement::StreamElement;
  static Owned<GstCaps> template_caps(GstPadDirection /*pad*/) { return plain_row_caps(); }

 protected:
  Owned<GstCaps> transform_caps(GstPadDirection direction, GstCaps* caps) override;
  // Changes one structure of downstream's caps into the input that would suit it best.
  virtual void adjust_input_caps(GstStructure* /*fields*/) {}
  // Returns true if the subclass can read whole frames of tiled and palette formats.
  [[nodiscard]] virtual bool reads_any_format() const { return false; }
  // Prepares for input(). The subclass must set the output caps now, or before its first output.
  virtual void configure_video() = 0;
  virtual void handle_frame(Owned<GstBuffer> frame) = 0;
  virtual void drain_frames() {}
  virtual void flush_frames() {}

  // These describe whole frames, even if the pads carry alternate fields.
  [[nodiscard]] const VideoCaps& input() const { return in_.value(); }
  [[nodiscard]] const VideoCaps& output() const { return out_.value(); }
  [[nodiscard]] Timing input_timing() const { return Timing::of(input()); }
  [[nodiscard]] const Timing& output_timing() const { return out_timing_; }
  [[nodiscard]] FrameLayout frame_layout() const {
    return {input().layout(), input().frame_size()};
  }
  [[nodiscard]] MappedFrame map_input(GstBuffer* frame) const {
    return {frame, input().info(), GST_MAP_READ};
  }
  // Returns the order in the caps, or else in the buffer's flags, or else default_field_order().
  [[nodiscard]] FieldOrder field_order_of(GstBuffer* frame) const;

  [[nodiscard]] virtual FieldOrder default_field_order() const {
    return usual_field_order(input().frame_size());
  }
  // The first throws Error for interlaced caps. The second is for the frames of a mixed stream.
  void require_progressive_or_psf() const;
  void warn_if_interlaced(GstBuffer* frame);

  [[nodiscard]] std::optional<std::size_t> first_accepted(std::span<const Timing> options,
                                                          GstCaps* caps = nullptr) const;
  // Sets the output to the first option that downstream takes, and returns its index. The other
  // fields come from `caps`, or from the input. If none fits, it throws Error with `advice`.
  std::size_t negotiate_output(std::span<const Timing> options, std::string_view advice,
                               GstCaps* caps = nullptr);

  // Returns an unwritten frame in the output's layout, with the times and metas of `original`.
  Owned<GstBuffer> new_output_frame(GstBuffer* original);
  Owned<GstBuffer> weave(GstBuffer* first, Parity parity, GstBuffer* second) {
    return weave_buffers(first, parity, second, input(), output(), output_pool_);
  }
  // Pushes the frame with the flags of the output's scan, or as two fields.
  void push_frame(Owned<GstBuffer> frame);
  // Does the same, but leaves the buffer untouched if the output has the scan of the input.
  void forward_frame(Owned<GstBuffer> frame);

  // Reports the latency of an element that holds this many input frames.
  void set_latency_in_frames(int frames);
  // Does the same for a time in nanoseconds.
  void set_latency_in_time(const Rational& time, int held_frames);

  void drain() final;
  void stop() override;

 private:
  Owned<GstCaps> fallback_input_caps(GstCaps* downstream) override {
    return with_any_timing(downstream);
  }
  void configure(GstCaps* caps) final;
  void handle_buffer(Owned<GstBuffer> buffer) final;
  void flush() final;

  [[nodiscard]] Owned<GstCaps> caps_for(const Timing& timing, GstCaps* caps) const;
  void handle_field(Owned<GstBuffer> field);
  Owned<GstBuffer> with_first_field_doubled(GstBuffer* frame);
  void handle_unpaired_field(GstBuffer* field);
  Owned<GstBuffer> frame_from_fields(GstBuffer* first, GstBuffer* second);
  void copy_if_layout_is_unusable(Owned<GstBuffer>& frame);
  void push_field(GstBuffer* frame, Parity parity, bool is_first);

  std::optional<VideoCaps> sink_caps_;
  std::optional<VideoCaps> in_;
  std::optional<VideoCaps> out_;
  std::optional<VideoCaps> out_fields_;  // This is set if downstream takes alternate fields.
  Timing out_timing_;
  Owned<GstBuffer> first_field_;
  AlignedBufferPool input_pool_;
  AlignedBufferPool output_pool_;
};

}  // namespace itu
