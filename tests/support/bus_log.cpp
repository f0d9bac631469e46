#include "support/bus_log.hpp"

#include <algorithm>

namespace support {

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
