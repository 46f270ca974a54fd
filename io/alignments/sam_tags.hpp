// A read's own tags, in both of their encodings.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/streams/byte_buffer.hpp"

namespace kerrata {

struct Tag {
  std::string_view name() const { return std::string_view(text).substr(0, 2); }
  std::string_view name_and_type() const { return std::string_view(text).substr(0, 4); }
  std::string_view value() const { return std::string_view(text).substr(5); }

  // For a tag with a letter for each base, gives it as the other strand has it; true if it is one.
  bool turn();
  // Type d, which only htslib knows and CRAM cannot hold, becomes f.
  void narrow();

  std::string text;    // SAM's, as in XX:i:1
  std::string binary;  // BAM's
};

// Holds the first tag of each name.
class TagList {
 public:
  void clear() { size_ = 0; }
  // Adds the tags of a FASTQ comment. Spaces end a value, unless the comment has tabs or, if
  // `tabbed`, follows one. Returns false if some of it was no tag, and so was left out.
  bool add_comment(std::string_view comment, bool tabbed);
  // Adds well-formed BAM tags. Returns false if one that SAM cannot hold was left out.
  bool add_binary(std::string_view tags);
  // Removes the tags that describe an alignment, which would be false of a new one. Names that
  // aligners share with other programs go only if `was_aligned`, or if NM, MD, NH or AS is there.
  void remove_stale(bool was_aligned);

  std::span<Tag> tags() { return std::span(tags_).first(size_); }

 private:
  bool add_words(std::string_view text);
  bool add_field(std::string_view field);
  void add_if_new(std::string_view text, std::string_view binary);

  std::vector<Tag> tags_;  // those past size_ are kept for their memory
  std::size_t size_ = 0;
  ByteBuffer scratch_;
};

}  // namespace kerrata
