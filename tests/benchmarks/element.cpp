// The contenders that run a GStreamer element, or a plain function.
#include <stdexcept>

#include "benchmarks/contender.hpp"

namespace benchmark {
namespace {

class ElementContender final : public Contender {
 public:
  ElementContender(const std::string& element, const Task& task, const reference::Picture& picture)
      : harness_{element, caps(task.in_format, task.width, task.height, task.in_colour),
                 caps(task.out_format, task.out_width, task.out_height, task.out_colour)},
        in_{support::to_buffer(picture, harness_.input_info())} {}

  void run() override {
    out_.reset();  // The last output returns to its pool, as it would from a sink.
    out_ = harness_.push(in_.get());
    gst_bus_set_flushing(harness_.bus().get(), TRUE);
    if (!out_) throw std::runtime_error{"an element gave no output"};
  }
  std::optional<reference::Picture> result() override {
    return support::load(out_.get(), harness_.output_info());
  }
  void change_caps() override {
    const support::Owned<GstCaps> caps{
        gst_caps_make_writable(gst_pad_get_current_caps(harness_.gst_harness()->srcpad))};
    gst_caps_set_simple(caps.get(), "stream-name", G_TYPE_STRING, "another", nullptr);
    gst_harness_set_src_caps(harness_.gst_harness(), gst_caps_ref(caps.get()));
  }

 private:
  static std::string caps(std::string_view format, int width, int height,
                          const reference::Colour& colour) {
    return support::caps(format, width, height, support::colour_fields({colour, {}}));
  }

  support::Harness harness_;
  support::Owned<GstBuffer> in_;
  support::Owned<GstBuffer> out_;
};

class FunctionContender final : public Contender {
 public:
  explicit FunctionContender(std::function<void()> work) : work_{std::move(work)} {}
  void run() override { work_(); }

 private:
  std::function<void()> work_;
};

}  // namespace

std::unique_ptr<Contender> make_job(std::function<void()> work) {
  return std::make_unique<FunctionContender>(std::move(work));
}

std::unique_ptr<Contender> make_pusher(const std::shared_ptr<support::Harness>& harness,
                                       const std::shared_ptr<GstBuffer>& buffer) {
  gst_bus_set_flushing(harness->bus().get(), TRUE);
  return make_job([=] {
    if (!harness->push(buffer.get())) throw std::runtime_error{"an element gave no output"};
  });
}

std::unique_ptr<Contender> make_element(const std::string& element, const Task& task,
                                        const reference::Picture& picture) {
  return std::make_unique<ElementContender>(element, task, picture);
}

}  // namespace benchmark
