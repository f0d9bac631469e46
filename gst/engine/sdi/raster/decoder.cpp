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
  idle_bytes_ += static_cast<std::int64_t>(count);
}

std::size_t RasterDecoder::read(ByteSpan bytes, bool is_end) {
  bytes_ = bytes;
  is_end_ = is_end;
  while (!bytes_.empty() && (is_locked_ ? follow() : search())) {
    if (idle_bytes_ < (has_had_frame_ ? kMostLost : kMostSearched)) continue;
    throw Error{
        "There is no frame of raster in {} MiB of input. It must be a dump as iturasterenc writes "
        "it, with EAV and line numbers in two streams.{}",
        idle_bytes_ >> 20, packing_ ? " Check the packing in the caps, or leave it out." : ""};
  }
  if (is_end && is_in_frame_) end_frame();
  if (bytes_.empty()) needed_ = 1;
  return bytes.size() - bytes_.size();
}

bool RasterDecoder::search() {
  constexpr std::size_t kMostAtOnce = 1 << 20;
  if (!has(2 * sighting_bytes())) return false;
  const std::size_t starts =
      std::min(bytes_.size() - (is_end_ ? 0 : sighting_bytes()), kMostAtOnce);
  const std::optional<Sighting> sighting = find_line(bytes_, starts, packing_);
  advance(sighting ? sighting->offset : starts);
  if (sighting) relock(*sighting);
  return true;
}

void RasterDecoder::relock(const Sighting& sighting) {
  if (sighting.form != form_ || system_ == nullptr) {
    if (is_in_frame_) end_frame();
    system_ = nullptr;
    form_ = sighting.form;
  } else if (const int back = (line_ - sighting.line + form_.lines) % form_.lines;
             back > 0 && back <= form_.lines / 8 &&
             idle_bytes_ / form_.bytes() <= form_.lines / 4U) {
    // A few lines that come again are likelier than the loss of nearly a frame.
    return advance(1);
  } else {
    ++checker_.errors().relocks;
    checker_.errors().skipped_bytes += idle_bytes_;
    if (idle_bytes_ == 0 && sighting.line != line_) checker_.errors().number_errors[line_] = 1;
    // The skipped bytes may have taken the place of whole frames.
    const double lines = line_ + static_cast<double>(idle_bytes_) / form_.bytes() - sighting.line;
    long frames = std::max(std::lround(lines / form_.lines), sighting.line < line_ ? 1L : 0L);
    for (; frames > 0; --frames) {
      if (!is_in_frame_) checker_.begin(output_.begin_frame({-1, form_}), 1);
      end_frame();
    }
  }
  line_ = sighting.line;
  is_locked_ = true;
}

bool RasterDecoder::follow() {
  if (!has(form_.bytes())) return false;
  if (bytes_.size() < form_.bytes()) {
    advance(bytes_.size());
    return true;
  }
  // Where dumps are joined, line 1 has the right head and another length.
  if (!is_in_frame_ && line_ == 1) {
    if (!has(sighting_bytes())) return false;
    if (const auto seen = find_line(bytes_, 1, packing_); seen && seen->form != form_) {
      checker_.forget_last();
      relock(*seen);
      return true;
    }
  }
  // A wrong head is believed to be only that if the next is right.
  if (!LineHead{bytes_, form_.packing}.is_of(line_)) {
    if (!has(form_.bytes() + form_.head_bytes())) return false;
    const ByteSpan next = bytes_.subspan(form_.bytes());
    if (!(next.empty() && is_in_frame_) &&
        !LineHead{next, form_.packing}.is_of(form_.after(line_))) {
      checker_.distrust_last();
      is_locked_ = false;
      return true;
    }
  }
  if (!is_in_frame_ && !begin_frame()) return false;
  if (is_in_frame_) take_line();
  advance(form_.bytes());
  if (is_in_frame_) idle_bytes_ = 0;
  if (is_in_frame_ && line_ == form_.lines) end_frame();
  line_ = form_.after(line_);
  return true;
}

// A first frame needs its packets, and any frame needs some of its picture.
bool RasterDecoder::begin_frame() {
  std::optional<SystemDetection> detection;
  if (line_ <= kFirstPacketLine) {
    const std::size_t wanted = (SystemDetection::kLastLine + 1 - line_) * form_.bytes();
    if (!has(wanted)) return false;
    if (bytes_.size() < wanted) return true;
    detection.emplace(bytes_, form_, line_, coder_);
  } else if (system_ == nullptr) {
    return true;
  }
  const int first_line = system_ == nullptr ? line_ : 1;
  const auto before = static_cast<std::int64_t>((line_ - 1) * form_.bytes());
  system_ = &output_.begin_frame({position_ - before, form_, detection ? &*detection : nullptr});
  checker_.begin(*system_, first_line);
  is_in_frame_ = has_had_frame_ = true;
  return true;
}

void RasterDecoder::take_line() {
  words_.resize(kStreams * std::size_t{1} * form_.samples);
  load_words(bytes_.data(), form_.packing, words_);
  checker_.take(line_, words_);
  if (const std::optional<int> row = system_->raster->row_of(line_))
    output_.put_row(*row, std::span{words_}.last(kStreams * system_->size.width));
}

void RasterDecoder::end_frame() {
  is_in_frame_ = false;
  output_.end_frame(checker_.end());
}

}  // namespace itu
