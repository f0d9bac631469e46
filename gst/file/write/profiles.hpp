// The kinds of file that itufilesink writes. Each is one row of the table in profiles.cpp, and the
// caps, the property's values and the command's list all come from that table.
#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "elements/caps/video_caps.hpp"
#include "engine/standard/system.hpp"
#include "engine/standard/timecode.hpp"
#include "file/libav.hpp"

namespace itu::file {

enum class Container { quicktime, mxf, matroska, mp4, y4m };
enum class SoundCodec { none, pcm, flac, aac };

// With `long_gop`, a change to one picture also changes what the codec makes of its neighbours.
enum class Compression { none, lossless, intra_frame, long_gop };

struct ContainerFacts {
  const char* name;
  const char* muxer;
  const char* extension;
  SoundCodec sound;
  // If this is false, the file only counts frames, and its sound is exactly as long as its picture.
  bool has_timestamps;
  bool can_stream;  // It can be written from start to end, with no seek.
};

// The video stream of one file.
struct VideoDescription {
  const VideoCaps& caps;
  // The frame rate of the caps or, if that is variable, of the timecode. Zero means it is unknown.
  Rational nominal_rate;
  std::optional<FieldOrder> order;  // This is empty if the file is progressive.
  std::optional<Timecode> timecode;
};

struct Profile {
  std::string_view nick;
  std::string_view description;
  Container container;
  Compression compression;
  const char* encoder;  // This is FFmpeg's name for it. It is null if the buffers are the packets.
  const char* options;  // These are the encoder's, as "name=value name=value".
  const char* formats;  // These are GStreamer's names, best first, with commas between them.
  // If this is set, the profile takes only the systems for which it is true.
  bool (*takes_system)(const System& system, DynamicRange range) = nullptr;
  // This adds the encoder's options that depend on the video.
  void (*add_options)(const VideoDescription& video, AvOptions& options) = nullptr;
  bool codes_fields = true;
  bool tags_full_range = false;
  bool codes_captions = false;  // The encoder writes A/53 captions into the bitstream.
  int mono_tracks = 0;          // If this is not zero, the file always has so many sound tracks.

  [[nodiscard]] const ContainerFacts& file() const;
  [[nodiscard]] bool is_lossy() const { return compression >= Compression::intra_frame; }
  [[nodiscard]] bool has_extension(const std::filesystem::path& name) const;
  [[nodiscard]] bool has_encoder() const;
  [[nodiscard]] std::vector<std::string> format_names() const;

  // These are the caps of the sink's video pad.
  [[nodiscard]] Owned<GstCaps> caps() const;
  // HDR needs 10 bits.
  [[nodiscard]] bool holds(DynamicRange range) const;
  [[nodiscard]] bool allows(const System& system, DynamicRange range = {}) const;
  [[nodiscard]] std::vector<std::string_view> allowed_systems(DynamicRange range = {}) const;

  // Each throws Error with the reason, and with the profiles or the systems that would do.
  void check_encoder() const;
  void check(const System& system, DynamicRange range) const;
  void check(DynamicRange range) const;
  void check(const VideoCaps& video) const;
};

// A row's index is its value in the public `profile` enum. The first is the default.
std::span<const Profile> profiles();
// Returns null if there is no such profile.
const Profile* find_profile(std::string_view nick);
// Returns the profiles that have the name's extension, as text such as "h264 or hevc".
std::string profiles_for_name(const std::filesystem::path& name);

}  // namespace itu::file
