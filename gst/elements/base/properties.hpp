// An element keeps its properties as the members of one struct, called its values. A PropertyTable
// describes each member to GObject, and Settings shares the struct between threads.
#pragma once

#include <gst/gst.h>

#include <functional>
#include <mutex>
#include <string>
#include <vector>

#include "elements/base/element.hpp"
#include "engine/base/rational.hpp"

namespace itu {

// A value with a mutex, for one thread to write while another reads it.
template <class Value>
class Synchronized {
 public:
  // Returns a copy of the value, or of only its base class `Part`.
  template <class Part = Value>
  [[nodiscard]] Part get() const {
    const std::scoped_lock lock{mutex_};
    return value_;
  }
  void set(const Value& value) {
    change([&](Value& own) { own = value; });
  }
  template <class Change>
  void change(Change change) {
    const std::scoped_lock lock{mutex_};
    change(value_);
  }

 private:
  mutable std::mutex mutex_;
  Value value_;
};

template <class Values>
using Settings = Synchronized<Values>;

template <class Values>
struct Property {
  GParamSpec* spec;
  std::function<void(const Values&, GValue*)> get;
  std::function<void(Values&, const GValue*)> set;
};

// The values of an element that has no properties.
struct NoValues {};

struct PropertyText {
  const char* name;
  const char* nick;
  const char* blurb;
};

template <class Number>
struct Bounds {
  Number min;
  Number max;
};

enum class Access { read_write, before_start, read_only };

// The default of each property is the initial value of its member in `Values`.
template <class Values>
class PropertyTable {
 public:
  // Adds the properties of a base class of `Values`, such as ThreadSettings.
  template <class Group, class... Arguments>
  PropertyTable& add_group(Arguments... arguments) {
    Group::add_to(*this, arguments...);
    return *this;
  }

  template <class Member>
  PropertyTable& add_enum(PropertyText text, GType type, Member member,
                          Access access = Access::read_write) {
    return add(g_param_spec_enum(text.name, text.nick, text.blurb, type, fallback<gint>(member),
                                 flags(access)),
               member, g_value_get_enum, g_value_set_enum);
  }

  template <class Member>
  PropertyTable& add_flags(PropertyText text, GType type, Member member) {
    return add(g_param_spec_flags(text.name, text.nick, text.blurb, type, fallback<guint>(member),
                                  flags(Access::read_write)),
               member, g_value_get_flags, g_value_set_flags);
  }

  template <class Member>
  PropertyTable& add_uint(PropertyText text, Bounds<guint> bounds, Member member) {
    return add(g_param_spec_uint(text.name, text.nick, text.blurb, bounds.min, bounds.max,
                                 fallback<guint>(member), flags(Access::read_write)),
               member, g_value_get_uint, g_value_set_uint);
  }

  template <class Member>
  PropertyTable& add_uint64(PropertyText text, Bounds<guint64> bounds, Member member,
                            Access access = Access::read_write) {
    return add(g_param_spec_uint64(text.name, text.nick, text.blurb, bounds.min, bounds.max,
                                   fallback<guint64>(member), flags(access)),
               member, g_value_get_uint64, g_value_set_uint64);
  }

  template <class Member>
  PropertyTable& add_count(PropertyText text, Member member) {
    return add_uint64(text, {0, G_MAXUINT64}, member, Access::read_only);
  }

  template <class Member>
  PropertyTable& add_double(PropertyText text, Bounds<gdouble> bounds, Member member) {
    return add(g_param_spec_double(text.name, text.nick, text.blurb, bounds.min, bounds.max,
                                   fallback<gdouble>(member), flags(Access::read_write)),
               member, g_value_get_double, g_value_set_double);
  }

  template <class Member>
  PropertyTable& add_bool(PropertyText text, Member member, Access access = Access::read_write) {
    return add(g_param_spec_boolean(text.name, text.nick, text.blurb, fallback<gboolean>(member),
                                    flags(access)),
               member, g_value_get_boolean, g_value_set_boolean);
  }

  // The fraction cannot be negative.
  template <class Owner>
  PropertyTable& add_fraction(PropertyText text, Rational Owner::*member, Access access) {
    const Rational fallback = Values{}.*member;
    rows_.push_back({gst_param_spec_fraction(text.name, text.nick, text.blurb, 0, 1, G_MAXINT, 1,
                                             static_cast<int>(fallback.num()),
                                             static_cast<int>(fallback.den()), flags(access)),
                     [=](const Values& values, GValue* v) {
                       gst_value_set_fraction(v, static_cast<int>((values.*member).num()),
                                              static_cast<int>((values.*member).den()));
                     },
                     [=](Values& values, const GValue* v) {
                       values.*member = {gst_value_get_fraction_numerator(v),
                                         gst_value_get_fraction_denominator(v)};
                     }});
    return *this;
  }

  // The value is a GstStructure that has the same name as the property.
  PropertyTable& add_read_only_record(PropertyText text, Record (Values::*record)() const) {
    rows_.push_back({g_param_spec_boxed(text.name, text.nick, text.blurb, GST_TYPE_STRUCTURE,
                                        flags(Access::read_only)),
                     [=](const Values& values, GValue* v) {
                       g_value_take_boxed(
                           v, to_gst_structure(text.name, (values.*record)()).release());
                     },
                     nullptr});
    return *this;
  }

  // An empty string in the member stands for null in the property.
  template <class Owner>
  PropertyTable& add_string(PropertyText text, std::string Owner::*member,
                            Access access = Access::read_write) {
    const auto plain = [member](const Values& values) {
      return (values.*member).empty() ? nullptr : (values.*member).c_str();
    };
    rows_.push_back(
        {g_param_spec_string(text.name, text.nick, text.blurb, plain(Values{}), flags(access)),
         [=](const Values& values, GValue* v) { g_value_set_string(v, plain(values)); },
         [=](Values& values, const GValue* v) {
           const char* given = g_value_get_string(v);
           values.*member = given != nullptr ? given : "";
         }});
    return *this;
  }

  [[nodiscard]] const std::vector<Property<Values>>& rows() const { return rows_; }

 private:
  static GParamFlags flags(Access access) {
    const unsigned writing =
        G_PARAM_WRITABLE |
        (access == Access::before_start ? GST_PARAM_MUTABLE_READY : GST_PARAM_MUTABLE_PLAYING);
    return static_cast<GParamFlags>(G_PARAM_READABLE | G_PARAM_STATIC_STRINGS |
                                    (access == Access::read_only ? 0 : writing));
  }

  template <class Plain, class Member>
  static Plain fallback(Member member) {
    return static_cast<Plain>(Values{}.*member);
  }

  template <class Plain, class Type, class Owner>
  PropertyTable& add(GParamSpec* spec, Type Owner::*member, Plain (*from)(const GValue*),
                     void (*into)(GValue*, Plain)) {
    rows_.push_back(
        {spec,
         [=](const Values& values, GValue* v) { into(v, static_cast<Plain>(values.*member)); },
         [=](Values& values, const GValue* v) { values.*member = static_cast<Type>(from(v)); }});
    return *this;
  }

  std::vector<Property<Values>> rows_;
};

}  // namespace itu
