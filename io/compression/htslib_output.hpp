// A Destination as htslib writes to it.
#pragma once

#include <fcntl.h>
#include <htslib/hfile.h>
#include <htslib/hts.h>
#include <unistd.h>

#include <cerrno>
#include <utility>

#include "io/streams/destination.hpp"

namespace kerrata {

class HtslibOutput {
 public:
  // `mode` is that of hts_open().
  HtslibOutput(Destination& destination, const char* mode)
      : destination_(destination),
        descriptor_(fcntl(destination.descriptor(), F_DUPFD_CLOEXEC, 3)) {
    hts_set_log_level(HTS_LOG_OFF);
    if (descriptor_ < 0) destination.fail(errno);
    stream_ = hdopen(descriptor_, "w");
    if (stream_ != nullptr) file_ = hts_hopen(stream_, "-", mode);
    if (file_ == nullptr) destination.fail(ENOMEM);
  }
  HtslibOutput(const HtslibOutput&) = delete;

  // Closing adds the mark of a whole file, which an unfinished one in a pipe must not get.
  ~HtslibOutput() {
    if (file_ == nullptr) return;
    const int nowhere = open("/dev/null", O_WRONLY | O_CLOEXEC);
    dup2(nowhere, descriptor_);
    ::close(nowhere);
    hts_close(file_);
  }

  htsFile* file() const { return file_; }

  // Throws if an htslib call returned a failure.
  void check(long result) const {
    if (result < 0) destination_.fail(herrno(stream_) != 0 ? herrno(stream_) : EIO);
  }

  void close() {
    errno = 0;
    if (hts_close(std::exchange(file_, nullptr)) < 0) destination_.fail(errno != 0 ? errno : EIO);
  }

 private:
  Destination& destination_;
  int descriptor_;
  hFILE* stream_ = nullptr;
  htsFile* file_ = nullptr;
};

}  // namespace kerrata
