// Makes frames from RTP packets of uncompressed video, which may be lost, late, doubled or wrong.
//
// A packet belongs to the frame with its RTP time. A frame is given out as soon as it is whole and
// the frames before it have gone. One that is not whole waits until the stream has moved on by
// `reorder_time`, and is then concealed. Markers are not needed, and sequence numbers only count
// the losses.
#pragma once

#include <deque>
#include <memory>
#include <utility>

#include "engine/rtp/frame_assembler.hpp"
#include "engine/rtp/row_numbering.hpp"

namespace itu::rtp {

// The memory of one picture. Whoever supplies it derives from this.
struct PictureMemory {
  PictureMemory() = default;
  PictureMemory(const PictureMemory&) = delete;
  PictureMemory& operator=(const PictureMemory&) = delete;
  virtual ~PictureMemory() = default;

  TargetPlanes planes;
};

struct ReceivedFrame {
  std::shared_ptr<PictureMemory> picture;
  Ticks time = 0;                        // This does not wrap around.
  std::optional<Nanoseconds> arrival{};  // This is when its earliest packet came.
  bool starts_stream = false;            // Its time has no relation to that of the frame before.
  std::int64_t lost_packets = 0;
  double concealed = 0;  // This is a fraction of the picture.
};

enum class Notice {
  malformed_packet,
  other_payload_type,
  packet_outside_picture,
  other_sender,
  sender_restarted,
  joined_within_frame,
};

struct PacketCounts {
  std::uint64_t received = 0;
  std::uint64_t lost = 0;
  std::uint64_t duplicate = 0;  // This includes those that came after their frame had gone.
  std::uint64_t rejected = 0;
};

class Receiver {
 public:
  class Client {
   public:
    virtual std::shared_ptr<PictureMemory> new_picture() = 0;
    virtual void on_frame(const ReceivedFrame& frame) = 0;
    virtual void on_notice(Notice notice) = 0;

   protected:
    ~Client() = default;
  };

  struct Setup {
    VideoStream stream;
    GstVideoFormat format = GST_VIDEO_FORMAT_UNKNOWN;
    Range range = Range::limited;
    std::optional<int> payload_type;
    Nanoseconds reorder_time = 0;
  };

  Receiver(const Setup& setup, Client& client);
  Receiver(const Receiver&) = delete;
  Receiver& operator=(const Receiver&) = delete;
  ~Receiver() = default;

  void add(std::span<const std::byte> bytes, std::optional<Nanoseconds> arrival);
  // Gives out every frame that has begun.
  void drain();
  // Returns the counts since the last call.
  PacketCounts take_counts() { return std::exchange(counts_, {}); }

 private:
  // The sequence numbers of the packets that a frame has used. They do not wrap around.
  struct SequenceSpan {
    std::int64_t first = INT64_MAX;
    std::int64_t last = INT64_MIN;
    std::int64_t count = 0;
  };
  struct OpenFrame {
    ReceivedFrame frame;
    FrameAssembler assembler;
    std::array<std::optional<Ticks>, 2> field_times{};  // These are in order of time.
    SequenceSpan sequences{};
  };
  struct FinishedFrame {
    Ticks time;
    SequenceSpan sequences;
  };
  struct HeldPackets {
    struct Copy {
      std::vector<std::byte> bytes;
      std::optional<Nanoseconds> arrival;
    };
    std::vector<Copy> copies;
    std::int64_t size = 0;  // This counts the bytes of video, but at least those of the headers.

    void add(const Packet& packet, std::optional<Nanoseconds> arrival);
  };
  struct RowPart {
    int row;
    int first_byte;
    std::span<const std::byte> bytes;
  };
  enum class Relation { current, repeated, foreign };

  [[nodiscard]] Ticks time_of(const Packet& packet) const;
  [[nodiscard]] int place_of(const Packet& packet) const;
  [[nodiscard]] Ticks field_reach() const;
  [[nodiscard]] Relation relation_of(const Packet& packet) const;
  bool locate_parts(const Packet& packet);
  void reject(Notice notice);
  void discard_foreign();
  void follow_foreign();
  void accept(const Packet& packet, std::optional<Nanoseconds> arrival);
  void assemble_undecided();
  void assemble(const Packet& packet, std::optional<Nanoseconds> arrival);
  OpenFrame& frame_for(const Packet& packet);
  std::int64_t count_sequence(std::uint32_t sequence);
  void finish_ready_frames();
  void finish_first_frame();
  void repeat_lost_frames(const OpenFrame& next);

  Setup setup_;
  Client& client_;
  AssemblyTools tools_;
  RowNumbering numbering_;
  Ticks reorder_ticks_;
  int row_bytes_;
  std::int64_t frame_bytes_;
  std::vector<RowPart> parts_;  // These are the parts of the packet in hand.
  PacketCounts counts_;

  // This is the time between frames. If SDP gives no rate, it is measured.
  std::optional<Ticks> period_;
  Ticks field_step_ = 0;  // The RTP time of the second field is this much after the first.
  std::optional<std::uint32_t> source_;
  Ticks newest_ = 0;  // This is the latest RTP time, plus how far its field has come.
  std::uint32_t last_sequence_ = 0;
  std::int64_t sequence_count_ = 0;
  std::optional<std::int64_t> counted_until_;  // Losses up to this sequence number are counted.
  std::int64_t largest_data_ = 1;
  int misplaced_packets_ = 0;

  std::deque<OpenFrame> open_;
  std::deque<FinishedFrame> finished_;
  std::shared_ptr<PictureMemory> previous_;
  HeldPackets undecided_;  // They wait until the numbering of rows is known.
  HeldPackets foreign_;    // They come from another sender or time, which may replace ours.
};

}  // namespace itu::rtp
