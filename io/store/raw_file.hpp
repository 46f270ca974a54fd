// An open file. Every read and write of an index or of scratch passes through here.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

namespace kerrata {

// Throws Error: "cannot ACTION NAME: the system's words for `code`".
[[noreturn]] void fail_on_file(std::string_view action, const std::string& name, int code);

class RawFile {
 public:
  // kScratch takes a directory and makes a file with no name there, so a crash leaves nothing.
  enum class Mode { kRead, kCreate, kScratch };

  RawFile(const std::filesystem::path& path, Mode mode);
  RawFile(const RawFile&) = delete;
  ~RawFile();

  // Reads exactly `bytes` bytes; safe to call from several threads.
  void read(std::uint64_t offset, void* data, std::size_t bytes) const;
  void append(const void* data, std::size_t bytes);
  // Gives a range of scratch back to the file system, if that can punch holes.
  void discard(std::uint64_t offset, std::uint64_t bytes);
  void sync();

  std::uint64_t size() const { return size_; }
  int descriptor() const { return descriptor_; }
  const std::string& name() const { return name_; }

 private:
  std::string name_;
  Mode mode_;
  int descriptor_;
  std::uint64_t size_ = 0;
  std::uint64_t discarded_ = 0;
};

// Renames `from`, replacing `to` if it exists.
void rename_file(const std::filesystem::path& from, const std::filesystem::path& to);
// Makes the renames in `directory` survive a power cut.
void sync_directory(const std::filesystem::path& directory);

// The most bytes that scratch files held at once since the last call.
std::uint64_t take_peak_scratch();

}  // namespace kerrata
