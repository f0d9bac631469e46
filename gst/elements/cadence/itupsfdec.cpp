// itupsfdec: segmented frames back to progressive ones.
#include <deque>
#include <utility>

#include "elements/base/registration.hpp"
#include "elements/cadence/deinterlacing.hpp"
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
    PropertyTable<PsfValues> table;
    // clang-format off
    table
      .add_enum({"mode", "Mode", "Which interlaced video is taken for PsF"}, psf_mode_type(), &PsfValues::mode)
      .add_uint({"look-ahead", "Look-ahead", "How many frames mode=auto judges at a time"}, {2, 250}, &PsfValues::look_ahead)
      .add_bool({"renegotiate", "Renegotiate", "Lets mode=auto follow later changes of scan, with new caps"}, &PsfValues::renegotiate);
    // clang-format on
    return table;
  }

  Settings<PsfValues> settings;

 private:
  void prefer(GstStructure* fields) override {
    gst_structure_remove_fields(fields, "interlace-mode", "field-order", nullptr);
  }
  bool answer(GstPad* pad, GstQuery* query) override {
    return (pad == sink() && answer_segments_query(query, true)) ||
           VideoStreamElement::answer(pad, query);
  }

  void set_up() override;
  void take_frame(Owned<GstBuffer> frame) override;

  void drain_frames() override {
    if (!held_.empty() && !adopted_) judge();
    while (!held_.empty()) release();
    sent_.reset();
  }

  void forget_frames() override {
    held_.clear();
    votes_.clear();
    newest_.reset();
    sent_.reset();
  }

  void adopt(FieldPairing pairing);
  void judge();
  void release();

  PsfValues values_;
  std::optional<FieldComparer> comparer_;  // only while the pictures are judged
  std::optional<FieldPairing> adopted_;
  FieldPairing reported_ = FieldPairing::no_motion;
  std::deque<Owned<GstBuffer>> held_;
  std::vector<FieldPairing> votes_;
  Owned<GstBuffer> newest_;
  Owned<GstBuffer> sent_;
};

void ItuPsfDec::set_up() {
  values_ = settings.get();
  forget_frames();
  comparer_.reset();
  adopted_.reset();
  const Timing in = input_timing();
  if (values_.mode == PsfMode::automatic && !in.is_progressive()) {
    comparer_.emplace(form());
    return hold(static_cast<int>(values_.look_ahead));
  }
  const bool is_whole = in.is_progressive() || in.is_segmented || values_.mode == PsfMode::force;
  if (!is_whole) {
    warn(
        "The video is not tagged as PsF, and stays as it is. If it is PsF, set mode=force; if it "
        "may be, mode=auto.");
  }
  adopt(is_whole ? FieldPairing::whole_frames : FieldPairing::interlaced);
}

void ItuPsfDec::adopt(FieldPairing pairing) {
  Timing out = input_timing();
  out.is_segmented = false;
  if (pairing != FieldPairing::interlaced) out = {out.rate};
  offer(std::array{out},
        "Only PsF becomes progressive here. Set mode=force if this is PsF, or use ituconform to "
        "deinterlace.");
  adopted_ = pairing;
}

void ItuPsfDec::take_frame(Owned<GstBuffer> frame) {
  if (!comparer_) return pass(std::move(frame));
  if (newest_) {
    if (votes_.size() + 1 >= values_.look_ahead) votes_.erase(votes_.begin());
    votes_.push_back(detect_pairing(
        *comparer_, MappedFrame{newest_.get(), input().info(), GST_MAP_READ}.source(),
        MappedFrame{frame.get(), input().info(), GST_MAP_READ}.source()));
  }
  newest_ = share(frame.get());
  held_.push_back(std::move(frame));
  if (!adopted_ && held_.size() < values_.look_ahead) return;
  judge();
  while (held_.size() > (values_.renegotiate ? values_.look_ahead - 1 : 0)) release();
}

void ItuPsfDec::judge() {
  const ScanVotes ballot{votes_};
  const bool is_first = !adopted_;
  // One odd frame, as at a cut, is no change of scan.
  const bool is_sure =
      ballot.agreeing >= std::min<int>(3, values_.look_ahead - 1) &&
      (ballot.verdict == FieldPairing::interlaced || ballot.agreeing == ballot.moving);
  if (!is_first && (!is_sure || ballot.verdict == reported_)) return;
  reported_ = ballot.verdict;
  if (is_first || values_.renegotiate) {
    const FieldPairing by_tag =
        input().is_segmented() ? FieldPairing::whole_frames : FieldPairing::interlaced;
    adopt(ballot.verdict == FieldPairing::no_motion ? by_tag : ballot.verdict);
  }
  const std::string verdict = verdict_nick(ballot.verdict);
  const bool is_progressive = adopted_ != FieldPairing::interlaced;
  post("itupsfdec",
       {{"verdict", verdict}, {"progressive", is_progressive}, {"moving-frames", ballot.moving}});
  const std::string outcome = is_progressive ? "progressive" : "interlaced";
  if (is_first || values_.renegotiate) {
    inform(formatted("The pictures' verdict is {}, and the output is {}.", verdict, outcome));
  } else if (ballot.verdict != adopted_) {
    warn(
        formatted("The pictures' verdict is now {}, but the output stays {} as it began. Set "
                  "renegotiate=true to follow such changes.",
                  verdict, outcome));
  }
}

void ItuPsfDec::release() {
  Owned<GstBuffer> frame = std::move(held_.front());
  held_.pop_front();
  const Owned<GstBuffer> before = std::exchange(sent_, share(frame.get()));
  if (!is_shifted(adopted_.value())) return pass(std::move(frame));
  const Parity earlier =
      adopted_ == FieldPairing::bottom_with_next_top ? Parity::bottom : Parity::top;
  if (before) return send(weave(before.get(), earlier, frame.get()));
  Owned<GstBuffer> first = new_picture(frame.get());
  Deinterlacing{input(), output(), {}}.make_alone(frame.get(), opposite(earlier), first.get());
  send(std::move(first));
}

}  // namespace

bool register_itupsfdec(GstPlugin* plugin) { return Registration<ItuPsfDec>::add_to(plugin); }

}  // namespace itu
