#include "elements/base/workers.hpp"

#include <algorithm>

#include "elements/base/owned.hpp"
#include "standard/rational.hpp"
#include "standard/refusal.hpp"

namespace itu {

void Workers::configure(const ThreadSettings& settings, int rows) {
  // Several bands each, so that a thread which starts late does not hold the others up.
  constexpr int kBandsEach = 16;
  const unsigned asked = settings.n_threads == 0 ? g_get_num_processors() : settings.n_threads;
  const int wanted = std::min({static_cast<int>(asked), kMost, ceil_div(rows, kRowAlignment)});
  rows_ = rows;
  band_rows_ =
      wanted == 1 ? rows : ceil_div(rows, wanted * kBandsEach * kRowAlignment) * kRowAlignment;
  if (wanted == count()) return;

  stop();
  if (wanted == 1) return;
  // Each helper is one task that lasts, because pushing a task allocates.
  pool_ = gst_shared_task_pool_new();
  gst_shared_task_pool_set_max_threads(GST_SHARED_TASK_POOL(pool_), wanted - 1);
  GError* error = nullptr;
  gst_task_pool_prepare(pool_, &error);
  while (error == nullptr && count() < wanted) {
    helpers_.push_back(gst_task_pool_push(
        pool_, [](void* self) { static_cast<Workers*>(self)->serve(); }, this, &error));
  }
  if (error != nullptr) {
    stop();
    throw Refusal{"Cannot start ", wanted, " threads: ", Owned<GError>{error} -> message,
                  ". Lower n-threads."};
  }
}

void Workers::stop() {
  if (pool_ == nullptr) return;
  {
    const std::scoped_lock lock{mutex_};
    stopping_ = true;
  }
  wake_.notify_all();
  for (gpointer helper : helpers_) gst_task_pool_join(pool_, helper);
  helpers_.clear();
  gst_task_pool_cleanup(pool_);
  gst_clear_object(&pool_);
  started_ = 0;
  stopping_ = false;
}

void Workers::run(const void* work, Call call) {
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

void Workers::take_bands(int worker) {
  for (int first = 0; (first = next_row_.fetch_add(band_rows_)) < rows_;) {
    call_(work_, worker, {first, std::min(first + band_rows_, rows_)});
  }
}

void Workers::serve() {
  std::unique_lock lock{mutex_};
  const int worker = ++started_;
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
