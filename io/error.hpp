// The two ways kerrata fails. Both are caught once, in main, and printed as one line.
#pragma once

#include <stdexcept>

namespace kerrata {

// Bad input, a bad index or a failed system call: exit status 1.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// A wrong command line: exit status 2.
class UsageError : public Error {
 public:
  using Error::Error;
};

}  // namespace kerrata
