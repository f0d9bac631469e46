#include "engine/rtp/receiver.hpp"

#include <bit>

namespace itu::rtp {
namespace {

// This is the time between frames until one has been measured.
constexpr Ticks kUsualPeriod = kTicksPerSecond / 25;
// A second path may lag by this many frames, and its packets still count as duplicates.
constexpr std::size_t kRememberedFrames = 128;
constexpr std::size_t kMostOpenFrames = 64;

}  // namespace

void Receiver::HeldPackets::add(const Packet& packet, std::optional<Nanoseconds> arrival) {
  copies.push_back({{packet.bytes().begin(), packet.bytes().end()}, arrival});
  // So packets that are nearly all padding cannot take much more memory than they count for.
  size += std::max<std::int64_t>(std::ssize(packet.data()), std::ssize(packet.bytes()) / 2);
}

Receiver::Receiver(const Setup& setup, Client& client)
    : setup_{setup},
      client_{client},
      tools_{setup.stream, setup.format, setup.range},
      numbering_{setup.stream},
      reorder_ticks_{ticks_at(setup.reorder_time)},
      row_bytes_{setup.stream.row_bytes()},
      frame_bytes_{setup.stream.frame_bytes()} {
  if (const Rational& rate = setup.stream.frame_rate; rate > 0)
    period_ = static_cast<Ticks>((kTicksPerSecond / rate).ceil());
}

Ticks Receiver::time_of(const Packet& packet) const {
  return newest_ +
         static_cast<std::int32_t>(packet.header().timestamp - static_cast<std::uint32_t>(newest_));
}

// Returns 0 for the field that is first in time, and 1 for the second.
int Receiver::place_of(const Packet& packet) const {
  return packet.row(0).field ^ setup_.stream.first_field();
}

// The second field of a frame has the RTP time of the first, or up to this much more.
Ticks Receiver::field_reach() const { return period_ ? *period_ * 3 / 4 : INT32_MAX; }

Receiver::Relation Receiver::relation_of(const Packet& packet) const {
  if (packet.header().source != source_) return Relation::foreign;
  const Ticks time = time_of(packet);
  const Ticks reach = place_of(packet) == 1 && period_ ? field_reach() : 1;
  if (finished_.empty() || time > finished_.back().time + reach) {
    const Ticks near = reorder_ticks_ + 4 * period_.value_or(kUsualPeriod);
    return std::abs(time - newest_) <= near ? Relation::current : Relation::foreign;
  }
  // A sender that starts again may use the same times, but hardly the same sequence numbers too.
  const auto frame = std::find_if(finished_.rbegin(), finished_.rend(),
                                  [&](const FinishedFrame& one) { return one.time <= time + 1; });
  if (frame == finished_.rend()) return Relation::foreign;
  const auto after_first =
      static_cast<std::uint16_t>(packet.header().sequence - frame->sequences.first);
  return after_first <= frame->sequences.last - frame->sequences.first ? Relation::repeated
                                                                       : Relation::foreign;
}

void Receiver::reject(Notice notice) {
  ++counts_.rejected;
  client_.on_notice(notice);
}

void Receiver::add(std::span<const std::byte> bytes, std::optional<Nanoseconds> arrival) {
  if (Packet::is_rtcp(bytes)) return;
  ++counts_.received;
  const std::optional<Packet> packet = Packet::parse(bytes);
  if (!packet) return reject(Notice::malformed_packet);
  const PacketHeader& header = packet->header();
  if (setup_.payload_type && header.payload_type != setup_.payload_type)
    return reject(Notice::other_payload_type);
  if (packet->data().empty()) return;
  if (!source_) {
    source_ = header.source;
    newest_ = header.timestamp;
  }
  switch (relation_of(*packet)) {
    case Relation::current:
      if (!foreign_.copies.empty()) discard_foreign();
      return accept(*packet, arrival);
    case Relation::repeated:
      ++counts_.duplicate;
      return;
    case Relation::foreign:
      // A stray packet must not disturb the stream. Only a whole frame of them replaces it.
      foreign_.add(*packet, arrival);
      if (foreign_.size >= frame_bytes_) follow_foreign();
  }
}

void Receiver::discard_foreign() {
  for (const HeldPackets::Copy& copy : std::exchange(foreign_, {}).copies) {
    if (Packet::parse(copy.bytes).value().header().source == source_) {
      ++counts_.duplicate;
    } else {
      reject(Notice::other_sender);
    }
  }
}

void Receiver::follow_foreign() {
  const HeldPackets held = std::exchange(foreign_, {});
  drain();
  const Packet last = Packet::parse(held.copies.back().bytes).value();
  // After a break in the network or a pause at the sender, the same stream goes on.
  const bool goes_on = last.header().source == source_ && time_of(last) > newest_;
  newest_ = time_of(last);
  if (!goes_on) {
    client_.on_notice(Notice::sender_restarted);
    source_ = last.header().source;
    numbering_ = RowNumbering{setup_.stream};
    finished_.clear();
    counted_until_.reset();
  }
  for (const HeldPackets::Copy& copy : held.copies) {
    const Packet packet = Packet::parse(copy.bytes).value();
    if (relation_of(packet) == Relation::current) {
      accept(packet, copy.arrival);
    } else {
      ++counts_.rejected;
    }
  }
}

void Receiver::accept(const Packet& packet, std::optional<Nanoseconds> arrival) {
  if (numbering_.is_known()) return assemble(packet, arrival);
  numbering_.observe(packet);
  undecided_.add(packet, arrival);
  if (numbering_.is_known() || undecided_.size > 2 * frame_bytes_) assemble_undecided();
}

void Receiver::assemble_undecided() {
  numbering_.decide();
  for (const HeldPackets::Copy& copy : std::exchange(undecided_, {}).copies) {
    const Packet packet = Packet::parse(copy.bytes).value();
    if (relation_of(packet) == Relation::current) {
      assemble(packet, copy.arrival);
    } else {
      ++counts_.duplicate;
    }
  }
}

// Fills `parts_`, and returns false unless all of them lie inside the picture.
bool Receiver::locate_parts(const Packet& packet) {
  const GroupFormat& groups = *setup_.stream.groups;
  const int pixels_to_groups = std::countr_zero(static_cast<unsigned>(groups.pixels.width));
  std::span<const std::byte> data = packet.data();
  parts_.clear();
  for (std::size_t i = 0; i < packet.row_count(); ++i) {
    const RowHeader header = packet.row(i);
    const int row = numbering_.row_of(header).value_or(-1);
    const int first_byte = (header.first_pixel >> pixels_to_groups) * groups.bytes;
    if (row < 0 || header.bytes % groups.bytes != 0 ||
        (header.first_pixel & (groups.pixels.width - 1)) != 0 ||
        first_byte + header.bytes > row_bytes_)
      return false;
    parts_.push_back({row, first_byte, data.first(header.bytes)});
    data = data.subspan(header.bytes);
  }
  return true;
}

void Receiver::assemble(const Packet& packet, std::optional<Nanoseconds> arrival) {
  const VideoStream& stream = setup_.stream;
  if (!locate_parts(packet)) {
    // A damaged packet may have misled the choice of numbering, so that is made again.
    constexpr int kMostMisplaced = 32;
    if (++misplaced_packets_ % kMostMisplaced == 0) numbering_ = RowNumbering{stream};
    return reject(Notice::packet_outside_picture);
  }
  OpenFrame& open = frame_for(packet);
  bool is_new = false;
  for (const auto& [row, first_byte, bytes] : parts_)
    is_new = open.assembler.add(row, first_byte, bytes) || is_new;
  if (!is_new) {
    ++counts_.duplicate;
    return;
  }
  const std::int64_t sequence = count_sequence(packet.header().sequence);
  open.sequences = {std::min(open.sequences.first, sequence),
                    std::max(open.sequences.last, sequence), open.sequences.count + 1};
  if (!open.frame.arrival) open.frame.arrival = arrival;
  largest_data_ = std::max<std::int64_t>(largest_data_, std::ssize(packet.data()));
  if (open_.size() == 1 && open.assembler.missing_bytes() > 0) {
    newest_ = std::max(newest_, open.frame.time);
    return;
  }
  const Ticks rows_done = place_of(packet) * stream.group_rows() + parts_.back().row;
  newest_ = std::max(newest_, open.frame.time + period_.value_or(0) * rows_done /
                                                    (Ticks{stream.fields()} * stream.group_rows()));
  finish_ready_frames();
}

Receiver::OpenFrame& Receiver::frame_for(const Packet& packet) {
  const Ticks time = time_of(packet);
  const int place = place_of(packet);
  // NOLINTNEXTLINE(modernize-loop-convert): Clang 14 cannot compile a reverse view.
  for (auto open = open_.rbegin(); open != open_.rend(); ++open) {
    if (open->field_times.at(place) == time) return *open;
  }
  // NOLINTNEXTLINE(modernize-loop-convert): Clang 14 cannot compile a reverse view.
  for (auto open = open_.rbegin(); open != open_.rend(); ++open) {
    auto& times = open->field_times;
    if (times.at(place)) continue;
    const Ticks step = place == 1 ? time - times[0].value() : times[1].value() - time;
    if (step < 0 || step > field_reach()) continue;
    times.at(place) = time;
    open->frame.time = times[0].value();
    field_step_ = step;
    return *open;
  }
  const Ticks start = time - place * field_step_;
  const ReceivedFrame frame{client_.new_picture(), start};
  OpenFrame fresh{frame, {tools_, frame.picture->planes}};
  fresh.field_times.at(place) = time;
  return *open_.insert(
      std::ranges::find_if(open_, [&](const OpenFrame& one) { return one.frame.time > start; }),
      std::move(fresh));
}

// Some senders leave the top half of the number at zero. The low 16 bits of the result are the
// packet's own.
std::int64_t Receiver::count_sequence(std::uint32_t sequence) {
  const std::uint32_t step = sequence - std::exchange(last_sequence_, sequence);
  return sequence_count_ +=
         sequence > UINT16_MAX ? static_cast<std::int32_t>(step) : static_cast<std::int16_t>(step);
}

void Receiver::finish_ready_frames() {
  while (!open_.empty()) {
    const OpenFrame& first = open_.front();
    const Ticks period = period_.value_or(kUsualPeriod);
    // All of a frame between this one and the last may still be on its way by another path.
    const bool follows_hole = period_ && !finished_.empty() &&
                              first.frame.time - finished_.back().time > period * 3 / 2 &&
                              first.sequences.first > finished_.back().sequences.last + 1;
    const Ticks waits_until =
        first.frame.time + reorder_ticks_ + (first.assembler.missing_bytes() > 0 ? period : 0);
    const bool is_ready = first.assembler.missing_bytes() == 0 && !follows_hole;
    const bool is_only_part = open_.size() == 1 && first.assembler.missing_bytes() > 0;
    if (is_only_part || (!is_ready && newest_ < waits_until && open_.size() <= kMostOpenFrames))
      return;
    finish_first_frame();
  }
}

void Receiver::drain() {
  assemble_undecided();
  while (!open_.empty()) finish_first_frame();
}

// A frame of which every packet was lost is concealed like any other, by the frame before.
void Receiver::repeat_lost_frames(const OpenFrame& next) {
  const FinishedFrame& last = finished_.back();
  const Ticks span = next.frame.time - last.time;
  const Ticks period = period_.value_or(kUsualPeriod);
  const std::int64_t frames = (span + period / 2) / period;
  const std::int64_t skipped = next.sequences.first - last.sequences.last - 1;
  const std::int64_t packets_in_frame = frame_bytes_ / largest_data_;
  // Without a gap in the sequence numbers, it was the sender that left the frames out.
  if (!period_ || span > kTicksPerSecond ||
      2 * skipped < std::max<std::int64_t>(packets_in_frame, 1))
    return;
  for (std::int64_t i = 1; i < frames; ++i)
    client_.on_frame({.picture = previous_, .time = last.time + span * i / frames, .concealed = 1});
}

void Receiver::finish_first_frame() {
  OpenFrame open = std::move(open_.front());
  open_.pop_front();
  const VideoStream& stream = setup_.stream;
  ReceivedFrame& frame = open.frame;
  const std::int64_t missing = open.assembler.missing_bytes();
  frame.concealed = static_cast<double>(missing) / static_cast<double>(frame_bytes_);
  frame.starts_stream = !counted_until_;
  if (frame.starts_stream && frame.concealed > 0.02 && stream.group_rows() > 1 &&
      !open.assembler.has_any_of(stream.first_field())) {
    client_.on_notice(Notice::joined_within_frame);
    finished_.push_back({frame.time, open.sequences});
    if (finished_.size() > kRememberedFrames) finished_.pop_front();
    return;
  }

  // The packets that are missing at its end show only in the numbers of the next frame.
  const std::int64_t at_least = (missing + largest_data_ - 1) / largest_data_;
  const std::int64_t before = counted_until_.value_or(open.sequences.first - 1);
  const bool has_next = missing > 0 && !open_.empty() && counted_until_;
  counted_until_ = has_next ? open_.front().sequences.first - 1 : open.sequences.last;
  frame.lost_packets = std::max<std::int64_t>(*counted_until_ - before - open.sequences.count, 0);
  const bool follows_last =
      !frame.starts_stream && period_ && frame.time - finished_.back().time <= *period_ * 3 / 2;
  if (missing == 0 && follows_last) frame.lost_packets = 0;
  if (!has_next) frame.lost_packets = std::max(frame.lost_packets, at_least);
  counts_.lost += frame.lost_packets;

  if (!frame.starts_stream) {
    const Ticks step = frame.time - finished_.back().time;
    if (stream.frame_rate == 0 && step > 0 && open.sequences.first == before + 1) period_ = step;
    repeat_lost_frames(open);
  }
  open.assembler.conceal(previous_ ? std::optional{as_source(previous_->planes)} : std::nullopt);
  previous_ = frame.picture;
  finished_.push_back({frame.time, open.sequences});
  if (finished_.size() > kRememberedFrames) finished_.pop_front();
  client_.on_frame(frame);
}

}  // namespace itu::rtp
