// The stage that crops, or adds black.
#include "elements/conform/stage.hpp"
#include "engine/framing/reframer.hpp"

namespace itu {
namespace {

class Reframe final : public ConformStage<VideoStreamElement> {
 public:
  static constexpr ElementInfo kInfo = stage_info("GstItuConformReframe", "Crops or adds black");
  using ConformStage::ConformStage;

 private:
  void configure_video() override {
    const Size size = settings.get().framing.target.size;
    const Owned<GstCaps> caps{gst_caps_copy(input().caps())};
    gst_caps_set_simple(caps.get(), "width", G_TYPE_INT, size.width, "height", G_TYPE_INT,
                        size.height, nullptr);
    reframer_.emplace(input().resolved_colour().encoding, obey(caps.get()).framing);
  }

  void handle_frame(Owned<GstBuffer> frame) override {
    Owned<GstBuffer> picture = new_output_frame(frame.get());
    {
      const MappedFrame target{picture.get(), output().info(), GST_MAP_WRITE};
      reframer_.value().copy(MappedFrame{frame.get(), input().info(), GST_MAP_READ}.source(),
                             target.target(), {0, output().frame_size().height});
      target.fill_spare_chroma_row();
    }
    push_frame(std::move(picture));
  }

  std::optional<Reframer> reframer_;
};

}  // namespace

GstElement* make_reframer(const Orders& orders) { return make_stage<Reframe>(orders); }

}  // namespace itu
