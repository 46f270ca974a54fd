// What each step of a search or a build is expected to cost. The costs choose among methods,
// schemes and plans, and pace the progress bar. No set of hits depends on them.
//
// `python3 tools/bench costs DATA` measures the values anew, and with --write puts them here.
#pragma once

namespace kerrata::costs {

// Nanoseconds for a prefetched read at random in an array under 1 MB, 30 MB and 1 GB, and beyond.
inline constexpr double kRandomRead[] = {1, 8, 16, 24};

// The suffix array, in nanoseconds. A lookup, a visit and a candidate each add a read at random.
inline constexpr double kArrayPiece = 100;
inline constexpr double kArrayLookup = 5;     // in the directory
inline constexpr double kArrayVisit = 10;     // to a range that is not empty
inline constexpr double kArrayCandidate = 4;  // compared with the text
inline constexpr double kContextEntry = 0.6;
inline constexpr double kScannedLetter = 0.007;  // of a pattern at each position, in a pass

// The short index, in nanoseconds.
inline constexpr double kShortStrand = 15;
inline constexpr double kShortProbe = 6;
inline constexpr double kShortBucket = 16;  // that is not empty
inline constexpr double kShortEntry = 4;
inline constexpr double kShortCompare = 12;  // a step of a binary search
inline constexpr double kShortDecode = 250;  // an entry of a sampled list
inline constexpr double kShortMiss = 3;      // more for each doubling of the memory read from

// The anchors and the tree over all suffixes, in nanoseconds.
inline constexpr double kAnchorRead = 100;
inline constexpr double kAnchorSeed = 60;
inline constexpr double kTreeVisit = 250;

// Kangaroo jumps, in the time it takes to compare a word.
inline constexpr double kJumpWords = 12;       // besides the letters that it compares
inline constexpr double kStretchWords = 1000;  // one binary search of the suffix array

// The build, in nanoseconds on one thread.
inline constexpr double kBuildRunsLetter = 0.4;  // for each period
inline constexpr double kBuildArrayLetter = 60;
inline constexpr double kBuildContextLetter = 12;
inline constexpr double kBuildLceLetter = 6;
inline constexpr double kBuildAnchorEntry = 120;
inline constexpr double kBuildPeriodicEntry = 150;
inline constexpr double kBuildShortEntry = 100;
inline constexpr double kBuildErrataByte = 20;
inline constexpr double kBuildGridByte = 2.5;  // for each byte of the errata stage
inline constexpr double kBuildSuffixErrataByte = 40;

// The rest describe genomes, or weigh one aim against another, so they are not refitted.

// Nanoseconds, roughly, that choose the probes of a search with gaps or in part: to set one up, to
// follow one of its hits up in either search, and for each difference at each end in other
// alphabets.
inline constexpr double kProbe = 80;
inline constexpr double kBandedDiagonal = 50;
inline constexpr double kClippedDiagonal = 80;
inline constexpr double kTracedEnd = 60;
// Repeats add about kRepeatShare / length³ of a genome to the candidates of a piece of a read.
// Each is near enough to pass the sieve, and costs kRepeatWeight plain candidates.
inline constexpr double kRepeatShare = 7e-3;
inline constexpr double kRepeatWeight = 1.5;
// The share of a repeat's copies that match one more letter of a read, and the candidates that each
// entry of a piece's range is worth when pieces are cut anew.
inline constexpr double kCopiesKeptALetter = 0.9;
inline constexpr double kCandidatesAnEntry = 0.0625;
// A letter of real dna keeps more than a quarter of the terminals that a read meets.
inline constexpr double kDnaSelectivity = 3.8;
// A price on the short index's space, so that only a clear gain buys a larger one.
inline constexpr double kNanosecondsPerByte = 2e-6;
// The share of the suffix array's time that the short index must stay under to be built.
inline constexpr double kMostShortShare = 0.7;
// Scanning this many anchors for each seed costs less than probing all the other seeds.
inline constexpr unsigned kCheapBucket = 40;
// A periodic seed needs several lookups, and costs about as much as this many anchors.
inline constexpr unsigned kAnchorsAPeriodicSeed = 2048;
// A run costs as much to search as this many anchors.
inline constexpr unsigned kAnchorsARun = 256;

}  // namespace kerrata::costs
