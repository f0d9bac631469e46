#include "elements/sdi/signal_encoder.hpp"

#include "elements/buffers/mapped_bytes.hpp"
#include "elements/caps/mixer_caps.hpp"
#include "elements/metas/metas.hpp"
#include "elements/metas/segmented.hpp"
#include "engine/standard/systems.hpp"

namespace itu {

std::vector<const System*> SignalEncoder::allowed_systems(GstCaps* downstream) {
  const System* required = system_of(system_settings().system);
  std::vector<const System*> allowed;
  for (const System& system : kSystems) {
    if (system.raster && (required == nullptr || required == &system) &&
        gst_caps_can_intersect(output_caps(&system).get(), downstream)) {
      allowed.push_back(&system);
    }
  }
  return allowed;
}

Owned<GstCaps> SignalEncoder::transform_caps(GstPadDirection direction, GstCaps* caps) {
  const SystemSettings wanted = system_settings();
  if (direction == GST_PAD_SINK) return output_caps(nullptr);
  // A source that has a free choice takes the first, so this makes 1080i50 the default.
  std::vector<const System*> systems = allowed_systems(caps);
  std::stable_partition(systems.begin(), systems.end(),
                        [](const System* one) { return one->nick == "1080i50"; });
  Owned<GstCaps> result{gst_caps_new_empty()};
  for (const System* system : systems) {
    for (const SystemVariant variant : variants_of(*system, wanted.variant())) {
      if (variant.dynamic_range != wanted.dynamic_range) continue;
      result.reset(gst_caps_merge(
          result.release(),
          without_fields(interface_caps(system, variant).get(), {kSegmentedField}).release()));
    }
  }
  return sorted_for_mixer(std::move(result), sink());
}

bool SignalEncoder::handle_query(GstPad* pad, GstQuery* query) {
  if (pad == sink() && query->type == GST_QUERY_CUSTOM) {
    const std::vector<const System*> systems = allowed_systems(downstream_caps().get());
    if (answer_segments_query(query, systems.size() == 1 && systems[0]->scan == Scan::segmented))
      return true;
  }
  return VideoStreamElement::handle_query(pad, query);
}

SystemMatch SignalEncoder::match_input(const StreamScan& scan) {
  const SystemSettings wanted = system_settings();
  const SystemMatch nearest = nearest_system(input(), scan, wanted.variant());
  const System* required = system_of(wanted.system);
  if (required != nullptr) require_dynamic_range(*required, wanted.dynamic_range);
  SystemMatch match =
      compare_with_system(input(), scan, required != nullptr ? *required : *nearest.system,
                          {nearest.variant.aspect, wanted.dynamic_range});
  if (required != nullptr || nearest.differences.empty()) require_raster(*match.system);
  if (!match.differences.empty()) {
    const DynamicRange found = nearest.variant.dynamic_range;
    throw Error{"{}{}: {}. Put ituconform before this element{}.",
                required != nullptr || nearest.differences.empty()
                    ? "The video is not "
                    : "The video fits no system, and is nearest to ",
                name_of(*match.system, wanted.dynamic_range), joined(match.differences, "; "),
                found != wanted.dynamic_range
                    ? formatted(", or set dynamic-range={}", nick_of(found))
                    : ""};
  }
  if (!is_interface_layout(input().layout())) {
    throw Error{
        "The format must be Y'CbCr 4:2:2 of 8 or 10 bits, not {}. Put ituconvert or ituconform "
        "before this element.",
        input().layout().info().name};
  }
  return match;
}

void SignalEncoder::choose_system(const StreamScan& scan) {
  const SystemMatch match = match_input(scan);
  Owned<GstCaps> out =
      intersect_with_downstream(output_caps(match.system).get(), "this signal",
                                "Change the caps after this element, or its properties.");
  out.reset(gst_caps_fixate(out.release()));
  frame_bytes_ = configure_signal(*match.system, match.variant, out.get());
  reader_.emplace(frame_layout());
  set_output_caps(out.get());
  system_ = match.system;
  if (system_settings().system == SystemChoice::automatic)
    inform("The system is {}.", name_of(*system_, match.variant.dynamic_range));
}

void SignalEncoder::configure_video() {
  system_ = nullptr;
  const StreamScan scan = scan_of(input());
  if (scan.scan) choose_system(scan);
}

void SignalEncoder::handle_frame(Owned<GstBuffer> frame) {
  const StreamScan scan = scan_of(input(), frame.get());
  if (system_ == nullptr) {
    // Either scan carries a progressive picture without harm, so the property may decide.
    const bool is_required = system_settings().system != SystemChoice::automatic;
    choose_system(is_required && scan.scan == Scan::progressive ? StreamScan{} : scan);
  }
  if (scan.scan == Scan::interlaced && system_->scan == Scan::progressive) {
    warn(
        "Some frames are flagged as interlaced, but go out as progressive. Put ituconform before "
        "this element.");
  }
  Owned<GstBuffer> signal = new_buffer(frame_bytes_);
  {
    const MappedFrame picture = map_input(frame.get());
    reader_.value().start(picture.source());
    encode(frame.get(), reader_.value(), MappedBytes{signal.get(), GST_MAP_WRITE}.bytes());
  }
  copy_timestamps(frame.get(), signal.get());
  push(std::move(signal));
}

}  // namespace itu
