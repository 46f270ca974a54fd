// Cuts a read into k + 1 pieces, each with a seed that the anchors can look up (Lemma 6.7).
//
// A hit matches at least one piece exactly. Pieces are searched in order of rank, and a hit belongs
// to the first that it matches: so it is found once, and it has a mismatch in each earlier piece,
// which leaves fewer for the rest of the read.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "stages/anchors/anchor_table.hpp"
#include "stages/query/task.hpp"
#include "stages/sync/sync_rule.hpp"

namespace kerrata {

// A synchronizing fragment of the read (B₁), or a periodic stretch of one span.
struct Seed {
  std::uint32_t begin;
  std::uint32_t end;
  bool periodic = false;
  bool reverse = false;  // its anchor lies on the read's reverse complement
  std::uint64_t group = 0;
  AnchorBucket bucket{};
};

struct ReadPiece {
  std::uint32_t begin;
  std::uint32_t end;
  Seed seed;
};

// The steps are separate so that a batch of reads can take each in turn: while memory answers, and
// while the ids that one step stores reach the cache, from which the next loads them in other cuts.
class ReadSeeds {
 public:
  // Finds the ids of the words at the read's start. `max_period` is the longest period of the
  // index's runs, and 0 rules periodic seeds out.
  void start(const Task& task, const SyncRule& rule, const AnchorView& anchors,
             unsigned max_period);
  // Marks the synchronizing fragments, as far as there are ids.
  void mark();
  // Takes the first k + 1 seeds that do not overlap. If there are not so many, which takes a read
  // of less than k + 1 spans or a `max_period` of 0, it has no pieces.
  void choose_first();
  // Reads the bounds of their buckets, and makes the pieces. Returns whether the buckets are so
  // large that the steps below are worth taking.
  bool weigh();

  // Finds the ids of the rest of the read, for mark().
  void look_further();
  // Finds and prefetches all seeds.
  void list_all();
  // Makes the pieces anew, from the rarest of those.
  void take_rarest();

  // By rank.
  std::span<const ReadPiece> pieces() const { return pieces_; }
  // Directory probes.
  std::uint64_t examined() const { return pieces_.size() + other_count_; }

 private:
  void find_ids(std::uint32_t letters);
  std::uint32_t next_mark(std::uint32_t from) const;
  void set_fragment(std::uint32_t offset, Seed& seed) const;
  bool take_first(bool periodic);
  bool is_periodic(std::uint32_t begin, std::uint32_t end) const;
  void count_before();
  void cut_pieces();
  void rank_pieces();

  const Pattern* read_ = nullptr;  // and then its reverse complement
  const SyncRule* rule_ = nullptr;
  const AnchorView* anchors_ = nullptr;
  unsigned wanted_ = 0;
  unsigned max_period_ = 0;
  std::uint32_t marked_ = 0;    // offsets that marks_ covers, after mark()
  std::uint32_t id_count_ = 0;  // of ids_ that are this read's
  std::vector<std::uint16_t> ids_;
  std::vector<std::uint64_t> marks_;
  std::vector<ReadPiece> pieces_;  // in the read's order, until rank_pieces()
  std::vector<Seed> others_;       // all seeds there are, by their ends
  std::size_t other_count_ = 0;
  bool any_periodic_ = false;  // may be among them
  std::vector<std::uint64_t> costs_;
  std::vector<std::uint32_t> before_;
};

}  // namespace kerrata
