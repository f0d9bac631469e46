// A file's packets, read by libavformat.
#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "file/library_log.hpp"
#include "file/read/completeness.hpp"
#include "file/read/formats.hpp"
#include "file/read/packet_source.hpp"

namespace itu::file {

class Container final : public PacketSource, private LogListener {
 public:
  // Reads the header, and as many packets as it takes to know the streams. Throws Error.
  // With `bare_track`, it reads only that stream of a movie, and ignores edit lists.
  Container(std::unique_ptr<InputFile> file, const Format& format, Findings& findings,
            std::optional<int> bare_track = {});

  [[nodiscard]] Contents contents() const override { return contents_; }
  std::optional<Packet> read() override;
  bool seek(Nanoseconds time) override;
  std::vector<Damage> take_damage() override { return completeness_.take_damage(); }

 private:
  struct Close {
    void operator()(AVFormatContext* context) const { avformat_close_input(&context); }
  };

  void on_log(const LogLine& line) override;
  void follow_program_map();
  void read_header();
  void read_extras();
  void require_playable() const;
  void probe_streams();
  [[nodiscard]] std::span<AVStream*> streams() const {
    return {context_->streams, context_->nb_streams};
  }
  void follow_dv(AVPacket& packet, AVCodecParameters& codec);
  [[nodiscard]] Packet prepare(AvOwned<AVPacket> data);

  std::unique_ptr<InputFile> file_;
  Format format_;
  Findings& findings_;
  std::optional<int> bare_track_;
  Completeness completeness_;
  std::unique_ptr<AVFormatContext, Close> context_;
  HeaderExtras extras_;
  Contents contents_;
  // The codec of each stream's last packet, and for PCM its rate.
  std::vector<std::pair<AVCodecID, int>> codings_;
  TimeSpan picture_;  // DV's last one
  std::string first_error_;
  std::map<int, int> clock_pids_;  // of each programme
  bool is_probing_ = false;
  bool is_reading_ = false;
  bool refers_to_other_files_ = false;
  bool has_ended_ = false;
};

}  // namespace itu::file
