// Writes the SDP of a stream that we send.
#pragma once

#include "elements/rtp/description.hpp"

namespace itu::rtp {

// Where the packets go. The second path of SMPTE ST 2022-7 is used if it has an address.
struct Destinations {
  std::string address = "127.0.0.1";
  unsigned port = 5004;
  std::string source_address;
  std::string second_address;
  unsigned second_port = 0;  // Zero means the same as `port`.
  std::string second_source_address;
  std::string reference_clock;  // If this is empty, the pipeline's clock is described.
};

struct Session {
  std::string name;
  std::uint32_t id = 0;
  std::uint64_t version = 0;
  int payload_type = 0;
  std::uint32_t timestamp_offset = 0;
  GstClock* clock = nullptr;
};

// Throws Error if an address or the reference clock cannot stand in SDP.
std::string sdp_text(const SentDescription& video, const Destinations& to, const Session& session);

}  // namespace itu::rtp
