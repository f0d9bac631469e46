// The C++ state of any element: how it talks to the application, and where exceptions stop.
#pragma once

#include <gst/gst.h>

#include <exception>
#include <mutex>
#include <set>
#include <string>

#include "elements/wrappers/owned.hpp"
#include "engine/base/error.hpp"
#include "engine/base/record.hpp"

GST_DEBUG_CATEGORY_EXTERN(itu_debug);
#define GST_CAT_DEFAULT itu_debug

namespace itu {

Owned<GstStructure> to_gst_structure(const char* name, const Record& fields);

class Element {
 public:
  explicit Element(GstElement* gst) : gst_{gst} {}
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
    } catch (const ReadError& failure) {
      post_error({GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_READ}, failure.what());
    } catch (const WriteError& failure) {
      post_error({GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_WRITE}, failure.what());
    } catch (const Error& refusal) {
      post_error({GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT}, refusal.what());
    } catch (const std::exception& failure) {
      post_error({GST_STREAM_ERROR, GST_STREAM_ERROR_FAILED}, failure.what());
    }
    return false;
  }

  // Each text is posted once between starting and stopping.
  void inform(const std::string& text) { post_once(GST_MESSAGE_INFO, text); }
  void warn(const std::string& text) { post_once(GST_MESSAGE_WARNING, text); }
  // An element message.
  void post(const char* name, const Record& fields);

 protected:
  void clear_posted_messages();
  // GStreamer offers refused caps again and again, so an error is not repeated until this is
  // called.
  void clear_last_error();
  bool has_posted_error();

 private:
  struct ErrorCode {
    GQuark domain;
    gint code;
  };

  void post_once(GstMessageType type, const std::string& text);
  void post_error(ErrorCode code, const char* text) noexcept;
  void post_text(GstMessageType type, ErrorCode code, const char* text) noexcept;

  GstElement* gst_;
  std::mutex reports_mutex_;
  std::set<std::string> reported_;
  Owned<gchar> last_error_;
};

}  // namespace itu
