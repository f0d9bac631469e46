// Shares the rows of a picture among threads that live as long as the stream.
#pragma once

#include <atomic>
#include <condition_variable>
#include <mutex>
#include <thread>
#include <vector>

#include "engine/base/geometry.hpp"

namespace itu {

// A library's pool would allocate for each task, and processing a frame must not allocate.
class ThreadPool {
 public:
  static constexpr int kMaxThreads = 64;
  // Every band starts at a multiple of this many rows, so that no band divides the rows that share
  // subsampled chroma in a field.
  static constexpr int kRowAlignment = 8;

  ThreadPool() = default;
  ThreadPool(const ThreadPool&) = delete;
  ThreadPool& operator=(const ThreadPool&) = delete;
  ~ThreadPool() { stop(); }

  // Prepares for pictures of `rows` rows. A `thread_count` of zero means one thread for each core.
  // Each thread gets about `bands_each` bands, so that one which starts late does not delay the
  // others. Throws Error if the threads cannot be started.
  void configure(unsigned thread_count, int rows, int bands_each = 16);
  void stop();

  // The number of workers. It includes the caller of run(), which is worker 0.
  [[nodiscard]] int count() const { return static_cast<int>(threads_.size()) + 1; }

  // Calls `work(worker, band)` for each band of rows, and returns when all of them are done.
  // `work` must not throw.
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
  void serve(int worker);

  std::vector<std::thread> threads_;
  int rows_ = 0;
  int band_rows_ = 0;
  std::atomic<int> next_row_ = 0;

  std::mutex mutex_;
  std::condition_variable wake_;
  std::condition_variable idle_;
  const void* work_ = nullptr;  // This is null while there is no picture to work on.
  Call call_ = nullptr;
  unsigned picture_ = 0;
  int busy_ = 0;
  bool stopping_ = false;
};

}  // namespace itu
