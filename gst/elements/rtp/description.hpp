// Goes between the caps of raw video and the parameters with which SDP describes it (SMPTE ST
// 2110-20, clause 7). In RTP caps, each parameter is a string field with its name in lower case.
#pragma once

#include "elements/caps/video_caps.hpp"
#include "engine/rtp/packetizer.hpp"

namespace itu::rtp {

struct Parameter {
  std::string name;
  std::string value{};  // It is empty for a bare name, such as `interlace`.
};

struct SentDescription {
  std::vector<Parameter> format;  // These make the fmtp line.
  // These attributes of our own say what the standard's parameters cannot.
  std::vector<Parameter> attributes;

  [[nodiscard]] Owned<GstStructure> caps_fields() const;
};

// These allow each format that can be sent, or else each that can be received.
Owned<GstCaps> sendable_caps();
Owned<GstCaps> receivable_caps();

// Throws Error if ST 2110-20 cannot carry the video.
VideoStream stream_of(const VideoCaps& video);
SentDescription describe(const VideoCaps& video, PackingMode mode, int packet_limit);

struct ReceivedDescription {
  VideoStream stream;
  std::optional<int> payload_type;
  ColourTags colour;
  std::optional<Rational> pixel_aspect;
  friend bool operator==(const ReceivedDescription&, const ReceivedDescription&) = default;

  // Throws Error for a parameter that is missing, wrong or not supported.
  static ReceivedDescription from_caps(const GstStructure* fields);
  // Completes the colour, as resolve_colour() describes.
  [[nodiscard]] ResolvedColour resolved_colour() const;
  // Returns the caps in each format that has the stream's samples, with the default first.
  [[nodiscard]] Owned<GstCaps> video_caps(const Rational& frame_rate) const;
};

}  // namespace itu::rtp
