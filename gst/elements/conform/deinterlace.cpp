// The stage that makes a frame of each field.
#include "elements/cadence/buffer_deinterlacer.hpp"
#include "elements/conform/stage.hpp"

namespace itu {
namespace {

class Deinterlace final : public ConformStage<RateConverter> {
 public:
  static constexpr ElementInfo kInfo =
      stage_info("GstItuConformDeinterlace", "Deinterlaces at field rate");
  using ConformStage::ConformStage;

 private:
  [[nodiscard]] bool accepts_soft_pulldown() const override { return true; }

  void configure_conversion() override {
    const Orders orders = obey();
    deinterlacer_.emplace(input(), output(), orders.threads);
    set_latency_in_frames(1);
  }

  void reset_conversion() override {
    fields_.clear();
    done_ = 0;
    timecodes_ = TimecodeMapper{output_timing().rate};
  }

  void stop() override {
    deinterlacer_.reset();
    RateConverter::stop();
  }

  void convert_frame(InputFrame frame) override {
    for (int index = 0; index < frame.fields; ++index) fields_.push_back({frame, index});
    give_out(FieldWindow::kReach);
  }

  void drain_conversion() override {
    give_out(0);
    fields_.clear();
    done_ = 0;
  }

  void give_out(int kept) {
    while (done_ + kept < std::ssize(fields_)) {
      const InputField& field = fields_[done_];
      if (field.index == 0) queue_captions(field.buffer());
      Owned<GstBuffer> picture =
          field.frame.is_interlaced ? new_output_frame(field.buffer()) : share(field.buffer());
      if (field.frame.is_interlaced)
        deinterlacer_.value().deinterlace(fields_, done_, picture.get());
      emit(std::move(picture), field.number(),
           timecodes_.label(source_position(field), field.number()));
      if (++done_ > FieldWindow::kReach) {
        fields_.pop_front();
        --done_;
      }
    }
  }

  std::optional<BufferDeinterlacer> deinterlacer_;
  TimecodeMapper timecodes_;
  std::deque<InputField> fields_;
  std::ptrdiff_t done_ = 0;
};

}  // namespace

GstElement* make_deinterlacer(const Orders& orders) { return make_stage<Deinterlace>(orders); }

}  // namespace itu
