// The video stream of a file: its tags, and the encoder that makes its packets.
#pragma once

#include <map>
#include <optional>

#include "elements/base/element.hpp"
#include "elements/caps/hdr_metadata.hpp"
#include "engine/convert/converter.hpp"
#include "engine/sdi/ancillary/cdp.hpp"
#include "file/write/muxer.hpp"

namespace itu::file {

// Every function throws Error.
class VideoEncoder {
 public:
  VideoEncoder(Element& element, const Profile& profile, const VideoDescription& video,
               Muxer& muxer);

  // Times count in these units. In a file without timestamps, the unit is one frame.
  [[nodiscard]] AVRational time_base() const { return time_base_; }
  // `captions` are A/53 triplets for the bitstream, and may be empty.
  void write(GstBuffer* picture, std::int64_t time, std::int64_t duration, const Bytes& captions);
  // Writes the packets that the encoder still holds.
  void drain();
  // QuickTime writes its tags last, so the field order of v210 may follow from all its frames.
  void set_field_order(std::optional<FieldOrder> order);

 private:
  void choose_encoding(const VideoCaps& caps);
  void add_hdr_metadata(const HdrMetadata& metadata);
  void open_encoder(const VideoDescription& video);
  Owned<GstBuffer> in_own_encoding(GstBuffer* picture);
  AvOwned<AVFrame> frame_of(GstBuffer* picture) const;
  void send(const AVFrame* frame);

  Element& element_;
  const Profile& profile_;
  Muxer& muxer_;
  AVStream& stream_;
  AVRational time_base_;
  GstVideoInfo info_;
  std::optional<FieldOrder> order_;
  // This exists if the file cannot state the range or the chroma site of the caps.
  std::optional<Converter> converter_;
  AvOwned<AVCodecContext> encoder_;
  // FFmpeg 5.1 does not carry a frame's duration to its packet. The keys are the frames' times.
  std::map<std::int64_t, std::int64_t> durations_;
  std::int64_t pictures_encoded_ = 0;
};

}  // namespace itu::file
