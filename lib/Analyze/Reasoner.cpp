//===- Reasoner.cpp - Formulas as BDDs, with the solver behind them -------===//

#include "Reasoner.h"
#include "reconfigure/Logic/Integer.h"
#include "llvm/ADT/Sequence.h"

using namespace llvm;

namespace reconfigure::analysis {

static SmallVector<unsigned> allFeatures(Space &Valid) {
  return to_vector(seq<unsigned>(0, Valid.logic().features().size()));
}

Reasoner::Reasoner(Solver &S, ArrayRef<std::string> Names)
    : S(S), Names(Names), GiveUpsAtStart(S.giveUps()) {
  start();
}

void Reasoner::start() {
  Valid.emplace(S);
  for (const std::string &Name : Names)
    Valid->logic().add(S.model().lookup(Name));
  CallsAtStart = S.calls();
}

std::optional<Cond> Reasoner::toBDD(const Formula &F) {
  constexpr uint64_t MaxCalls = 2000, MaxNodes = 1 << 20;
  if (S.calls() - CallsAtStart > MaxCalls) {
    S.forget();
    CallsAtStart = S.calls();
  }
  if (Valid->logic().exhausted() || Valid->logic().nodes() > MaxNodes)
    start();
  count(F);
  Cond C = Valid->fromFormula(F);
  return Valid->logic().exhausted() ? std::nullopt : std::optional(C);
}

bool Reasoner::satisfiable(const Formula &F) {
  std::optional<Cond> C = toBDD(F);
  return C ? Valid->possible(*C) : S.satisfiable(F);
}

std::optional<Configuration> Reasoner::solve(const Formula &F,
                                             const Configuration &Preferred) {
  std::optional<Cond> C = toBDD(F);
  if (C && !Valid->possible(*C))
    return std::nullopt;
  constexpr uint64_t WorkPerName = 8;
  Work += WorkPerName * Names.size();
  std::optional<Configuration> Found;
  if (C && any_of(Names, [&](StringRef Name) { return S.constrains(Name); })) {
    // Z3 meets many preferences in one call.
    Found = S.solve(F.size() < C->size() ? F : Valid->logic().toDiagram(*C),
                    Names, Preferred);
  } else if (C) {
    Point Wanted = Valid->lowest();
    std::vector<Cond> Goals;
    for (auto [Name, Value] : zip(Names, Wanted)) {
      if (auto It = Preferred.find(Name); It != Preferred.end())
        Value = It->second;
      Logic &L = Valid->logic();
      unsigned Index = Goals.size();
      Goals.push_back(!L.features()[Index].Boolean
                          ? L.value(Index).equals(Integer(Value))
                      : Value ? L.on(Index)
                              : !L.on(Index));
    }
    Found = Valid->logic().toConfiguration(
        Valid->pack(Goals, *C, Wanted, allFeatures(*Valid)));
  }
  if (Valid->logic().exhausted())
    Found = S.solve(F, Names, Preferred);
  return Found ? std::optional(onlyNames(*Found)) : std::nullopt;
}

Configuration Reasoner::pack(ArrayRef<Formula> Goals, const Formula &Base) {
  if (std::optional<Cond> Within = toBDD(Base)) {
    std::vector<Cond> Conds;
    for (const Formula &Goal : Goals)
      Conds.push_back(Valid->fromFormula(Goal));
    if (!Valid->logic().exhausted()) {
      Point Packed =
          Valid->pack(Conds, *Within, Valid->lowest(), allFeatures(*Valid));
      if (!Valid->logic().exhausted())
        return onlyNames(Valid->logic().toConfiguration(Packed));
    }
  }
  return onlyNames(*S.solve(Base && Goals.front(), Names));
}

Configuration Reasoner::onlyNames(Configuration Config) const {
  Configuration Result;
  for (const std::string &Name : Names)
    Result[Name] = Config[Name];
  return Result;
}

Formula Reasoner::simplify(const Formula &F, const Formula &Care) {
  std::optional<Cond> C = toBDD(F);
  if (!C)
    return F;
  Formula Plain = Valid->describe(*C);
  Cond Within = C->given(Valid->fromFormula(Care));
  if (Within == *C || Valid->logic().exhausted())
    return Plain;
  Formula Short = Valid->describe(Within);
  return Short.size() < Plain.size() ? Short : Plain;
}

} // namespace reconfigure::analysis
