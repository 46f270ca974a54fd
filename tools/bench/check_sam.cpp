// Checks every STEP-th read of `kerrata align --report all` against a scan of the whole reference.
//
//   check_sam REFERENCE.fa K STEP < single-end.sam
//
// It shares no code with kerrata and holds one contig at a time. A hit leaves one of K+1 disjoint
// words of the read intact, so letters are compared wherever the text shows one of those words.
#include <algorithm>
#include <cctype>
#include <cstdint>
#include <cstdlib>
#include <fstream>
#include <iostream>
#include <set>
#include <sstream>
#include <string>
#include <tuple>
#include <unordered_map>
#include <vector>

namespace {

constexpr std::size_t kLongestWord = 12;

// Read, contig, position from 1, reverse strand, mismatches.
using Hit = std::tuple<std::string, std::string, std::size_t, bool, int>;

struct Read {
  std::string name;
  std::string bases;
  bool reverse;
};

int code(char base) {
  return base == 'A' ? 0 : base == 'C' ? 1 : base == 'G' ? 2 : base == 'T' ? 3 : -1;
}

std::string reverse_complement(std::string bases) {
  std::reverse(bases.begin(), bases.end());
  for (char& base : bases) base = code(base) < 0 ? 'N' : "TGCA"[code(base)];
  return bases;
}

// Collects both strands of the sampled reads, and the hits that the file claims for them.
void read_sam(std::size_t k, std::size_t step, std::vector<Read>& reads, std::set<Hit>& hits) {
  std::string name;
  std::size_t number = 0;
  for (std::string line; std::getline(std::cin, line);) {
    if (line.starts_with('@')) continue;
    if (const std::string next = line.substr(0, line.find('\t')); next != name) {
      name = next;
      ++number;
    }
    if (number % step != 0) continue;
    std::istringstream fields(line);
    std::string contig, bases, skip;
    std::size_t flag = 0, position = 0;
    fields >> skip >> flag >> contig >> position >> skip >> skip >> skip >> skip >> skip >> bases;
    const bool reverse = flag & 0x10;
    if (!(flag & 0x4)) {
      hits.emplace(name, contig, position, reverse,
                   std::stoi(line.substr(line.find("\tNM:i:") + 6)));
    }
    if (!(flag & 0x100) && bases != "*" && bases.size() > k) {
      reads.push_back({name, bases, reverse});
      reads.push_back({name, reverse_complement(bases), !reverse});
    }
  }
}

class Scanner {
 public:
  Scanner(const std::vector<Read>& reads, int k) : k_(k) {
    for (const Read& read : reads) length_ = std::min(length_, read.bases.size() / (k + 1));
    wanted_.resize(std::size_t{1} << 2 * length_);
    for (const Read& read : reads) {
      for (int piece = 0; piece <= k; ++piece)
        add_word(read, piece * (read.bases.size() / (k + 1)));
    }
  }

  void scan(const std::string& contig, const std::string& text, std::set<Hit>& hits) const {
    std::uint32_t word = 0;
    for (std::size_t end = 1; end <= text.size(); ++end) {
      word = extend(word, text[end - 1]);
      if (!wanted_[word]) continue;
      for (const auto& [read, offset] : places_.at(word)) {
        if (end < length_ + offset) continue;
        const std::size_t start = end - length_ - offset;
        const int count = mismatches(read->bases, text, start);
        if (count <= k_) hits.emplace(read->name, contig, start + 1, read->reverse, count);
      }
    }
  }

 private:
  // Other letters count as some base here, which only adds comparisons.
  std::uint32_t extend(std::uint32_t word, char base) const {
    const std::uint32_t bits = (base == 'C') + 2 * (base == 'G') + 3 * (base > 'G');
    return (word << 2 | bits) & (wanted_.size() - 1);
  }

  void add_word(const Read& read, std::size_t offset) {
    std::uint32_t word = 0;
    for (const char base : read.bases.substr(offset, length_)) word = extend(word, base);
    wanted_[word] = true;
    places_[word].emplace_back(&read, offset);
  }

  // More than k if the read leaves the contig or covers a gap.
  int mismatches(const std::string& bases, const std::string& text, std::size_t start) const {
    if (start + bases.size() > text.size()) return k_ + 1;
    int count = 0;
    for (std::size_t i = 0; i < bases.size() && count <= k_; ++i) {
      count += code(text[start + i]) < 0 ? k_ + 1 : text[start + i] != bases[i];
    }
    return count;
  }

  int k_;
  std::size_t length_ = kLongestWord;
  std::vector<bool> wanted_;
  std::unordered_map<std::uint32_t, std::vector<std::pair<const Read*, std::size_t>>> places_;
};

std::set<Hit> scan_fasta(std::istream& fasta, const Scanner& scanner) {
  std::set<Hit> hits;
  std::string contig, text;
  for (std::string line; std::getline(fasta, line);) {
    if (line.starts_with('>')) {
      scanner.scan(contig, text, hits);
      contig = line.substr(1, line.find_first_of(" \t") - 1);
      text.clear();
    } else {
      for (const unsigned char letter : line) text += static_cast<char>(std::toupper(letter));
    }
  }
  scanner.scan(contig, text, hits);
  return hits;
}

// Counts the hits that `some` has and `others` lacks, and shows the first few.
std::size_t count_lacking(const char* what, const std::set<Hit>& some,
                          const std::set<Hit>& others) {
  std::size_t count = 0;
  for (const Hit& hit : some) {
    if (others.contains(hit) || ++count > 5) continue;
    const auto& [read, contig, position, reverse, mismatches] = hit;
    std::cerr << what << ": " << read << " at " << contig << ':' << position << "+-"[reverse]
              << " with " << mismatches << " mismatches\n";
  }
  return count;
}

}  // namespace

int main(int argc, char** argv) {
  std::ifstream fasta(argc == 4 ? argv[1] : "");
  if (!fasta || std::atoi(argv[2]) < 0 || std::atoi(argv[3]) < 1) {
    std::cerr << "usage: check_sam REFERENCE.fa K STEP < single-end.sam\n";
    return 2;
  }
  std::ios::sync_with_stdio(false);
  const int k = std::atoi(argv[2]);
  std::vector<Read> reads;
  std::set<Hit> claimed;
  read_sam(k, std::atoi(argv[3]), reads, claimed);
  const std::set<Hit> found = scan_fasta(fasta, Scanner(reads, k));
  const std::size_t missed = count_lacking("missed", found, claimed);
  const std::size_t wrong = count_lacking("wrong", claimed, found);
  std::cout << "| reads checked | hits by full scan | missed | wrong |\n|---|---|---|---|\n| "
            << reads.size() / 2 << " | " << found.size() << " | " << missed << " | " << wrong
            << " |\n";
  return reads.empty() || missed + wrong > 0;
}
