#include "file/write/scc_writer.hpp"

#include "engine/base/error.hpp"

namespace itu::file {
namespace {

// The file always counts at this rate, and sends one pair of bytes in each frame.
constexpr Rational kSccRate = over_1001(30);

}  // namespace

// Drop-frame follows the clock, as the timecode of a whole frame rate does.
SccWriter::SccWriter(const std::filesystem::path& name, const std::optional<RatedTimecode>& first)
    : file_{name},
      counter_{kSccRate, !first || first->label.drop_frame || first->rate.den() == 1},
      first_count_{first ? matching_count(*first, 0, counter_) : 0} {
  text_ << "Scenarist_SCC V1.0";
}

void SccWriter::write(const Triplet& pair, Nanoseconds time) {
  // A quarter of a frame absorbs the rounding of the time.
  const auto frame =
      static_cast<FrameNumber>((Rational{time, kSecond} * kSccRate + Rational{1, 4}).floor());
  // Readers show a caption at the time of its line, so the command that shows one starts a line.
  const bool shows_caption = (pair[1] & 0x77) == 0x14 && (pair[2] & 0x7f) == 0x2f;
  const bool starts_line = frame > next_frame_ || (shows_caption && pair != last_pair_);
  next_frame_ = std::max(next_frame_, frame);
  text_ << (starts_line
                ? formatted("\n\n{}\t", counter_.label_of(first_count_ + next_frame_).to_string())
                : " ")
        << formatted("{:02x}{:02x}", pair[1], pair[2]);
  ++next_frame_;
  last_pair_ = pair;
}

void SccWriter::finish() {
  if (!(text_ << "\n\n").flush())
    throw WriteError{"The captions cannot be written. Make room, or choose another disk."};
  file_.publish();
}

}  // namespace itu::file
