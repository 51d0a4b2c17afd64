//===- Pass.h - What the rules work with ------------------------*- C++ -*-===//
//
// A UnitState lasts for the unit. A Pass is made each time that the unit is
// written, so no pass sees what an earlier one left, other than in the plans.
// Both only hold their parts together; each part knows just those it is given.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_REWRITE_PASS_H
#define RECONFIGURE_LIB_REWRITE_PASS_H

#include "Copies/FileAssembly.h"
#include "Copies/SymbolTable.h"
#include "Core/Guards.h"
#include "Runtime/LayoutTables.h"

namespace reconfigure::rewriting {

struct UnitState {
  const UnitIndex &Index;
  const RewriteOptions &Options;
  Budget OverBudget;
  Domain &Configs;
  /// What comes before a feature's name, to name its object.
  std::string FeaturePrefix;
  /// The dialect's statements for the start of the entry function.
  std::string EntryStatements;
  FileAssembly Assembly = shareFileAssembly(Index, Configs);
  SymbolPlan Symbols;
  KnownLayouts Known{Index.Tree};
  RecordPlan Records{Index, Configs, Options, Known};

  /// A pass during which this stays the same is the last.
  unsigned revision() const {
    return Configs.revision() + Symbols.revision() + Records.revision();
  }
};

struct Pass {
  explicit Pass(UnitState &Unit) : Unit(Unit) {}
  Pass(const Pass &) = delete;

  UnitState &Unit;
  const UnitIndex &Index = Unit.Index;
  const Stream &S = Index.S;
  const Lexicon &Words = *S.Words;
  const ChoiceTree &Tree = Index.Tree;
  const RewriteOptions &Options = Unit.Options;
  Domain &Configs = Unit.Configs;

  Journal Log;
  Emitter Out{S, Log};
  SideOutput Side;
  NameAllocator Names{Index.Names, Log};
  Splitter Split{S, Configs, Out, Options.MaxVariants, Unit.OverBudget};
  GuardWriter Guards{Configs, Names, Out, Side, Unit.FeaturePrefix};
  StartupCode Startup{Options.Kind, Names, Side, Log};
  LayoutTables Layouts{Index, Configs, Unit.Known, Guards,
                       Names, Startup, Side,       Log};
  LocalScopes Locals{S, Tree, Configs, Names, Log};
  TagTable Tags{Index, Configs, Unit.Records,       Locals,
                Names, Log,     Options.MaxVariants};
  SymbolTable Symbols{Index, Options, Configs, Unit.Symbols,
                      Tags,  Locals,  Names,   Log};

  /// The entries of tables in named sections, and the tables that are walked.
  std::vector<SectionEntry> Entries;
  llvm::StringSet<> Walked;

  Word wordAt(TokenId T) const { return S.Tokens[T].Text; }
};

} // namespace reconfigure::rewriting

#endif
