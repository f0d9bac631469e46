// The stage that makes a frame of each field.
#include "elements/cadence/deinterlacing.hpp"
#include "elements/conform/stage.hpp"

namespace itu {
namespace {

class Deinterlace final : public ConformStage<RateConverter> {
 public:
  static constexpr ElementInfo kInfo =
      stage_info("GstItuConformDeinterlace", "Deinterlaces at field rate");
  using ConformStage::ConformStage;

 private:
  [[nodiscard]] bool repeats_fields() const override { return true; }

  void plan() override {
    const Orders orders = obey();
    deinterlacing_.emplace(input(), output(), orders.threads);
    hold(1);
  }

  void start_over() override {
    fields_.clear();
    done_ = 0;
    relabeller_ = TimecodeMapper{output_timing().rate};
  }

  void stop() override {
    deinterlacing_.reset();
    RateConverter::stop();
  }

  void take_counted(Frame frame) override {
    for (int index = 0; index < frame.fields; ++index) fields_.push_back({frame, index});
    give_out(FieldWindow::kReach);
  }

  void finish() override {
    give_out(0);
    fields_.clear();
    done_ = 0;
  }

  void give_out(int kept) {
    while (done_ + kept < std::ssize(fields_)) {
      const Field& field = fields_[done_];
      if (field.index == 0) take_captions(field.buffer());
      Owned<GstBuffer> picture =
          field.frame.is_interlaced ? new_picture(field.buffer()) : share(field.buffer());
      if (field.frame.is_interlaced) deinterlacing_.value().make(fields_, done_, picture.get());
      emit(std::move(picture), field.number(),
           relabeller_.label(provenance(field), field.number()));
      if (++done_ > FieldWindow::kReach) {
        fields_.pop_front();
        --done_;
      }
    }
  }

  std::optional<Deinterlacing> deinterlacing_;
  TimecodeMapper relabeller_;
  std::deque<Field> fields_;
  std::ptrdiff_t done_ = 0;
};

}  // namespace

GstElement* make_deinterlacer(const Orders& orders) { return make_stage<Deinterlace>(orders); }

}  // namespace itu
