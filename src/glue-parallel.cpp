#include "glue-parallel.h"

#include <Rcpp/Lightest>
#include <algorithm>
#include <atomic>
#include <cfenv>
#include <chrono>
#include <cstddef>
#include <exception>
#include <functional>
#include <future>
#include <mutex>

#include "core/interrupt.h"
#include "core/rounding.h"
#include "glue-rcpp-parallel.h"

namespace trophodyn {
namespace {

constexpr std::chrono::milliseconds kPollInterval{50};

struct Cancelled {};

// Each worker takes the next task from a shared counter, so uneven tasks balance themselves.
class TaskQueue : public RcppParallel::Worker {
 public:
  TaskQueue(std::size_t count, const Task& task) : count_(count), task_(task) {}

  void operator()(std::size_t begin, std::size_t /*end*/) override {
    const BorrowedRounding rounding(callers_rounding_);
    const Interrupt interrupt = [this] {
      if (cancelled_.load(std::memory_order_relaxed)) throw Cancelled();
    };
    try {
      for (std::size_t index = next_++; index < count_ && !cancelled_; index = next_++) {
        task_(index, static_cast<int>(begin), interrupt);
        finished_.fetch_add(1, std::memory_order_relaxed);
      }
    } catch (...) {
      cancel(std::current_exception());
    }
  }

  void cancel(const std::exception_ptr& cause) {
    const std::lock_guard<std::mutex> lock(mutex_);
    if (!cause_) cause_ = cause;
    cancelled_ = true;
  }

  std::size_t finished() const { return finished_.load(std::memory_order_relaxed); }

  void rethrow() const {
    if (cause_) std::rethrow_exception(cause_);
  }

 private:
  const std::size_t count_;
  const Task& task_;
  const std::fenv_t callers_rounding_ = BorrowedRounding::current();
  std::atomic<std::size_t> next_{0}, finished_{0};
  std::atomic<bool> cancelled_{false};
  std::mutex mutex_;
  std::exception_ptr cause_;
};

// One clock serves all polls on R's thread. With a clock each, a series of calls that are each
// shorter than the interval would never look.
bool is_time_to_poll() {
  static auto last = std::chrono::steady_clock::now();
  const auto now = std::chrono::steady_clock::now();
  if (now - last < kPollInterval) return false;
  last = now;
  return true;
}

}  // namespace

Interrupt r_interrupt() {
  return [] {
    if (is_time_to_poll()) Rcpp::checkUserInterrupt();
  };
}

void run_tasks(std::size_t count, int threads, const Task& task, const Progress& progress) {
  const int workers = static_cast<int>(std::min<std::size_t>(count, std::max(threads, 1)));
  if (workers <= 1) {
    std::size_t index = 0;
    const Interrupt interrupt = [&] {
      if (!is_time_to_poll()) return;
      Rcpp::checkUserInterrupt();
      if (progress) progress(index);
    };
    for (; index < count; ++index) {
      interrupt();
      task(index, 0, interrupt);
    }
    return;
  }
  // TBB cannot be interrupted, so it runs beside R's thread, which stays free to watch for Ctrl-C.
  TaskQueue queue(count, task);
  std::future<void> done = std::async(
      std::launch::async, [&] { RcppParallel::parallelFor(0, workers, queue, 1, workers); });
  try {
    while (done.wait_for(kPollInterval) != std::future_status::ready) {
      Rcpp::checkUserInterrupt();
      if (progress) progress(queue.finished());
    }
  } catch (...) {
    // R has handed over the interrupt, so it must go on even if a task has failed meanwhile.
    queue.cancel(std::current_exception());
    done.wait();
    throw;
  }
  done.get();
  queue.rethrow();
}

void run_briefly(int count, int threads, const std::function<void(int)>& task) {
  const int workers = std::min(count / 2, threads);
  if (workers <= 1) {
    for (int index = 0; index < count; ++index) task(index);
    return;
  }
  // Each worker takes one stretch of the tasks, so it meets the same memory at every call.
  const Task stretch = [&](std::size_t part, int /*worker*/, const Interrupt& /*interrupt*/) {
    const auto edge = [&](std::size_t k) { return static_cast<int>(k * count / workers); };
    for (int index = edge(part); index < edge(part + 1); ++index) task(index);
  };
  TaskQueue queue(workers, stretch);
  RcppParallel::parallelFor(0, workers, queue, 1, workers);
  queue.rethrow();
}

}  // namespace trophodyn

// R itself looks for Ctrl-C only every thousand steps, which is too seldom if each is a long one.
// [[Rcpp::export(rng = false)]]
void cpp_check_interrupt() { Rcpp::checkUserInterrupt(); }
