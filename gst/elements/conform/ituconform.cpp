// ituconform: any raw video in, one system out.
#include <utility>

#include "elements/base/registration.hpp"
#include "elements/caps/generator_caps.hpp"
#include "elements/caps/system_caps.hpp"
#include "elements/conform/chain_bin.hpp"
#include "elements/conform/route.hpp"
#include "elements/elements.hpp"
#include "elements/metas/segmented.hpp"
#include "engine/standard/systems.hpp"

namespace itu {
namespace {

Owned<GstCaps> common_caps(GstCaps* first, GstCaps* second) {
  return Owned<GstCaps>{gst_caps_intersect_full(first, second, GST_CAPS_INTERSECT_FIRST)};
}

Owned<GstCaps> conformed_caps(const System* system, Aspect aspect) {
  return common_caps(generator_caps(system, aspect).get(), plain_row_caps().get());
}

class ItuConform final : public ChainBin {
 public:
  static constexpr ElementInfo kInfo{
      "ituconform", "GstItuConform", "Conformer", "Filter/Converter/Video/Scaler/Bin",
      "Takes any raw video to one television system, by the route that loses least"};

  using ChainBin::ChainBin;
  static PropertyTable<ConformValues> properties();
  static Owned<GstCaps> template_caps(GstPadDirection direction) {
    return direction == GST_PAD_SINK ? system_memory_caps() : conformed_caps(nullptr, {});
  }

  Settings<ConformValues> settings;

 private:
  Owned<GstCaps> offered_caps() override {
    const ConformValues values = settings.get();
    return conformed_caps(system_of(values.system), values.aspect);
  }

  bool allows_narrow() {
    const Owned<GstCaps> wanted{gst_pad_peer_query_caps(source(), nullptr)};
    return std::ranges::any_of(kSystems, [&](const System& system) {
      return system.four_by_three_pixel_aspect &&
             gst_caps_can_intersect(conformed_caps(&system, Aspect::four_by_three).get(),
                                    wanted.get());
    });
  }

  bool upsets_plan(GstBuffer* buffer) override {
    const bool shows_fields = (GST_BUFFER_FLAGS(buffer) &
                               (GST_VIDEO_BUFFER_FLAG_INTERLACED | GST_VIDEO_BUFFER_FLAG_RFF)) != 0;
    return is_mixed_ && shows_fields && !std::exchange(has_shown_fields_, true);
  }

  void stop() override {
    has_shown_fields_ = false;
    system_ = nullptr;
    unposted_.reset();
    posted_.clear();
  }

  std::vector<Owned<GstElement>> plan(GstCaps* caps) override;
  void before_buffer() override;
  const System& choose_system(const VideoCaps& in, GstCaps* wanted, Aspect aspect);
  Owned<GstCaps> choose_output(const VideoCaps& in, const ConformValues& values);

  bool is_mixed_ = false;
  bool has_shown_fields_ = false;
  const System* system_ = nullptr;
  // A mixed stream's first buffer may still change the route.
  std::optional<std::string> unposted_;
  std::string posted_;
};

PropertyTable<ConformValues> ItuConform::properties() {
  PropertyTable<ConformValues> table;
  // clang-format off
  SystemSettings::add_to(table, "The system to make; auto takes the nearest that downstream allows");
  table
    .add_enum({"aspect-mode", "Aspect mode", "What to do with a picture of another shape"},
              aspect_mode_type(), &ConformValues::aspect_mode)
    .add_enum({"in-scan", "Input scan", "Overrides the input's interlace tags"}, scan_override_type(), &ConformValues::in_scan)
    .add_bool({"allow-retime", "Allow retiming", "Lets the speed change by up to 4.3%, to spare repeats and drops"},
              &ConformValues::allow_retime)
    .add_bool({"twitter-filter", "Twitter filter", "Filters by 1 2 1 down the picture before taking real fields"},
              &ConformValues::twitter_filter)
    .add_bool({"legalize", "Legalize", "Ends with itulegalize"}, &ConformValues::legalize);
  // clang-format on
  ColourSettings::add_to(table);
  ThreadSettings::add_to(table);
  return table;
}

// Once chosen it stays, so that a change of input does not disturb downstream.
const System& ItuConform::choose_system(const VideoCaps& in, GstCaps* wanted, Aspect aspect) {
  const bool wants_segments = downstream_wants_segments(source());
  const Scan scan = scan_of(in).scan.value_or(Scan::interlaced);
  return *std::ranges::min_element(kSystems, {}, [&](const System& system) {
    const bool is_allowed = gst_caps_can_intersect(conformed_caps(&system, aspect).get(), wanted);
    return std::tuple{!is_allowed,
                      wants_segments && system.scan != Scan::segmented,
                      &system != system_,
                      std::abs(system.size.height - in.frame_size().height),
                      (system.frame_rate - (in.frame_rate() > 0 ? in.frame_rate() : 25)).abs(),
                      system.scan != scan,
                      system.scan == Scan::segmented};
  });
}

Owned<GstCaps> ItuConform::choose_output(const VideoCaps& in, const ConformValues& values) {
  const Owned<GstCaps> wanted{gst_pad_peer_query_caps(source(), nullptr)};
  const System* pinned = system_of(values.system);
  system_ = pinned != nullptr ? pinned : &choose_system(in, wanted.get(), values.aspect);
  const Owned<GstCaps> ours = conformed_caps(system_, values.aspect);
  Owned<GstCaps> candidates = common_caps(wanted.get(), ours.get());
  if (gst_caps_is_empty(candidates.get())) {
    throw Error{
        "Downstream does not take {}{}. Change the system or aspect property, or the caps after "
        "this element.",
        system_->nick, describe_caps_conflict(ours.get(), wanted.get())};
  }
  // The format that is flowing, or else the input's own packing of 10-bit 4:2:2.
  const Owned<GstCaps> current{gst_pad_get_current_caps(source())};
  const PixelLayout layout = in.layout();
  if (current || (layout.depth(0) == 10 && layout.chroma_subsampling() == Subsampling{2, 1})) {
    const std::string format =
        field_text(gst_caps_get_structure(current ? current.get() : in.caps(), 0), "format");
    const Owned<GstCaps> same{gst_caps_from_string(("video/x-raw,format=" + format).c_str())};
    if (gst_caps_can_intersect(candidates.get(), same.get()))
      candidates = common_caps(candidates.get(), same.get());
  }
  return choose_generator_caps(candidates.get(), {system_, values.aspect});
}

std::vector<Owned<GstElement>> ItuConform::plan(GstCaps* caps) {
  const VideoCaps in{caps};
  if (!in.is_in_system_memory())
    throw Error{"The video is not in system memory. Download it first."};
  ConformValues values = settings.get();
  const bool is_narrow =
      in.pixel_aspect() * in.frame_size().width / in.frame_size().height < Rational{3, 2};
  if (values.system == SystemChoice::automatic && is_narrow && allows_narrow())
    values.aspect = Aspect::four_by_three;
  const VideoCaps out{choose_output(in, values).get()};
  is_mixed_ = in.info().interlace_mode == GST_VIDEO_INTERLACE_MODE_MIXED;
  Route route = plan_route({in, out, values, has_shown_fields_, end_time()});
  const std::vector<std::string> differences =
      compare_with_system(out, scan_of(out), *system_, values.aspect).differences;
  if (!differences.empty()) {
    inform(formatted("The output has downstream's colour, which is not that of {}: {}.",
                     system_->nick, joined(differences, "; ")));
  }
  unposted_ = formatted("{} to {}: {}", describe_video(in), system_->nick,
                        route.steps.empty() ? "pass untouched" : joined(route.steps, "; "));
  return std::move(route.elements);
}

void ItuConform::before_buffer() {
  const std::optional<std::string> route = std::exchange(unposted_, {});
  if (!route || std::exchange(posted_, *route) == *route) return;
  post("ituconform", {{"system", std::string{system_->nick}}, {"route", *route}});
  inform(*route + ".");
}

}  // namespace

bool register_ituconform(GstPlugin* plugin) { return Registration<ItuConform>::add_to(plugin); }

}  // namespace itu
