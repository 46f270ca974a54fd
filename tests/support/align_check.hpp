// Runs `kerrata align` on some reads or pairs, and judges every record.
#pragma once

#include <array>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "tests/support/hit_list.hpp"
#include "tests/support/texts.hpp"

namespace kerrata::test {

using MateReads = std::array<std::vector<std::string>, 2>;

// The mates that the left and the right piece of a fragment give, which may be of either strand.
std::array<std::string, 2> as_sequenced(Random& random, const PairLibrary& library,
                                        std::array<std::string, 2> pieces);

class AlignCheck {
 public:
  // Both list the hits with ref.idx. They write 1.fq and 2.fq, so a directory serves one at a time.
  AlignCheck(const AlignDirectory& directory, const HitRules& rules,
             const std::vector<std::string>& reads);
  AlignCheck(const AlignDirectory& directory, const HitRules& rules, const PairLibrary& library,
             const MateReads& mates);

  // The hits, or proper pairs, of all the reads.
  std::size_t choices() const;
  // Stops at the first read that fails.
  void run(const ReportMode& mode, const RunSetup& setup = {}) const;

 private:
  using Records = std::vector<SamRecord>;
  using Entry = HitList::Entry;

  // The hits of a read, or the proper pairs of two mates, counted by how bad they are.
  struct Ranking {
    bool by_score;
    std::map<int, std::size_t> counts{};

    int loss_of(const Entry& hit) const;
    std::size_t best() const;
    std::size_t runners_up() const;
    std::size_t all() const;
    // Those that a limit counts.
    std::size_t found(const ReportMode& mode) const;
    // Of those to be written, in order. None if it is dropped.
    std::vector<int> written(const ReportMode& mode) const;
  };

  void list_hits(int mate, const HitRules& rules, const std::vector<std::string>& reads);
  std::vector<Records> records_of(const std::string& script, const RunSetup& setup) const;
  bool is_proper(const Entry& first, const Entry& second) const;
  Ranking join(const HitList& first, const HitList& second) const;
  static Ranking rank(const HitList& list);

  void expect_choice(const Records& records, const std::vector<const HitList*>& lists,
                     const Ranking& ranking, const ReportMode& mode) const;
  void expect_pair(const Records& records, std::size_t number, const ReportMode& mode) const;

  const AlignDirectory& directory_;
  std::optional<PairLibrary> library_;
  std::string arguments_;
  std::string listed_by_;  // the commands
  std::array<std::vector<HitList>, 2> lists_;
  std::vector<Ranking> rankings_;
};

}  // namespace kerrata::test
