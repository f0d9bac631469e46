#include "engine/sdi/raster/checker.hpp"

#include <bit>
#include <utility>

namespace itu {

void FrameChecker::begin(const System& system, int first_line) {
  layout_.emplace(system);
  lines_due_ = system.sampling.total_lines - first_line + 1;
  found_.valid_rows.assign(system.size.height, false);
}

void FrameChecker::check_reference(std::span<const Code> words, std::span<const Code> expected) {
  for (int i = 0; i < kStreams * kReferenceSamples; ++i) {
    const int wrong = std::popcount((words[i] ^ expected[i / kStreams]) & unsigned{kWordMask});
    if (wrong > 0) ++(wrong == 1 ? errors().corrected_words : errors().wrong_words);
  }
}

void FrameChecker::distrust_last() {
  const std::optional<int> line = std::exchange(last_line_, {});
  if (!line || !has_lines_) return;
  found_.is_damaged = true;
  if (const std::optional<int> row = layout_.value().system().raster->row_of(*line))
    found_.valid_rows[*row] = false;
}

void FrameChecker::take(int line, std::span<const Code> words) {
  const RasterLayout& layout = layout_.value();
  const auto from = [&](int sample) { return words.subspan(kStreams * sample); };
  const std::array head = layout.head(line);
  check_reference(words, head);
  check_reference(from(layout.start_at()), layout.reference(line, Reference::start));
  for (int i = kStreams * kNumberAt; i < kStreams * kCrcAt; ++i) {
    if ((words[i] & kWordMask) != head.at(i / kStreams)) errors().number_errors[line] = 1;
  }
  // With the head as it should be, so that an error there does not condemn the picture.
  if (last_line_ && !std::ranges::equal(crc_.words_after(head), from(kCrcAt).first(2 * kStreams),
                                        {}, {}, [](Code word) { return word & kWordMask; })) {
    ++errors().crc_errors[*last_line_];
    distrust_last();
  }
  crc_.take_picture(from(layout.picture_at()));
  last_line_ = line;
  has_lines_ = true;
  --lines_due_;

  errors().packet_errors +=
      read_packets(words.first(kStreams * layout.start_at()).subspan(kStreams * kBlankingAt),
                   coder_, found_.packets);
  if (const std::optional<int> row = layout.system().raster->row_of(line)) {
    found_.valid_rows[*row] = true;
  } else {
    errors().packet_errors += read_packets(from(layout.picture_at()), coder_, found_.packets);
  }
}

FrameStatus FrameChecker::end() {
  errors().missing_lines = lines_due_;
  errors().concealed_rows = std::count(found_.valid_rows.begin(), found_.valid_rows.end(), false);
  found_.is_damaged |= errors().concealed_rows > 0 || errors().packet_errors > 0;
  has_lines_ = false;
  return std::exchange(found_, {});
}

}  // namespace itu
