// How the raster decoder gains, keeps and regains its lock.
#include "engine/sdi/raster/decoder.hpp"

#include <cmath>

#include "engine/base/error.hpp"

namespace itu {

RasterDecoder::RasterDecoder(Output& output, std::optional<RasterPacking> packing)
    : output_{output}, packing_{packing}, checker_{coder_} {}

bool RasterDecoder::has(std::size_t count) {
  needed_ = count;
  return is_end_ || bytes_.size() >= count;
}

void RasterDecoder::advance(std::size_t count) {
  bytes_ = bytes_.subspan(count);
  position_ += static_cast<std::int64_t>(count);
  skipped_bytes_ += static_cast<std::int64_t>(count);
}

std::size_t RasterDecoder::read(ByteSpan bytes, bool is_end) {
  bytes_ = bytes;
  is_end_ = is_end;
  while (!bytes_.empty() && (is_locked_ ? follow() : search())) {
    if (skipped_bytes_ < (has_had_frame_ ? kMaxBytesBetweenFrames : kMaxBytesBeforeFirstFrame))
      continue;
    throw Error{
        "There is no frame of raster in {} MiB of input. It must be a dump as iturasterenc writes "
        "it, with EAV and line numbers in two streams.{}",
        skipped_bytes_ >> 20, packing_ ? " Check the packing in the caps, or leave it out." : ""};
  }
  if (is_end && is_in_frame_) end_frame();
  if (bytes_.empty()) needed_ = 1;
  return bytes.size() - bytes_.size();
}

bool RasterDecoder::search() {
  constexpr std::size_t kMaxBytesPerSearch = 1 << 20;
  if (!has(2 * bytes_to_confirm_line())) return false;
  const std::size_t starts =
      std::min(bytes_.size() - (is_end_ ? 0 : bytes_to_confirm_line()), kMaxBytesPerSearch);
  const std::optional<FoundLine> found = find_line(bytes_, starts, packing_);
  advance(found ? found->offset : starts);
  if (found) relock(*found);
  return true;
}

void RasterDecoder::relock(const FoundLine& found) {
  if (found.format != format_ || system_ == nullptr) {
    if (is_in_frame_) end_frame();
    system_ = nullptr;
    format_ = found.format;
  } else if (const int back = (line_ - found.line + format_.lines) % format_.lines;
             back > 0 && back <= format_.lines / 8 &&
             skipped_bytes_ / format_.bytes() <= format_.lines / 4U) {
    // The line number went back a little. A few repeated lines are more likely than the loss of
    // almost a whole frame, so we skip them.
    return advance(1);
  } else {
    ++checker_.errors().relocks;
    checker_.errors().skipped_bytes += skipped_bytes_;
    if (skipped_bytes_ == 0 && found.line != line_) checker_.errors().number_errors[line_] = 1;
    // The skipped bytes may have replaced whole frames. Those are still sent, to keep the timing.
    const double lines = line_ + static_cast<double>(skipped_bytes_) / format_.bytes() - found.line;
    long frames = std::max(std::lround(lines / format_.lines), found.line < line_ ? 1L : 0L);
    for (; frames > 0; --frames) {
      if (!is_in_frame_) checker_.begin(output_.begin_frame({-1, format_}), 1);
      end_frame();
    }
  }
  line_ = found.line;
  is_locked_ = true;
}

bool RasterDecoder::follow() {
  if (!has(format_.bytes())) return false;
  if (bytes_.size() < format_.bytes()) {
    advance(bytes_.size());
    return true;
  }
  // Where dumps of two systems are joined, line 1 has the expected header but another length.
  if (!is_in_frame_ && line_ == 1) {
    if (!has(bytes_to_confirm_line())) return false;
    if (const auto seen = find_line(bytes_, 1, packing_); seen && seen->format != format_) {
      checker_.forget_last_line();
      relock(*seen);
      return true;
    }
  }
  // One wrong header is a local error if the next header is right. Otherwise the lock is lost.
  if (!LineHeader{bytes_, format_.packing}.matches(line_)) {
    if (!has(format_.bytes() + format_.header_bytes())) return false;
    const ByteSpan next = bytes_.subspan(format_.bytes());
    if (!(next.empty() && is_in_frame_) &&
        !LineHeader{next, format_.packing}.matches(format_.after(line_))) {
      checker_.mark_last_line_damaged();
      is_locked_ = false;
      return true;
    }
  }
  if (!is_in_frame_ && !begin_frame()) return false;
  if (is_in_frame_) take_line();
  advance(format_.bytes());
  if (is_in_frame_) skipped_bytes_ = 0;
  if (is_in_frame_ && line_ == format_.lines) end_frame();
  line_ = format_.after(line_);
  return true;
}

// The first frame must start early enough to have its packets, or else its lines are skipped. A
// frame is also skipped if the stream ends within the lines that the detection reads.
bool RasterDecoder::begin_frame() {
  std::optional<SystemDetection> detection;
  if (line_ <= kFirstPacketLine) {
    const std::size_t wanted = (SystemDetection::kLastLine + 1 - line_) * format_.bytes();
    if (!has(wanted)) return false;
    if (bytes_.size() < wanted) return true;
    detection.emplace(bytes_, format_, line_, coder_);
  } else if (system_ == nullptr) {
    return true;
  }
  const int first_line = system_ == nullptr ? line_ : 1;
  const auto before = static_cast<std::int64_t>((line_ - 1) * format_.bytes());
  system_ = &output_.begin_frame({position_ - before, format_, detection ? &*detection : nullptr});
  checker_.begin(*system_, first_line);
  is_in_frame_ = has_had_frame_ = true;
  return true;
}

void RasterDecoder::take_line() {
  words_.resize(kStreams * std::size_t{1} * format_.samples);
  load_words(bytes_.data(), format_.packing, words_);
  checker_.take(line_, words_);
  if (const std::optional<int> row = system_->raster->row_of(line_))
    output_.put_row(*row, std::span{words_}.last(kStreams * system_->size.width));
}

void RasterDecoder::end_frame() {
  is_in_frame_ = false;
  output_.end_frame(checker_.end());
}

}  // namespace itu
