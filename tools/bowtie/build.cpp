// bowtie-build
#include "pipeline/bowtie/references.hpp"
#include "pipeline/machine.hpp"
#include "tools/bowtie/stand_ins.hpp"

namespace kerrata::bowtie {
namespace {

class Builder : public Command {
 public:
  void declare(Syntax& syntax) override {
    syntax.operand("FASTA", references_, "files with commas between, compressed or not");
    syntax.operand("BASE", request_.base, "of the index: BASE.1.ebwt and so on, and BASE.kerrata");
    syntax.flag("-f", request_.literal, false, "FASTA names files (the default)");
    syntax.flag("-c", request_.literal, "FASTA is the sequences themselves");
    syntax.flag("-q,--quiet", request_.build.quiet, "print nothing but errors");
    syntax.number("--threads", "N", request_.build.threads, 1, kMostThreads, "threads to use (1)");
    refuse(syntax, {"-C,--color"}, "colour space is not supported");
    refuse(syntax, {"--ntoa"}, "no hit may cover an N of the reference");
    refuse(syntax, {"-3,--justref"}, "an index is always whole");
    ignore(syntax, {"-r,--noref", "-a,--noauto", "-p,--packed", "--nodc", "--big", "--little",
                    "--large-index", "--verbose"});
    ignore(syntax, {"--bmax", "--bmaxdivn", "--dcv", "-o,--offrate", "-t,--ftabchars", "--seed"},
           "N");
    syntax.example = "kerrata bowtie-build genome.fa genome";
  }

  void run(const Invocation&) override {
    request_.references = split_list(references_);
    build_ebwt(request_);
  }

 private:
  EbwtRequest request_;
  std::string references_;
};

}  // namespace

std::unique_ptr<Command> make_builder() { return std::make_unique<Builder>(); }

}  // namespace kerrata::bowtie
