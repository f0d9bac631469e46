// What was posted on a bus.
#pragma once

#include <string>
#include <vector>

#include "elements/wrappers/owned.hpp"

namespace support {

using itu::Owned;

// Those of an element message. Each function throws if the field is missing.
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

  // Those posted since the last call for that type.
  std::vector<Owned<GstMessage>> take(GstMessageType type);
  // The same as text: an error's, or an element message's structure.
  std::vector<std::string> texts(GstMessageType type);
  // The element messages of that name. Those of other names are dropped.
  std::vector<MessageFields> named(const char* name);
  bool has(GstMessageType type);
  // Waits a minute at most for one of these types. False if none came.
  bool await(int types);
  // Lets go of the messages, which hold their elements.
  void close();

 private:
  void collect();

  Owned<GstBus> bus_;
  std::vector<Owned<GstMessage>> posted_;
};

}  // namespace support
