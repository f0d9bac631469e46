#include "elements/rtp/sdp_writer.hpp"

#include <gio/gio.h>
#include <ifaddrs.h>
#include <netdb.h>
#include <netpacket/packet.h>

#include <bit>

#include "engine/base/error.hpp"

namespace itu::rtp {
namespace {

template <class T>
using OwnedObject = std::unique_ptr<T, decltype(&g_object_unref)>;

template <class T>
OwnedObject<T> owned_object(T* object) {
  return {object, g_object_unref};
}

bool matches(const char* pattern, const std::string& text) {
  return g_regex_match_simple(pattern, text.c_str(), G_REGEX_RAW, GRegexMatchFlags{}) != FALSE;
}

class Address {
 public:
  Address(const char* property, std::string text)
      : text_{std::move(text)},
        parsed_{owned_object(g_inet_address_new_from_string(text_.c_str()))} {
    if (parsed_ || matches(R"(^[A-Za-z][A-Za-z0-9.-]{0,252}\z)", text_)) return;
    throw Error{"The {} '{}' is not an IP address or a host name. Give one such as 239.1.1.1.",
                property, text_.substr(0, 80)};
  }

  [[nodiscard]] const std::string& text() const { return text_; }
  [[nodiscard]] const char* family() const {
    return text_.find(':') != std::string::npos ? "IP6" : "IP4";
  }
  [[nodiscard]] bool is_multicast() const {
    return parsed_ && g_inet_address_get_is_multicast(parsed_.get());
  }

  // Returns our own address on the route to this one. Connecting a UDP socket sends nothing.
  [[nodiscard]] std::string own_address() const {
    constexpr const char* kWithoutRoute = "127.0.0.1";
    if (!parsed_) return kWithoutRoute;
    const auto socket =
        owned_object(g_socket_new(g_inet_address_get_family(parsed_.get()), G_SOCKET_TYPE_DATAGRAM,
                                  G_SOCKET_PROTOCOL_UDP, nullptr));
    const auto peer = owned_object(g_inet_socket_address_new(parsed_.get(), 5004));
    if (!socket || !g_socket_connect(socket.get(), peer.get(), nullptr, nullptr))
      return kWithoutRoute;
    const auto own = owned_object(g_socket_get_local_address(socket.get(), nullptr));
    return take_string(g_inet_address_to_string(
        g_inet_socket_address_get_address(G_INET_SOCKET_ADDRESS(own.get()))));
  }

 private:
  std::string text_;
  OwnedObject<GInetAddress> parsed_;
};

std::string dashed_hex(std::span<const std::uint8_t> bytes) {
  std::vector<std::string> parts;
  for (const std::uint8_t byte : bytes) parts.push_back(formatted("{:02X}", byte));
  return joined(parts, "-");
}

// Returns the MAC address of the interface with this IP address, or zeros if there is none.
std::string mac_address_of(const std::string& address) {
  ifaddrs* first = nullptr;
  getifaddrs(&first);
  const std::unique_ptr<ifaddrs, decltype(&freeifaddrs)> all{first, freeifaddrs};
  std::string name;
  for (const ifaddrs* one = first; one != nullptr; one = one->ifa_next) {
    const int family = one->ifa_addr != nullptr ? one->ifa_addr->sa_family : AF_UNSPEC;
    std::array<char, NI_MAXHOST> host{};
    if ((family == AF_INET || family == AF_INET6) &&
        getnameinfo(one->ifa_addr, family == AF_INET ? sizeof(sockaddr_in) : sizeof(sockaddr_in6),
                    host.data(), host.size(), nullptr, 0, NI_NUMERICHOST) == 0 &&
        address == host.data())
      name = one->ifa_name;
  }
  std::array<std::uint8_t, 6> mac{};
  for (const ifaddrs* one = first; one != nullptr; one = one->ifa_next) {
    if (one->ifa_addr != nullptr && one->ifa_addr->sa_family == AF_PACKET && name == one->ifa_name)
      std::copy_n(reinterpret_cast<const sockaddr_ll*>(one->ifa_addr)->sll_addr, mac.size(),
                  mac.begin());
  }
  return dashed_hex(mac);
}

// Returns the value of the attribute ts-refclk (RFC 7273).
std::string reference_clock(const std::string& given, GstClock* clock, const Address& source) {
  if (!matches(R"(^[!-~]{0,200}\z)", given)) {
    throw Error{
        "The reference-clock must be one word of ASCII, such as ptp=IEEE1588-2008:traceable."};
  }
  if (!given.empty()) return given;
  if (clock == nullptr || !g_str_equal(G_OBJECT_TYPE_NAME(clock), "GstPtpClock"))
    return "localmac=" + mac_address_of(source.text());
  guint64 grandmaster = 0;
  guint domain = 0;
  g_object_get(clock, "grandmaster-clock-id", &grandmaster, "domain", &domain, nullptr);
  const auto identity = std::bit_cast<std::array<std::uint8_t, 8>>(GUINT64_TO_BE(grandmaster));
  return formatted("ptp=IEEE1588-2008:{}:{}", dashed_hex(identity), domain);
}

}  // namespace

std::string sdp_text(const SentDescription& video, const Destinations& to, const Session& session) {
  std::vector<std::string> parameters;
  parameters.reserve(video.format.size());
  for (const auto& [name, value] : video.format)
    parameters.push_back(value.empty() ? name : formatted("{}={}", name, value));
  const Address first{"address", to.address};
  const Address origin{"source-address",
                       to.source_address.empty() ? first.own_address() : to.source_address};
  const bool has_two_paths = !to.second_address.empty();

  std::vector<std::string> lines{
      "v=0",
      formatted("o=- {} {} IN {} {}", session.id, session.version, origin.family(), origin.text()),
      "s=" + session.name, "t=0 0"};
  const auto add_path = [&](const Address& address, unsigned port, const std::string& source,
                            const char* name) {
    lines.push_back(formatted("m=video {} RTP/AVP {}", port, session.payload_type));
    const bool needs_ttl = address.is_multicast() && address.family() == std::string_view{"IP4"};
    lines.push_back(
        formatted("c=IN {} {}{}", address.family(), address.text(), needs_ttl ? "/64" : ""));
    // A guessed source could be wrong, and a receiver would then filter the whole stream out.
    if (!source.empty()) {
      lines.push_back(formatted("a=source-filter: incl IN {} {} {}", address.family(),
                                address.text(), Address{"source address", source}.text()));
    }
    lines.push_back(formatted("a=rtpmap:{} raw/{}", session.payload_type, kTicksPerSecond));
    lines.push_back(formatted("a=fmtp:{} {}", session.payload_type, joined(parameters, "; ")));
    lines.push_back("a=ts-refclk:" + reference_clock(to.reference_clock, session.clock, origin));
    lines.push_back(formatted("a=mediaclk:direct={}", session.timestamp_offset));
    for (const auto& [attribute, value] : video.attributes)
      lines.push_back(formatted("a={}:{}", attribute, value));
    if (has_two_paths) lines.push_back(formatted("a=mid:{}", name));
  };
  if (has_two_paths) lines.emplace_back("a=group:DUP primary secondary");
  add_path(first, to.port, to.source_address, "primary");
  if (has_two_paths) {
    add_path({"second-address", to.second_address}, to.second_port != 0 ? to.second_port : to.port,
             to.second_source_address, "secondary");
  }
  return joined(lines, "\r\n") + "\r\n";
}

}  // namespace itu::rtp
