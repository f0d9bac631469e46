// Tells ThreadSanitizer what GLib's and GStreamer's own synchronisation guarantees. Those libraries
// are not instrumented, and use futexes and atomics that it cannot see. Each function here takes
// the place of the library's, and calls it.
#include <dlfcn.h>
#include <gst/gst.h>
#include <sanitizer/tsan_interface.h>

// NOLINTBEGIN(bugprone-macro-parentheses, readability-inconsistent-declaration-parameter-name)
#define REAL(name)                                                                       \
  ([] {                                                                                  \
    static const auto real = reinterpret_cast<decltype(&name)>(dlsym(RTLD_NEXT, #name)); \
    return real;                                                                         \
  }())

// What a thread does before it releases `object` happens before what the next thread does with it.
#define RELEASES(name, Type)  \
  void(name)(Type * object) { \
    __tsan_release(object);   \
    REAL(name)(object);       \
  }
#define ACQUIRES(name, Type)  \
  void(name)(Type * object) { \
    REAL(name)(object);       \
    __tsan_acquire(object);   \
  }
#define TRIES(name, Type)                      \
  gboolean(name)(Type * object) {              \
    const gboolean taken = REAL(name)(object); \
    if (taken) __tsan_acquire(object);         \
    return taken;                              \
  }

static gpointer acquired(gpointer item) {
  if (item != nullptr) __tsan_acquire(item);
  return item;
}

extern "C" {

ACQUIRES(g_mutex_lock, GMutex)
TRIES(g_mutex_trylock, GMutex)
RELEASES(g_mutex_unlock, GMutex)
ACQUIRES(g_rec_mutex_lock, GRecMutex)
TRIES(g_rec_mutex_trylock, GRecMutex)
RELEASES(g_rec_mutex_unlock, GRecMutex)

void g_cond_wait(GCond* condition, GMutex* mutex) {
  __tsan_release(mutex);
  REAL(g_cond_wait)(condition, mutex);
  __tsan_acquire(mutex);
}

gboolean g_cond_wait_until(GCond* condition, GMutex* mutex, gint64 end) {
  __tsan_release(mutex);
  const gboolean woken = REAL(g_cond_wait_until)(condition, mutex, end);
  __tsan_acquire(mutex);
  return woken;
}

void g_async_queue_push(GAsyncQueue* queue, gpointer item) {
  __tsan_release(item);
  REAL(g_async_queue_push)(queue, item);
}

gpointer g_async_queue_try_pop(GAsyncQueue* queue) {
  return acquired(REAL(g_async_queue_try_pop)(queue));
}

gpointer g_async_queue_timeout_pop(GAsyncQueue* queue, guint64 timeout) {
  return acquired(REAL(g_async_queue_timeout_pop)(queue, timeout));
}

// A job of a thread pool starts after it was pushed.
gboolean g_thread_pool_push(GThreadPool* pool, gpointer job, GError** error) {
  __tsan_release(pool->user_data);
  return REAL(g_thread_pool_push)(pool, job, error);
}

GThreadPool* g_thread_pool_new(GFunc work, gpointer data, gint threads, gboolean exclusive,
                               GError** error) {
  struct Call {
    GFunc work;
    gpointer data;
  };
  const GFunc after_push = [](gpointer job, gpointer call) {
    __tsan_acquire(call);
    static_cast<Call*>(call)->work(job, static_cast<Call*>(call)->data);
  };
  return REAL(g_thread_pool_new)(after_push, new Call{work, data}, threads, exclusive, error);
}

// A buffer or its memory is reused or freed only after all other references have been dropped.
void gst_mini_object_unref(GstMiniObject* object) {
  __tsan_release(object);
  __tsan_acquire(object);
  REAL(gst_mini_object_unref)(object);
}

}  // extern "C"
// NOLINTEND(bugprone-macro-parentheses, readability-inconsistent-declaration-parameter-name)
