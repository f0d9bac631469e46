#include "engine/base/thread_pool.hpp"

#include <glib.h>

#include <algorithm>
#include <system_error>

#include "engine/base/error.hpp"
#include "engine/base/rational.hpp"

namespace itu {

void ThreadPool::configure(unsigned thread_count, int rows, int bands_each) {
  const unsigned asked = thread_count == 0 ? g_get_num_processors() : thread_count;
  const int wanted =
      std::min({static_cast<int>(asked), kMaxThreads, ceil_div(rows, kRowAlignment)});
  rows_ = rows;
  band_rows_ =
      wanted == 1 ? rows : ceil_div(rows, wanted * bands_each * kRowAlignment) * kRowAlignment;
  if (wanted == count()) return;

  stop();
  try {
    while (count() < wanted) threads_.emplace_back(&ThreadPool::serve, this, count());
  } catch (const std::system_error& error) {
    stop();
    throw Error{"Cannot start {} threads: {}. Lower n-threads.", wanted, error.what()};
  }
}

void ThreadPool::stop() {
  {
    const std::scoped_lock lock{mutex_};
    stopping_ = true;
  }
  wake_.notify_all();
  for (std::thread& thread : threads_) thread.join();
  threads_.clear();
  stopping_ = false;
}

void ThreadPool::run(const void* work, Call call) {
  {
    const std::scoped_lock lock{mutex_};
    work_ = work;
    call_ = call;
    next_row_ = 0;
    ++picture_;
  }
  wake_.notify_all();
  take_bands(0);
  std::unique_lock lock{mutex_};
  idle_.wait(lock, [this] { return busy_ == 0; });
  work_ = nullptr;
}

void ThreadPool::take_bands(int worker) {
  for (int first = 0; (first = next_row_.fetch_add(band_rows_)) < rows_;) {
    call_(work_, worker, {first, std::min(first + band_rows_, rows_)});
  }
}

void ThreadPool::serve(int worker) {
  std::unique_lock lock{mutex_};
  for (unsigned served = picture_ - 1;; served = picture_) {
    wake_.wait(lock, [&] { return stopping_ || (work_ != nullptr && picture_ != served); });
    if (stopping_) return;
    ++busy_;
    lock.unlock();
    take_bands(worker);
    lock.lock();
    if (--busy_ == 0) idle_.notify_one();
  }
}

}  // namespace itu
