// Registers a C++ class as a GStreamer element. itupsfenc.cpp is a short example.
//
// The class derives from Filter, TimedSource, Generator, StreamElement, VideoStreamElement or
// RateConverter, which supply `Instance`, `parent_type()`, `kPads` and `settings_changed()`. The
// class itself has:
// - `kInfo`, an ElementInfo;
// - `properties()`, which returns a PropertyTable, and a member `settings` that holds the values;
// - `template_caps(direction)`, unless the base class has the right ones.
// A class with other pads than "sink" and "src" has no `kPads`, and adds the templates itself.
#pragma once

#include <gst/gst.h>

#include <array>

#include "elements/base/element.hpp"
#include "elements/base/properties.hpp"
#include "engine/base/no_destroy.hpp"

namespace itu {

struct ElementInfo {
  const char* name;
  const char* type_name;
  const char* long_name;
  const char* classification;
  const char* description;
};

inline void add_pad_template(GstElementClass* element, const char* name, GstPadDirection direction,
                             GstPadPresence presence, GstCaps* caps) {
  GST_MINI_OBJECT_FLAG_SET(caps, GST_MINI_OBJECT_FLAG_MAY_BE_LEAKED);
  gst_element_class_add_pad_template(element,
                                     gst_pad_template_new(name, direction, presence, caps));
}

inline void add_pad_template(GstElementClass* element, const char* name, GstPadDirection direction,
                             GstPadPresence presence, const std::string& caps) {
  add_pad_template(element, name, direction, presence,
                   Owned<GstCaps>{gst_caps_from_string(caps.c_str())}.get());
}

template <class Kind>
class Registration {
 public:
  static bool add_to(GstPlugin* plugin) {
    // A program may load both the plugin and the library. The first one registers the type.
    const GType known = g_type_from_name(Kind::kInfo.type_name);
    return gst_element_register(plugin, Kind::kInfo.name, GST_RANK_NONE,
                                known != 0 ? known : type()) != FALSE;
  }

 private:
  using Instance = typename Kind::Instance;

  static GType type() {
    static const GType registered = [] {
      GTypeQuery parent;
      g_type_query(Kind::parent_type(), &parent);
      return g_type_register_static_simple(parent.type, Kind::kInfo.type_name, parent.class_size,
                                           class_init, sizeof(Instance), instance_init,
                                           static_cast<GTypeFlags>(0));
    }();
    return registered;
  }

  static const auto& properties() {
    static const auto& table = no_destroy(Kind::properties());
    return table.rows();
  }

  static Kind& state(GObject* object) {
    return static_cast<Kind&>(*reinterpret_cast<Instance*>(object)->state);
  }

  static void class_init(gpointer klass, gpointer /*data*/) noexcept {
    auto* object = G_OBJECT_CLASS(klass);
    object->get_property = [](GObject* self, guint id, GValue* value, GParamSpec* /*spec*/) {
      properties()[id - 1].get(state(self).settings.get(), value);
    };
    object->set_property = [](GObject* self, guint id, const GValue* value, GParamSpec* /*spec*/) {
      state(self).settings.change([&](auto& values) { properties()[id - 1].set(values, value); });
      state(self).settings_changed();
    };
    guint id = 0;
    for (const auto& property : properties())
      g_object_class_install_property(object, ++id, property.spec);

    auto* element = GST_ELEMENT_CLASS(klass);
    const ElementInfo& info = Kind::kInfo;
    gst_element_class_set_static_metadata(element, info.long_name, info.classification,
                                          info.description, "The gst-itu authors");
    if constexpr (requires { Kind::kPads; }) {
      for (const GstPadDirection direction : Kind::kPads) {
        add_pad_template(element, direction == GST_PAD_SINK ? "sink" : "src", direction,
                         GST_PAD_ALWAYS, Kind::template_caps(direction).get());
      }
    }
  }

  // The base class deletes the state. If there is no memory this aborts, as GObject itself does.
  static void instance_init(GTypeInstance* instance, gpointer /*klass*/) noexcept {
    reinterpret_cast<Instance*>(instance)->state =
        std::make_unique<Kind>(GST_ELEMENT(instance)).release();
  }
};

}  // namespace itu
