// The base of the filters whose output has the caps of their input.
#pragma once

#include "elements/base/filter.hpp"

namespace itu {

class PassingFilter : public Filter {
 public:
  using Filter::Filter;

  static Owned<GstCaps> template_caps() { return system_memory_caps(); }

 private:
  Owned<GstCaps> other_side(GstPadDirection /*direction*/, GstCaps* caps,
                            GstCaps* /*filter*/) final {
    return Owned<GstCaps>{gst_caps_ref(caps)};
  }
  Owned<GstCaps> choose_output(const VideoCaps& in, GstCaps* /*candidates*/) final {
    return Owned<GstCaps>{gst_caps_ref(in.caps())};
  }
};

}  // namespace itu
