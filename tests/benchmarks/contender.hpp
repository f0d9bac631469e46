// A contender is one of the implementations that a benchmark compares: one of our elements, a stock
// element, or another library. This file declares the interface, and the ways to make one.
#pragma once

#include <gst/video/video.h>

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "support/harness.hpp"

namespace benchmark {

// A conversion to be timed.
struct Task {
  std::string name;
  std::string_view in_format;
  reference::Colour in_colour;
  std::string_view out_format;
  reference::Colour out_colour;
  int width = 1920;
  int height = 1080;
  int out_width = width;
  int out_height = height;

  [[nodiscard]] bool scales() const { return out_width != width || out_height != height; }

  // Such a task goes through display light. Every other task needs at most a matrix.
  [[nodiscard]] bool changes_light() const {
    return in_colour.primaries != out_colour.primaries || in_colour.transfer != out_colour.transfer;
  }
  [[nodiscard]] bool keeps_colour() const { return in_colour.field() == out_colour.field(); }
};

// The task of an element that does not convert, such as a meter.
inline Task same_format(std::string_view format) { return {"", format, {}, format, {}}; }

class Contender {
 public:
  Contender() = default;
  Contender(const Contender&) = delete;
  Contender& operator=(const Contender&) = delete;
  virtual ~Contender() = default;

  // Processes one frame.
  virtual void run() = 0;
  // Returns the picture that the last run made, if it made one.
  virtual std::optional<reference::Picture> result() { return std::nullopt; }
  // Makes an element negotiate and plan again.
  virtual void change_caps() {}
};

// Each run calls `work`.
std::unique_ptr<Contender> make_job(std::function<void()> work);

// Each run pushes `buffer` through the element in `harness`.
std::unique_ptr<Contender> make_pusher(const std::shared_ptr<support::Harness>& harness,
                                       const std::shared_ptr<GstBuffer>& buffer);

// `element` is in the syntax of gst-launch.
std::unique_ptr<Contender> make_element(const std::string& element, const Task& task,
                                        const reference::Picture& picture);

// Each of these returns null if its library cannot do the task.
using MakeContender = std::unique_ptr<Contender>(const Task& task,
                                                 const reference::Picture& picture);
MakeContender make_zimg, make_libyuv, make_swscale, make_memcpy;

// Each of these runs one section of the benchmark and prints it. Each has a file of its own.
void compare_kernels();
void compare_tone_mapping();
void compare_scalers();
void compare_sources();
void compare_levels();
void compare_cadence();
void compare_motion();
void compare_rasters();
void compare_inspection();
void compare_rtp();

// Runs FFmpeg's filters on one thread, on each picture in turn. Returns null without libavfilter.
std::unique_ptr<Contender> make_ffmpeg(const std::string& filters, const Task& task,
                                       std::span<const reference::Picture> pictures);

}  // namespace benchmark
