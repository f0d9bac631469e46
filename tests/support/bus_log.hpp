// Collects the messages on a bus, so that a test can ask for them by type or by name.
#pragma once

#include <string>
#include <vector>

#include "elements/wrappers/owned.hpp"

namespace support {

using itu::Owned;

// The fields of an element message. Each function throws if the field is missing.
class MessageFields {
 public:
  explicit MessageFields(const GstStructure* fields)
      : fields_{gst_structure_copy(fields), itu::Release{}} {}
  [[nodiscard]] double number(const std::string& name) const;
  [[nodiscard]] std::string text(const char* name) const;

 private:
  std::shared_ptr<GstStructure> fields_;
};

class BusLog {
 public:
  explicit BusLog(Owned<GstBus> bus) : bus_{std::move(bus)} {}
  [[nodiscard]] GstBus* get() const { return bus_.get(); }

  // Removes and returns the messages of that type.
  std::vector<Owned<GstMessage>> take(GstMessageType type);
  // This is take(), as text: the message of an error, a warning or an info, or else the structure.
  std::vector<std::string> texts(GstMessageType type);
  // Takes every element message, and returns only those of that name.
  std::vector<MessageFields> named(const char* name);
  bool has(GstMessageType type);
  // Waits for a message of one of these types. Returns false after a minute with no message at all.
  bool await(int types);
  // Drops all messages, now and later, because each holds a reference to its element.
  void close();

 private:
  void collect();

  Owned<GstBus> bus_;
  std::vector<Owned<GstMessage>> posted_;
};

}  // namespace support
