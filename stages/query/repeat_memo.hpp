// Spares the suffix array the reads that are nearly a homopolymer or a microsatellite.
//
// Each piece of such a read occurs in every run of its unit, whether or not the read has a hit. But
// a read that is j letters from the pure repeat can only match where that has k + j mismatches or
// fewer. Those places are found once and remembered, so a read costs what they number.
#pragma once

#include <memory>

#include "stages/query/method.hpp"

namespace kerrata {

// `method` takes every task, and does all the searching.
std::unique_ptr<Method> with_repeat_memo(std::unique_ptr<Method> method, Verifier& verifier);

}  // namespace kerrata
