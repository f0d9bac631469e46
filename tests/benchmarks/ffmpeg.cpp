// The contender that runs a graph of FFmpeg's filters.
#include "benchmarks/contender.hpp"

#ifdef HAVE_AVFILTER
extern "C" {
#include <libavfilter/buffersink.h>
#include <libavfilter/buffersrc.h>
}

#include <stdexcept>

#include "engine/base/text.hpp"

namespace benchmark {
namespace {

struct Free {
  void operator()(AVFrame* frame) const { av_frame_free(&frame); }
  void operator()(AVFilterGraph* graph) const { avfilter_graph_free(&graph); }
};

class FilterGraph final : public Contender {
 public:
  FilterGraph(const std::string& filters, const Task& task,
              std::span<const reference::Picture> pictures) {
    const AVPixelFormat format =
        task.in_format == "I420" ? AV_PIX_FMT_YUV420P : AV_PIX_FMT_YUV422P10LE;
    av_log_set_level(AV_LOG_ERROR);
    graph_->nb_threads = 1;
    const std::string description = itu::formatted(
        "buffer@in=video_size={}x{}:pix_fmt={}:time_base=1/30:frame_rate=30,{},buffersink@out",
        task.width, task.height, static_cast<int>(format), filters);
    if (avfilter_graph_parse_ptr(graph_.get(), description.c_str(), nullptr, nullptr, nullptr) <
            0 ||
        avfilter_graph_config(graph_.get(), nullptr) < 0) {
      throw std::runtime_error{"FFmpeg refuses " + description};
    }
    for (const reference::Picture& picture : pictures) {
      AVFrame* frame = frames_.emplace_back(av_frame_alloc()).get();
      frame->format = format;
      frame->width = task.width;
      frame->height = task.height;
      av_frame_get_buffer(frame, 0);
      reference::Memory memory;
      for (int p = 0; p < 3; ++p) memory.at(p) = {frame->data[p], frame->linesize[p]};
      reference::store(picture, memory);
    }
  }

  void run() override {
    AVFrame* frame = frames_[count_ % frames_.size()].get();
    frame->pts = count_++;
    if (av_buffersrc_write_frame(avfilter_graph_get_filter(graph_.get(), "buffer@in"), frame) < 0)
      throw std::runtime_error{"FFmpeg refuses a frame"};
    AVFilterContext* sink = avfilter_graph_get_filter(graph_.get(), "buffersink@out");
    while (av_buffersink_get_frame(sink, out_.get()) >= 0) av_frame_unref(out_.get());
  }

 private:
  std::unique_ptr<AVFilterGraph, Free> graph_{avfilter_graph_alloc()};
  std::vector<std::unique_ptr<AVFrame, Free>> frames_;
  std::unique_ptr<AVFrame, Free> out_{av_frame_alloc()};
  std::int64_t count_ = 0;
};

}  // namespace

std::unique_ptr<Contender> make_ffmpeg(const std::string& filters, const Task& task,
                                       std::span<const reference::Picture> pictures) {
  return std::make_unique<FilterGraph>(filters, task, pictures);
}

}  // namespace benchmark
#else
std::unique_ptr<benchmark::Contender> benchmark::make_ffmpeg(
    const std::string& /*filters*/, const Task& /*task*/,
    std::span<const reference::Picture> /*pictures*/) {
  return nullptr;
}
#endif
