// All that a reader makes of its input, as one string: the records, or "error: " and the message.
#pragma once

#include <string>

#include "io/error.hpp"
#include "io/reads/pattern_reader.hpp"
#include "io/reads/read_source.hpp"
#include "io/reads/reference_reader.hpp"

namespace kerrata::test {

template <class Fill>
std::string text_or_error(Fill fill) {
  try {
    std::string out;
    fill(out);
    return out;
  } catch (const Error& error) {
    return std::string("error: ") + error.what();
  }
}

inline std::string bytes_in(Source raw) {
  return text_or_error([&](std::string& out) {
    const Source source = decompressed(std::move(raw));
    char piece[5000];
    while (const std::size_t bytes = source->read(piece, sizeof piece)) out.append(piece, bytes);
  });
}

// "NAME|COMMENT|BASES|QUALITIES;" for each read, with "|FLAGS|TAGS" before the ";" in BAM.
inline std::string reads_in(Source reads, Source mates = nullptr, ReadOptions options = {},
                            std::size_t most = 1000) {
  return text_or_error([&](std::string& out) {
    ReadSource source(std::move(reads), std::move(mates), options);
    for (ReadChunk chunk; source.take(chunk, most);) {
      for (const Read& read : chunk.parse()) {
        out.append(read.name).append("|").append(read.comment).append("|");
        out.append(read.bases).append("|").append(read.qualities);
        if (source.is_bam())
          out.append("|" + std::to_string(read.bam_flags) + "|").append(read.bam_tags);
        out += ';';
      }
    }
  });
}

// "NAME=LETTERS;" for each contig.
inline std::string contigs_in(Source raw, Residues residues = Residues::kDna) {
  return text_or_error([&](std::string& out) {
    for (ReferenceReader reader(std::move(raw), residues); reader.next_contig(); out += ';') {
      out += reader.name() + '=';
      for (std::string_view piece; !(piece = reader.next_letters()).empty();) out += piece;
    }
  });
}

// "NAME=TEXT;" for each pattern.
inline std::string patterns_in(Source raw, std::optional<Residues> residues = Residues::kDna) {
  return text_or_error([&](std::string& out) {
    PatternReader reader(std::move(raw), residues);
    for (PatternRecord record; reader.next(record);) out += record.name + '=' + record.text + ';';
  });
}

}  // namespace kerrata::test
