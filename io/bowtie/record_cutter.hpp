// Finds where the records of Bowtie's read formats end. They are kept byte for byte, since side
// files copy them, and checked later, on any thread.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>

#include "io/reads/record_reader.hpp"

namespace kerrata::bowtie {

enum class ReadSyntax : std::uint8_t { kFastq, kFasta, kBare, kTabbed, kWindows, kArguments };

// A read in a chunk's bytes. Its bases and qualities may have line ends and blanks among them.
struct CutRead {
  Field record;  // empty for the second mate of a tabbed line
  Field title;
  Field bases;
  Field qualities;  // empty if they are missing
  const std::string* file = nullptr;
  std::uint64_t line = 0;
};

// Of one file.
class RecordCutter {
 public:
  virtual ~RecordCutter() = default;

  // Appends the next record to `bytes`, and returns the number of its reads: 0 at the end, and 2
  // only for a tabbed pair. Throws Error.
  virtual int cut(std::string& bytes, std::span<CutRead, 2> reads) = 0;
  virtual std::vector<std::string> warnings() const { return {}; }
};

struct WindowShape {
  std::uint64_t length = 0;
  std::uint64_t step = 0;
};

// Takes decompressed bytes, in any syntax but kArguments.
std::unique_ptr<RecordCutter> open_cutter(Source source, ReadSyntax syntax, WindowShape windows);
// For a read on the command line, as BASES or BASES:QUALITIES, which is named by `number`.
std::unique_ptr<RecordCutter> argument_cutter(std::string argument, std::uint64_t number);

}  // namespace kerrata::bowtie
