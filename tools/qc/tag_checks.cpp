#include "qc/tag_checks.hpp"

#include "elements/caps/system_caps.hpp"
#include "engine/base/text.hpp"
#include "file/write/sound_format.hpp"

namespace tool {
namespace {

itu::qc::Finding mismatch(std::string_view wanted, const std::vector<std::string>& differences,
                          const itu::qc::Cure& cure) {
  return {itu::qc::Check::system, static_cast<double>(differences.size()), "differences",
          itu::formatted("The file is not {}: {}.", wanted, itu::joined(differences, "; ")), cure};
}

// Every file that conform writes is in its profile, and has all its tags.
itu::qc::Cure profile_cure(const QcRequest& request) {
  return {itu::formatted(
      "--profile {}",
      (request.profile != nullptr ? *request.profile : itu::file::profiles()[0]).nick)};
}

// Returns FFmpeg's name for the codec that a profile writes.
std::string codec_of(const itu::file::Profile& profile) {
  if (profile.encoder == nullptr) return std::string{profile.nick};
  if (profile.compression == itu::file::Compression::none) return "rawvideo";
  return avcodec_get_name(avcodec_find_encoder_by_name(profile.encoder)->id);
}

}  // namespace

std::optional<itu::qc::Finding> check_system(const QcRequest& request,
                                             const itu::VideoCaps& video) {
  if (request.system == nullptr) return std::nullopt;
  const itu::System& system = *request.system;
  itu::StreamScan scan = scan_of(video);
  // No container can say PsF, so it is stored as either of the other scans.
  if (system.scan == itu::Scan::segmented) scan = {system.scan, {}};
  const auto differences_from = [&](itu::Aspect aspect) {
    return compare_with_system(video, scan, system, {aspect, request.variant.dynamic_range})
        .differences;
  };
  const std::vector<std::string> differences = differences_from(request.variant.aspect);
  if (differences.empty() || (!request.states_aspect && system.four_by_three_pixel_aspect &&
                              differences_from(itu::Aspect::four_by_three).empty()))
    return std::nullopt;
  return mismatch(name_of(system, request.variant.dynamic_range), differences,
                  {"", std::string{system.nick}});
}

std::optional<itu::qc::Finding> check_profile(const QcRequest& request,
                                              const FileDescription& file) {
  if (request.profile == nullptr) return std::nullopt;
  const itu::file::Profile& profile = *request.profile;
  std::vector<std::string> differences;
  const auto differs = [&](const char* what, const auto& found, const auto& wanted) {
    differences.push_back(itu::formatted("its {} is {}, not {}", what, found, wanted));
  };
  // FFmpeg reads MP4 as QuickTime.
  const bool is_mp4 = profile.container == itu::file::Container::mp4;
  if (file.format != av_find_input_format(is_mp4 ? "mov" : profile.file().muxer)->long_name)
    differs("container", file.format, profile.file().name);
  const StreamInfo& stream = first_video(file.streams);
  const itu::VideoCaps video{gst_sample_get_caps(file.videos.at(stream.index).first_frame.get())};
  // Some decoders give more bits than were coded, and alpha is optional.
  const auto is_like = [&](const std::string& name) {
    const itu::PixelLayout own{gst_video_format_from_string(name.c_str())};
    return own.chroma_subsampling() == video.layout().chroma_subsampling() &&
           (own.depth(0) > 8) == (video.layout().depth(0) > 8);
  };
  if (stream.codec != codec_of(profile)) {
    differs("codec", stream.codec, codec_of(profile));
  } else if (std::ranges::none_of(profile.format_names(), is_like)) {
    differs("sampling", video.layout().info().name, profile.format_names().at(0));
  }
  const itu::SystemMatch match = nearest_system(video, scan_of(video));
  if (profile.takes_system != nullptr &&
      !(match.differences.empty() && profile.allows(*match.system, match.variant.dynamic_range)))
    differences.emplace_back("it is in no system that the profile allows");
  const auto mono_tracks = std::ranges::count_if(file.streams, [](const StreamInfo& one) {
    return one.kind == "sound" && one.channels == 1 && one.sample_rate == itu::file::kBroadcastRate;
  });
  if (profile.mono_tracks > 0 && mono_tracks != profile.mono_tracks)
    differs("number of mono tracks at 48 kHz", mono_tracks, profile.mono_tracks);
  if (differences.empty()) return std::nullopt;
  return mismatch(profile.nick, differences, profile_cure(request));
}

std::optional<itu::qc::Finding> check_colour_tags(const QcRequest& request,
                                                  const VideoDescription& video) {
  std::vector<std::string> guesses;
  for (const Tag& tag : video.tags) {
    if (tag.source == "guess" &&
        (tag.name == "matrix" || tag.name == "primaries" || tag.name == "transfer"))
      guesses.push_back(itu::formatted("{} {}", tag.name, tag.value));
  }
  if (guesses.empty()) return std::nullopt;
  return itu::qc::Finding{
      itu::qc::Check::system, static_cast<double>(guesses.size()), "tags",
      itu::formatted("Colour tags are missing, so a player must guess; this check took {}.",
                     itu::joined(guesses, ", ")),
      profile_cure(request)};
}

}  // namespace tool
