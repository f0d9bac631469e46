#include "elements/base/video_stream_element.hpp"

#include <utility>

#include "elements/metas/captions.hpp"
#include "elements/metas/metas.hpp"
#include "elements/metas/segmented.hpp"
#include "elements/metas/timecode.hpp"

namespace itu {
namespace {

Timing as_frames(Timing timing) {
  if (timing.is_alternate()) timing.mode = GST_VIDEO_INTERLACE_MODE_INTERLEAVED;
  return timing;
}

Timing as_alternate_fields(Timing timing) {
  if (timing.order) timing.mode = GST_VIDEO_INTERLACE_MODE_ALTERNATE;
  return timing;
}

// A stream without a frame rate is taken to have 25 frames a second.
Rational frame_period(const VideoCaps& caps) {
  return kSecond / (caps.frame_rate() > 0 ? caps.frame_rate() : 25);
}

bool shares_picture(GstBuffer* a, GstBuffer* b) {
  return a == b || (gst_buffer_n_memory(a) == 1 && gst_buffer_n_memory(b) == 1 &&
                    gst_buffer_peek_memory(a, 0) == gst_buffer_peek_memory(b, 0) &&
                    !gst_buffer_get_video_meta(a) && !gst_buffer_get_video_meta(b));
}

// Returns a field that shares the frame's memory, by doubling the strides.
Owned<GstBuffer> field_by_reference(GstBuffer* frame, const GstVideoInfo& info, Parity parity) {
  const GstVideoMeta* layout = gst_buffer_get_video_meta(frame);
  std::array<gsize, GST_VIDEO_MAX_PLANES> offsets{};
  std::array<gint, GST_VIDEO_MAX_PLANES> strides{};
  for (guint plane = 0; plane < info.finfo->n_planes; ++plane) {
    const gint stride = layout != nullptr ? layout->stride[plane] : info.stride[plane];
    offsets.at(plane) = (layout != nullptr ? layout->offset[plane] : info.offset[plane]) +
                        (parity == Parity::bottom ? stride : 0);
    strides.at(plane) = 2 * stride;
  }
  Owned<GstBuffer> field{gst_buffer_new()};
  gst_buffer_copy_into(field.get(), frame, GST_BUFFER_COPY_MEMORY, 0, -1);
  gst_buffer_add_video_meta_full(field.get(), GST_VIDEO_FRAME_FLAG_NONE, info.finfo->format,
                                 info.width, info.height, info.finfo->n_planes, offsets.data(),
                                 strides.data());
  return field;
}

}  // namespace

void VideoStreamElement::stop() {
  in_.reset();
  input_pool_.clear();
  output_pool_.clear();
}

Owned<GstCaps> VideoStreamElement::transform_caps(GstPadDirection direction, GstCaps* caps) {
  if (direction == GST_PAD_SINK) return with_any_timing(caps);
  const Owned<GstCaps> wanted = without_fields(caps, {kSegmentedField});
  GstCaps* result = gst_caps_new_empty();
  for (guint i = 0; i < gst_caps_get_size(wanted.get()); ++i) {
    GstStructure* fields = gst_structure_copy(gst_caps_get_structure(wanted.get(), i));
    if (g_strcmp0(gst_structure_get_string(fields, "interlace-mode"), "alternate") == 0) {
      gst_structure_set(fields, "interlace-mode", G_TYPE_STRING, "interleaved", nullptr);
    }
    adjust_input_caps(fields);
    result = gst_caps_merge_structure(result, fields);
  }
  return Owned<GstCaps>{result};
}

void VideoStreamElement::configure(GstCaps* caps) {
  if (caps == nullptr)
    throw Error{"Buffers came without caps. Put a capsfilter or a parser first."};
  VideoCaps sink_caps{caps};
  if (!sink_caps.is_in_system_memory() ||
      !(has_plain_rows(sink_caps.layout().info()) ||
        (reads_any_format() && !Timing::of(sink_caps).is_alternate()))) {
    throw Error{
        "This element needs rows of pixels in system memory, with no tiles or palette. "
        "Download the video, or put ituconvert before it."};
  }
  Timing timing = Timing::of(sink_caps);
  if (timing.is_alternate()) {
    timing = as_frames(timing);
    timing.order = timing.order.value_or(FieldOrder::top_first);
    in_.emplace(timing.applied_to(caps).get());
  } else {
    in_.emplace(caps);
  }
  sink_caps_ = std::move(sink_caps);
  set_latency_in_frames(0);
  configure_video();
}

FieldOrder VideoStreamElement::field_order_of(GstBuffer* frame) const {
  if (const std::optional<FieldOrder> stated = input_timing().order) return *stated;
  if (GST_BUFFER_FLAG_IS_SET(frame, GST_VIDEO_BUFFER_FLAG_TFF)) return FieldOrder::top_first;
  return (GST_BUFFER_FLAGS(frame) & kScanFlags) != 0 ? FieldOrder::bottom_first
                                                     : default_field_order();
}

void VideoStreamElement::require_progressive_or_psf() const {
  if (input_timing().mode != GST_VIDEO_INTERLACE_MODE_INTERLEAVED || input().is_segmented()) return;
  throw Error{
      "The video is interlaced, and this element needs whole frames. If they are, put "
      "itupsfdec mode=force before it. Otherwise use ituconform."};
}

void VideoStreamElement::warn_if_interlaced(GstBuffer* frame) {
  if (input_timing().mode == GST_VIDEO_INTERLACE_MODE_MIXED && !input().is_segmented() &&
      GST_BUFFER_FLAG_IS_SET(frame, GST_VIDEO_BUFFER_FLAG_INTERLACED)) {
    warn(
        "Some frames are flagged as interlaced, but are taken whole. If they comb, use "
        "ituconform.");
  }
}

Owned<GstCaps> VideoStreamElement::caps_for(const Timing& timing, GstCaps* caps) const {
  if (caps == nullptr && timing == input_timing())
    return Owned<GstCaps>{gst_caps_ref(input().caps())};
  return timing.applied_to(caps != nullptr ? caps : input().caps());
}

std::optional<std::size_t> VideoStreamElement::first_accepted(std::span<const Timing> options,
                                                              GstCaps* caps) const {
  const Owned<GstCaps> wanted = downstream_caps();
  for (std::size_t i = 0; i < options.size(); ++i) {
    for (const Timing& timing : {options[i], as_alternate_fields(options[i])}) {
      if (gst_caps_can_intersect(caps_for(timing, caps).get(), wanted.get())) return i;
    }
  }
  return std::nullopt;
}

std::size_t VideoStreamElement::negotiate_output(std::span<const Timing> options,
                                                 std::string_view advice, GstCaps* caps) {
  const Owned<GstCaps> wanted = downstream_caps();
  const std::optional<std::size_t> chosen = first_accepted(options, caps);
  if (!chosen) {
    throw Error{"Downstream takes nothing that can be made from this video{}. {}",
                describe_caps_conflict(caps_for(options[0], caps).get(), wanted.get()), advice};
  }
  out_timing_ = options[*chosen];
  out_.emplace(caps_for(out_timing_, caps).get());
  out_fields_.reset();
  if (!gst_caps_can_intersect(output().caps(), wanted.get())) {
    out_fields_.emplace(caps_for(as_alternate_fields(out_timing_), caps).get());
  }
  set_output_caps((out_fields_ ? *out_fields_ : output()).caps());
  return *chosen;
}

void VideoStreamElement::handle_buffer(Owned<GstBuffer> buffer) {
  check_buffer(buffer.get(), sink_caps_.value().info());
  if (Timing::of(sink_caps_.value()).is_alternate()) return handle_field(std::move(buffer));
  if (GST_BUFFER_FLAG_IS_SET(buffer.get(), GST_VIDEO_BUFFER_FLAG_ONEFIELD) &&
      !input_timing().is_progressive())
    buffer = with_first_field_doubled(buffer.get());
  handle_frame(std::move(buffer));
}

// In a whole frame, the ONEFIELD flag says that only the first field is valid.
Owned<GstBuffer> VideoStreamElement::with_first_field_doubled(GstBuffer* frame) {
  inform("Some frames have only one valid field, and its rows are doubled.");
  Owned<GstBuffer> doubled = input_pool_.take(input().info().size);
  copy_buffer_metadata(frame, doubled.get());
  GST_BUFFER_FLAG_UNSET(doubled.get(), GST_VIDEO_BUFFER_FLAG_ONEFIELD);
  const int valid_row = first_parity(field_order_of(frame)) == Parity::top ? 0 : 1;
  const FrameLayout layout = frame_layout();
  const MappedFrame source = map_input(frame);
  const MappedFrame target{doubled.get(), input().info(), GST_MAP_WRITE};
  RowReader reader{layout};
  reader.start(source.source());
  RowWriter{layout}.write({0, layout.size.height}, target.target(), [&](int c, int y) {
    return reader.row(c, row_in_field(y / 2 * 2 + valid_row, layout.size_of(c).height)).data();
  });
  target.fill_spare_chroma_row();
  return doubled;
}

void VideoStreamElement::handle_field(Owned<GstBuffer> field) {
  const Parity first = first_parity(input_timing().order.value());
  const bool is_flagged = GST_BUFFER_FLAG_IS_SET(field.get(), GST_VIDEO_BUFFER_FLAG_ONEFIELD);
  const bool is_first = is_flagged
                            ? GST_VIDEO_BUFFER_IS_TOP_FIELD(field.get()) == (first == Parity::top)
                            : !first_field_;
  const Owned<GstBuffer> waiting = std::move(first_field_);
  if (is_first) {
    if (waiting) handle_unpaired_field(waiting.get());
    first_field_ = std::move(field);
  } else if (waiting) {
    handle_frame(frame_from_fields(waiting.get(), field.get()));
  } else {
    handle_unpaired_field(field.get());
  }
}

void VideoStreamElement::handle_unpaired_field(GstBuffer* field) {
  warn(
      "A field came without its partner, and its rows are doubled. Check the source's field "
      "flags.");
  handle_frame(frame_from_fields(field, field));
}

Owned<GstBuffer> VideoStreamElement::frame_from_fields(GstBuffer* first, GstBuffer* second) {
  const GstVideoInfo& info = input().info();
  const FieldOrder order = input_timing().order.value();
  Owned<GstBuffer> frame = input_pool_.take(info.size);
  copy_buffer_metadata(first, frame.get());
  set_scan_flags(frame.get(), order);
  if (second != first) {
    add_captions(frame.get(), captions_of(second));
    if (GST_BUFFER_DURATION_IS_VALID(first) && GST_BUFFER_DURATION_IS_VALID(second)) {
      frame->duration = first->duration + second->duration;
    }
  }
  const Weaver weaver{input().layout(), input().frame_size()};
  const MappedFrame target{frame.get(), info, GST_MAP_WRITE};
  for (const auto& [field, parity] :
       {std::pair{first, first_parity(order)}, std::pair{second, opposite(first_parity(order))}}) {
    weaver.insert(MappedFrame{field, sink_caps_.value().info(), GST_MAP_READ}.source(), parity,
                  target.target());
  }
  target.fill_spare_chroma_row();
  return frame;
}

void VideoStreamElement::drain() {
  if (const Owned<GstBuffer> field = std::move(first_field_)) handle_unpaired_field(field.get());
  drain_frames();
}

void VideoStreamElement::flush() {
  first_field_.reset();
  flush_frames();
}

Owned<GstBuffer> VideoStreamElement::new_output_frame(GstBuffer* original) {
  Owned<GstBuffer> picture = output_pool_.take(output().info().size);
  copy_buffer_metadata(original, picture.get());
  return picture;
}

Owned<GstBuffer> weave_buffers(GstBuffer* first, Parity parity, GstBuffer* second,
                               const VideoCaps& in, const VideoCaps& out, AlignedBufferPool& pool) {
  if (shares_picture(first, second)) return share(second);
  Owned<GstBuffer> frame = pool.take(out.info().size);
  copy_buffer_metadata(second, frame.get());
  const Weaver weaver{in.layout(), in.frame_size()};
  const MappedFrame target{frame.get(), out.info(), GST_MAP_WRITE};
  for (const auto& [from, rows] : {std::pair{first, parity}, std::pair{second, opposite(parity)}}) {
    weaver.insert(field_of(MappedFrame{from, in.info(), GST_MAP_READ}.source(), rows), rows,
                  target.target());
  }
  target.fill_spare_chroma_row();
  return frame;
}

// In GStreamer's default layout, 4:2:0 of some heights is larger interlaced than progressive. And
// upstream may still send the strides that suited an earlier downstream, or our own conversion.
void VideoStreamElement::copy_if_layout_is_unusable(Owned<GstBuffer>& frame) {
  const GstVideoInfo& to = output().info();
  const bool is_input_layout =
      input().info().finfo == to.finfo && input().frame_size() == output().frame_size();
  const GstVideoInfo& from = is_input_layout ? input().info() : to;
  const bool is_usable =
      gst_buffer_get_video_meta(frame.get()) != nullptr
          ? out_fields_ || has_default_layout(frame.get(), to) || downstream_takes_strides()
          : from.size == to.size || gst_buffer_get_size(frame.get()) == to.size;
  if (is_usable) return;
  Owned<GstBuffer> copy = new_output_frame(frame.get());
  copy_picture(frame.get(), copy.get(), from, &to);
  MappedFrame{copy.get(), to, GST_MAP_READWRITE}.fill_spare_chroma_row();
  frame = std::move(copy);
}

void VideoStreamElement::forward_frame(Owned<GstBuffer> frame) {
  const bool keeps_scan = out_timing_.at(0) == input_timing().at(0) && !out_fields_;
  if (!keeps_scan) return push_frame(std::move(frame));
  copy_if_layout_is_unusable(frame);
  push(std::move(frame));
}

void VideoStreamElement::push_frame(Owned<GstBuffer> frame) {
  copy_if_layout_is_unusable(frame);
  make_writable(frame);
  if (out_timing_.is_progressive() || out_timing_.order)
    set_scan_flags(frame.get(), out_timing_.order);
  set_timecode_scan(frame.get(), !out_timing_.is_progressive());
  out_timing_.is_segmented ? mark_segmented(frame.get()) : unmark_segmented(frame.get());
  if (!out_fields_) return push(std::move(frame));
  const Parity first = first_parity(out_timing_.order.value());
  push_field(frame.get(), first, true);
  push_field(frame.get(), opposite(first), false);
}

void VideoStreamElement::set_latency_in_frames(int frames) {
  set_latency_in_time(frames * frame_period(input()), frames + 2);
}

void VideoStreamElement::set_latency_in_time(const Rational& time, int held_frames) {
  const Rational for_second_field =
      Timing::of(sink_caps_.value()).is_alternate() ? frame_period(input()) / 2 : 0;
  set_latency(static_cast<Nanoseconds>((time + for_second_field).ceil()), held_frames);
}

void VideoStreamElement::push_field(GstBuffer* frame, Parity parity, bool is_first) {
  const GstVideoInfo& info = output().info();
  const Weaver weaver{output().layout(), output().frame_size()};
  Owned<GstBuffer> field;
  if (weaver.splits_evenly() && applied_crop(frame, info) == nullptr &&
      downstream_takes_strides()) {
    field = field_by_reference(frame, info, parity);
  } else {
    field = new_buffer(out_fields_.value().info().size);
    const MappedFrame target{field.get(), out_fields_.value().info(), GST_MAP_WRITE};
    weaver.extract(MappedFrame{frame, info, GST_MAP_READ}.source(), parity, target.target());
  }
  copy_buffer_metadata(frame, field.get());
  set_scan_flags(field.get(),
                 parity == Parity::top ? FieldOrder::top_first : FieldOrder::bottom_first);
  GST_BUFFER_FLAG_SET(field.get(), GST_VIDEO_BUFFER_FLAG_ONEFIELD);

  GstClockTime whole = frame->duration;
  if (!GST_CLOCK_TIME_IS_VALID(whole) && out_timing_.rate > 0)
    whole = Timeline{out_timing_.rate}.time_of(1);
  if (GST_CLOCK_TIME_IS_VALID(whole)) field->duration = is_first ? whole / 2 : whole - whole / 2;
  if (!is_first) {
    if (GST_CLOCK_TIME_IS_VALID(whole) && GST_BUFFER_PTS_IS_VALID(frame)) field->pts += whole / 2;
    GST_BUFFER_FLAG_UNSET(field.get(), GST_BUFFER_FLAG_DISCONT);
    remove_metas(field.get(), GST_VIDEO_CAPTION_META_API_TYPE);
    if (auto* timecode = gst_buffer_get_video_time_code_meta(field.get()))
      timecode->tc.field_count = 2;
  }
  push(std::move(field));
}

}  // namespace itu
