// Input as a stream of bytes. A name is a local path, or "-" for standard input, and never a URL.
// Every failure throws Error with the file's name.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <utility>

namespace kerrata {

class ByteSource {
 public:
  explicit ByteSource(std::string name) : name_(std::move(name)) {}
  ByteSource(const ByteSource&) = delete;
  virtual ~ByteSource() = default;

  // The file, as messages call it.
  const std::string& name() const { return name_; }

  // Reads 1 to `most` bytes, or none at the end.
  std::size_t read(char* data, std::size_t most);
  // The next `bytes` bytes, fewer only at the end, which read() will still give.
  std::string_view peek(std::size_t bytes);

  // How many bytes have been read or peeked at. Safe on any thread.
  std::uint64_t produced() const { return produced_; }

  // Throws Error for "NAME: CAUSE" or "NAME: line N: CAUSE".
  [[noreturn]] void fail(std::string_view cause) const;
  [[noreturn]] void fail(std::uint64_t line, std::string_view cause) const;

 private:
  virtual std::size_t produce(char* data, std::size_t most) = 0;
  std::size_t fetch(char* data, std::size_t most);

  std::string name_;
  std::string peeked_;
  std::atomic<std::uint64_t> produced_ = 0;
  bool ended_ = false;
};

using Source = std::unique_ptr<ByteSource>;

// The file's own bytes. Pipes will do.
Source open_raw(const std::filesystem::path& path);

// The same bytes, fetched by a thread that works ahead.
Source read_ahead(Source source);

// Undoes gzip, BGZF, bzip2, xz and zstd, known by content, and reads ahead. Other content passes
// through. Cut or damaged data throws from read().
Source decompressed(Source source);

// Drops a byte-order mark, turns UTF-16 into UTF-8, and CR and CRLF into LF.
Source as_text(Source source);

}  // namespace kerrata
