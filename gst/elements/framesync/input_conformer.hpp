// Runs a private ituconform on the input of ituframesync. It is outside the pipeline, so an input
// that it refuses costs only pictures, and never stops the output.
#pragma once

#include <functional>

#include "elements/base/element.hpp"
#include "elements/conform/output_caps.hpp"

namespace itu {

class InputConformer {
 public:
  using Sink = std::function<void(Owned<GstBuffer>)>;

  // `owner` has all the properties of ituconform, and posts its messages.
  InputConformer(Element& owner, Sink sink);
  InputConformer(const InputConformer&) = delete;
  InputConformer& operator=(const InputConformer&) = delete;
  ~InputConformer();

  // Applies the owner's properties. Frames that are still held come out in the caps of before.
  void configure(const ConformedOutput& output, bool may_retime);
  // Returns false if the frame was refused.
  bool add(Owned<GstBuffer> frame, GstCaps* caps);
  // Gives out the frames that are held. `next` is the timestamp of the frame that follows them.
  void drain(Nanoseconds next);
  // Returns how long a frame waits in the conformer.
  [[nodiscard]] Nanoseconds latency() const { return latency_; }

 private:
  void pass_on(GstMessage* message);

  Element& owner_;
  Sink sink_;
  Owned<GstElement> conformer_;
  Owned<GstPad> input_;
  Owned<GstPad> output_;
  Owned<GstCaps> in_;
  Owned<GstCaps> out_;
  Nanoseconds latency_ = 0;
};

}  // namespace itu
