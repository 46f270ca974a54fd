#include <iostream>
#include <kerrata/kerrata.hpp>

int main(int argc, char** argv) {  // find_pattern INDEX PATTERN
  if (argc != 3) return 2;
  kerrata::Finder finder(argv[1]);
  for (const kerrata::Match& match : finder.find(argv[2], /*mismatches=*/2)) {
    std::cout << match.contig << '\t' << match.start << '\t' << "+-"[match.reverse] << '\n';
  }
}
