// The checks on each line of a raster.
#include "engine/sdi/raster/checker.hpp"

#include <bit>
#include <utility>

namespace itu {

void FrameChecker::begin(const System& system, int first_line) {
  layout_.emplace(system);
  lines_missing_ = system.sampling.total_lines - first_line + 1;
  status_.valid_rows.assign(system.size.height, false);
}

void FrameChecker::check_reference(std::span<const Code> words, std::span<const Code> expected) {
  for (int i = 0; i < kStreams * kReferenceSamples; ++i) {
    const int wrong = std::popcount((words[i] ^ expected[i / kStreams]) & unsigned{kWordMask});
    if (wrong > 0) ++(wrong == 1 ? errors().corrected_words : errors().wrong_words);
  }
}

void FrameChecker::mark_last_line_damaged() {
  const std::optional<int> line = std::exchange(last_line_, {});
  if (!line || !has_lines_) return;
  status_.is_damaged = true;
  if (const std::optional<int> row = layout_.value().system().raster->row_of(*line))
    status_.valid_rows[*row] = false;
}

void FrameChecker::take(int line, std::span<const Code> words) {
  const RasterLayout& layout = layout_.value();
  const auto from = [&](int sample) { return words.subspan(kStreams * sample); };
  const std::array header = layout.header(line);
  check_reference(words, header);
  check_reference(from(layout.sav_start()), layout.reference(line, TimingReference::sav));
  for (int i = kStreams * kLineNumberStart; i < kStreams * kCrcStart; ++i) {
    if ((words[i] & kWordMask) != header.at(i / kStreams)) errors().number_errors[line] = 1;
  }
  // The CRC uses the expected header, so that an error in the header does not reject the picture.
  if (last_line_ && !std::ranges::equal(crc_.crc_words(header), from(kCrcStart).first(2 * kStreams),
                                        {}, {}, [](Code word) { return word & kWordMask; })) {
    ++errors().crc_errors[*last_line_];
    mark_last_line_damaged();
  }
  crc_.start_with_active_words(from(layout.active_start()));
  last_line_ = line;
  has_lines_ = true;
  --lines_missing_;

  errors().packet_errors +=
      read_packets(words.first(kStreams * layout.sav_start()).subspan(kStreams * kBlankingStart),
                   coder_, status_.packets);
  if (const std::optional<int> row = layout.system().raster->row_of(line)) {
    status_.valid_rows[*row] = true;
  } else {
    errors().packet_errors += read_packets(from(layout.active_start()), coder_, status_.packets);
  }
}

FrameStatus FrameChecker::end() {
  errors().missing_lines = lines_missing_;
  errors().concealed_rows = std::count(status_.valid_rows.begin(), status_.valid_rows.end(), false);
  status_.is_damaged |= errors().concealed_rows > 0 || errors().packet_errors > 0;
  has_lines_ = false;
  return std::exchange(status_, {});
}

}  // namespace itu
