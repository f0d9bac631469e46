// Plays one segment of a file: the caller's thread reads it, and a thread for each pad decodes.
#pragma once

#include <atomic>
#include <deque>
#include <functional>
#include <map>
#include <thread>

#include "elements/base/element.hpp"
#include "elements/metas/input_event.hpp"
#include "file/read/demuxer.hpp"
#include "file/read/output_pad.hpp"
#include "file/read/packet_queues.hpp"
#include "file/read/picture_format.hpp"

namespace itu::file {

class Playback {
 public:
  struct Setup {
    Element& element;  // it gets the errors
    Findings& findings;
    Demuxer& demuxer;
    std::map<int, GstPad*> pads;  // by the index of their streams
    Segment segment;
    InputFileInfo input;
    AlphaMode alpha;
    // Every stream has pushed its last buffer, and not all of them their ends.
    std::function<void()> on_finish;
  };

  explicit Playback(Setup setup);

  // Returns once every pad has had its end, or stop() has been called and the pads have let go.
  void run();
  // These two are for any thread.
  void stop();
  // Of one pad, or with null of the pad that has come furthest.
  [[nodiscard]] Nanoseconds position(const GstPad* pad) const;

  // True on the threads of any playback, which must not wait for one to stop.
  static bool is_own_thread();
  static void claim_thread();

 private:
  struct Track {
    Track(const Stream& its_stream, GstPad* its_pad, const Setup& setup);
    const Stream& stream;
    GstPad* pad;
    OutputPad output;
    // Some of its packets have been passed over, so decoding must wait for a key frame.
    bool has_skipped = false;
  };

  void read_packets();
  void deliver(Track& track, Packet packet);
  void decode_stream(Track& track);
  void decode_items(Track& track);
  void give_up();

  Setup setup_;
  PacketQueues queues_;
  std::deque<Track> tracks_;
  std::atomic<int> unfinished_ = 0;
  std::atomic<bool> is_stopped_ = false;
  std::atomic<bool> has_failed_ = false;
};

}  // namespace itu::file
