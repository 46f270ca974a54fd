// Carries a read's own tags into its records.
#pragma once

#include <string>
#include <string_view>

#include "io/streams/byte_buffer.hpp"

namespace kerrata {

// Builds ReadFields::tags. Leaves out a tag that the aligner writes itself or that came before.
class TagList {
 public:
  // `binary` chooses BAM's encoding over SAM's.
  explicit TagList(bool binary) : binary_(binary) {}

  void clear();
  // Adds the tags of a FASTQ comment. They are apart by tabs or, if it has none, by spaces.
  // Returns false if some of it was no tag, and so was left out.
  bool add_text(std::string_view tags);
  // Adds well-formed BAM tags. Returns false if one that SAM cannot hold was left out.
  bool add_binary(std::string_view tags);

  // Good until the next change. 16 bytes past its end may be read.
  std::string_view view();

 private:
  bool add_field(std::string_view field);
  void add_if_new(std::string_view text, std::string_view binary);

  bool binary_;
  ByteBuffer bytes_;
  std::string names_;
  ByteBuffer scratch_;
};

}  // namespace kerrata
