//===- Movers.cpp - The options that must change with others --------------===//
//
// CGROUPS cannot go off while CPUSETS, which depends on it, stays on, nor while
// SCHED_AUTOGROUP selects it. With every option free, the configuration that is
// nearest to the build's and has CGROUPS off shows what has to give way.
//
//===----------------------------------------------------------------------===//

#include "Kconfig/Translate.h"
#include "reconfigure/Logic/Solver.h"

using namespace llvm;

namespace reconfigure::kconfig {

std::vector<std::string> byPrecedence(const KconfigTree &Tree) {
  std::vector<std::string> Names, Integers;
  for (bool Prompted : {true, false})
    for (const KconfigOption &O : Tree.Options) {
      if (!O.Free || O.Prompted != Prompted)
        continue;
      (O.Type > KconfigOption::Tristate ? Integers : Names).push_back(O.Name);
      if (O.Type == KconfigOption::Tristate)
        Names.push_back(O.Name + "_MODULE");
    }
  append_range(Names, Integers);
  return Names;
}

/// Each value of \p O that may need other options to change.
static std::vector<Formula> extremes(const KconfigTree &Tree,
                                     const KconfigOption &O) {
  Formula IsYes = Tree.isYes(O.Name), IsModule = Tree.isModule(O.Name);
  if (O.Type == KconfigOption::Bool)
    return {IsYes, !IsYes};
  if (O.Type == KconfigOption::Tristate)
    return {IsYes, IsModule, !IsYes && !IsModule};
  Feature F = Tree.Model.lookup(O.Name);
  auto At = [&](int64_t Value) {
    return O.Cases.front().When &&
           Formula::make(Formula::Equal, {IsYes, Formula::number(Value)});
  };
  return {O.Cases.front().When, At(F.Low), At(F.High)};
}

Expected<std::set<std::string>> optionsThatMustMove(const Rules &Tree,
                                                    const TextFile &DotConfig,
                                                    Freedom Free) {
  Free.AllSwitches = Free.Folds = true;
  auto Whole = translate(Tree, DotConfig, Free);
  if (!Whole)
    return Whole.takeError();
  std::vector<Formula> Singles;
  std::vector<size_t> Owners;
  for (auto [Index, O] : enumerate(Whole->Options))
    if (O.Free && Free.Selected.wants(O.Name) &&
        (O.Type <= KconfigOption::Tristate || Free.Selected.named(O.Name)))
      for (const Formula &Value : extremes(*Whole, O)) {
        Singles.push_back(Value);
        Owners.push_back(Index);
      }
  // Two values may go together only by a way that neither takes alone.
  constexpr size_t MostPaired = 24;
  std::vector<Formula> Goals = Singles;
  for (size_t I = 0; Singles.size() <= MostPaired && I < Singles.size(); ++I)
    for (size_t J = 0; J < I; ++J)
      if (Owners[I] != Owners[J])
        Goals.push_back(Singles[I] && Singles[J]);

  auto OptionOf = [&](StringRef Name) {
    StringRef Bare = Name;
    return (Bare.consume_back("_MODULE") && Whole->Values.contains(Bare) ? Bare
                                                                         : Name)
        .str();
  };
  std::vector<std::string> Names = byPrecedence(*Whole);
  erase_if(Names, [&](const std::string &Name) {
    return Free.Selected.wants(OptionOf(Name)) ||
           !Whole->Model.lookup(Name).Boolean;
  });
  std::vector<Solver::Setting> Held;
  for (const std::string &Name : Names)
    Held.emplace_back(Name, Whole->Values.at(Name));
  Solver Valid(Whole->Model);
  std::set<std::string> Moved;
  for (const Formula &Goal : Goals) {
    if (!Valid.satisfiable(Goal) || Valid.sample(Goal, Held))
      continue;
    std::vector<int64_t> Nearest = Valid.nearest(Goal, {}, Held);
    for (auto [Setting, Value] : zip(Held, Nearest))
      if (Value != Setting.second)
        Moved.insert(OptionOf(Setting.first));
    erase_if(Held, [&](const Solver::Setting &Each) {
      return Moved.contains(OptionOf(Each.first));
    });
  }
  return Moved;
}

} // namespace reconfigure::kconfig
