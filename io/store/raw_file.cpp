#include "io/store/raw_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <mutex>
#include <utility>

#include "io/error.hpp"

namespace kerrata {
namespace {

std::mutex scratch_mutex;
std::uint64_t live_scratch = 0;
std::uint64_t peak_scratch = 0;

void count_scratch(std::uint64_t added, std::uint64_t removed) {
  const std::lock_guard lock(scratch_mutex);
  live_scratch = live_scratch + added - removed;
  peak_scratch = std::max(peak_scratch, live_scratch);
}

int open_nameless(const std::filesystem::path& directory) {
  const int nameless = open(directory.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);
  if (nameless >= 0) return nameless;
  std::string name = directory / ".kerrata-scratch.XXXXXX";  // network file systems need a name
  const int descriptor = mkostemp(name.data(), O_CLOEXEC);
  if (descriptor >= 0) unlink(name.c_str());
  return descriptor;
}

int open_file(const std::filesystem::path& path, RawFile::Mode mode) {
  if (mode == RawFile::Mode::kScratch) return open_nameless(path);
  // Without O_NONBLOCK, a FIFO in the place of a file would hang the open.
  if (mode == RawFile::Mode::kRead) return open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  return open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
}

}  // namespace

void fail_on_file(std::string_view action, const std::string& name, int code) {
  throw Error("cannot " + std::string(action) + " " + name + ": " + std::strerror(code));
}

RawFile::RawFile(const std::filesystem::path& path, Mode mode)
    : name_(mode == Mode::kScratch ? "a scratch file in " + path.string() : path.string()),
      mode_(mode),
      descriptor_(open_file(path, mode)) {
  if (descriptor_ < 0) fail_on_file(mode == Mode::kRead ? "open" : "create", name_, errno);
  if (struct stat status; fstat(descriptor_, &status) == 0) size_ = status.st_size;
}

RawFile::~RawFile() {
  close(descriptor_);
  if (mode_ == Mode::kScratch) count_scratch(0, size_ - discarded_);
}

void RawFile::read(std::uint64_t offset, void* data, std::size_t bytes) const {
  for (std::size_t done = 0; done < bytes;) {
    const ssize_t got =
        pread(descriptor_, static_cast<char*>(data) + done, bytes - done, offset + done);
    if (got == 0) throw Error("cannot read " + name_ + ": the file ends too soon");
    if (got < 0 && errno != EINTR) fail_on_file("read", name_, errno);
    if (got > 0) done += got;
  }
}

void RawFile::append(const void* data, std::size_t bytes) {
  for (std::size_t done = 0; done < bytes;) {
    const ssize_t put = write(descriptor_, static_cast<const char*>(data) + done, bytes - done);
    if (put < 0 && errno != EINTR) fail_on_file("write", name_, errno);
    if (put > 0) done += put;
  }
  if (mode_ == Mode::kScratch) {
    count_scratch(bytes, 0);
  } else if (bytes >= 1 << 20) {
    // Starts the disk now, so that sync() has little left to wait for.
    sync_file_range(descriptor_, size_, bytes, SYNC_FILE_RANGE_WRITE);
  }
  size_ += bytes;
}

void RawFile::discard(std::uint64_t offset, std::uint64_t bytes) {
  if (fallocate(descriptor_, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, offset, bytes) != 0)
    return;
  discarded_ += bytes;
  count_scratch(0, bytes);
}

void RawFile::sync() {
  // Some network file systems answer EINVAL, having no way to sync a directory.
  if (fsync(descriptor_) != 0 && errno != EINVAL) fail_on_file("write", name_, errno);
}

void rename_file(const std::filesystem::path& from, const std::filesystem::path& to) {
  if (std::rename(from.c_str(), to.c_str()) != 0) fail_on_file("write", to, errno);
}

void sync_directory(const std::filesystem::path& directory) {
  RawFile(directory, RawFile::Mode::kRead).sync();
}

std::uint64_t take_peak_scratch() {
  const std::lock_guard lock(scratch_mutex);
  return std::exchange(peak_scratch, live_scratch);
}

}  // namespace kerrata
