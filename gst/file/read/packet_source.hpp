// Where packets come from: a container, or a sequence of stills.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "file/read/damage.hpp"
#include "file/read/stream.hpp"

namespace itu::file {

struct Contents {
  std::string format;  // for people
  std::vector<Stream> streams;
  std::optional<Nanoseconds> length;
  bool is_seekable = false;
  // Its times may start again anywhere, as those of a transport stream do at a splice.
  bool may_be_spliced = false;
  // Most of its times are the library's estimates, which may be seconds off.
  bool has_rough_times = false;
};

// Times here are on the file's own clock.
class PacketSource {
 public:
  virtual ~PacketSource() = default;

  [[nodiscard]] virtual Contents contents() const = 0;
  // Empty at the end. Throws ReadError.
  virtual std::optional<Packet> read() = 0;
  // Goes to about that time, and not surely to a key frame. False if it cannot.
  virtual bool seek(Nanoseconds time) = 0;
  // What has been found since the last call.
  virtual std::vector<Damage> take_damage() = 0;
};

}  // namespace itu::file
