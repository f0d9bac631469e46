#include "support/bus_log.hpp"

#include <algorithm>
#include <stdexcept>

namespace support {

double MessageFields::number(const std::string& name) const {
  const GValue* value = gst_structure_get_value(fields_.get(), name.c_str());
  if (value != nullptr && G_VALUE_HOLDS_BOOLEAN(value)) return g_value_get_boolean(value);
  GValue real = G_VALUE_INIT;
  if (value == nullptr || !g_value_transform(value, g_value_init(&real, G_TYPE_DOUBLE)))
    throw std::runtime_error{"no number " + name};
  return g_value_get_double(&real);
}

std::string MessageFields::text(const char* name) const {
  const char* value = gst_structure_get_string(fields_.get(), name);
  if (value == nullptr) throw std::runtime_error{std::string{"no string "} + name};
  return value;
}

std::vector<MessageFields> BusLog::named(const char* name) {
  std::vector<MessageFields> found;
  for (const Owned<GstMessage>& message : take(GST_MESSAGE_ELEMENT)) {
    if (gst_message_has_name(message.get(), name))
      found.emplace_back(gst_message_get_structure(message.get()));
  }
  return found;
}

void BusLog::collect() {
  while (GstMessage* message = gst_bus_pop(bus_.get())) posted_.emplace_back(message);
}

bool BusLog::has(GstMessageType type) {
  collect();
  return std::ranges::any_of(posted_,
                             [type](const auto& message) { return message->type == type; });
}

std::vector<Owned<GstMessage>> BusLog::take(GstMessageType type) {
  collect();
  std::vector<Owned<GstMessage>> taken;
  for (Owned<GstMessage>& message : posted_) {
    if (message->type == type) taken.push_back(std::move(message));
  }
  std::erase(posted_, nullptr);
  return taken;
}

std::vector<std::string> BusLog::texts(GstMessageType type) {
  std::vector<std::string> texts;
  for (const Owned<GstMessage>& message : take(type)) {
    const GstStructure* fields = gst_message_get_structure(message.get());
    GError* error = nullptr;
    gst_structure_get(fields, "gerror", G_TYPE_ERROR, &error, nullptr);
    const Owned<GError> owned{error};
    texts.push_back(owned ? owned->message : itu::take_string(gst_structure_to_string(fields)));
  }
  return texts;
}

bool BusLog::await(int types) {
  const auto wanted = [types](const Owned<GstMessage>& m) { return (m->type & types) != 0; };
  while (std::ranges::none_of(posted_, wanted)) {
    GstMessage* message = gst_bus_timed_pop(bus_.get(), 60 * GST_SECOND);
    if (message == nullptr) return false;
    posted_.emplace_back(message);
  }
  return true;
}

void BusLog::close() {
  gst_bus_set_flushing(bus_.get(), TRUE);
  posted_.clear();
}

}  // namespace support
