// miss_cost BYTES: the nanoseconds of a prefetched read from a random place in that many bytes.
#include <sys/mman.h>

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <random>
#include <vector>

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  const std::size_t bytes = std::strtoull(argv[1], nullptr, 10);
  constexpr std::size_t kReads = 1 << 23;
  constexpr std::size_t kAhead = 32;
  auto* memory = static_cast<char*>(std::aligned_alloc(2 << 20, (bytes | 0x1FFFFF) + 1));
  if (memory == nullptr) return 1;
  madvise(memory, bytes, MADV_HUGEPAGE);
  std::fill_n(memory, bytes, 1);
  std::mt19937 random(1);
  std::vector<std::uint32_t> places(kReads + kAhead);
  for (std::uint32_t& place : places) place = random() % bytes;

  std::size_t sum = 0;
  const auto start = std::chrono::steady_clock::now();
  for (std::size_t i = 0; i < kReads; ++i) {
    __builtin_prefetch(memory + places[i + kAhead]);
    sum += memory[places[i]];
  }
  const std::chrono::duration<double, std::nano> time = std::chrono::steady_clock::now() - start;
  std::printf("%f\n", time.count() / sum);
  std::free(memory);
}
