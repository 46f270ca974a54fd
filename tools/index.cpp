// kerrata index
#include "io/limits.hpp"
#include "pipeline/build/build.hpp"
#include "tools/subcommands.hpp"

namespace kerrata {
namespace {

class IndexCommand : public Command {
 public:
  void declare(Syntax& syntax) override {
    Tuning& tuning = request_.tuning;
    syntax.operand("REF", request_.references,
                   "FASTA files, compressed or not; pipes will do, and - is standard input");
    syntax.text("-o,--output", "INDEX", directory_,
                "the directory to build the index in (required)");
    syntax.number("-k,--mismatches", "K", tuning.mismatches, 0, kMaxMismatches,
                  "tune for K mismatches; every index is exact for any k (3)");
    syntax.number("--read-length", "M", tuning.read_length, 1, kMaxPatternLength,
                  "tune for reads of M bases or more (100)");
    syntax.choice(
        "--alphabet", request_.alphabet,
        {{"dna", Alphabet::kDna}, {"protein", Alphabet::kProtein}, {"bytes", Alphabet::kBytes}},
        "in bytes, each file is one record, named by its base name (dna)");
    syntax.size("--index-size", tuning.index_size,
                "cap on the whole index; more buys speed (3.5 bytes a base, at least 64M)");
    syntax.size("--memory", request_.memory, "peak resident memory of the build (2G)");
    syntax.size("--align-memory", request_.align_memory,
                "lay the index out so that `align --memory SIZE` can use it");
    syntax.share("--part", kMostShares,
                 "build share I of N; the same command without it joins the shares",
                 [this](std::uint64_t number, std::uint64_t count) {
                   request_.share = {number, count};
                 });
    syntax.text("--tmp-dir", "DIR", scratch_, "scratch space (inside INDEX)");
    syntax.text("--until", "STAGE", request_.until,
                "stop after STAGE; the same command without it carries on");
    syntax.flag("--dry-run", dry_run_,
                "read REF; print stages, parameters, memory, scratch and size; keep nothing");
    syntax.flag("--force", request_.force,
                "replace a different index at INDEX; the old one serves until then");
    syntax.example = "kerrata index genome.fa.gz -o genome.idx --memory 1G";
  }

  void run(const Invocation& invocation) override {
    if (directory_.empty() && !dry_run_) {
      throw UsageError("-o INDEX is missing (see kerrata index --help)");
    }
    if (directory_ == "-") throw UsageError("an index is a directory, so -o cannot be -");
    request_.directory = directory_.empty() ? "." : directory_;
    request_.scratch = scratch_;
    request_.threads = invocation.threads;
    request_.quiet = invocation.quiet;
    request_.overrides = invocation.experiments;
    dry_run_ ? print(describe_build(request_)) : build_index(request_);
  }

 private:
  BuildRequest request_;
  std::string directory_;
  std::string scratch_;
  bool dry_run_ = false;
};

}  // namespace

std::unique_ptr<Command> make_index_command() { return std::make_unique<IndexCommand>(); }

}  // namespace kerrata
