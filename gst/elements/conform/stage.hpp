// What the private parts of ituconform share. They do not negotiate: the route gives their orders.
#pragma once

#include "elements/base/registration.hpp"
#include "elements/base/video_stream_element.hpp"
#include "elements/settings/thread_settings.hpp"
#include "engine/framing/framing.hpp"

namespace itu {

struct Orders {
  Timing timing;  // of the output
  Framing framing{};
  ThreadSettings threads{};
  std::shared_ptr<GstCaps> caps{};      // the outlet's
  std::optional<Nanoseconds> resume{};  // where the output of an earlier route ended
  bool watches_combing = false;
  bool filters_twitter = false;
};

template <class Base>
class ConformStage : public Base {
 public:
  using Base::Base;
  static PropertyTable<Orders> properties() { return {}; }

  Settings<Orders> settings;

 protected:
  // Sets the output, and gives the orders.
  Orders obey(GstCaps* caps = nullptr) {
    Orders orders = settings.get();
    this->negotiate_output(std::array{orders.timing},
                           "Change the system property, or downstream's caps.", caps);
    return orders;
  }

 private:
  Owned<GstCaps> transform_caps(GstPadDirection /*direction*/, GstCaps* /*caps*/) final {
    return Owned<GstCaps>{gst_caps_new_any()};
  }
};

constexpr ElementInfo stage_info(const char* type_name, const char* description) {
  return {"", type_name, "Part of ituconform", "Filter/Converter/Video", description};
}

template <class Kind>
GstElement* make_stage(const Orders& orders) {
  return Registration<Kind>::make([&](Orders& own) { own = orders; });
}

GstElement* make_inlet(const Orders& orders);
GstElement* make_outlet(const Orders& orders);
GstElement* make_reframer(const Orders& orders);
GstElement* make_pacer(const Orders& orders);
GstElement* make_deinterlacer(const Orders& orders);
GstElement* make_interlacer(const Orders& orders);
GstElement* make_field_orderer(const Orders& orders);

}  // namespace itu
