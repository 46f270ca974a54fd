// Where a command's output goes.
#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "io/streams/byte_buffer.hpp"

namespace kerrata {

// A regular file appears, or replaces the one there, only at commit(); until then it has no name,
// or a hidden one that the destructor and fatal signals remove. A link is followed and stays a
// link. Devices, FIFOs, /dev/fd/N and standard output are written directly.
//
// Writes are not buffered. A failure throws Error with the file's name, but a closed pipe ends the
// process quietly by SIGPIPE, as it does other filters.
class Destination : public ByteSink {
 public:
  // `-` is standard output.
  explicit Destination(const std::string& path);
  Destination(const Destination&) = delete;
  ~Destination() override;

  void write(std::string_view bytes) override;
  void commit();
  // For a file and its index: the old ones go, and then `index` appears just before this. Neither
  // stays if either fails.
  void commit_with(Destination& index);

  // Where the file will appear; empty if it is written directly.
  std::filesystem::path folder() const { return target_.parent_path(); }
  bool is_terminal() const;
  // Throws the Error of a write that failed with this errno.
  [[noreturn]] void fail(int error_number) const;

 private:
  class HiddenName;

  void open_draft();
  bool link_draft(const char* name) const;
  void close_file();
  [[noreturn]] void fail_in_folder(std::string_view action) const;

  std::string name_;
  std::filesystem::path target_;  // empty if written directly
  std::unique_ptr<HiddenName> hidden_;
  int descriptor_ = -1;
};

// $TMPDIR, or /tmp.
std::filesystem::path temporary_folder();

// Whether two inputs are one regular file, under any names. `-` is standard input.
bool same_input(const std::string& a, const std::string& b);

// For a process that is about to end without unwinding. Safe in a signal handler.
void remove_unfinished_outputs();

// Throws UsageError if an output is, under any name, an input, a file inside an input directory
// or another output. `-` is standard output or input; empty paths are skipped.
void refuse_overwrites(const std::vector<std::string>& outputs,
                       const std::vector<std::string>& inputs);

}  // namespace kerrata
