//===- Faults.cpp - Configurations that do not link -----------------------===//

#include "Reachability.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace reconfigure {

static std::string shortPlace(const Place &P) {
  return (sys::path::filename(P.File) + ":" + Twine(P.Line)).str();
}

Finding Linker::describe(Place Where, std::string Message, Formula When,
                         const Name &N) {
  // Nothing is known of the name where one of its units was not lifted.
  std::set<size_t> Involved;
  for (const Definition &D : N.Definitions)
    Involved.insert(D.Unit);
  for (const Use &U : N.Uses)
    Involved.insert(U.Unit);
  Finding F{std::move(Where), Severity::Error, "link", std::move(Message)};
  for (size_t Index : Involved) {
    const LinkUnit &Unit = Units[Index];
    Formula Uncovered = Unit.Presence && Unit.Result->Uncovered;
    F.Exact &= !possible(When && Uncovered);
    When = When && !Uncovered && !(Unit.Presence && Unit.Result->Broken);
  }
  F.Condition = S.simplify(When);
  std::set<std::string> Mentioned = When.names();
  std::vector<std::string> Order(Mentioned.begin(), Mentioned.end());
  F.Witness = S.solve(When && !Excluded, Order).value_or(Configuration());
  F.Confirmed = true;
  return F;
}

/// Whether every configuration needs some name that nothing known defines.
bool Linker::usesUnknownLibrary() {
  if (!UnknownLibrary)
    UnknownLibrary = any_of(Names, [&](const auto &Entry) {
      const auto &[Spelling, N] = Entry;
      return N.Definitions.empty() && !N.Uses.empty() && !N.System &&
             !Outside.defines(Spelling) && !Outside.mentions(Spelling) &&
             !matters(!N.used());
    });
  return *UnknownLibrary;
}

void Linker::findUndefined(StringRef Spelling, const Name &N,
                           const LinkPlan &Plan, Reachability &Paths,
                           LinkFaults &Faults) {
  if (N.Uses.empty() || Outside.defines(Spelling) ||
      Outside.defaultOf(Spelling))
    return;
  Formula Absent = !N.defined(), Missing = N.used() && Absent;
  if (!matters(Missing))
    return;
  bool Nowhere = N.Definitions.empty();
  bool Weak = Plan.Weak.count(Spelling.str());
  bool Elsewhere = N.System || (Nowhere && Outside.mentions(Spelling));
  std::string Message = "undefined reference to '" + Spelling.str() + "'";
  bool LikelyInLibrary = Nowhere && !Elsewhere && !Outside.complete() &&
                         (!Names.count("main") || usesUnknownLibrary());

  std::vector<Formula> Kept;
  for (const Use &U : N.Uses) {
    bool Collected = Units[U.Unit].Collected;
    // What every configuration lacks must come from a library.
    if (Elsewhere || (Nowhere && (!Whole || (!Weak && !Outside.complete()))) ||
        !matters(U.When && Absent)) {
      if (!Collected)
        Kept.push_back(U.When);
      continue;
    }
    unsigned Guesses = Paths.guesses();
    auto [Needed, Exact] =
        Paths.whenNeeded(U.Unit, Spelling, U.When && Absent, !LikelyInLibrary);
    bool Reached = matters(Needed);
    // Without --gc-sections, even a use that nothing reaches is an error.
    if (!Reached && !Collected)
      continue;
    Finding F =
        describe(U.Where, Message, Reached ? Needed : U.When && Absent, N);
    F.Exact &= Exact;
    Kept.push_back(Needed);
    if (!Reached ||
        (!Whole && !(Paths.Judge &&
                     Paths.Judge->othersLack(U.Unit, Spelling, F.Witness)))) {
      F.Level = Severity::Warning;
      F.Confirmed = false;
    } else if (Nowhere && !Outside.complete()) {
      F.Level = Severity::Warning;
      F.Message += ", unless a library has it (name it with --library)";
      F.Confirmed = !LikelyInLibrary;
    }
    F.Confirmed &= Paths.guesses() == Guesses;
    // Such a variant links if the call is never reached, so it is not refused.
    if (Collected && !Exact && Whole && (Weak || !Nowhere))
      Faults.Caveats.push_back(
          {U.Unit,
           {U.Where,
            "'" + Spelling.str() + "' is not defined when " +
                S.simplify(U.When && Absent).widened().str() +
                "; if this code is used then, the variant does not link, and "
                "the program fails only once it gets here"}});
    Faults.Findings.push_back(std::move(F));
  }
  Formula Refused = Formula::make(Formula::Or, std::move(Kept)) && Absent;
  if ((Weak || !Nowhere) && matters(Refused))
    Faults.Refusals.push_back({S.simplify(Refused),
                               "it does not link: " + Message,
                               Weak ? Spelling.str() : ""});
}

void Linker::findDoubled(StringRef Spelling, const Name &N,
                         LinkFaults &Faults) {
  for (auto [First, Second] : clashes(N)) {
    Finding F =
        describe(Second->Own.Where,
                 "multiple definition of '" + Spelling.str() +
                     "'; first defined at " + shortPlace(First->Own.Where),
                 First->Own.When && Second->Own.When, N);
    Faults.Refusals.push_back({F.Condition, "it does not link: " + F.Message});
    Faults.Findings.push_back(std::move(F));
  }
}

LinkFaults Linker::faults(const LinkPlan &Plan, ReferenceJudge *Judge) {
  LinkFaults Faults;
  Reachability Paths(*this, Judge);
  for (const auto &[Spelling, N] : Names) {
    findUndefined(Spelling, N, Plan, Paths, Faults);
    if (!Several)
      findDoubled(Spelling, N, Faults);
    if (Formula Mixed = mixesStorage(N); !Several && matters(Mixed)) {
      const auto Plain = find_if(N.Storages, [&](const Name::Storage &Each) {
        return matters(Mixed && Each.When && !Each.PerThread);
      });
      Finding F = describe(
          Plain->Where,
          "'" + Spelling + "' is thread-local in another unit, but not here",
          Mixed, N);
      Faults.Refusals.push_back(
          {F.Condition, "it does not link: " + F.Message});
      Faults.Findings.push_back(std::move(F));
    }
  }

  if (auto Main = Names.find("main");
      Main != Names.end() && !Main->second.Definitions.empty() && Whole &&
      matters(!Main->second.defined())) {
    const Name &N = Main->second;
    Finding F = describe(N.Definitions.front().Own.Where,
                         "undefined reference to 'main'", !N.defined(), N);
    Faults.Refusals.push_back({F.Condition, "it does not link: " + F.Message});
    // It may be built as a library there.
    F.Level = Severity::Warning;
    F.Confirmed = false;
    Faults.Findings.push_back(std::move(F));
  }
  findDisagreements(Faults);
  return Faults;
}

} // namespace reconfigure
