#include "elements/sdi/signal_encoder.hpp"
#include "elements/metas/metas.hpp"

#include "elements/buffers/mapped_bytes.hpp"
#include "elements/metas/segmented.hpp"
#include "engine/standard/systems.hpp"

namespace itu {

std::vector<const System*> SignalEncoder::allowed_systems(GstCaps* downstream) {
  const System* pinned = system_of(wanted_system().system);
  std::vector<const System*> allowed;
  for (const System& system : kSystems) {
    if (system.raster && (pinned == nullptr || pinned == &system) &&
        gst_caps_can_intersect(output_caps(&system).get(), downstream)) {
      allowed.push_back(&system);
    }
  }
  return allowed;
}

Owned<GstCaps> SignalEncoder::other_side(GstPadDirection direction, GstCaps* caps) {
  const SystemSettings wanted = wanted_system();
  if (direction == GST_PAD_SINK) return output_caps(nullptr);
  // A source with a free choice takes the first.
  std::vector<const System*> systems = allowed_systems(caps);
  std::stable_partition(systems.begin(), systems.end(),
                        [](const System* one) { return one->nick == "1080i50"; });
  Owned<GstCaps> result{gst_caps_new_empty()};
  for (const System* system : systems) {
    for (const Aspect aspect : {wanted.aspect, Aspect::wide, Aspect::four_by_three}) {
      result.reset(gst_caps_merge(
          result.release(),
          without_fields(interface_caps(system, aspect).get(), {kSegmentedField}).release()));
    }
  }
  return result;
}

bool SignalEncoder::answer(GstPad* pad, GstQuery* query) {
  if (pad == sink() && query->type == GST_QUERY_CUSTOM) {
    const std::vector<const System*> systems = allowed_systems(downstream_caps().get());
    if (answer_segments_query(query, systems.size() == 1 && systems[0]->scan == Scan::segmented))
      return true;
  }
  return VideoStreamElement::answer(pad, query);
}

SystemMatch SignalEncoder::match_for(const StreamScan& scan) {
  const SystemSettings wanted = wanted_system();
  const SystemMatch nearest = nearest_system(input(), scan, wanted.aspect);
  const System* pinned = system_of(wanted.system);
  SystemMatch match =
      pinned != nullptr ? compare_with_system(input(), scan, *pinned, nearest.aspect) : nearest;
  if (pinned != nullptr || match.differences.empty()) require_signal(*match.system);
  if (!match.differences.empty()) {
    throw Error{
        "{}{}: {}. Put ituconform before this element.",
        pinned != nullptr ? "The video is not " : "The video fits no system, and is nearest to ",
        match.system->nick, joined(match.differences, "; ")};
  }
  if (!is_interface_layout(input().layout())) {
    throw Error{
        "The format must be Y'CbCr 4:2:2 of 8 or 10 bits, not {}. Put ituconvert or ituconform "
        "before this element.",
        input().layout().info().name};
  }
  return match;
}

void SignalEncoder::choose(const StreamScan& scan) {
  const SystemMatch match = match_for(scan);
  Owned<GstCaps> out = wanted_of(output_caps(match.system).get(), "this signal",
                                 "Change the caps after this element, or its properties.");
  out.reset(gst_caps_fixate(out.release()));
  frame_bytes_ = start_signal(*match.system, match.aspect, out.get());
  reader_.emplace(form());
  set_output(out.get());
  system_ = match.system;
  if (wanted_system().system == SystemChoice::automatic)
    inform(formatted("The system is {}.", system_->nick));
}

void SignalEncoder::set_up() {
  system_ = nullptr;
  const StreamScan scan = scan_of(input());
  if (scan.scan) choose(scan);
}

void SignalEncoder::take_frame(Owned<GstBuffer> frame) {
  const StreamScan scan = scan_of(input(), frame.get());
  if (system_ == nullptr) {
    // A progressive picture travels unharmed in either scan, so the property decides.
    const bool is_pinned = wanted_system().system != SystemChoice::automatic;
    choose(is_pinned && scan.scan == Scan::progressive ? StreamScan{} : scan);
  }
  if (scan.scan == Scan::interlaced && system_->scan == Scan::progressive) {
    warn(
        "Some frames are flagged as interlaced, but go out as progressive. Put ituconform before "
        "this element.");
  }
  Owned<GstBuffer> signal = new_buffer(frame_bytes_);
  {
    const MappedFrame picture{frame.get(), input().info(), GST_MAP_READ};
    reader_.value().start(picture.source());
    encode(frame.get(), reader_.value(), MappedBytes{signal.get(), GST_MAP_WRITE}.bytes());
  }
  copy_timestamps(frame.get(), signal.get());
  push(std::move(signal));
}

}  // namespace itu
