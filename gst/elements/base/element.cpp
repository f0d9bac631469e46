#include "elements/base/element.hpp"

#include <array>
#include <utility>

#include "elements/base/unread_messages.hpp"

GST_DEBUG_CATEGORY(itu_debug);

namespace itu {

Owned<GstStructure> to_gst_structure(const char* name, const Record& fields) {
  // These are in the order of RecordValue's alternatives.
  constexpr std::array kTypes{G_TYPE_BOOLEAN, G_TYPE_INT, G_TYPE_UINT64, G_TYPE_DOUBLE,
                              G_TYPE_STRING};
  GstStructure* structure = gst_structure_new_empty(name);
  for (const RecordField& field : fields) {
    const auto set = [&]<class T>(const T& value) {
      const GType type = kTypes.at(field.value.index());
      if constexpr (std::is_same_v<T, std::string>) {
        gst_structure_set(structure, field.name.c_str(), type, value.c_str(), nullptr);
      } else {
        gst_structure_set(structure, field.name.c_str(), type, value, nullptr);
      }
    };
    std::visit(set, field.value);
  }
  return Owned<GstStructure>{structure};
}

Element::Element(GstElement* gst) : gst_{gst}, unread_{std::make_shared<UnreadMessages>()} {}

void Element::post(const char* name, const Record& fields) {
  if (unread_->make_room(gst_, g_quark_from_string(name))) post_always(name, fields);
}

void Element::post_always(const char* name, const Record& fields) {
  Owned<GstStructure> structure = to_gst_structure(name, fields);
  gst_structure_set(structure.get(), "skipped", G_TYPE_UINT64, unread_->take_skipped(), nullptr);
  GstMessage* message = gst_message_new_element(GST_OBJECT(gst_), structure.release());
  unread_->add(message, g_quark_from_string(name));
  gst_element_post_message(gst_, message);
}

void Element::post_bounded(Owned<GstMessage> message) {
  const UnreadMessages::Kind kind = gst_message_type_to_quark(message->type);
  if (!unread_->make_room(gst_, kind)) return;
  unread_->add(message.get(), kind);
  gst_element_post_message(gst_, message.release());
}

void Element::clear_posted_messages() {
  unread_->take_skipped();
  const std::scoped_lock lock{reports_mutex_};
  reported_.clear();
  last_error_.reset();
}

void Element::clear_last_error() {
  const std::scoped_lock lock{reports_mutex_};
  last_error_.reset();
}

bool Element::has_posted_error() {
  const std::scoped_lock lock{reports_mutex_};
  return last_error_ != nullptr;
}

void Element::post_once(GstMessageType type, const std::string& text) {
  // The limit keeps memory from growing on a stream whose caps never stop changing.
  constexpr std::size_t kMaxRemembered = 256;
  {
    const std::scoped_lock lock{reports_mutex_};
    if (reported_.contains(text)) return;
    if (reported_.size() == kMaxRemembered) reported_.clear();
    reported_.insert(text);
  }
  post_bounded(text_message(type, {GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT}, text.c_str()));
}

void Element::post_error(ErrorCode code, const char* text) noexcept {
  {
    const std::scoped_lock lock{reports_mutex_};
    if (g_strcmp0(last_error_.get(), text) == 0) return;
    last_error_.reset(g_strdup(text));
  }
  gst_element_post_message(gst_, text_message(GST_MESSAGE_ERROR, code, text).release());
}

Owned<GstMessage> Element::text_message(GstMessageType type, ErrorCode code,
                                        const char* text) noexcept {
  const bool is_info = type == GST_MESSAGE_INFO;
  GST_CAT_LEVEL_LOG(GST_CAT_DEFAULT, is_info ? GST_LEVEL_INFO : GST_LEVEL_WARNING, gst_, "%s",
                    text);
  // The text may quote caps, which need not be UTF-8.
  const Owned<gchar> valid{g_utf8_make_valid(text, -1)};
  const Owned<GError> error{g_error_new_literal(code.domain, code.code, valid.get())};
  GstObject* source = GST_OBJECT(gst_);
  GstMessage* message = nullptr;
  if (is_info) {
    // gst-launch prints only the debug string of an info message, so the text goes there too.
    const Owned<gchar> named{g_strdup_printf("%s: %s", GST_OBJECT_NAME(gst_), valid.get())};
    message = gst_message_new_info(source, error.get(), named.get());
  } else if (type == GST_MESSAGE_WARNING) {
    message = gst_message_new_warning(source, error.get(), nullptr);
  } else {
    message = gst_message_new_error(source, error.get(), nullptr);
  }
  return Owned<GstMessage>{message};
}

}  // namespace itu
