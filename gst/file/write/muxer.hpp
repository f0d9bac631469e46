// Writes packets into a profile's container through libavformat.
#pragma once

#include <memory>
#include <span>
#include <string>

#include "engine/standard/timecode.hpp"
#include "file/libav.hpp"
#include "file/unfinished_file.hpp"
#include "file/write/profiles.hpp"

namespace itu::file {

// Throws WriteError if `result` is one of FFmpeg's error codes.
void check_written(int result);

// Every function throws WriteError. If finish() is never called, no file remains.
class Muxer {
 public:
  Muxer(const Profile& profile, const std::string& location);

  // The video must be the first stream.
  AVStream& add_stream();
  // Returns true if a codec's set-up goes in the file's header, and not in its packets.
  [[nodiscard]] bool wants_global_headers() const;
  [[nodiscard]] AVRational video_time_base() const { return context_->streams[0]->time_base; }
  void set_timecode(const Timecode& first);
  void set_comment(const std::string& comment);
  // `language` is a code of ISO 639, of two or three letters.
  void set_language(AVStream& stream, const std::string& language) const;
  void start();

  // The times are in units of `time_base`.
  void write(const AVStream& stream, AVPacket& packet, AVRational time_base);
  void write(const AVStream& stream, std::span<const std::byte> bytes, std::int64_t time,
             std::int64_t duration, AVRational time_base);
  void finish();

 private:
  struct Close {
    void operator()(AVFormatContext* context) const {
      avio_closep(&context->pb);
      avformat_free_context(context);
    }
  };

  void check(int result) const;

  const Profile& profile_;
  std::optional<UnfinishedFile> file_;  // This is empty if the packets go straight to a stream.
  std::unique_ptr<AVFormatContext, Close> context_;
  Size picture_size_;
};

}  // namespace itu::file
