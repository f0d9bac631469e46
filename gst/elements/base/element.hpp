// The root class of every element. It posts messages to the application, and it turns exceptions
// into errors on the bus, so that none reaches GStreamer's C code.
#pragma once

#include <gst/gst.h>

#include <cstdint>
#include <exception>
#include <memory>
#include <mutex>
#include <set>
#include <string>

#include "elements/wrappers/owned.hpp"
#include "engine/base/error.hpp"
#include "engine/base/record.hpp"

GST_DEBUG_CATEGORY_EXTERN(itu_debug);
#define GST_CAT_DEFAULT itu_debug

namespace itu {

class UnreadMessages;

// A timestamp beyond this many nanoseconds is treated as missing, so that a sum cannot overflow.
inline constexpr GstClockTime kMaxTime = INT64_MAX / 2;

Owned<GstStructure> to_gst_structure(const char* name, const Record& fields);

class Element {
 public:
  explicit Element(GstElement* gst);
  Element(const Element&) = delete;
  Element& operator=(const Element&) = delete;
  virtual ~Element() = default;

  [[nodiscard]] GstElement* gst() const { return gst_; }

  // Runs `work`. If it throws, the bus gets an error and the result is false.
  template <class Work>
  bool guarded(Work work) noexcept {
    try {
      work();
      return true;
    } catch (const ReadError& error) {
      post_error({GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_READ}, error.what());
    } catch (const WriteError& error) {
      post_error({GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_WRITE}, error.what());
    } catch (const Error& error) {
      post_error({GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT}, error.what());
    } catch (const std::exception& error) {
      post_error({GST_STREAM_ERROR, GST_STREAM_ERROR_FAILED}, error.what());
    }
    return false;
  }

  // Returns the result of `work`. If it throws, the bus gets an error and the result is `fallback`.
  template <class Result, class Work>
  Result guarded_or(Result fallback, Work work) noexcept {
    guarded([&] { fallback = work(); });
    return fallback;
  }

  // These post an info or a warning message. Each text is posted only once until the element stops.
  void inform(const std::string& text) { post_once(GST_MESSAGE_INFO, text); }
  void warn(const std::string& text) { post_once(GST_MESSAGE_WARNING, text); }
  template <class... Rest>
  void inform(fmt::format_string<const Rest&...> pattern, const Rest&... rest) {
    inform(formatted(pattern, rest...));
  }
  template <class... Rest>
  void warn(fmt::format_string<const Rest&...> pattern, const Rest&... rest) {
    warn(formatted(pattern, rest...));
  }
  // Posts an element message, whose structure has this name, these fields, and `skipped`. If too
  // many of that name are unread, this waits for the reader, or else skips the message.
  void post(const char* name, const Record& fields);
  // Posts an element message that must never be skipped, such as the summary of a stream.
  void post_always(const char* name, const Record& fields);
  // Posts a message of another type, such as QoS, under the same limit as post().
  void post_bounded(Owned<GstMessage> message);

 protected:
  void clear_posted_messages();
  // GStreamer offers refused caps many times, so the same error is not posted again before this.
  void clear_last_error();
  bool has_posted_error();

 private:
  struct ErrorCode {
    GQuark domain;
    gint code;
  };

  void post_once(GstMessageType type, const std::string& text);
  void post_error(ErrorCode code, const char* text) noexcept;
  Owned<GstMessage> text_message(GstMessageType type, ErrorCode code, const char* text) noexcept;

  GstElement* gst_;
  std::shared_ptr<UnreadMessages> unread_;  // The messages share it, as they may outlive us.
  std::mutex reports_mutex_;
  std::set<std::string> reported_;
  Owned<gchar> last_error_;
};

// The GObject instance of a base class `State`. It derives from the GStreamer type `Parent`, and
// owns the C++ object, which Registration creates.
template <class State, class Parent, class ParentClass, GType (*kParentType)()>
struct ElementInstance {
  Parent parent;
  State* state;

  static State& of(gpointer instance) { return *static_cast<ElementInstance*>(instance)->state; }
  static ParentClass* parent_class() {
    return static_cast<ParentClass*>(g_type_class_peek(kParentType()));
  }

  // Returns the abstract type, and registers it on the first call.
  template <void (*kClassInit)(ParentClass*)>
  static GType register_type(const char* name) {
    const GClassInitFunc class_init = [](gpointer klass, gpointer /*data*/) {
      G_OBJECT_CLASS(klass)->finalize = [](GObject* object) {
        delete &of(object);
        G_OBJECT_CLASS(parent_class())->finalize(object);
      };
      kClassInit(static_cast<ParentClass*>(klass));
    };
    GTypeQuery query;
    g_type_query(kParentType(), &query);
    static const GType type =
        g_type_register_static_simple(query.type, name, query.class_size, class_init,
                                      sizeof(ElementInstance), nullptr, G_TYPE_FLAG_ABSTRACT);
    return type;
  }
};

}  // namespace itu
