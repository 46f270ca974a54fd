// BGZF, which any gzip reader takes, compressed by whichever threads lend a hand.
#pragma once

#include <condition_variable>
#include <cstdint>
#include <deque>
#include <exception>
#include <functional>
#include <memory>
#include <mutex>
#include <vector>

#include "io/compression/bgzf_block.hpp"
#include "io/compression/compressed_output.hpp"

namespace kerrata {

// It has no thread of its own: write() fills blocks, and help() compresses them. The blocks do not
// depend on who helps, or on how the writes were cut.
class BgzfSink : public ByteSink {
 public:
  // Is told of each block as it is written: its content, and where it begins and ends in the file.
  using BlockWatcher =
      std::function<void(std::string_view content, std::uint64_t begin, std::uint64_t end)>;

  BgzfSink(ByteSink& destination, Compression compression, BlockWatcher watcher = {});

  void write(std::string_view bytes) override;
  void help() override;
  void finish() override;
  // What is written next starts a block.
  void end_block();

 private:
  struct Block {
    ByteBuffer content{kBgzfContentBytes};
    ByteBuffer packed{kBgzfBlockBytes};
  };
  struct Waiting {
    std::unique_ptr<Block> block;
    bool packed = false;
  };
  using Lock = std::unique_lock<std::mutex>;

  void reduce_backlog(std::size_t most, Lock& lock);
  bool pack_next(Lock& lock);
  void write_packed(Lock& lock);

  ByteSink& destination_;
  const int level_;
  const std::size_t most_waiting_;
  const BlockWatcher watcher_;
  std::unique_ptr<Block> filling_ = std::make_unique<Block>();

  std::mutex mutex_;
  std::condition_variable shrunk_;
  std::deque<Waiting> backlog_;  // in the file's order
  std::size_t claimed_ = 0;      // the first blocks, which are packed or being packed
  bool writing_ = false;
  std::uint64_t written_ = 0;
  std::exception_ptr failure_;
  std::vector<std::unique_ptr<Block>> spare_blocks_;
  std::vector<std::unique_ptr<BgzfPacker>> spare_packers_;
};

}  // namespace kerrata
