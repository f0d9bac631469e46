#include "file/write/profiles.hpp"

#include <algorithm>
#include <array>

#include "elements/caps/system_caps.hpp"
#include "engine/base/error.hpp"
#include "engine/standard/systems.hpp"
#include "file/write/hdr_side_data.hpp"

namespace itu::file {
namespace {

// These are in the order of the enum Container.
constexpr auto kContainers = std::to_array<ContainerFacts>({
    {"QuickTime", "mov", ".mov", SoundCodec::pcm, true, false},
    {"MXF", "mxf", ".mxf", SoundCodec::pcm, false, false},
    {"Matroska", "matroska", ".mkv", SoundCodec::flac, true, true},
    {"MP4", "mp4", ".mp4", SoundCodec::aac, true, false},
    {"Y4M", "yuv4mpegpipe", ".y4m", SoundCodec::none, false, true},
});

bool is_hd(Size size) { return size == Size{1920, 1080} || size == Size{1280, 720}; }

bool is_xdcam_system(const System& system, DynamicRange range) {
  // Of the rates that are nominally 60 pictures a second, XDCAM has only 59.94.
  const Rational pictures = system.frame_rate * (system.scan == Scan::interlaced ? 2 : 1);
  return range == DynamicRange::sdr && is_hd(system.size) && pictures != 60 &&
         (system.size.height == 720 || system.frame_rate <= 30);
}

void add_xdcam_options(const VideoDescription& video, AvOptions& options) {
  options.set("g", video.nominal_rate.round() == 30 ? "15" : "12");
  if (video.timecode) options.set("gop_timecode", video.timecode->to_string());
}

// DNxHD has only the two HD sizes in SDR, and DNxHR has no fields.
bool is_dnx_system(const System& system, DynamicRange range) {
  return (is_hd(system.size) && range == DynamicRange::sdr) || system.scan == Scan::progressive;
}

void add_dnx_options(const VideoDescription& video, AvOptions& options) {
  if (!is_hd(video.caps.frame_size()) ||
      is_high_dynamic_range(video.caps.tags().colorimetry.transfer))
    return options.set("profile", "dnxhr_hqx");
  // This only chooses the size of a coded frame. The true bit rate then follows the frame rate.
  options.set("b", video.caps.frame_size().height == 720 ? "180M" : "185M");
}

// With a steady rate, x264 states that rate in the bitstream, and not the finer time base.
void add_x264_options(const VideoDescription& video, AvOptions& options) {
  options.set("x264-params", formatted("force-cfr={:d}{}", video.caps.frame_rate() > 0,
                                       video.order == FieldOrder::bottom_first ? ":bff=1" : ""));
}

void add_x265_options(const VideoDescription& video, AvOptions& options) {
  options.set("x265-params",
              "log-level=none" + x265_hdr_parameters(HdrMetadata::of(video.caps.fields())));
}

// clang-format off
constexpr auto kProfiles = std::to_array<Profile>({
    {"v210", "Uncompressed 10-bit 4:2:2 and PCM in QuickTime", Container::quicktime, Compression::none,
     nullptr, "", "v210"},
    {"prores-hq", "ProRes 422 HQ and PCM in QuickTime", Container::quicktime, Compression::intra_frame,
     "prores_ks", "profile=hq", "I422_10LE"},
    {"prores-4444", "ProRes 4444 with alpha, and PCM in QuickTime", Container::quicktime, Compression::intra_frame,
     "prores_ks", "profile=4444", "A444_10LE"},
    {.nick = "xdcam-hd422", .description = "MPEG-2 4:2:2 at 50 Mbit/s and eight mono tracks in MXF OP1a",
     .container = Container::mxf, .compression = Compression::long_gop, .encoder = "mpeg2video",
     .options = "b=50M minrate=50M maxrate=50M bufsize=17825792 bf=2 sc_threshold=1000000000 intra_vlc=1 "
                "non_linear_quant=1 qmin=1 qmax=28 dc=10",
     .formats = "Y42B", .takes_system = is_xdcam_system, .add_options = add_xdcam_options,
     .codes_captions = true, .mono_tracks = 8},
    {"dnxhd", "10-bit DNxHD, or else DNxHR HQX, and mono tracks in MXF OP1a", Container::mxf, Compression::intra_frame,
     "dnxhd", "", "I422_10LE", is_dnx_system, add_dnx_options},
    {.nick = "ffv1", .description = "Lossless FFV1 and FLAC in Matroska, for archives",
     .container = Container::matroska, .compression = Compression::lossless, .encoder = "ffv1",
     .options = "level=3 g=1 slices=16 slicecrc=1",
     .formats = "I422_10LE,I422_12LE,Y444_10LE,Y444_12LE,Y444_16LE,I420_10LE,I420_12LE,Y42B,Y444,I420,"
                "A422_10LE,A444_10LE,A420,GBR_10LE,GBR_12LE,GBRA_10LE,GBRA_12LE",
     .tags_full_range = true},
    {.nick = "h264", .description = "8-bit H.264 and AAC in MP4, for viewing",
     .container = Container::mp4, .compression = Compression::long_gop, .encoder = "libx264",
     .options = "preset=medium crf=18", .formats = "I420", .add_options = add_x264_options,
     .tags_full_range = true, .codes_captions = true},
    {.nick = "hevc", .description = "10-bit HEVC and AAC in MP4, for viewing",
     .container = Container::mp4, .compression = Compression::long_gop, .encoder = "libx265",
     .options = "preset=medium crf=20", .formats = "I420_10LE", .add_options = add_x265_options,
     .codes_fields = false, .tags_full_range = true},
    {.nick = "y4m", .description = "Uncompressed pictures alone in Y4M, for pipes",
     .container = Container::y4m, .compression = Compression::none, .encoder = "wrapped_avframe",
     .options = "", .formats = "I422_10LE,I422_12LE,Y444_10LE,Y444_12LE,Y444_16LE,I420_10LE,I420_12LE,Y42B,Y444,I420",
     .tags_full_range = true},
});
// clang-format on

// An encoder needs whole chroma samples in each field, and at least one block.
Owned<GstCaps> any_size_caps(const Profile& profile, const std::string& format) {
  const bool is_coded = profile.compression != Compression::none;
  const Subsampling step =
      is_coded ? PixelLayout{gst_video_format_from_string(format.c_str())}.chroma_subsampling()
               : Subsampling{};
  const auto sizes = [&](int row_step) {
    return formatted("video/x-raw,format={0},width=[{1},{2},{3}],height=[{1},{2},{4}]{5}", format,
                     is_coded ? 16 : 1, kMaxDimension, step.horizontal, row_step,
                     profile.file().has_timestamps ? "" : ",framerate=[1/3600,1000/1]");
  };
  if (!is_coded) return caps_from_string(sizes(1));
  const std::string frames = sizes(step.vertical) + ",interlace-mode=progressive";
  return caps_from_string(
      profile.codes_fields
          ? formatted("{};{},interlace-mode={{interleaved,mixed}}", frames,
                      sizes(profile.is_lossy() || step.vertical > 1 ? 2 * step.vertical : 1))
          : frames);
}

template <class Test>
std::string profiles_where(Test test) {
  std::vector<std::string_view> nicks;
  for (const Profile& profile : kProfiles) {
    if (profile.has_encoder() && test(profile)) nicks.push_back(profile.nick);
  }
  return joined(nicks, ", ");
}

}  // namespace

std::span<const Profile> profiles() { return kProfiles; }

const Profile* find_profile(std::string_view nick) {
  const auto* found = std::ranges::find(kProfiles, nick, &Profile::nick);
  return found != kProfiles.end() ? found : nullptr;
}

std::string profiles_for_name(const std::filesystem::path& name) {
  std::vector<std::string_view> nicks;
  for (const Profile& profile : kProfiles) {
    if (profile.has_extension(name)) nicks.push_back(profile.nick);
  }
  return joined(nicks, " or ");
}

bool Profile::has_extension(const std::filesystem::path& name) const {
  return g_ascii_strcasecmp(name.extension().c_str(), file().extension) == 0;
}

const ContainerFacts& Profile::file() const {
  return kContainers.at(static_cast<std::size_t>(container));
}

bool Profile::has_encoder() const {
  return encoder == nullptr || avcodec_find_encoder_by_name(encoder) != nullptr;
}

std::vector<std::string> Profile::format_names() const { return split(formats, ','); }

Owned<GstCaps> Profile::caps() const {
  GstCaps* all = gst_caps_new_empty();
  for (const std::string& format : format_names()) {
    if (takes_system == nullptr) {
      gst_caps_append(all, any_size_caps(*this, format).release());
      continue;
    }
    for (const System& system : kSystems) {
      for (const SystemVariant variant : variants_of(system)) {
        if (!takes_system(system, variant.dynamic_range)) continue;
        Owned<GstStructure> fields = system_fields(system, variant);
        set_caps_field(fields.get(), "format", format.c_str());
        // The writer moves chroma to the site that the file needs.
        gst_structure_remove_fields(fields.get(), kSegmentedField, "chroma-site", nullptr);
        all = gst_caps_merge_structure(all, fields.release());
      }
    }
  }
  return Owned<GstCaps>{all};
}

bool Profile::holds(DynamicRange range) const {
  return range == DynamicRange::sdr ||
         PixelLayout{gst_video_format_from_string(format_names().at(0).c_str())}.depth(0) >= 10;
}

bool Profile::allows(const System& system, DynamicRange range) const {
  if (!system.allows(range) || !holds(range)) return false;
  if (takes_system != nullptr) return takes_system(system, range);
  const Owned<GstCaps> own = any_size_caps(*this, format_names().at(0));
  return gst_caps_can_intersect(system_caps(system, {}).get(), own.get()) != FALSE;
}

std::vector<std::string_view> Profile::allowed_systems(DynamicRange range) const {
  std::vector<std::string_view> nicks;
  for (const System& system : kSystems) {
    if (allows(system, range)) nicks.push_back(system.nick);
  }
  return nicks;
}

void Profile::check_encoder() const {
  if (has_encoder()) return;
  throw Error{
      "This FFmpeg lacks the encoder {}, which the profile {} needs. These profiles would do: {}.",
      encoder, nick, profiles_where([](const Profile& /*any*/) { return true; })};
}

void Profile::check(DynamicRange range) const {
  if (holds(range)) return;
  throw Error{"The profile {} has 8 bits, and {} needs 10. These profiles would do: {}.", nick,
              name_of(range),
              profiles_where([&](const Profile& other) { return other.holds(range); })};
}

void Profile::check(const System& system, DynamicRange range) const {
  require_dynamic_range(system, range);
  check(range);
  if (allows(system, range)) return;
  throw Error{
      "The profile {0} does not allow {1}. It allows these systems: {2}. These profiles allow {1}: "
      "{3}.",
      nick, name_of(system, range), joined(allowed_systems(range), ", "),
      profiles_where([&](const Profile& other) { return other.allows(system, range); })};
}

void Profile::check(const VideoCaps& video) const {
  const SystemMatch match = nearest_system(video, scan_of(video));
  check(dynamic_range_of(video.tags().colorimetry.transfer));
  if (match.differences.empty()) check(*match.system, match.variant.dynamic_range);
  const Owned<GstCaps> own = caps();
  if (gst_caps_can_intersect(video.caps(), own.get()) &&
      (takes_system == nullptr || match.differences.empty()))
    return;
  const Size size = video.frame_size();
  const bool is_any_size = takes_system == nullptr;
  const std::string cause = is_any_size && video.frame_rate() == 0 && !file().has_timestamps
                                ? ", which has no steady frame rate"
                            : is_any_size && (size.width % 2 != 0 || size.height % 2 != 0)
                                ? formatted(", whose size of {}x{} is odd", size.width, size.height)
                                : describe_caps_conflict(video.caps(), own.get());
  throw Error{"The profile {} does not take this video{}. Conform it to one of these systems: {}.",
              nick, cause, joined(allowed_systems(), ", ")};
}

}  // namespace itu::file
