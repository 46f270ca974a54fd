// Address space that goes back to the system the moment it is released.
#pragma once

#include <cstddef>
#include <memory>

namespace kerrata {

class RawFile;

inline constexpr std::size_t kHugePage = std::size_t{2} << 20;

// kHuge makes random reads of a cached file cheaper, but each fault brings in 2 MiB. kSmall reads
// only the page that was touched, for files that do not fit in memory.
enum class Paging { kHuge, kSmall };

class Mapping {
 public:
  // The whole file, read-only.
  Mapping(const RawFile& file, Paging paging);
  // Zeroed memory, resident only once it is touched; huge pages serve all but its first 2 MiB.
  explicit Mapping(std::size_t bytes);
  Mapping(const Mapping&) = delete;
  ~Mapping();

  std::byte* data() const { return data_; }

 private:
  void reserve(std::size_t bytes);

  void* reserved_ = nullptr;
  std::size_t reserved_bytes_ = 0;
  std::byte* data_ = nullptr;  // aligned to kHugePage
};

// A zeroed array in a mapping of its own.
template <class T>
class PageArray {
 public:
  explicit PageArray(std::size_t size)
      : pages_(std::make_unique<Mapping>(size * sizeof(T))), size_(size) {}

  T* data() const { return reinterpret_cast<T*>(pages_->data()); }
  std::size_t size() const { return size_; }

 private:
  std::unique_ptr<Mapping> pages_;
  std::size_t size_;
};

}  // namespace kerrata
