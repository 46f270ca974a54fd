// A Destination as htslib writes to it. htslib neither frees its objects after a failed write nor
// waits on a non-blocking descriptor, so it gets a socket pair, which a thread always empties.
#pragma once

#include <htslib/hfile.h>
#include <htslib/hts.h>
#include <sys/socket.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <thread>
#include <utility>

#include "io/streams/cpus.hpp"
#include "io/streams/destination.hpp"

namespace kerrata {

class HtslibOutput {
 public:
  // `mode` is that of hts_open().
  HtslibOutput(Destination& destination, const char* mode) : destination_(destination) {
    hts_set_log_level(HTS_LOG_OFF);
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends_) != 0) destination.fail(errno);
    if (hFILE* const stream = hdopen(ends_[1], "w")) file_ = hts_hopen(stream, "-", mode);
    if (file_ == nullptr) destination.fail(ENOMEM);
    const AnyCpu unbound;
    relay_ = std::thread([this] { relay(); });
  }

  // Closing adds the mark of a whole file, which an unfinished one in a pipe must not get.
  ~HtslibOutput() {
    discard_ = true;
    if (file_ != nullptr) end();
  }

  htsFile* file() const { return file_; }

  // Throws if an htslib call returned a failure, or a write has failed since the last check.
  void check(long result) const {
    if (discard_) std::rethrow_exception(failure_);
    if (result < 0) destination_.fail(EIO);
  }

  void close() { check(end()); }

 private:
  int end() {
    const int result = hts_close(std::exchange(file_, nullptr));
    shutdown(ends_[0], SHUT_RD);  // a close that fails leaves htslib's end open
    relay_.join();
    ::close(ends_[0]);
    return result;
  }

  void relay() {
    char block[1 << 16];
    for (ssize_t bytes; (bytes = TEMP_FAILURE_RETRY(read(ends_[0], block, sizeof block))) > 0;) {
      try {
        if (!discard_) destination_.write(std::string_view(block, bytes));
      } catch (...) {
        failure_ = std::current_exception();
        discard_ = true;
      }
    }
  }

  Destination& destination_;
  int ends_[2];
  htsFile* file_ = nullptr;
  std::exception_ptr failure_;
  std::atomic<bool> discard_ = false;
  std::thread relay_;
};

}  // namespace kerrata
