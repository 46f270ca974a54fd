// Input as a stream of bytes. A name is a local path, or "-" for standard input, and never a URL.
// Every failure throws Error with the file's name.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <mutex>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace kerrata {

class ByteSource;
using Source = std::unique_ptr<ByteSource>;

class ByteSource {
 public:
  explicit ByteSource(std::string name) : file_(std::make_shared<Shared>()) {
    file_->name = std::move(name);
  }
  // For a filter, which has the name and the warnings of the source that it reads.
  explicit ByteSource(const Source& inner) : file_(inner->file_) {}
  ByteSource(const ByteSource&) = delete;
  virtual ~ByteSource() = default;

  // The file, as messages call it.
  const std::string& name() const { return file_->name; }

  // Reads 1 to `most` bytes, or none at the end.
  std::size_t read(char* data, std::size_t most);
  // The next `bytes` bytes, fewer only at the end, which read() will still give.
  std::string_view peek(std::size_t bytes);

  // How many bytes have been read or peeked at. Safe on any thread.
  std::uint64_t produced() const { return produced_; }

  // Throws Error for "NAME: CAUSE" or "NAME: line N: CAUSE".
  [[noreturn]] void fail(std::string_view cause) const;
  [[noreturn]] void fail(std::uint64_t line, std::string_view cause) const;

  // Notes "NAME: CAUSE", to be shown if the file is read to its end. Both are safe on any thread.
  void warn(std::string_view cause) const;
  std::vector<std::string> warnings() const;

 private:
  struct Shared {
    std::string name;
    std::mutex mutex;
    std::vector<std::string> warnings;
  };

  virtual std::size_t produce(char* data, std::size_t most) = 0;
  std::size_t fetch(char* data, std::size_t most);

  std::shared_ptr<Shared> file_;
  std::string peeked_;
  std::atomic<std::uint64_t> produced_ = 0;
  bool ended_ = false;
};

// The file's own bytes. Pipes will do, and opening one does not wait for its writer.
Source open_raw(const std::filesystem::path& path);

// The same bytes, fetched by a thread that works ahead.
Source read_ahead(Source source);

// As open_raw(), for two files that are read in step. If both are pipes, their writer may fill them
// in any order: what it writes to one while the other is awaited is set aside, past a few
// megabytes in scratch.
std::pair<Source, Source> open_abreast(const std::filesystem::path& first,
                                       const std::filesystem::path& second);

// Undoes gzip, BGZF, bzip2, xz and zstd, known by content. Other content passes
// through. Cut or damaged data throws from read(), but BGZF that lacks only its end mark, and is
// not BAM, draws a warning.
Source decompressed(Source source);
bool is_compressed(ByteSource& source);

// Drops a byte-order mark, and turns UTF-16 into UTF-8.
Source as_utf8(Source source);
// The same, and turns CR and CRLF into LF.
Source as_text(Source source);
// Turns the no-break and other wide blanks of text into spaces, and drops invisible characters.
Source with_plain_blanks(Source text);

}  // namespace kerrata
