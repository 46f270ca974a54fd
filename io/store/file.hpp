// Files read and written as streams, which keeps their pages out of resident memory.
// Every failure throws Error with the file's name.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <filesystem>
#include <memory>
#include <span>
#include <type_traits>

namespace kerrata {

class Checksum;
class RawFile;

// Appends through a buffer of kBufferBytes. Whole aligned buffers let the kernel cache the file in
// huge pages, which halves the cost of a random read once it is mapped.
class OutputFile {
 public:
  static constexpr std::size_t kBufferBytes = std::size_t{2} << 20;

  explicit OutputFile(const std::filesystem::path& path);
  OutputFile(std::shared_ptr<RawFile> file, bool checksummed);
  ~OutputFile();

  void write(const void* data, std::size_t bytes) {
    if (bytes == 0 || bytes >= kBufferBytes - used_) return write_through(data, bytes);
    std::memcpy(buffer_.get() + used_, data, bytes);
    used_ += bytes;
  }
  template <class T>
  void put(const T& value) {
    static_assert(std::has_unique_object_representations_v<T>, "padding would vary between runs");
    write(&value, sizeof value);
  }
  template <class Range>
  void put_all(const Range& values) {
    write(values.data(), values.size() * sizeof *values.data());
  }

  std::uint64_t size() const { return flushed_ + used_; }

  // Hands buffered bytes to the kernel, so that an InputFile sees them.
  void flush();
  // Flushes, syncs if asked to and closes; returns the checksum of all that was written.
  std::uint64_t finish(bool sync = true);

 private:
  void write_through(const void* data, std::size_t bytes);

  std::shared_ptr<RawFile> file_;
  std::unique_ptr<Checksum> checksum_;
  std::unique_ptr<char[]> buffer_;
  std::size_t used_ = 0;
  std::uint64_t flushed_ = 0;
};

// Unbuffered reads at any offset; safe to share between threads.
class InputFile {
 public:
  explicit InputFile(const std::filesystem::path& path);
  explicit InputFile(std::shared_ptr<RawFile> file);

  // Reads exactly `bytes` bytes.
  void read(std::uint64_t offset, void* data, std::size_t bytes) const;
  // Fills `values` from element `first` of a file of T.
  template <class T>
  void read_array(std::uint64_t first, std::span<T> values) const {
    read(first * sizeof(T), values.data(), values.size_bytes());
  }
  std::uint64_t size() const;
  // Reads the whole file.
  std::uint64_t checksum() const;

 private:
  std::shared_ptr<RawFile> file_;
};

// A file in `directory` that is written, read back, and removed by the destructor.
class ScratchFile {
 public:
  explicit ScratchFile(const std::filesystem::path& directory);

  OutputFile& writer() { return writer_; }
  // Ends the writing and frees its buffer.
  const InputFile& reader();

 private:
  explicit ScratchFile(const std::shared_ptr<RawFile>& file);

  InputFile reader_;
  OutputFile writer_;
};

}  // namespace kerrata
