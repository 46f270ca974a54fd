// bowtie-inspect
#include "pipeline/bowtie/references.hpp"
#include "tools/bowtie/stand_ins.hpp"

namespace kerrata::bowtie {
namespace {

class Inspector : public Command {
 public:
  void declare(Syntax& syntax) override {
    syntax.operand("BASE", request_.base, "of an index, from Bowtie's bowtie-build or kerrata's");
    syntax.options.push_back({"-a,--across", "N", "letters on a line of FASTA; 0 for no limit (60)",
                              [this](const std::string& given) {
                                request_.width =
                                    given == "-1" ? 0 : Syntax::parse_number(given, 0, INT32_MAX);
                              }});
    syntax.flag("-n,--names", request_.titles, "print only the titles");
    syntax.flag("-s,--summary", request_.summary, "print the titles and lengths");
    ignore(syntax, {"-e,--ebwt-ref", "-v,--verbose", "--large-index"});
    syntax.example = "kerrata bowtie-inspect genome >genome.fa";
  }

  void run(const Invocation&) override { inspect_ebwt(request_); }

 private:
  InspectRequest request_;
};

}  // namespace

std::unique_ptr<Command> make_inspector() { return std::make_unique<Inspector>(); }

}  // namespace kerrata::bowtie
