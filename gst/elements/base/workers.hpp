// Shares the rows of a picture among threads that live as long as the stream.
#pragma once

#include <gst/gst.h>

#include <atomic>
#include <condition_variable>
#include <mutex>
#include <vector>

#include "elements/base/properties.hpp"
#include "standard/colorimetry.hpp"

namespace itu {

// An element with threads derives its settings from this.
struct ThreadSettings {
  unsigned n_threads = 1;

  template <class Values>
  static void add_to(PropertyTable<Values>& table) {
    table.add_uint({"n-threads", "Threads",
                    "How many threads work on a picture, up to 64; 0 for one on each core"},
                   {0, G_MAXINT}, &Values::n_threads);
  }
};

class Workers {
 public:
  static constexpr int kMost = 64;
  // Every band of rows starts at a multiple of this, so none parts a field's subsampled rows.
  static constexpr int kRowAlignment = 8;

  Workers() = default;
  Workers(const Workers&) = delete;
  Workers& operator=(const Workers&) = delete;
  ~Workers() { stop(); }

  // Throws Refusal if the threads cannot be started.
  void configure(const ThreadSettings& settings, int rows);
  void stop();

  // The caller of run() is worker 0.
  [[nodiscard]] int count() const { return static_cast<int>(helpers_.size()) + 1; }

  // Calls `work(worker, band)` until every row is done, and returns then. `work` must not throw.
  template <class Work>
  void run(const Work& work) {
    run(&work, [](const void* erased, int worker, RowSpan band) noexcept {
      (*static_cast<const Work*>(erased))(worker, band);
    });
  }

 private:
  using Call = void (*)(const void* work, int worker, RowSpan band) noexcept;

  void run(const void* work, Call call);
  void take_bands(int worker);
  void serve();

  GstTaskPool* pool_ = nullptr;
  std::vector<gpointer> helpers_;
  int rows_ = 0;
  int band_rows_ = 0;
  std::atomic<int> next_row_ = 0;

  std::mutex mutex_;
  std::condition_variable wake_;
  std::condition_variable idle_;
  const void* work_ = nullptr;  // set while a picture is open to helpers
  Call call_ = nullptr;
  unsigned picture_ = 0;
  int started_ = 0;
  int busy_ = 0;
  bool stopping_ = false;
};

}  // namespace itu
