#include "reference/rtp.hpp"

#include <algorithm>
#include <stdexcept>

namespace reference::rtp {
namespace {

class BitWriter {
 public:
  void put(std::uint32_t value, int bits) {
    for (int bit = bits - 1; bit >= 0; --bit, ++count_) {
      if (count_ % 8 == 0) bytes.push_back(0);
      bytes.back() |= (value >> bit & 1) << (7 - count_ % 8);
    }
  }
  Bytes bytes;

 private:
  std::size_t count_ = 0;
};

void require(bool holds, const char* rule) {
  if (!holds) throw std::runtime_error{rule};
}

// A group is the fewest pixels that have whole bytes and whole chroma samples.
int pixels_in_group(const Format& format) {
  if (format.across == 2) return 2;
  return format.depth == 8 ? 1 : format.depth == 10 ? 4 : 2;
}

int bytes_in_group(const Format& format) {
  return pixels_in_group(format) * (format.across == 2 ? 2 : 3) * format.depth / 8;
}

}  // namespace

Bytes Packet::bytes() const {
  BitWriter out;
  out.put(2, 2);
  out.put(0, 6);
  out.put(marker ? 1 : 0, 1);
  out.put(payload_type, 7);
  out.put(sequence, 16);
  out.put(time, 32);
  out.put(source, 32);
  out.put(sequence >> 16, 16);
  for (const Row& row : rows) {
    out.put(row.data.size(), 16);
    out.put(row.field, 1);
    out.put(row.number, 15);
    out.put(&row == &rows.back() ? 0 : 1, 1);
    out.put(row.first_pixel, 15);
  }
  for (const Row& row : rows) out.bytes.insert(out.bytes.end(), row.data.begin(), row.data.end());
  return out.bytes;
}

Packet Packet::parse(const Bytes& bytes) {
  std::size_t at = 0;
  const auto take = [&](int bits) {
    std::uint32_t value = 0;
    for (; bits > 0; --bits, ++at) value = value << 1 | (bytes.at(at / 8) >> (7 - at % 8) & 1);
    return value;
  };
  const auto number = [&](int bits) { return static_cast<int>(take(bits)); };
  require(take(8) == 0x80, "the header is plain RTP of version 2");
  Packet packet{take(1) == 1, number(7), take(16), take(32), take(32)};
  packet.sequence |= take(16) << 16;
  for (bool has_more = true; has_more;) {
    Row& row = packet.rows.emplace_back();
    row.data.resize(take(16));
    row.field = number(1);
    row.number = number(15);
    has_more = take(1) == 1;
    row.first_pixel = number(15);
  }
  at /= 8;
  for (Row& row : packet.rows) {
    for (std::uint8_t& byte : row.data) byte = bytes.at(at++);
  }
  require(at == bytes.size(), "nothing follows the data");
  return packet;
}

std::string sampling_of(const Format& format) {
  if (format.model() == Model::rgb) return "RGB";
  return format.across == 2 ? "YCbCr-4:2:2" : "YCbCr-4:4:4";
}

Bytes groups_of(const Picture& picture, int y) {
  const Format& format = picture.format;
  BitWriter out;
  const auto put = [&](int component, int x) {
    const Array2<int>& plane = picture.components.at(component);
    out.put(x < plane.width ? plane.at(x, y) : 0, format.depth);
  };
  for (int x = 0; x < picture.width() || x % pixels_in_group(format) != 0; ++x) {
    if (format.across == 2) {
      put(1 + x % 2, x / 2);
      put(0, x);
    } else {
      for (const int component :
           {format.model() == Model::rgb ? 0 : 1, format.model() == Model::rgb ? 1 : 0, 2})
        put(component, x);
    }
  }
  return out.bytes;
}

std::vector<Packet> Sender::send(const Picture& picture, std::uint32_t time) {
  const std::ptrdiff_t group = bytes_in_group(picture.format);
  std::vector<Packet> packets;
  for (int field = 0; field < fields; ++field) {
    next.time = time + field * second_field_ticks;
    for (int y = field; y < picture.height(); y += fields) {
      const Bytes row = groups_of(picture, y);
      for (std::ptrdiff_t at = 0; at < std::ssize(row); at += groups_in_packet * group) {
        const std::ptrdiff_t end = std::min(at + groups_in_packet * group, std::ssize(row));
        packets.push_back(next);
        packets.back().rows = {{field,
                                first_row_number + (numbers_frame_rows ? y : y / fields),
                                static_cast<int>(at / group) * pixels_in_group(picture.format),
                                {row.begin() + at, row.begin() + end}}};
        ++next.sequence;
      }
    }
    packets.back().marker = true;
  }
  return packets;
}

std::vector<Bytes> receive(std::span<const Packet> frame, const Format& format, int height,
                           int fields) {
  std::vector<Bytes> rows(height);
  for (std::size_t i = 0; i < frame.size(); ++i) {
    const Packet& packet = frame[i];
    const int field = packet.rows[0].field;
    const bool ends_field = i + 1 == frame.size() || frame[i + 1].rows[0].field != field;
    require(packet.marker == ends_field, "the marker ends each field");
    require(packet.sequence == frame[0].sequence + static_cast<std::uint32_t>(i),
            "sequence numbers count up");
    require(ends_field || frame[i + 1].time == packet.time, "a field has one time");
    require(ends_field || frame[i + 1].rows[0].number >= packet.rows.back().number, "rows rise");
    require(packet.rows.size() <= 3, "there are at most three row headers");
    for (const Row& row : packet.rows) {
      require(row.field == field && field < fields, "a packet stays in one field");
      Bytes& joined = rows.at(row.number * fields + field);
      require(!row.data.empty() && row.data.size() % bytes_in_group(format) == 0,
              "lengths are whole groups");
      require(
          row.first_pixel == std::ssize(joined) / bytes_in_group(format) * pixels_in_group(format),
          "each part follows the last");
      joined.insert(joined.end(), row.data.begin(), row.data.end());
    }
  }
  return rows;
}

}  // namespace reference::rtp
