// No query tells what a mixer would make, so this works it out from the mixer's inputs.
#include "elements/caps/mixer_caps.hpp"

#include <gst/video/gstvideoaggregator.h>
#include <gst/video/video.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <tuple>
#include <vector>

namespace itu {
namespace {

struct MixedVideo {
  gint64 width = 0;
  gint64 height = 0;
  double frame_rate = 0;
  // These two are those of the largest input.
  bool is_interlaced = false;
  double pixel_aspect = 1;
};

std::vector<Owned<GstPad>> inputs_of(GstPad* source) {
  std::vector<Owned<GstPad>> inputs;
  GstIterator* links = gst_pad_iterate_internal_links(source);
  if (links == nullptr) return inputs;
  const auto add = [](const GValue* pad, gpointer list) {
    static_cast<decltype(inputs)*>(list)->emplace_back(GST_PAD(g_value_dup_object(pad)));
  };
  while (gst_iterator_foreach(links, add, &inputs) == GST_ITERATOR_RESYNC) {
    inputs.clear();
    gst_iterator_resync(links);
  }
  gst_iterator_free(links);
  return inputs;
}

// Looks upstream through bins, and through elements with one input, such as queues and converters.
std::vector<Owned<GstPad>> mixer_inputs(GstPad* sink) {
  // The limit ends the search in a pipeline that has a loop.
  constexpr int kMaxLinks = 64;
  Owned<GstPad> source{gst_pad_get_peer(sink)};
  for (int i = 0; source && i < kMaxLinks; ++i) {
    std::vector<Owned<GstPad>> inputs = inputs_of(source.get());
    if (!inputs.empty() && GST_IS_VIDEO_AGGREGATOR_PAD(inputs[0].get())) return inputs;
    if (inputs.size() != 1) break;
    source.reset(gst_pad_get_peer(inputs[0].get()));
  }
  return {};
}

// Returns zero if the pad has no such property, as a mixer need not be able to place its inputs.
gint64 placement(GstPad* input, const char* property) {
  const GParamSpec* spec = g_object_class_find_property(G_OBJECT_GET_CLASS(input), property);
  gint value = 0;
  if (spec != nullptr && spec->value_type == G_TYPE_INT)
    g_object_get(input, property, &value, nullptr);
  return value;
}

// A mixer makes a picture that holds all its inputs, at the highest of their frame rates.
std::optional<MixedVideo> unaided_output(const std::vector<Owned<GstPad>>& inputs) {
  MixedVideo mixed;
  gint64 largest_area = 0;
  for (const Owned<GstPad>& input : inputs) {
    const Owned<GstCaps> caps{gst_pad_get_current_caps(input.get())};
    GstVideoInfo info;
    if (!caps || !gst_video_info_from_caps(&info, caps.get())) continue;
    const auto length = [&](const char* property, gint64 unscaled) {
      const gint64 scaled = placement(input.get(), property);
      return scaled > 0 ? scaled : unscaled;
    };
    const gint64 width = length("width", info.width);
    const gint64 height = length("height", info.height);
    mixed.width = std::max(mixed.width, placement(input.get(), "xpos") + width);
    mixed.height = std::max(mixed.height, placement(input.get(), "ypos") + height);
    mixed.frame_rate = std::max(mixed.frame_rate, static_cast<double>(info.fps_n) / info.fps_d);
    if (width * height <= largest_area) continue;
    largest_area = width * height;
    mixed.is_interlaced = GST_VIDEO_INFO_IS_INTERLACED(&info);
    mixed.pixel_aspect = static_cast<double>(info.par_n) / info.par_d;
  }
  return largest_area > 0 ? std::optional{mixed} : std::nullopt;
}

// The size counts most, then the frame rate, then the scan, and then the pixel aspect ratio.
auto distance_to_mix(const GstStructure* system, const MixedVideo& mixed) {
  const auto whole = [system](const char* field) {
    gint value = 0;
    gst_structure_get_int(system, field, &value);
    return value;
  };
  const auto fraction = [system](const char* field) {
    gint numerator = 0;
    gint denominator = 1;
    gst_structure_get_fraction(system, field, &numerator, &denominator);
    return static_cast<double>(numerator) / denominator;
  };
  const bool is_interlaced =
      g_strcmp0(gst_structure_get_string(system, "interlace-mode"), "interleaved") == 0;
  return std::tuple{
      std::abs(whole("width") - mixed.width) + std::abs(whole("height") - mixed.height),
      std::abs(fraction("framerate") - mixed.frame_rate), is_interlaced != mixed.is_interlaced,
      std::abs(fraction("pixel-aspect-ratio") - mixed.pixel_aspect)};
}

}  // namespace

Owned<GstCaps> sorted_for_mixer(Owned<GstCaps> systems, GstPad* sink) {
  std::vector<guint> order(gst_caps_get_size(systems.get()));
  if (order.size() < 2) return systems;
  const std::optional<MixedVideo> mixed = unaided_output(mixer_inputs(sink));
  if (!mixed) return systems;
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](guint index) {
    return distance_to_mix(gst_caps_get_structure(systems.get(), index), *mixed);
  });
  Owned<GstCaps> sorted{gst_caps_new_empty()};
  for (const guint index : order)
    gst_caps_append(sorted.get(), gst_caps_copy_nth(systems.get(), index));
  return sorted;
}

}  // namespace itu
