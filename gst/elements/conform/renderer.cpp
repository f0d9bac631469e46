#include "elements/conform/renderer.hpp"

#include "elements/metas/geometry.hpp"
#include "elements/metas/metas.hpp"

namespace itu {

FrameRenderer::FrameRenderer(const Route& route, const VideoCaps& in, const VideoCaps& out,
                             const ThreadSettings& threads)
    : route_{route},
      in_{in},
      out_{out},
      threads_{threads},
      keeps_pixels_{route.conversion.changes_nothing() && route.scaling().changes_nothing()} {
  scaler_.configure(route.conversion, route.scaling(), threads.n_threads);
}

// If only one field of the picture is shown, `only_field` gives its parity.
GstBuffer* FrameRenderer::pixels_for(Picture& picture, std::optional<Parity> only_field) {
  if (picture.pixels) return picture.pixels.get();
  // Where no filter reaches across rows, a field's own rows need no deinterlacing.
  const Framing& framing = route_.framing;
  const bool keeps_rows = framing.kept.size.height == framing.placed.size.height &&
                          !route_.twitter_filter &&
                          in_.layout().chroma_subsampling().vertical == 1 &&
                          out_.layout().chroma_subsampling().vertical == 1;
  if (picture.between) {
    if (!interpolator_) interpolator_.emplace(route_, in_, threads_);
    const std::array pair{pixels_for(*picture.between->earlier, std::nullopt),
                          pixels_for(*picture.between->later, std::nullopt)};
    // Such a picture is shown only once, so one field may be all that is needed of it.
    Owned<GstBuffer>& made = interpolated_.at(only_field == Parity::bottom ? 1 : 0);
    made = interpolator_->make(*picture.between, pair, keeps_rows ? only_field : std::nullopt);
    return made.get();
  }
  if (picture.window.empty() || (keeps_rows && only_field == picture.field.parity()))
    return picture.field.buffer();
  // Vectors recover the detail that one field lacks. A picture of about a field's height has none.
  const bool shows_detail = 10 * framing.placed.size.height > 6 * framing.kept.size.height;
  if (!deinterlacer_) deinterlacer_.emplace(in_, in_, threads_, shows_detail);
  picture.pixels = deinterlaced_pool_.take(in_.info().size);
  deinterlacer_->deinterlace(picture.window, picture.index, picture.pixels.get());
  picture.window.clear();
  return picture.pixels.get();
}

Owned<GstBuffer> FrameRenderer::convert(GstBuffer* first, GstBuffer* second,
                                        PictureStructure structure, const Picture& owner) {
  Owned<GstBuffer> frame;
  if (first == second && keeps_pixels_ && first == owner.field.buffer()) {
    frame = share(first);
    if (GST_VIDEO_INFO_IS_INTERLACED(&in_.info()) == GST_VIDEO_INFO_IS_INTERLACED(&out_.info()))
      return frame;
    make_writable(frame);
  } else if (first == second && keeps_pixels_ && gst_buffer_get_video_meta(first) == nullptr) {
    frame.reset(gst_buffer_new());
    gst_buffer_copy_into(frame.get(), first, GST_BUFFER_COPY_MEMORY, 0, -1);
    copy_buffer_metadata(owner.field.buffer(), frame.get());
  } else {
    frame = output_pool_.take(out_.info().size);
    copy_buffer_metadata(owner.field.buffer(), frame.get());
    if (!keeps_pixels_) remove_pixel_format_metas(frame.get());
    if (route_.target.order == FieldOrder::bottom_first) std::swap(first, second);
    const MappedFrame top{first, in_.info(), GST_MAP_READ};
    const MappedFrame bottom{second, in_.info(), GST_MAP_READ};
    const MappedFrame target{frame.get(), out_.info(), GST_MAP_WRITE};
    const std::array sources{top.source(), bottom.source()};
    scaler_.run(structure, std::span{sources}.first(first == second ? 1 : 2), target.target());
    target.fill_spare_chroma_row();
  }
  move_metas(frame.get(), route_.framing, in_, out_);
  return frame;
}

Owned<GstBuffer> FrameRenderer::render(const std::shared_ptr<Picture>& first,
                                       const std::shared_ptr<Picture>& second,
                                       const Picture& owner) {
  const bool is_repeat = first == last_.first && second == last_.second;
  if (is_repeat && last_.frame) return share(last_.frame.get());
  Owned<GstBuffer> frame;
  if (first->first_field && !is_repeat) {
    frame = convert(
        first->first_field.get(), first->field.buffer(),
        first->field.frame.is_interlaced ? PictureStructure::two_fields : PictureStructure::frame,
        owner);
  } else if (first == second) {
    // To repeat both fields of a pair would make the motion go back and forth, so the later one is
    // held.
    if (first->first_field && first->field.frame.is_interlaced) first->window = {first->field};
    GstBuffer* pixels = pixels_for(*first, std::nullopt);
    frame = convert(pixels, pixels, PictureStructure::frame, owner);
  } else {
    const Parity leading = first_parity(route_.target.order.value());
    GstBuffer* earlier = pixels_for(*first, leading);
    frame =
        convert(earlier, pixels_for(*second, opposite(leading)), PictureStructure::frame, owner);
  }
  const bool may_repeat =
      first == second && (is_repeat || (route_.picture_rate < route_.target.rate &&
                                        route_.motion == MotionMode::repeat));
  interpolated_ = {};
  last_ = {first, second, may_repeat ? share(frame.get()) : nullptr};
  return frame;
}

}  // namespace itu
