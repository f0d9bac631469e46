// The interface to whatever supplies packets: a container, an edit list or a sequence of stills.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "file/read/damage.hpp"
#include "file/read/stream.hpp"

namespace itu::file {

struct FileInfo {
  std::string format;  // a name to show to the user
  std::vector<Stream> streams;
  std::optional<Nanoseconds> length;
  bool is_seekable = false;
  // The timestamps may restart anywhere, as those of a transport stream do at a splice.
  bool may_be_spliced = false;
  // Most of the timestamps are FFmpeg's estimates, which may be seconds off.
  bool has_rough_times = false;
};

// Times here are on the file's own clock.
class PacketSource {
 public:
  virtual ~PacketSource() = default;

  [[nodiscard]] virtual FileInfo info() const = 0;
  // Returns nothing at the end. Throws ReadError.
  virtual std::optional<Packet> read() = 0;
  // Seeks to about that time, which need not be a key frame. Returns false if it cannot.
  virtual bool seek(Nanoseconds time) = 0;
  // Returns the damage that has been found since the last call.
  virtual std::vector<Damage> take_damage() = 0;
};

}  // namespace itu::file
