#include "file/write/ancillary_writer.hpp"

#include <algorithm>

#include "elements/metas/captions.hpp"

namespace itu::file {
namespace {

Bytes bytes_of(const std::vector<Triplet>& triplets) {
  Bytes bytes;
  for (const Triplet& triplet : triplets) bytes.insert(bytes.end(), triplet.begin(), triplet.end());
  return bytes;
}

void append_big_endian(Bytes& bytes, std::size_t value, int size) {
  while (size-- > 0) bytes.push_back(value >> 8 * size & 0xff);
}

Bytes afd_words(GstBuffer* picture, bool is_wide) {
  const GstVideoAFDMeta* afd = gst_buffer_get_video_afd_meta(picture);
  if (afd == nullptr) return {};
  Bytes words{static_cast<std::uint8_t>(afd->afd << 3 | (is_wide ? 4 : 0)), 0, 0};
  const GstVideoBarMeta* bars = gst_buffer_get_video_bar_meta(picture);
  words.push_back(bars == nullptr ? 0 : bars->is_letterbox ? 0xc0 : 0x30);
  append_big_endian(words, bars != nullptr ? 0xc000 | bars->bar_data1 : 0, 2);
  append_big_endian(words, bars != nullptr ? 0xc000 | bars->bar_data2 : 0, 2);
  return words;
}

}  // namespace

AncillaryWriter::AncillaryWriter(Element& element, const Profile& profile, Setup setup,
                                 Muxer& muxer)
    : element_{element}, profile_{profile}, setup_{std::move(setup)}, muxer_{muxer} {
  if (profile.container == Container::quicktime) {
    // The muxer leaves this track out if it stays empty.
    track_ = &muxer.add_stream();
    track_->codecpar->codec_type = AVMEDIA_TYPE_SUBTITLE;
    track_->codecpar->codec_id = AV_CODEC_ID_EIA_608;
  } else if (profile.container == Container::mxf &&
             (!captions_of(setup_.first_picture).empty() ||
              !afd_words(setup_.first_picture, true).empty())) {
    track_ = &muxer.add_stream();
    track_->codecpar->codec_type = AVMEDIA_TYPE_DATA;
    av_dict_set(&track_->metadata, "data_type", "vbi_vanc_smpte_436M", 0);
  }
  if (track_ != nullptr) track_->time_base = muxer.video_time_base();
}

void AncillaryWriter::read(GstBuffer* picture) {
  afd_ = afd_words(picture, setup_.is_wide);
  if (!afd_.empty() && (track_ == nullptr || profile_.container != Container::mxf)) {
    element_.warn(
        profile_.container == Container::mxf
            ? "The active format description (AFD) starts after the first picture, and is left out."
            : "The active format description (AFD) is left out: this movie cannot hold it.");
  }
  // A picture may have the same captions in several types, of which the last holds most.
  const std::vector<CaptionPacket> packets = captions_of(picture);
  for (const CaptionPacket& packet : packets) {
    if (packet.type != std::ranges::max(packets, {}, &CaptionPacket::type).type) continue;
    has_seen_captions_ = true;
    std::ranges::copy(triplets_of(packet), std::back_inserter(waiting_));
    if (std::optional<Cdp> cdp =
            packet.type == CaptionType::cdp ? Cdp::parse(packet.bytes) : std::nullopt;
        cdp && !cdp->service_section.empty())
      services_ = *std::move(cdp);
  }
}

std::vector<Triplet> AncillaryWriter::take_frame_of_captions() {
  const bool has_limit =
      profile_.codes_captions || (profile_.container == Container::mxf && track_ != nullptr);
  const std::size_t room = !has_limit                             ? waiting_.size()
                           : profile_.container == Container::mxf ? Cdp::cc_count(setup_.rate)
                                                                  : Cdp::kMaxTriplets;
  if (waiting_.size() > room) std::erase_if(waiting_, is_padding);
  const auto end = waiting_.begin() + std::min(room, waiting_.size());
  std::vector<Triplet> triplets{waiting_.begin(), end};
  waiting_.erase(waiting_.begin(), end);
  return triplets;
}

// Returns one frame of SMPTE ST 436, whose packets have 8-bit words.
Bytes AncillaryWriter::ancillary_sample(const std::vector<Triplet>& triplets) {
  Bytes sample{0, 0};
  const auto add_packet = [&](int line, std::size_t did_and_sdid, const Bytes& words) {
    constexpr std::uint8_t kLumaIn8Bits = 4;
    const std::size_t size = 3 + words.size();
    const std::size_t padded = (size + 3) / 4 * 4;
    ++sample[1];
    append_big_endian(sample, line, 2);
    sample.push_back(setup_.is_interlaced ? 1 : 4);  // It is in the vertical blanking of a frame.
    sample.push_back(kLumaIn8Bits);
    append_big_endian(sample, size, 2);
    append_big_endian(sample, padded, 4);
    append_big_endian(sample, 1, 4);
    append_big_endian(sample, did_and_sdid << 8 | words.size(), 3);
    sample.insert(sample.end(), words.begin(), words.end());
    sample.resize(sample.size() + padded - size);
  };
  if (has_seen_captions_) {
    Cdp cdp = std::exchange(services_, {});
    cdp.triplets = triplets;
    add_packet(9, 0x6101, cdp.write(setup_.rate, sequence_++));
  }
  if (!afd_.empty()) add_packet(11, 0x4105, afd_);
  return sample;
}

std::vector<Triplet> AncillaryWriter::first_field_pairs(const std::vector<Triplet>& triplets) {
  std::vector<Triplet> pairs;
  for (const Triplet& triplet : triplets) {
    if (is_padding(triplet)) continue;
    if ((triplet[0] & 3) == 0) {
      pairs.push_back({0xfc, triplet[1], triplet[2]});
    } else {
      element_.warn(
          "The {} captions are left out: the profile {} can keep only CEA-608's CC1 and CC2.",
          (triplet[0] & 3) == 1 ? "CC3 and CC4" : "CEA-708", profile_.nick);
    }
  }
  return pairs;
}

void AncillaryWriter::write_sidecar(const std::vector<Triplet>& triplets, Nanoseconds time) {
  for (const Triplet& pair : first_field_pairs(triplets)) {
    if (is_stream(setup_.location))
      return element_.warn(
          "The captions are left out: this movie cannot hold them, and a pipe has no sidecar "
          "file.");
    if (!sidecar_) {
      sidecar_name_ = std::filesystem::path{setup_.location}.replace_extension(".scc");
      if (sidecar_name_ == setup_.location) sidecar_name_ += ".scc";
      sidecar_.emplace(sidecar_name_, setup_.timecode);
      element_.warn(
          "This movie cannot hold the captions, so they go to a file beside it whose name ends in "
          ".scc.");
    }
    sidecar_->write(pair, time);
  }
}

Bytes AncillaryWriter::write(std::int64_t time, std::int64_t duration, AVRational time_base) {
  const std::vector<Triplet> triplets = take_frame_of_captions();
  const Nanoseconds now = av_rescale_q(time, time_base, kNanosecondBase);
  if (!first_time_) first_time_ = now;
  if (track_ != nullptr) {
    const Bytes sample = profile_.container == Container::mxf
                             ? ancillary_sample(triplets)
                             : bytes_of(first_field_pairs(triplets));
    if (!sample.empty())
      muxer_.write(*track_, std::as_bytes(std::span{sample}), time, duration, time_base);
  } else if (!profile_.codes_captions) {
    write_sidecar(triplets, now - *first_time_);
  }
  return profile_.codes_captions ? bytes_of(triplets) : Bytes{};
}

std::string AncillaryWriter::finish() {
  if (!std::ranges::all_of(waiting_, is_padding))
    element_.warn("The last captions are left out: the last frames have no room for them.");
  if (sidecar_) sidecar_->finish();
  return sidecar_name_;
}

}  // namespace itu::file
