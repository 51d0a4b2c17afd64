//===- Reachability.cpp - When the linker needs a name --------------------===//

#include "Reachability.h"

using namespace llvm;

namespace reconfigure {

void Linker::Reachability::addEdges() {
  for (auto [Index, Unit] : enumerate(L.Units))
    for (const Symbol &Sym : Unit.Result->Symbols) {
      std::vector<Edge> &Into = Edges[Sym.Name];
      if (Sym.Used.isFalse())
        continue;
      if (!Unit.Collected)
        Into.push_back({Index, "", Sym.Name, Unit.Presence && Sym.Used});
      else
        for (const auto &[From, When] : Sym.Users)
          Into.push_back({Index, From, Sym.Name, Unit.Presence && When});
    }
}

/// Without a `main`, the units are a library, and any name may be called.
bool Linker::Reachability::isEntry(StringRef Name) const {
  auto Main = L.Names.find("main");
  return Name.empty() || Name == "main" || L.Outside.mentions(Name) ||
         L.Outside.needs(Name) ||
         (L.Whole &&
          (Main == L.Names.end() || Main->second.Definitions.empty()));
}

Linker::Reachability::Search
Linker::Reachability::search(size_t Unit, StringRef Name,
                             const Configuration &In) {
  Search Result;
  // For each name that leads to Name, its first step.
  StringMap<Edge *> Next{{Name, nullptr}};
  std::vector<StringRef> Open{Name};
  std::vector<const Edge *> Absent;
  for (size_t Done = 0; Done < Open.size(); ++Done)
    for (Edge &Each : Edges[Open[Done]]) {
      if ((!Done && Each.Unit != Unit) || Next.contains(Each.From))
        continue;
      if (!Each.When.holds(In)) {
        Absent.push_back(&Each);
      } else if (isEntry(Each.From)) {
        for (Edge *Step = &Each; Step; Step = Next[Step->To])
          Result.Chain.insert(Result.Chain.begin(), Step);
        return Result;
      } else {
        Next[Each.From] = &Each;
        Open.push_back(Each.From);
      }
    }
  for (const Edge *Each : Absent)
    if (!Next.contains(Each->From))
      Result.Lacking.push_back(Each->When);
  return Result;
}

/// Those that some chain to \p Name depends on.
std::vector<std::string> Linker::Reachability::featuresBefore(StringRef Name) {
  std::set<std::string> Features;
  StringSet<> Seen{Name};
  for (std::vector<StringRef> Open{Name}; !Open.empty();) {
    StringRef To = Open.back();
    Open.pop_back();
    for (const Edge &Each : Edges[To]) {
      Features.merge(Each.When.names());
      if (!isEntry(Each.From) && Seen.insert(Each.From).second)
        Open.push_back(Each.From);
    }
  }
  return {Features.begin(), Features.end()};
}

Linker::Reachability::Need Linker::Reachability::whenNeeded(size_t Unit,
                                                            StringRef Name,
                                                            const Formula &When,
                                                            bool Matters) {
  bool Asks = Judge && (Matters || Judge->decidesRefusals());
  auto Judged = [&](size_t In, StringRef Used, const Formula &Within) {
    return Asks && !Within.isFalse() ? Judge->keeps(In, Used, Within) : Within;
  };
  if (!L.Units[Unit].Collected)
    return {Judged(Unit, Name, When)};
  if (Edges.empty())
    addEdges();
  // The unit does not say which of its functions use the name.
  if (none_of(Edges[Name], [&](const Edge &E) { return E.Unit == Unit; }))
    return {Formula::truth(false), /*Exact=*/false};

  constexpr unsigned MostSearches = 24;
  std::vector<std::string> Features = featuresBefore(Name);
  Formula Found = Formula::truth(false), Left = When && !L.Excluded;
  for (unsigned Count = 0; Count < MostSearches; ++Count) {
    std::optional<Configuration> In = L.S.solve(Left, Features);
    if (!In)
      return {Found};
    Search Done = search(Unit, Name, *In);
    if (Done.Chain.empty()) {
      Left = Left && Formula::make(Formula::Or, std::move(Done.Lacking));
      continue;
    }
    Formula Whole = When;
    for (const Edge *Step : Done.Chain)
      Whole = Whole && Step->When;
    for (Edge *Step : Done.Chain) {
      Formula Kept = Judged(Step->Unit, Step->To, Whole);
      if (Kept.identity() != Whole.identity())
        Step->When = Step->When && (Kept || !Whole);
      Whole = Kept;
    }
    Found = Found || Whole;
    Left = Left && !Whole;
  }
  return {Found, /*Exact=*/false};
}

} // namespace reconfigure
