//===- Linker.h - Names and records across units ----------------*- C++ -*-===//
//
// Each rewritten unit holds what it defines in any configuration. That is
// enough for most names. These need more:
//
//   defined in two units, or with two types   dispatched to the right copy
//   defined at times, else taken from libc    dispatched, with libc last
//   defined nowhere, and not always used      weak, so that the program links
//
// A configuration in which a name is missing, or is defined twice, is a `link`
// finding, and the program refuses it.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LINK_LINKER_H
#define RECONFIGURE_LINK_LINKER_H

#include "reconfigure/Link/Libraries.h"
#include "reconfigure/Logic/Solver.h"
#include "reconfigure/Rewrite/Dialect.h"
#include "reconfigure/Support/Results.h"
#include <set>
#include <unordered_map>

namespace reconfigure {

struct LinkUnit {
  const UnitResult *Result;
  /// When the build compiles it.
  Formula Presence;
  /// Its functions have sections of their own, so the linker may drop those
  /// that are never called, along with their references.
  bool Collected = false;
  /// It is in a shared library, and the program always has a definition of
  /// these names that the dynamic linker takes instead.
  std::set<std::string> Interposed = {};
};

struct LinkFaults {
  std::vector<Finding> Findings;
  std::vector<Refusal> Refusals;
  /// Each with the index of its unit.
  std::vector<std::pair<size_t, Caveat>> Caveats;
};

/// What the build's own compiler says of the references that the sources have.
class ReferenceJudge {
public:
  virtual ~ReferenceJudge() = default;
  /// The part of \p When in which the object file of the unit numbered \p Unit
  /// still has \p Name. An optimizer may remove a call.
  virtual Formula keeps(size_t Unit, llvm::StringRef Name,
                        const Formula &When) = 0;
  /// Whether no unit that was left out defines \p Name in \p Witness.
  virtual bool othersLack(size_t Unit, llvm::StringRef Name,
                          const Configuration &Witness) = 0;
  /// Whether a program is made, which refuses configurations on this word.
  /// Otherwise only a finding that can be confirmed is worth a question.
  virtual bool decidesRefusals() const { return true; }
  /// How often keeps() has had to guess what the optimizer does.
  virtual unsigned guesses() const { return 0; }
};

class Linker {
public:
  /// \p Whole is false if the program has C units besides \p Units. The results
  /// must stay unchanged while the linker is used.
  Linker(std::vector<LinkUnit> Units, bool Whole, const Libraries &Outside,
         Solver &S);

  /// Extends \p Earlier, the plan that the units were rewritten under.
  LinkPlan plan(const LinkPlan &Earlier = {});
  /// What is wrong under the final plan.
  LinkFaults faults(const LinkPlan &Plan, ReferenceJudge *Judge = nullptr);
  /// Adds the caveats about names and sections, which only a rewrite has.
  void findCaveats(const LinkPlan &Plan, LinkFaults &Faults);
  /// Two units define `main` at once, so these units are not one program.
  bool severalPrograms() const { return Several; }

private:
  struct Definition {
    SymbolDefinition Own;
    size_t Unit;
  };
  struct Use {
    Formula When;
    Place Where;
    size_t Unit;
  };
  /// One name, over all units. Each condition includes its unit's presence.
  struct Name {
    /// Strong ones first, then in the order of the units.
    std::vector<Definition> Definitions;
    /// Without the weak ones, which are in UsedWeakly.
    std::vector<Use> Uses;
    Formula UsedWeakly = Formula::truth(false);
    /// When each unit that has it does, and has it as thread-local.
    struct Storage {
      Formula When, PerThread;
      Place Where;
    };
    std::vector<Storage> Storages;
    bool Referenced = false, System = false, Function = false, Labelled = false;

    Formula defined() const;
    Formula used() const;
  };
  struct Clash {
    const Definition *First, *Second;
  };

  bool possible(const Formula &F);
  /// The same, among the configurations that the program can run in.
  bool matters(const Formula &F);
  std::vector<Clash> clashes(const Name &N);
  bool needsDispatch(llvm::StringRef Spelling, const Name &N);
  bool needsWeak(llvm::StringRef Spelling, const Name &N);
  std::vector<LinkPlan::Provider> providers(const Name &N);

  using Crossings =
      std::unordered_map<uint64_t,
                         std::pair<const SharedRecord *, const SharedRecord *>>;
  Crossings crossings() const;
  bool sameLayout(const SharedRecord &A, const SharedRecord &B);
  void planRecords(LinkPlan &Plan);
  bool usesUnknownLibrary();
  class Reachability;
  void findUndefined(llvm::StringRef Spelling, const Name &N,
                     const LinkPlan &Plan, Reachability &Paths,
                     LinkFaults &Faults);
  Formula mixesStorage(const Name &N);
  bool isFeatureObject(llvm::StringRef Spelling) const;
  void findSoughtNames(const LinkPlan &Plan, LinkFaults &Faults);
  void findSectionEntries(LinkFaults &Faults);
  void findDoubled(llvm::StringRef Spelling, const Name &N, LinkFaults &Faults);
  void findDisagreements(LinkFaults &Faults);
  Finding describe(Place Where, std::string Message, Formula When,
                   const Name &N);

  std::vector<LinkUnit> Units;
  bool Whole, Several = false;
  std::optional<bool> UnknownLibrary;
  const Libraries &Outside;
  Solver &S;
  std::map<std::string, Name, std::less<>> Names;
  /// Some unit does not compile, or was not lifted.
  Formula Excluded;
};

/// The part of \p Plan that \p Unit needs, given that it was rewritten under
/// \p Earlier. It must be rewritten again if the two differ.
LinkPlan slicePlan(const LinkPlan &Plan, const UnitResult &Unit,
                   const LinkPlan &Earlier);

/// The lines to put before a unit's text for the weak names. As part of its
/// slice, one dead call in a common header would have every unit lifted twice.
std::string weakPragmas(const LinkPlan &Plan, const UnitResult &Unit);

/// One line for each entry. Equal plans give equal text.
std::string dumpPlan(const LinkPlan &Plan);

} // namespace reconfigure

#endif
