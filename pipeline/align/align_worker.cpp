#include "pipeline/align/align_worker.hpp"

#include <algorithm>

#include "pipeline/passes/packing.hpp"

namespace kerrata {
namespace {

constexpr std::string_view Read::*kTexts[] = {&Read::name, &Read::comment, &Read::bases,
                                              &Read::qualities, &Read::bam_tags};

// What a mate needs depends on its partner's whole hits. So that none of it comes to light after
// the last rehearsal, both reach each stratum in the same pass.
void keep_up(Leads& mate, const Leads& partner) {
  if (partner.wanted <= kWholeHits && partner.wanted > mate.met)
    mate.wanted = std::max(mate.wanted, partner.wanted);
}

}  // namespace

ReadAligner& AlignWorker::aligner() {
  std::optional<ReadAligner>& aligner = aligners_[paired_];
  return aligner ? *aligner : aligner.emplace(run_, paired_);
}

std::size_t AlignWorker::prepare() {
  reads_ = chunk_.reads.parse();
  paired_ = chunk_.source->paired();
  input_.note_done(chunk_, reads_);
  return reads_.size();
}

void AlignWorker::answer(ChunkLeads leads, ChunkOutput& output) {
  aligner().align(reads_, leads, &output);
}

void AlignWorker::pack(ByteBuffer& bytes) const {
  pack_value(paired_, bytes);
  for (const Read& read : reads_) {
    for (const auto text : kTexts) pack_values(read.*text, bytes);
    pack_value(read.bam_flags, bytes);
    pack_value(read.tabbed, bytes);
    pack_value(read.lane, bytes);
  }
}

void AlignWorker::unpack(std::string_view bytes) {
  unpack_value(bytes, paired_);
  for (unpacked_.clear(); !bytes.empty();) {
    Read& read = unpacked_.emplace_back();
    for (const auto text : kTexts) read.*text = unpack_text(bytes);
    unpack_value(bytes, read.bam_flags);
    unpack_value(bytes, read.tabbed);
    unpack_value(bytes, read.lane);
  }
  reads_ = unpacked_;
}

void AlignWorker::rehearse(ChunkLeads leads, const std::vector<bool>& fresh) {
  std::vector<std::size_t> items;
  std::vector<Read> reads;
  std::vector<Leads> theirs;
  for (std::size_t item = 0; item < reads_.size(); ++item) {
    if (!fresh[item] && !(paired_ && fresh[item ^ 1])) continue;
    items.push_back(item);
    reads.push_back(reads_[item]);
    theirs.push_back(leads.leads[item]);
  }
  aligner().align(reads, {theirs, leads.store}, nullptr);
  for (std::size_t i = 0; paired_ && i < theirs.size(); ++i) keep_up(theirs[i], theirs[i ^ 1]);
  for (std::size_t i = 0; i < items.size(); ++i) leads.leads[items[i]] = theirs[i];
}

void AlignWorker::add_to(AlignStatistics& statistics) const {
  for (const auto& aligner : aligners_) {
    if (aligner) statistics.merge(aligner->statistics());
  }
}

}  // namespace kerrata
