// A job, and the converters that take turns at it.
#pragma once

#include <gst/video/video.h>

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "support/harness.hpp"

namespace benchmark {

struct Task {
  std::string name;
  std::string_view in_format;
  reference::Colour in_colour;
  std::string_view out_format;
  reference::Colour out_colour;
  int width = 1920;
  int height = 1080;

  // Only then is the job more than a matrix: through display light.
  [[nodiscard]] bool changes_primaries() const {
    return in_colour.primaries != out_colour.primaries;
  }
  [[nodiscard]] bool is_mostly_packing() const { return in_colour.field() == out_colour.field(); }
};

class Contender {
 public:
  Contender() = default;
  Contender(const Contender&) = delete;
  Contender& operator=(const Contender&) = delete;
  virtual ~Contender() = default;

  // Converts the picture once.
  virtual void run() = 0;
  // What the last run made, if that is a picture.
  virtual std::optional<reference::Picture> result() = 0;
  // Makes an element negotiate and plan again.
  virtual void change_caps() {}
};

// Any work whose result is no picture.
std::unique_ptr<Contender> make_job(std::function<void()> work);

std::unique_ptr<Contender> make_pusher(const std::shared_ptr<support::Harness>& harness,
                                       const std::shared_ptr<GstBuffer>& buffer);

// `element` is as in gst-launch.
std::unique_ptr<Contender> make_element(const std::string& element, const Task& task,
                                        const reference::Picture& picture);

// These give null for a job that the library does not have.
using Peer = std::unique_ptr<Contender>(const Task& task, const reference::Picture& picture);
Peer make_zimg, make_libyuv, make_swscale, make_memcpy;

// Each Highway kernel beside the one that it replaces.
void compare_kernels();
void compare_sources();
void compare_levels();
void compare_cadence();
void compare_rasters();
void compare_inspection();

// A graph of FFmpeg's filters on one thread, fed the pictures in turn. Null without libavfilter.
std::unique_ptr<Contender> make_ffmpeg(const std::string& filters, const Task& task,
                                       std::span<const reference::Picture> pictures);

}  // namespace benchmark
