//===- WideValues.cpp - Other values of a wide integer --------------------===//
//
//     struct packet { int kind; char slack[SLACK]; };
//     char check[sizeof(struct packet) == 4 + SLACK ? 1 : -1];
//
// Where a constant has too many values, the tree takes the one that was parsed
// for all. That one tends to be round. So the source is also parsed at a few
// others, and one that gives an error is lifted on its own.
//
//===----------------------------------------------------------------------===//

#include "Lifter.h"

namespace reconfigure {

/// A value of the feature \p Index at which the source has an error though
/// \p ErrorFree holds; never if the few that are tried have none.
Cond Lifter::failingValue(unsigned Index, Cond ErrorFree) {
  const Feature &F = Valid.logic().features()[Index];
  int64_t Parsed = Points.front()[Index];
  for (int64_t Value : {Parsed == F.High ? Parsed - 1 : Parsed + 1,
                        (F.Low / 2 + F.High / 2) | 1}) {
    Cond There = ErrorFree & Valid.logic().value(Index).equals(Integer(Value));
    if (!overBudget() && Valid.possible(There) &&
        !sourceErrors(Valid.witness(There, Valid.highest())).empty())
      return Valid.logic().value(Index).equals(Integer(Value));
  }
  return Cond::never();
}

void Lifter::sampleWideValues() {
  Cond ErrorFree = Options.Within - Out.Broken - Out.Uncovered, Guessed;
  for (const Occurrence &Guess : Last.Guesses)
    Guessed |= Guess.When & ErrorFree;
  if (!Valid.possible(Guessed))
    return;
  for (unsigned Index : Relevant) {
    const Feature &F = Valid.logic().features()[Index];
    if (uint64_t(F.High) - uint64_t(F.Low) < Options.MaxVariants)
      continue;
    Cond Failing = failingValue(Index, Guessed - Out.Broken);
    if (Failing.isNever())
      continue;
    LiftOptions Narrow = Options;
    Narrow.Within = (ErrorFree - Out.Broken) & Failing;
    Narrow.Warnings = Narrow.Symbols = false;
    Narrow.BetterOrder = nullptr;
    Lifted Part;
    // The caveat on the constant stands, whatever becomes of this.
    if (llvm::errorToBool(Lifter(Clang, Unit, Narrow, Part).run()))
      continue;
    Out.Parses += Part.Parses;
    Out.Broken |= Part.Broken & Narrow.Within;
    for (Finding &Found : Part.Findings)
      if (Found.Level == Severity::Error && Found.Confirmed)
        Out.Findings.emplace_back(std::move(Found)).Exact = false;
  }
}

} // namespace reconfigure
