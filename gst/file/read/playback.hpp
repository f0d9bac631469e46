// Plays one segment of a file. The caller's thread reads it, and a thread for each pad decodes.
#pragma once

#include <atomic>
#include <deque>
#include <functional>
#include <map>
#include <thread>

#include "elements/base/element.hpp"
#include "file/read/demux/demuxer.hpp"
#include "file/read/output_pad.hpp"
#include "file/read/packet_queues.hpp"
#include "file/read/video/picture_format.hpp"

namespace itu::file {

class Playback {
 public:
  struct Setup {
    Element& element;  // posts the errors
    Reporter& reporter;
    Demuxer& demuxer;
    std::map<int, GstPad*> pads;  // by the index of their streams
    Segment segment;
    InputFileInfo input;
    AlphaMode alpha;
    // This is called when every stream has pushed its last buffer, just before the last EOS.
    std::function<void()> on_finish;
  };

  explicit Playback(Setup setup);

  // Returns once every pad has ended, or after stop() once no pad is blocked in a push.
  void run();
  // Any thread may call these two.
  void stop();
  // Returns the time that `pad` has reached. For null, it is the latest time of any pad.
  [[nodiscard]] Nanoseconds position(const GstPad* pad) const;

  // Returns true on any playback's thread, which must not wait for a playback to stop.
  static bool is_own_thread() { return is_own_thread_; }
  static void claim_thread() { is_own_thread_ = true; }

 private:
  struct Track {
    Track(const Stream& its_stream, GstPad* its_pad, const Setup& setup);
    const Stream& stream;
    OutputPad output;
    // Some packets were dropped while the pad was unlinked, so decoding must wait for a key frame.
    bool has_skipped = false;
  };

  void read_packets();
  void deliver(Track& track, Packet packet);
  void decode_stream(Track& track);
  void decode_items(Track& track);
  void fail();

  static inline thread_local bool is_own_thread_ = false;
  Setup setup_;
  PacketQueues queues_;
  std::deque<Track> tracks_;
  std::atomic<int> unfinished_ = 0;
  std::atomic<bool> is_stopped_ = false;
  std::atomic<bool> has_failed_ = false;
};

}  // namespace itu::file
