#include "sound/sound_file.hpp"

#include <glib.h>
#include <unistd.h>

#include "engine/base/error.hpp"

namespace tool {
namespace {

void check_stored(bool has_worked) {
  if (!has_worked)
    throw itu::Error{"The sound cannot be stored for processing: {}. Make room beside the output.",
                     g_strerror(errno)};
}

}  // namespace

SoundFile::SoundFile(std::filesystem::path folder, int rate, int channels)
    : folder_{std::move(folder)}, rate_{rate}, channels_{channels} {
  std::string name = folder_ / "sound-XXXXXX";
  file_.reset(fdopen(g_mkstemp(name.data()), "r+b"));
  check_stored(file_ && unlink(name.c_str()) == 0);
}

void SoundFile::append(std::span<const float> samples) {
  std::span bytes = std::as_bytes(samples);
  for (off_t at = length_ * channels_ * off_t{sizeof(float)}; !bytes.empty();) {
    const ssize_t written = pwrite(fileno(file_.get()), bytes.data(), bytes.size(), at);
    check_stored(written > 0);
    at += written;
    bytes = bytes.subspan(written);
  }
  length_ += std::ssize(samples) / channels_;
}

void SoundFile::set_length(SampleCount length) {
  check_stored(ftruncate(fileno(file_.get()), length * channels_ * off_t{sizeof(float)}) == 0);
  length_ = length;
}

std::vector<float> SoundFile::read(SampleCount first, SampleCount count) const {
  std::vector<float> samples(count * channels_);
  const SampleCount from = std::max<SampleCount>(first, 0);
  const ssize_t frame_bytes = channels_ * ssize_t{sizeof(float)};
  const ssize_t size = (std::min(first + count, length_) - from) * frame_bytes;
  if (size > 0)
    check_stored(pread(fileno(file_.get()), &samples[(from - first) * channels_], size,
                       from * frame_bytes) == size);
  return samples;
}

}  // namespace tool
