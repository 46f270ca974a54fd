// Files read and written as streams, which keeps their pages out of resident memory.
// Every failure throws Error with the file's name.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <span>
#include <type_traits>

namespace kerrata {

// Appends through a buffer of kBufferBytes. Whole aligned buffers let the kernel cache the file in
// huge pages, which halves the cost of a random read once it is mapped.
class OutputFile {
 public:
  static constexpr std::size_t kBufferBytes = std::size_t{2} << 20;

  explicit OutputFile(const std::filesystem::path& path);
  ~OutputFile();

  void write(const void* data, std::size_t bytes);
  template <class T>
  void put(const T& value) {
    static_assert(std::has_unique_object_representations_v<T>, "padding would vary between runs");
    write(&value, sizeof value);
  }
  template <class Range>
  void put_all(const Range& values) {
    write(values.data(), values.size() * sizeof *values.data());
  }

  std::uint64_t size() const;

  // Hands buffered bytes to the kernel, so that an InputFile sees them.
  void flush();
  // Flushes, syncs and closes; returns the checksum of all that was written.
  std::uint64_t finish();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

// Unbuffered reads at any offset; safe to share between threads.
class InputFile {
 public:
  explicit InputFile(const std::filesystem::path& path);
  InputFile(InputFile&&) noexcept;
  ~InputFile();

  // Reads exactly `bytes` bytes.
  void read(std::uint64_t offset, void* data, std::size_t bytes) const;
  // Fills `values` from element `first` of a file of T.
  template <class T>
  void read_array(std::uint64_t first, std::span<T> values) const {
    read(first * sizeof(T), values.data(), values.size_bytes());
  }
  std::uint64_t size() const;

 private:
  std::filesystem::path path_;
  int descriptor_;
};

// A file in `directory` that is written, read back, and removed by the destructor.
class ScratchFile {
 public:
  explicit ScratchFile(const std::filesystem::path& directory);
  ~ScratchFile();

  OutputFile& writer();
  // Ends the writing and frees its buffer.
  const InputFile& reader();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace kerrata
