#pragma once

#include <cstddef>
#include <functional>

#include "core/interrupt.h"

namespace trophodyn {

// For work on R's own thread: looks for Ctrl-C some twenty times a second.
Interrupt r_interrupt();

// `worker` is below the number of threads, and indexes scratch space that the caller keeps.
using Task = std::function<void(std::size_t index, int worker, const Interrupt& interrupt)>;

// Called now and then on R's own thread, with the number of tasks that are finished.
using Progress = std::function<void(std::size_t finished)>;

// Runs tasks 0 ... count - 1, which must not call R. With `threads` at 1, TBB is never used, so the
// call is safe in a forked process. Ctrl-C, or the first exception of a task, stops the rest and is
// passed on.
void run_tasks(std::size_t count, int threads, const Task& task, const Progress& progress = {});

// Like run_tasks(), but for tasks so brief that nobody need interrupt them. It costs far less to
// start.
void run_briefly(int count, int threads, const std::function<void(int)>& task);

}  // namespace trophodyn
