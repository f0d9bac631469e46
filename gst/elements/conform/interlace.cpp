// The stages that pair fields into frames: from whole pictures, or in a new order.
#include <utility>

#include "elements/cadence/buffer_deinterlacer.hpp"
#include "elements/conform/stage.hpp"

namespace itu {
namespace {

class Interlace final : public ConformStage<RateConverter> {
 public:
  static constexpr ElementInfo kInfo =
      stage_info("GstItuConformInterlace", "Takes a field from each frame");
  using ConformStage::ConformStage;

 private:
  struct Softener {
    explicit Softener(const FrameLayout& form)
        : first{form, 4}, second{form, 4}, writer{form}, line{form.size.width} {}
    RowReader first;
    RowReader second;
    RowWriter writer;
    LineBuffer<Sample> line;
  };

  void configure_conversion() override {
    softener_.reset();
    if (obey().filters_twitter) softener_.emplace(frame_layout());
    set_latency_in_frames(1);
  }

  void reset_conversion() override {
    first_ = {};
    timecodes_ = TimecodeMapper{output_timing().rate};
  }

  void convert_frame(InputFrame frame) override {
    queue_captions(frame.buffer.get());
    if (frame.field % 4 == 0) {
      first_ = std::move(frame);
    } else if (frame.field / 4 >= next_slot()) {
      const InputFrame first = std::exchange(first_, {});
      pair(first.buffer ? first : frame, frame);
    }
  }

  void drain_conversion() override {
    if (const InputFrame last = std::exchange(first_, {}); last.buffer) pair(last, last);
  }

  void pair(const InputFrame& first, const InputFrame& second) {
    const Parity parity = first_parity(output_timing().order.value());
    const FrameNumber slot = first.field / 4;
    emit(softener_ ? softened(first.buffer.get(), parity, second.buffer.get())
                   : weave(second.buffer.get(), opposite(parity), first.buffer.get()),
         slot, timecodes_.label(source_position({first}), slot));
  }

  Owned<GstBuffer> softened(GstBuffer* first, Parity parity, GstBuffer* second) {
    Owned<GstBuffer> picture = new_output_frame(first);
    const MappedFrame earlier{first, input().info(), GST_MAP_READ};
    const MappedFrame later{second, input().info(), GST_MAP_READ};
    const MappedFrame target{picture.get(), output().info(), GST_MAP_WRITE};
    const FrameLayout own = frame_layout();
    const auto& kernels = kernels_of<FieldKernels>();
    Softener& softener = softener_.value();
    softener.first.start(earlier.source());
    softener.second.start(later.source());
    softener.writer.write({0, own.size.height}, target.target(), [&](int c, int y) {
      const RowReader& reader = parity_of_row(y) == parity ? softener.first : softener.second;
      const Size size = own.size_of(c);
      const auto row = [&](int at) {
        return reader.row(c, std::clamp(at, 0, size.height - 1)).data();
      };
      kernels.vertical_lowpass(softener.line.line().first(size.width),
                               {row(y - 1), row(y), row(y + 1)});
      return softener.line.line().data();
    });
    return picture;
  }

  std::optional<Softener> softener_;
  TimecodeMapper timecodes_;
  InputFrame first_;
};

// Fields keep their rows and their order in time. If the first has the wrong parity, each frame
// takes its first field from the frame before.
class OrderFields final : public ConformStage<RateConverter> {
 public:
  static constexpr ElementInfo kInfo =
      stage_info("GstItuConformOrderFields", "Pairs fields in the system's order");
  using ConformStage::ConformStage;

 private:
  [[nodiscard]] bool accepts_soft_pulldown() const override { return true; }
  void configure_conversion() override { obey(); }

  void reset_conversion() override {
    spare_ = {};
    timecodes_ = TimecodeMapper{output_timing().rate};
  }

  void drain_conversion() override { spare_ = {}; }

  // A frame is made as each slot's second field comes.
  void convert_frame(InputFrame frame) override {
    const Parity leading = first_parity(output_timing().order.value());
    queue_captions(frame.buffer.get());
    for (int index = 0; index < frame.fields; ++index) {
      const InputField field{frame, index};
      const bool is_first =
          frame.is_interlaced ? field.parity() == leading : field.number() % 2 == 0;
      const InputFrame before = std::exchange(spare_, frame);
      const FrameNumber slot = field.number() / 2;
      if (is_first || slot < next_slot()) continue;
      // The very first field may have none before it, and then stands for both.
      emit(before.buffer ? weave(before.buffer.get(), leading, field.buffer()) : alone(field), slot,
           timecodes_.label(source_position({frame, std::max(index - 1, 0)}), slot));
    }
  }

  Owned<GstBuffer> alone(const InputField& field) {
    if (!field.frame.is_interlaced) return share(field.buffer());
    Owned<GstBuffer> picture = new_output_frame(field.buffer());
    BufferDeinterlacer{input(), output(), {}}.interpolate_field(field.buffer(), field.parity(),
                                                                picture.get());
    return picture;
  }

  TimecodeMapper timecodes_;
  InputFrame spare_;
};

}  // namespace

GstElement* make_interlacer(const Orders& orders) { return make_stage<Interlace>(orders); }
GstElement* make_field_orderer(const Orders& orders) { return make_stage<OrderFields>(orders); }

}  // namespace itu
