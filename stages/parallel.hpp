// An OpenMP loop that lets exceptions out.
#pragma once

#include <omp.h>

#include <cstddef>
#include <exception>

namespace kerrata {

// Calls work(item, thread) for each item below `count`, then rethrows one failure, if any.
template <class Work>
void parallel_for(std::size_t count, int threads, Work work) {
  std::exception_ptr failure;
#pragma omp parallel for schedule(dynamic) num_threads(threads)
  for (std::size_t item = 0; item < count; ++item) {
    try {
      work(item, omp_get_thread_num());
    } catch (...) {
#pragma omp critical(kerrata_parallel_for)
      failure = std::current_exception();
    }
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace kerrata
