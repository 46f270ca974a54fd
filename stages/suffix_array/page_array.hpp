// A zeroed array with pages of its own: huge ones where the kernel has them, and given back at
// once, which memory from the allocator is not.
#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <memory>
#include <new>

namespace kerrata {

template <class T>
class PageArray {
 public:
  explicit PageArray(std::size_t size) : pages_(nullptr, Unmap{size * sizeof(T)}) {
    if (size == 0) return;
    void* pages =
        mmap(nullptr, size * sizeof(T), PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (pages == MAP_FAILED) throw std::bad_alloc();
    madvise(pages, size * sizeof(T), MADV_HUGEPAGE);
    pages_.reset(static_cast<T*>(pages));
  }

  T* data() const { return pages_.get(); }
  std::size_t size() const { return pages_.get_deleter().bytes / sizeof(T); }

 private:
  struct Unmap {
    std::size_t bytes;
    void operator()(T* pages) const { munmap(pages, bytes); }
  };

  std::unique_ptr<T, Unmap> pages_;
};

}  // namespace kerrata
