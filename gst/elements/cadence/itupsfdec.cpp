// itupsfdec turns segmented frames (PsF) back into progressive ones. With mode=auto, each pair of
// successive frames gives a vote on whether the video is PsF or truly interlaced.
#include <deque>
#include <utility>

#include "elements/base/registration.hpp"
#include "elements/cadence/buffer_deinterlacer.hpp"
#include "elements/elements.hpp"
#include "elements/metas/segmented.hpp"
#include "elements/settings/enums.hpp"
#include "engine/cadence/scan_detection.hpp"

namespace itu {
namespace {

struct PsfValues {
  PsfMode mode = PsfMode::tagged;
  unsigned look_ahead = 12;
  bool renegotiate = false;
};

std::string verdict_nick(FieldPairing pairing) {
  constexpr std::array kNicks{"no-motion", "psf", "interlaced", "psf-shifted", "psf-shifted"};
  return kNicks.at(static_cast<std::size_t>(pairing));
}

class ItuPsfDec final : public VideoStreamElement {
 public:
  static constexpr ElementInfo kInfo{
      "itupsfdec", "GstItuPsfDec", "PsF decoder", "Filter/Converter/Video",
      "Turns segmented frames back into progressive ones, and can tell them from interlace"};

  using VideoStreamElement::VideoStreamElement;

  static PropertyTable<PsfValues> properties() {
    // clang-format off
    return PropertyTable<PsfValues>{}
      .add_enum({"mode", "Mode", "Which interlaced video is taken for PsF"}, psf_mode_type(), &PsfValues::mode)
      .add_uint({"look-ahead", "Look-ahead", "How many frames mode=auto judges at a time"}, {2, 250}, &PsfValues::look_ahead)
      .add_bool({"renegotiate", "Renegotiate", "Lets mode=auto follow later changes of scan, with new caps"}, &PsfValues::renegotiate);
    // clang-format on
  }

  Settings<PsfValues> settings;

 private:
  void adjust_input_caps(GstStructure* fields) override {
    gst_structure_remove_fields(fields, "interlace-mode", "field-order", nullptr);
  }
  bool handle_query(GstPad* pad, GstQuery* query) override {
    return (pad == sink() && answer_segments_query(query, true)) ||
           VideoStreamElement::handle_query(pad, query);
  }

  void configure_video() override;
  void handle_frame(Owned<GstBuffer> frame) override;

  void drain_frames() override {
    if (!held_.empty() && !pairing_) count_votes();
    while (!held_.empty()) push_oldest();
    last_pushed_.reset();
  }

  void flush_frames() override {
    held_.clear();
    votes_.clear();
    newest_.reset();
    last_pushed_.reset();
  }

  void set_pairing(FieldPairing pairing);
  void count_votes();
  void push_oldest();

  PsfValues values_;
  std::optional<FieldComparer> comparer_;  // This is set only while mode=auto examines pictures.
  std::optional<FieldPairing> pairing_;
  FieldPairing reported_ = FieldPairing::no_motion;
  std::deque<Owned<GstBuffer>> held_;
  std::vector<FieldPairing> votes_;
  Owned<GstBuffer> newest_;
  Owned<GstBuffer> last_pushed_;
};

void ItuPsfDec::configure_video() {
  values_ = settings.get();
  flush_frames();
  comparer_.reset();
  pairing_.reset();
  const Timing in = input_timing();
  if (values_.mode == PsfMode::automatic && !in.is_progressive()) {
    comparer_.emplace(frame_layout());
    return set_latency_in_frames(static_cast<int>(values_.look_ahead));
  }
  const bool is_whole = in.is_progressive() || in.is_segmented || values_.mode == PsfMode::force;
  if (!is_whole) {
    warn(
        "The video is not tagged as PsF, and stays as it is. If it is PsF, set mode=force; if it "
        "may be, mode=auto.");
  }
  set_pairing(is_whole ? FieldPairing::whole_frames : FieldPairing::interlaced);
}

void ItuPsfDec::set_pairing(FieldPairing pairing) {
  Timing out = input_timing();
  out.is_segmented = false;
  if (pairing != FieldPairing::interlaced) out = {out.rate};
  negotiate_output(
      std::array{out},
      "Only PsF becomes progressive here. Set mode=force if this is PsF, or use ituconform to "
      "deinterlace.");
  pairing_ = pairing;
}

void ItuPsfDec::handle_frame(Owned<GstBuffer> frame) {
  if (!comparer_) return forward_frame(std::move(frame));
  if (newest_) {
    if (votes_.size() + 1 >= values_.look_ahead) votes_.erase(votes_.begin());
    votes_.push_back(examine_fields(*comparer_, map_input(newest_.get()).source(),
                                    map_input(frame.get()).source())
                         .pairing);
  }
  newest_ = share(frame.get());
  held_.push_back(std::move(frame));
  if (!pairing_ && held_.size() < values_.look_ahead) return;
  count_votes();
  while (held_.size() > (values_.renegotiate ? values_.look_ahead - 1 : 0)) push_oldest();
}

void ItuPsfDec::count_votes() {
  const ScanVotes votes{votes_};
  const bool is_first = !pairing_;
  // A single different vote, as at a cut, must not count as a change of scan.
  const bool is_sure =
      votes.agreeing >= std::min<int>(3, values_.look_ahead - 1) &&
      (votes.verdict == FieldPairing::interlaced || votes.agreeing == votes.moving);
  if (!is_first && (!is_sure || votes.verdict == reported_)) return;
  reported_ = votes.verdict;
  if (is_first || values_.renegotiate) {
    const FieldPairing by_tag =
        input().is_segmented() ? FieldPairing::whole_frames : FieldPairing::interlaced;
    set_pairing(votes.verdict == FieldPairing::no_motion ? by_tag : votes.verdict);
  }
  const std::string verdict = verdict_nick(votes.verdict);
  const bool is_progressive = pairing_ != FieldPairing::interlaced;
  post("itupsfdec",
       {{"verdict", verdict}, {"progressive", is_progressive}, {"moving-frames", votes.moving}});
  const std::string outcome = is_progressive ? "progressive" : "interlaced";
  if (is_first || values_.renegotiate) {
    inform("The pictures' verdict is {}, and the output is {}.", verdict, outcome);
  } else if (votes.verdict != pairing_) {
    warn(
        "The pictures' verdict is now {}, but the output stays {} as it began. Set "
        "renegotiate=true to follow such changes.",
        verdict, outcome);
  }
}

void ItuPsfDec::push_oldest() {
  Owned<GstBuffer> frame = std::move(held_.front());
  held_.pop_front();
  const Owned<GstBuffer> previous = std::exchange(last_pushed_, share(frame.get()));
  if (!is_shifted(pairing_.value())) return forward_frame(std::move(frame));
  // Each picture has its fields in two successive frames. The very first has only one field.
  const Parity earlier =
      pairing_ == FieldPairing::bottom_with_next_top ? Parity::bottom : Parity::top;
  if (previous) return push_frame(weave(previous.get(), earlier, frame.get()));
  Owned<GstBuffer> first = new_output_frame(frame.get());
  BufferDeinterlacer{input(), output(), {}}.interpolate_field(frame.get(), opposite(earlier),
                                                              first.get());
  push_frame(std::move(first));
}

}  // namespace

bool register_itupsfdec(GstPlugin* plugin) { return Registration<ItuPsfDec>::add_to(plugin); }

}  // namespace itu
