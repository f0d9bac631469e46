// Reads the packets of a container file or a bare bitstream through libavformat.
#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "file/libav_log.hpp"
#include "file/read/demux/container_checker.hpp"
#include "file/read/demux/packet_source.hpp"
#include "file/read/input/file_format.hpp"

namespace itu::file {

class ContainerSource final : public PacketSource, private LogListener {
 public:
  // Reads the header, and as many packets as it takes to identify the streams. Throws Error. With
  // `only_track`, it reads only that stream of a movie, and ignores edit lists.
  ContainerSource(std::unique_ptr<InputFile> file, const FileFormat& format, Reporter& reporter,
                  std::optional<int> only_track = {});

  [[nodiscard]] FileInfo info() const override { return info_; }
  std::optional<Packet> read() override;
  bool seek(Nanoseconds time) override;
  std::vector<Damage> take_damage() override { return checker_.take_damage(); }

 private:
  struct Close {
    void operator()(AVFormatContext* context) const { avformat_close_input(&context); }
  };

  void on_log(const LogLine& line) override;
  void check_program_map();
  void read_header();
  void read_extras();
  void require_playable() const;
  void probe_streams();
  [[nodiscard]] std::span<AVStream*> streams() const {
    return {context_->streams, context_->nb_streams};
  }
  void correct_dv_sound(AVPacket& packet, AVCodecParameters& codec);
  [[nodiscard]] Packet prepare(AvOwned<AVPacket> data);

  std::unique_ptr<InputFile> file_;
  FileFormat format_;
  Reporter& reporter_;
  std::optional<int> only_track_;
  ContainerChecker checker_;
  std::unique_ptr<AVFormatContext, Close> context_;
  HeaderExtras extras_;
  FileInfo info_;
  // The codec of each stream's last packet, and for PCM its rate.
  std::vector<std::pair<AVCodecID, int>> codings_;
  TimeSpan last_dv_picture_;
  std::string first_error_;
  std::map<int, int> pcr_pids_;  // by programme number
  bool is_probing_ = false;
  bool is_reading_ = false;
  bool refers_to_other_files_ = false;
  bool has_ended_ = false;
};

}  // namespace itu::file
