#include "elements/framesync/output_frames.hpp"

#include <utility>

#include "elements/caps/system_caps.hpp"
#include "elements/metas/metas.hpp"
#include "elements/metas/segmented.hpp"
#include "engine/testsignal/patterns.hpp"
#include "engine/testsignal/renderer.hpp"

namespace itu {

void OutputFrames::configure(const VideoCaps& out) {
  if (out_ && gst_caps_is_equal(out_->caps(), out.caps())) return;
  deinterlacer_.reset();
  out_.emplace(out.caps());
  last_.reset();
  black_.reset();
  bars_.reset();
  if (!next_label_ || next_label_->rate == out.frame_rate()) return;
  const TimecodeCounter counter{out.frame_rate(),
                                next_label_->label.drop_frame || next_label_->rate.den() == 1};
  next_label_ = {counter.label_of(matching_count(*next_label_, 0, counter)), out.frame_rate()};
}

Owned<GstBuffer> OutputFrames::show(Owned<GstBuffer> frame) {
  const VideoCaps& out = out_.value();
  if (!next_label_) {
    if (const std::optional<Timecode> label = timecode_of(frame.get()))
      next_label_ = {*label, out.frame_rate()};
  }
  // Captions stay as they are until the first slip. From then on they go through the queue.
  if (captions_.has_seen_any()) captions_.read_from(frame.get());
  is_last_steady_ = scan_of(out).scan != Scan::interlaced;
  last_ = std::move(frame);
  return finish(Owned<GstBuffer>{gst_buffer_copy(last_.get())});
}

Owned<GstBuffer> OutputFrames::repeat() {
  if (!last_) return nullptr;
  // To repeat both fields would make the motion go back and forth, so the later one is held.
  if (!std::exchange(is_last_steady_, true)) {
    const VideoCaps& out = out_.value();
    if (!deinterlacer_) deinterlacer_.emplace(out, out, ThreadSettings{});
    Owned<GstBuffer> steady = pool_.take(out.info().size);
    copy_buffer_metadata(last_.get(), steady.get());
    deinterlacer_->interpolate_field(
        last_.get(), opposite(first_parity(scan_of(out).order.value())), steady.get());
    MappedFrame{steady.get(), out.info(), GST_MAP_READWRITE}.fill_spare_chroma_row();
    last_ = std::move(steady);
  }
  return again(last_.get());
}

Owned<GstBuffer> OutputFrames::fill(LossPicture picture) {
  const bool is_hdr = is_high_dynamic_range(out_.value().tags().colorimetry.transfer);
  Owned<GstBuffer>& still = picture == LossPicture::bars ? bars_ : black_;
  if (!still) still = drawn(picture != LossPicture::bars ? "black" : is_hdr ? "bt2111" : "rp219");
  // The last picture must not come back, if the input returns with a pause.
  last_.reset();
  return again(still.get());
}

Owned<GstBuffer> OutputFrames::drawn(std::string_view pattern) const {
  const VideoCaps& out = out_.value();
  const StreamScan scan = scan_of(out);
  SignalOptions options;
  options.pattern = static_cast<PatternId>(std::ranges::find(patterns(), pattern, &Pattern::nick) -
                                           patterns().begin());
  Renderer renderer{make_scene(
      {out.resolved_colour().encoding, out.frame_size(), out.frame_rate(), out.pixel_aspect(),
       scan.scan.value(), scan.order.value_or(FieldOrder::top_first)},
      options)};
  Owned<GstBuffer> buffer = new_zeroed_buffer(out.info());
  set_scan_flags(buffer.get(), scan.order);
  if (scan.scan == Scan::segmented) mark_segmented(buffer.get());
  const MappedFrame frame{buffer.get(), out.info(), GST_MAP_WRITE};
  renderer.draw(frame.target(), {}, {0, out.info().height});
  frame.fill_spare_chroma_row();
  return buffer;
}

Owned<GstBuffer> OutputFrames::again(GstBuffer* picture) {
  Owned<GstBuffer> frame{gst_buffer_copy(picture)};
  // An empty packet starts the queue of its type, which then pads the frames that have no captions.
  for (const CaptionPacket& packet : captions_of(picture)) captions_.add({packet.type, {}});
  remove_metas(frame.get(), GST_VIDEO_CAPTION_META_API_TYPE);
  return finish(std::move(frame));
}

void OutputFrames::keep_captions(const std::vector<CaptionPacket>& captions) {
  for (const CaptionPacket& packet : captions) captions_.add(packet);
}

Owned<GstBuffer> OutputFrames::finish(Owned<GstBuffer> frame) {
  const VideoCaps& out = out_.value();
  frame->pts = frame->dts = GST_CLOCK_TIME_NONE;
  GST_BUFFER_FLAG_UNSET(frame.get(), GST_BUFFER_FLAG_DISCONT);
  if (captions_.has_seen_any())
    captions_.write_to(frame.get(), out.frame_rate(), CaptionAmount::share);
  remove_metas(frame.get(), GST_VIDEO_TIME_CODE_META_API_TYPE);
  if (next_label_) add_timecode(frame.get(), next_label_->label, out.info());
  skip(1);
  return frame;
}

void OutputFrames::skip(FrameNumber ticks) {
  if (!next_label_) return;
  const TimecodeCounter counter{next_label_->rate, next_label_->label.drop_frame};
  next_label_->label = counter.label_of(next_label_->count().value_or(0) + ticks);
}

}  // namespace itu
