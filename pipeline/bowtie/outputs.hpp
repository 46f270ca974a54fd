// The files of one `bowtie`, which appear together once all are whole.
#pragma once

#include <deque>
#include <optional>
#include <vector>

#include "io/streams/destination.hpp"
#include "pipeline/bowtie/options.hpp"

namespace kerrata::bowtie {

class BowtieOutputs {
 public:
  static constexpr std::size_t kHitSink = 0;

  // Throws UsageError if an output would replace an input or another output.
  BowtieOutputs(const BowtieOptions& options, const EbwtNames& index);

  // For the ordered loop.
  std::span<ByteSink* const> sinks() const { return sinks_; }
  // Which of them takes the record of this mate, if any does.
  std::optional<std::size_t> side_sink(Fate fate, int mate) const {
    return side_sinks_[fate][mate];
  }

  void commit();

 private:
  // A file that is made only if something is written to it.
  class SideFile final : public ByteSink {
   public:
    explicit SideFile(std::string path) : path_(std::move(path)) {}

    const std::string& path() const { return path_; }
    void write(std::string_view bytes) override {
      (file_ ? *file_ : file_.emplace(path_)).write(bytes);
    }
    void finish() override {
      if (file_) file_->commit();
    }

   private:
    std::string path_;
    std::optional<Destination> file_;
  };

  void plan_side_files(const BowtieOptions& options);

  std::optional<Destination> hits_;
  std::deque<SideFile> side_files_;
  std::array<std::array<std::optional<std::size_t>, 2>, kFates> side_sinks_;
  std::vector<ByteSink*> sinks_;  // the hits, then the side files
};

}  // namespace kerrata::bowtie
