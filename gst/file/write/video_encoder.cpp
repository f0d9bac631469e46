#include "file/write/video_encoder.hpp"

#include <algorithm>

#include "elements/buffers/frame.hpp"
#include "elements/buffers/mapped_bytes.hpp"
#include "file/pixel_formats.hpp"
#include "file/write/hdr_side_data.hpp"

namespace itu::file {
namespace {

// Chooses a timescale in which every field starts on a whole tick. It is at least 60,000, so uneven
// frame times are kept to within 17 microseconds.
int timescale(const Rational& rate) {
  constexpr int kMinTimescale = 60000;
  constexpr int kMaxFieldTicks = 1 << 20;
  const Int128 fields = 2 * rate.num();
  if (rate == 0 || fields > kMaxFieldTicks) return 90000;
  return ceil_div(kMinTimescale, static_cast<int>(fields)) * static_cast<int>(fields);
}

// An encoder may keep a frame for a while, so the frame owns the buffer and its mapping.
struct LentPicture {
  LentPicture(GstBuffer* picture, const GstVideoInfo& video)
      : buffer{share(picture)}, info{video}, planes{picture, info, GST_MAP_READ} {}

  Owned<GstBuffer> buffer;
  GstVideoInfo info;
  MappedFrame planes;
};

// FFmpeg's encoder says BT.709 in every frame of DNxHR. The frame has a code for BT.2020. It has
// none for BT.601, but it can leave the matrix to the container.
void set_dnx_matrix(AVPacket& frame, AVColorSpace matrix) {
  constexpr int kColourByte = 0x2c;
  constexpr std::uint8_t kBt2020Code = 1 << 1;
  constexpr std::uint8_t kOutOfBand = 3 << 1;
  if (matrix != AVCOL_SPC_BT709)
    frame.data[kColourByte] |= matrix == AVCOL_SPC_BT2020_NCL ? kBt2020Code : kOutOfBand;
}

}  // namespace

VideoEncoder::VideoEncoder(Element& element, const Profile& profile, const VideoDescription& video,
                           Muxer& muxer)
    : element_{element},
      profile_{profile},
      muxer_{muxer},
      stream_{muxer.add_stream()},
      time_base_{profile.file().has_timestamps ? AVRational{1, timescale(video.nominal_rate)}
                                               : av_inv_q(to_av(video.caps.frame_rate()))},
      info_{video.caps.info()},
      order_{video.order} {
  AVCodecParameters& codec = *stream_.codecpar;
  codec.codec_type = AVMEDIA_TYPE_VIDEO;
  codec.width = info_.width;
  codec.height = info_.height;
  if (gst_structure_has_field(video.caps.fields(), "pixel-aspect-ratio") ||
      profile.takes_system != nullptr)
    stream_.sample_aspect_ratio = codec.sample_aspect_ratio = to_av(video.caps.pixel_aspect());
  stream_.time_base = time_base_;
  if (video.nominal_rate > 0) stream_.avg_frame_rate = to_av(video.nominal_rate);
  choose_encoding(video.caps);
  set_field_order(order_);
  if (profile.encoder != nullptr) {
    open_encoder(video);
  } else {
    codec.codec_id = AV_CODEC_ID_V210;
    codec.format = AV_PIX_FMT_YUV422P10LE;
  }
  add_hdr_metadata(HdrMetadata::of(video.caps.fields()));
}

void VideoEncoder::add_hdr_metadata(const HdrMetadata& metadata) {
  add_hdr_side_data(stream_, metadata);
  if (profile_.container == Container::y4m && (metadata.display || metadata.levels))
    element_.warn(
        "Y4M cannot hold the mastering display or the light levels, so they are left out.");
  if (profile_.container == Container::mxf && metadata.levels)
    element_.warn(
        "FFmpeg's MXF cannot hold MaxCLL and MaxFALL, so they are left out. QuickTime, MP4 and "
        "Matroska can.");
}

// TB and BT mean interleaved fields. FFmpeg's TT and BB would claim that they are stored apart.
void VideoEncoder::set_field_order(std::optional<FieldOrder> order) {
  stream_.codecpar->field_order = !order                           ? AV_FIELD_PROGRESSIVE
                                  : order == FieldOrder::top_first ? AV_FIELD_TB
                                                                   : AV_FIELD_BT;
}

// Sets the colour tags. Where the file has none for what the caps say, the pixels must change.
void VideoEncoder::choose_encoding(const VideoCaps& caps) {
  const Encoding given = caps.resolved_colour().encoding;
  Encoding stored = given;
  if (!profile_.tags_full_range) stored.colorimetry.range = Range::limited;
  // Only Matroska states any chroma site. Every other file implies that of MPEG-2, except that the
  // codecs in MP4 also state that of BT.2020.
  if (profile_.container != Container::matroska &&
      (profile_.container != Container::mp4 || given.site != kTopLeft))
    stored.site = {};
  const Conversion conversion{given,
                              stored,
                              caps.frame_size(),
                              order_ ? PictureStructure::two_fields : PictureStructure::frame,
                              {}};
  if (!conversion.changes_nothing()) {
    converter_.emplace(conversion);
    element_.inform(
        "The video is converted to {}, because the profile {} cannot state another.",
        given.colorimetry.range != stored.colorimetry.range ? "limited range" : "co-sited chroma",
        profile_.nick);
  }

  const Colorimetry colour = stated_colorimetry(caps.tags(), caps.frame_size());
  AVCodecParameters& codec = *stream_.codecpar;
  codec.color_range = stored.colorimetry.range == Range::full ? AVCOL_RANGE_JPEG : AVCOL_RANGE_MPEG;
  codec.color_space = static_cast<AVColorSpace>(
      gst_video_color_matrix_to_iso(static_cast<GstVideoColorMatrix>(colour.matrix)));
  codec.color_trc = static_cast<AVColorTransferCharacteristic>(
      gst_video_transfer_function_to_iso(static_cast<GstVideoTransferFunction>(colour.transfer)));
  codec.color_primaries = static_cast<AVColorPrimaries>(
      gst_video_color_primaries_to_iso(static_cast<GstVideoColorPrimaries>(colour.primaries)));
  // MXF calls chroma "co-sited" only if it is so in both directions, as that of 4:2:2 is.
  const Grid chroma = stored.grid(1);
  const bool is_top = chroma.vertical.siting == Siting::cosited &&
                      (chroma.vertical.factor > 1 || profile_.container == Container::mxf);
  if (chroma != Grid{}) {
    codec.chroma_location = chroma.horizontal.siting == Siting::cosited
                                ? (is_top ? AVCHROMA_LOC_TOPLEFT : AVCHROMA_LOC_LEFT)
                                : (is_top ? AVCHROMA_LOC_TOP : AVCHROMA_LOC_CENTER);
  }
  if (profile_.container == Container::y4m &&
      resolve_colour(caps.layout(), caps.frame_size(), {}, {}).encoding.colorimetry.matrix !=
          given.colorimetry.matrix) {
    element_.warn(
        "Y4M has no tag for the matrix, and a reader will not guess {} at this size. Tell it so.",
        nick_of(given.colorimetry.matrix));
  }
  if (profile_.container == Container::y4m && is_high_dynamic_range(given.colorimetry.transfer))
    element_.warn("Y4M has no tag for {}, and a reader will take it for SDR. Tell it so.",
                  name_of(dynamic_range_of(given.colorimetry.transfer)));
}

void VideoEncoder::open_encoder(const VideoDescription& video) {
  const AVCodec* codec = avcodec_find_encoder_by_name(profile_.encoder);
  encoder_ = allocated(avcodec_alloc_context3(codec));
  AVCodecContext& encoder = *encoder_;
  stream_.codecpar->codec_id = codec->id;
  stream_.codecpar->format = same_layout(info_.finfo->format);
  check_written(avcodec_parameters_to_context(&encoder, stream_.codecpar));
  encoder.time_base = time_base_;
  encoder.framerate = to_av(video.nominal_rate > 0 ? video.nominal_rate : 25);
  encoder.thread_count = 0;
  // The encoder's own threads would print their messages, so those are moved to the debug level.
  encoder.log_level_offset = AV_LOG_DEBUG - AV_LOG_ERROR;
  if (muxer_.wants_global_headers()) encoder.flags |= AV_CODEC_FLAG_GLOBAL_HEADER;
  if (order_ && profile_.is_lossy()) encoder.flags |= AV_CODEC_FLAG_INTERLACED_DCT;
  if (order_ && profile_.compression == Compression::long_gop)
    encoder.flags |= AV_CODEC_FLAG_INTERLACED_ME;

  AvOptions options{};
  options.set_all(profile_.options);
  if (profile_.add_options != nullptr) profile_.add_options(video, options);
  if (const int result = avcodec_open2(&encoder, codec, options.get()); result < 0) {
    throw Error{
        "The encoder {} refuses {}x{} video: {}. Conform it to a system, or choose another "
        "profile.",
        profile_.encoder, info_.width, info_.height, error_text(result)};
  }
  check_written(avcodec_parameters_from_context(stream_.codecpar, &encoder));
  // Apple's players need the set-up of HEVC in the file's header, which this tag promises.
  if (codec->id == AV_CODEC_ID_HEVC) stream_.codecpar->codec_tag = MKTAG('h', 'v', 'c', '1');
}

Owned<GstBuffer> VideoEncoder::in_own_encoding(GstBuffer* picture) {
  if (!converter_ && (encoder_ || has_default_layout(picture, info_))) return share(picture);
  Owned<GstBuffer> copy = new_zeroed_buffer(info_);
  if (converter_) {
    converter_->convert(MappedFrame{picture, info_, GST_MAP_READ}.source(),
                        MappedFrame{copy.get(), info_, GST_MAP_WRITE}.target(), {0, info_.height});
  } else {
    copy_picture(picture, copy.get(), info_);
  }
  return copy;
}

AvOwned<AVFrame> VideoEncoder::frame_of(GstBuffer* picture) const {
  AvOwned<AVFrame> frame = allocated(av_frame_alloc());
  const AVCodecContext& encoder = *encoder_;
  frame->format = encoder.pix_fmt;
  frame->width = encoder.width;
  frame->height = encoder.height;
  // ProRes takes its tags from each frame, and not from the encoder.
  frame->sample_aspect_ratio = encoder.sample_aspect_ratio;
  frame->color_range = encoder.color_range;
  frame->colorspace = encoder.colorspace;
  frame->color_trc = encoder.color_trc;
  frame->color_primaries = encoder.color_primaries;
  frame->chroma_location = encoder.chroma_sample_location;
  file::set_field_order(*frame, order_);

  auto lent = std::make_unique<LentPicture>(picture, info_);
  const TargetPlanes planes = lent->planes.target();
  constexpr std::uintptr_t kVectorBytes = 16;
  bool is_aligned = true;
  for (guint plane = 0; plane < info_.finfo->n_planes; ++plane) {
    frame->data[plane] = reinterpret_cast<std::uint8_t*>(planes.data.at(plane));
    frame->linesize[plane] = planes.stride.at(plane);
    is_aligned &= (reinterpret_cast<std::uintptr_t>(frame->data[plane]) | frame->linesize[plane]) %
                      kVectorBytes ==
                  0;
  }
  const auto release = [](void* owner, std::uint8_t* /*data*/) {
    delete static_cast<LentPicture*>(owner);
  };
  frame->buf[0] = av_buffer_create(frame->data[0], 0, release, lent.get(), AV_BUFFER_FLAG_READONLY);
  if (frame->buf[0] == nullptr) throw std::bad_alloc{};
  static_cast<void>(lent.release());
  // This copies the picture to rows that the encoder's vector code can load.
  if (!is_aligned && av_frame_make_writable(frame.get()) < 0) throw std::bad_alloc{};
  return frame;
}

void VideoEncoder::send(const AVFrame* frame) {
  const int result = encode(*encoder_, frame, [&](AVPacket& packet) {
    if (const auto known = durations_.extract(packet.pts)) packet.duration = known.mapped();
    if (encoder_->codec_id == AV_CODEC_ID_DNXHD) set_dnx_matrix(packet, encoder_->colorspace);
    // x265 leaves the decoding times unset in a stream too short to be reordered.
    if (encoder_->codec_id == AV_CODEC_ID_HEVC && frame == nullptr && pictures_encoded_ <= 2)
      packet.dts = packet.pts;
    muxer_.write(stream_, packet, time_base_);
  });
  if (result < 0) {
    throw Error{"The encoder {} failed: {}. Choose another profile.", profile_.encoder,
                error_text(result)};
  }
}

void VideoEncoder::write(GstBuffer* picture, std::int64_t time, std::int64_t duration,
                         const Bytes& captions) {
  const Owned<GstBuffer> stored = in_own_encoding(picture);
  if (!encoder_) {
    return muxer_.write(stream_, MappedBytes{stored.get(), GST_MAP_READ}.bytes().first(info_.size),
                        time, duration, time_base_);
  }
  const AvOwned<AVFrame> frame = frame_of(stored.get());
  frame->pts = time;
  durations_[time] = duration;
  ++pictures_encoded_;
  if (!captions.empty()) {
    AVFrameSideData* data =
        av_frame_new_side_data(frame.get(), AV_FRAME_DATA_A53_CC, captions.size());
    if (data == nullptr) throw std::bad_alloc{};
    std::ranges::copy(captions, data->data);
  }
  send(frame.get());
}

void VideoEncoder::drain() {
  if (encoder_) send(nullptr);
}

}  // namespace itu::file
