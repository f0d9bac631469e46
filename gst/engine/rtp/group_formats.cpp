#include "engine/rtp/group_formats.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

namespace itu::rtp {
namespace {

// The codes of a group lie end to end, with the high bit first. `Slots` gives the slot of each.
template <int Depth, int... Slots>
struct BitGroup {
  static constexpr std::array kSlots{Slots...};
  static constexpr std::size_t kBytes = kSlots.size() * Depth / 8;

  // Returns where code `I` of a group lies in the line of its slot.
  template <std::size_t I>
  static std::size_t place(std::size_t group) {
    constexpr auto kInGroup = std::count(kSlots.begin(), kSlots.end(), kSlots[I]);
    constexpr auto kBefore = std::count(kSlots.begin(), kSlots.begin() + I, kSlots[I]);
    return group * kInGroup + kBefore;
  }

  // At these depths a code touches at most two bytes. This is its shift in a word of both.
  static constexpr int shift(std::size_t i) { return 16 - Depth - static_cast<int>(i * Depth % 8); }

  template <class Visit>
  static void for_each_code(Visit visit) {
    [&]<std::size_t... I>(std::index_sequence<I...>) {
      (visit(std::integral_constant<std::size_t, I>{}), ...);
    }
    (std::make_index_sequence<kSlots.size()>{});
  }

  static void unpack(std::span<const std::byte> row, const SampleSlots& slots,
                     WordFormat /*words*/) {
    const SampleSlots lines = slots;
    for (std::size_t group = 0; group < row.size() / kBytes; ++group) {
      std::array<std::uint8_t, kBytes + 1> bytes{};
      std::memcpy(bytes.data(), &row[group * kBytes], kBytes);
      for_each_code([&](auto i) {
        const unsigned word = bytes[i * Depth / 8] << 8 | bytes[i * Depth / 8 + 1];
        lines[kSlots[i]][place<i>(group)] = to_sample(word >> shift(i) & ((1 << Depth) - 1), Depth);
      });
    }
  }

  static void pack(std::span<std::byte> row, const CodeSlots& slots, WordFormat /*words*/) {
    const CodeSlots lines = slots;
    for (std::size_t group = 0; group < row.size() / kBytes; ++group) {
      std::array<std::uint8_t, kBytes + 1> bytes{};
      for_each_code([&](auto i) {
        const unsigned word = lines[kSlots[i]][place<i>(group)] << shift(i);
        bytes[i * Depth / 8] |= word >> 8;
        bytes[i * Depth / 8 + 1] |= word & 0xff;
      });
      for (std::size_t i = 0; i < kBytes; ++i) row[group * kBytes + i] = std::byte{bytes[i]};
    }
  }

  static GroupKernels kernels() { return {unpack, pack}; }
};

// Where a pixel format has the same groups, its kernels serve.
template <Packing Kind>
GroupKernels kernels_for() {
  const auto& table = kernels_of<ImageKernels>();
  constexpr auto kIndex = static_cast<std::size_t>(Kind);
  return {table.unpack[kIndex].run, table.pack[kIndex].run};
}

constexpr auto kTriples10 = BitGroup<10, 0, 1, 2, 0, 1, 2, 0, 1, 2, 0, 1, 2>::kernels;
constexpr auto kTriples12 = BitGroup<12, 0, 1, 2, 0, 1, 2>::kernels;
constexpr std::array kYCbCr{0, 1, 2, kFiller};
constexpr std::array kCbYCr{1, 0, 2, kFiller};
constexpr std::array kRgb{0, 1, 2, kFiller};

// clang-format off
constexpr auto kGroupFormats = std::to_array<GroupFormat>({
    {"YCbCr-4:2:2", 10, 5, {2, 1}, kYCbCr, kernels_for<Packing::uyvp>,
     {GST_VIDEO_FORMAT_I422_10LE, GST_VIDEO_FORMAT_v210, GST_VIDEO_FORMAT_UYVP, GST_VIDEO_FORMAT_Y210},
     GST_VIDEO_FORMAT_UYVP},
    {"YCbCr-4:2:2", 8, 4, {2, 1}, kYCbCr, kernels_for<Packing::uyvy>,
     {GST_VIDEO_FORMAT_UYVY, GST_VIDEO_FORMAT_Y42B, GST_VIDEO_FORMAT_YUY2, GST_VIDEO_FORMAT_NV16},
     GST_VIDEO_FORMAT_UYVY},
    {"YCbCr-4:2:2", 12, 6, {2, 1}, kYCbCr, BitGroup<12, 1, 0, 2, 0>::kernels, {GST_VIDEO_FORMAT_I422_12LE}},
    {"YCbCr-4:4:4", 10, 15, {4, 1}, kCbYCr, kTriples10, {GST_VIDEO_FORMAT_Y444_10LE}},
    {"YCbCr-4:4:4", 8, 3, {1, 1}, kCbYCr, kernels_for<Packing::bytes3>, {GST_VIDEO_FORMAT_Y444}},
    {"YCbCr-4:4:4", 12, 9, {2, 1}, kCbYCr, kTriples12, {GST_VIDEO_FORMAT_Y444_12LE}},
    {"RGB", 10, 15, {4, 1}, kRgb, kTriples10, {GST_VIDEO_FORMAT_GBR_10LE, GST_VIDEO_FORMAT_r210}},
    {"RGB", 8, 3, {1, 1}, kRgb, kernels_for<Packing::bytes3>,
     {GST_VIDEO_FORMAT_RGB, GST_VIDEO_FORMAT_GBR, GST_VIDEO_FORMAT_BGR, GST_VIDEO_FORMAT_RGBx, GST_VIDEO_FORMAT_BGRx},
     GST_VIDEO_FORMAT_RGB},
    {"RGB", 12, 9, {2, 1}, kRgb, kTriples12, {GST_VIDEO_FORMAT_GBR_12LE}},

    {"BGR", 8, 3, {1, 1}, {2, 1, 0, kFiller}, kernels_for<Packing::bytes3>,
     {GST_VIDEO_FORMAT_BGR, GST_VIDEO_FORMAT_RGB, GST_VIDEO_FORMAT_GBR}, GST_VIDEO_FORMAT_BGR, false},
    {"RGBA", 8, 4, {1, 1}, {0, 1, 2, kAlpha}, kernels_for<Packing::bytes4>,
     {GST_VIDEO_FORMAT_RGBA, GST_VIDEO_FORMAT_BGRA}, GST_VIDEO_FORMAT_RGBA, false},
    {"BGRA", 8, 4, {1, 1}, {2, 1, 0, kAlpha}, kernels_for<Packing::bytes4>,
     {GST_VIDEO_FORMAT_BGRA, GST_VIDEO_FORMAT_RGBA}, GST_VIDEO_FORMAT_BGRA, false},
    {"YCbCr-4:2:0", 8, 6, {2, 2}, {0, 1, 2, kLowerLuma}, BitGroup<8, 0, 0, 3, 3, 1, 2>::kernels,
     {GST_VIDEO_FORMAT_I420, GST_VIDEO_FORMAT_NV12}, GST_VIDEO_FORMAT_UNKNOWN, false},
    {"YCbCr-4:1:1", 8, 6, {4, 1}, kYCbCr, BitGroup<8, 1, 0, 0, 2, 0, 0>::kernels,
     {GST_VIDEO_FORMAT_Y41B}, GST_VIDEO_FORMAT_UNKNOWN, false},
});
// clang-format on

template <class Fits>
const GroupFormat* first_group_format(Fits fits) {
  const auto* found = std::ranges::find_if(kGroupFormats, fits);
  return found != kGroupFormats.end() ? found : nullptr;
}

}  // namespace

std::span<const GroupFormat> group_formats() { return kGroupFormats; }

const GroupFormat* group_format_for(std::string_view sampling, int depth) {
  return first_group_format([&](const GroupFormat& one) {
    return one.depth == depth &&
           std::ranges::equal(one.sampling, sampling, {}, g_ascii_tolower, g_ascii_tolower);
  });
}

const GroupFormat* group_format_for(GstVideoFormat format) {
  return first_group_format([&](const GroupFormat& one) {
    return one.is_sent && std::ranges::count(one.formats, format) > 0;
  });
}

}  // namespace itu::rtp
