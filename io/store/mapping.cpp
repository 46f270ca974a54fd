#include "io/store/mapping.hpp"

#include <sys/mman.h>

#include <cerrno>
#include <cstdint>
#include <new>

#include "io/store/raw_file.hpp"

namespace kerrata {

void Mapping::reserve(std::size_t bytes) {
  reserved_bytes_ = bytes + kHugePage;
  reserved_ = mmap(nullptr, reserved_bytes_, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (reserved_ == MAP_FAILED) throw std::bad_alloc();
  data_ =
      static_cast<std::byte*>(reserved_) + -reinterpret_cast<std::uintptr_t>(reserved_) % kHugePage;
}

Mapping::Mapping(const RawFile& file, Paging paging) {
  reserve(file.size());
  if (mmap(data_, file.size(), PROT_READ, MAP_SHARED | MAP_FIXED, file.descriptor(), 0) ==
      MAP_FAILED) {
    const int code = errno;
    munmap(reserved_, reserved_bytes_);
    fail_on_file("map", file.name(), code);
  }
  madvise(data_, file.size(), paging == Paging::kHuge ? MADV_HUGEPAGE : MADV_RANDOM);
}

Mapping::Mapping(std::size_t bytes) {
  reserve(bytes);
  if (bytes > 0 &&
      mmap(data_, bytes, PROT_READ | PROT_WRITE,
           MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED | MAP_NORESERVE, -1, 0) == MAP_FAILED) {
    munmap(reserved_, reserved_bytes_);
    throw std::bad_alloc();
  }
  if (bytes > kHugePage) madvise(data_ + kHugePage, bytes - kHugePage, MADV_HUGEPAGE);
}

Mapping::~Mapping() { munmap(reserved_, reserved_bytes_); }

}  // namespace kerrata
