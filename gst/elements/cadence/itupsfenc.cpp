// itupsfenc labels progressive frames as segmented frames (PsF). It changes no pixel.
#include "elements/base/registration.hpp"
#include "elements/base/video_stream_element.hpp"
#include "elements/elements.hpp"

namespace itu {
namespace {

class ItuPsfEnc final : public VideoStreamElement {
 public:
  static constexpr ElementInfo kInfo{
      "itupsfenc", "GstItuPsfEnc", "PsF encoder", "Filter/Converter/Video",
      "Carries progressive frames as segmented frames, with no change to a picture"};

  using VideoStreamElement::VideoStreamElement;
  static PropertyTable<NoValues> properties() { return {}; }

  Settings<NoValues> settings;

 private:
  void adjust_input_caps(GstStructure* fields) override { prefer_progressive(fields); }

  void configure_video() override {
    require_progressive_or_psf();
    negotiate_output(
        std::array{Timing::segmented(input().frame_rate())},
        "PsF is interleaved or alternate, top field first, with segmented-frame=true. For 2:2 "
        "under interlaced caps, use itupulldown.");
  }

  void handle_frame(Owned<GstBuffer> frame) override {
    warn_if_interlaced(frame.get());
    push_frame(std::move(frame));
  }
};

}  // namespace

bool register_itupsfenc(GstPlugin* plugin) { return Registration<ItuPsfEnc>::add_to(plugin); }

}  // namespace itu
