//===- Rewrite.cpp - The passes over a unit -------------------------------===//
//
//     Core      conditions, speculation and output; it knows no rule
//     Copies    which names and records get copies
//     Runtime   the dialects, and what runs at start-up
//     Rules     what each construct becomes
//     Summary   what Link has to know of the result
//     Print     from what the rules wrote to edits of the source
//
// The rules run over the whole unit until its plans no longer change.
//
//===----------------------------------------------------------------------===//

#include "reconfigure/Rewrite/Rewrite.h"
#include "BuildCompiler.h"
#include "Core/Trace.h"
#include "Print/Print.h"
#include "Rules/Assembly.h"
#include "Rules/Attributes.h"
#include "Rules/Functions.h"
#include "Rules/Sections.h"
#include "Runtime/Portability.h"
#include "Summary/Summary.h"
#include "llvm/Support/TimeProfiler.h"

namespace reconfigure::rewriting {

/// One that avoids the unit's own names.
static std::string featurePrefix(const UnitIndex &Index, const Logic &L) {
  std::string Prefix = "cfg_";
  while (llvm::any_of(L.features(), [&](const Feature &F) {
    return Index.Names.contains(Prefix + F.Name);
  }))
    Prefix += '_';
  return Prefix;
}

/// Returns the last pass.
static std::unique_ptr<Pass> runPasses(UnitState &Unit) {
  // Each pass only adds copies, and a chain of records takes one for each link.
  constexpr unsigned MostPasses = 200;
  for (unsigned Count = 1;; ++Count) {
    llvm::TimeTraceScope Scope("Rules");
    DEBUG_SPLIT(llvm::dbgs() << "split: pass " << Count << '\n');
    if (Unit.Records.restartIfNeeded())
      Unit.Symbols.restart();
    unsigned Before = Unit.revision();
    auto P = std::make_unique<Pass>(Unit);
    for (const Item *Each : P->Tree.Items)
      emitItem(*P, *Each);
    emitMainDispatcher(*P);
    P->Symbols.refinePlan();

    bool Exhausted = Unit.Configs.logic().exhausted();
    if (!Exhausted && Unit.revision() == Before)
      return P;
    if (Exhausted || Count == MostPasses) {
      Unit.Configs.giveUp(
          0, Cond::always(),
          "the copies of this unit's declarations do not settle");
      return P;
    }
  }
}

/// Defines the function that runs the unit's start-up code, if it has any, and
/// returns its name.
static std::string defineStartup(Pass &P) {
  std::string Calls = P.Startup.statements();
  if (Calls.empty())
    return "";
  if (P.Options.Kind == Dialect::Firmware)
    P.Side.caveat({P.S.place(NoToken).File, 1, 1},
                  "some static data of this unit is filled in when '" +
                      P.Options.Entry +
                      "' starts, and is zero until then; --entry can name an "
                      "earlier function");
  bool Shared = P.Options.Plan;
  std::string Name =
      "reconfigure_startup" + (Shared ? "_" + P.Options.UnitId : "");
  std::string Head = "void " + Name + "(void)";
  P.Side.Postamble += (Shared ? Head + ";\n" : "static ") + Head + " {\n";
  if (Shared && !P.Configs.supported().isAlways())
    P.Side.Postamble += "  if (!" +
                        P.Guards.operand(P.Configs.presence(), Cond::always()) +
                        ") return;\n";
  P.Side.Postamble += Calls + "}\n";
  return Name;
}

static std::string assemble(Pass &P, const Runtime &Start, const Command &Cmd) {
  llvm::TimeTraceScope Scope("Print");
  bool Strict = llvm::any_of(Cmd.Flags, [](llvm::StringRef F) {
    return F.starts_with("-Werror") || F == "-pedantic-errors";
  });
  Strict |= Cmd.Builder &&
            (Start.Kind == Dialect::Run || Start.Kind == Dialect::Firmware) &&
            llvm::any_of(Cmd.Builder->Flags, [](llvm::StringRef F) {
              return F.starts_with("-W") && !F.starts_with("-Wno-");
            });
  std::string Text = Strict ? warningSuppressions() : "";
  Text += prologue(Start) + P.Side.Preamble;
  Text +=
      applyEdits(P.S.Text, print(P.S, P.Out.all(), {P.Index.packingVaries()},
                                 P.Side.Caveats));
  if (!P.Side.Postamble.empty())
    Text += "#line 1 \"<reconfigure>\"\n" + P.Side.Postamble;
  return atomicsForGCC(Text).str() + Text + epilogue(Start);
}

} // namespace reconfigure::rewriting

namespace reconfigure {

Rewritten rewrite(const Compiler &Clang, Preprocessed &Unit, const Lifted &From,
                  Cond Presence, const RewriteOptions &Options,
                  Budget OverBudget) {
  using namespace rewriting;
  Space &Valid = *Unit.Valid;
  Logic &L = Valid.logic();
  UnitIndex Index(Unit.Tokens, From.Tree, Clang.command().Flags);
  Domain Configs(Unit.Tokens, Valid, Presence, From.Broken | From.Uncovered);
  giveUpMissingIntrinsics(Index, Configs);
  Runtime Start{.Kind = Options.Kind,
                .Model = &Valid.model(),
                .Features = L.features().vec(),
                .Prefix = featurePrefix(Index, L),
                .Shared = Options.Plan != nullptr,
                .BareMetal = !Index.targetHas("__unix__")};
  UnitState State{Index,   Options,      OverBudget,
                  Configs, Start.Prefix, entryStatements(Start)};
  std::unique_ptr<Pass> Last = runPasses(State);

  Rewritten Output{.Uncovered = Configs.givenUp(),
                   .Caveats = Configs.caveats().vec(),
                   .FeaturePrefix = Start.Prefix,
                   .Startup = defineStartup(*Last)};
  if (!Output.Startup.empty())
    Start.Startups = {Output.Startup};
  warnOfRenamedSymbols(*Last);
  summarizeSymbols(*Last, Start, Output);
  Start.StartsPrograms = llvm::any_of(Output.Symbols, [](const Symbol &Each) {
    return Each.Referenced && startsPrograms(Each.Name);
  });
  summarizeSections(*Last, Output);
  if (Options.Plan)
    summarizeRecords(*Last, Output);
  if (Valid.possible(From.Broken))
    Start.Refusals.insert(Start.Refusals.begin(),
                          {L.toFormula(From.Broken), "it does not compile"});
  if (Cond Uncovered = From.Uncovered | Output.Uncovered;
      Valid.possible(Uncovered))
    Start.Refusals.push_back({L.toFormula(Uncovered), "it was not lifted"});
  // A link plan can name features that the unit itself does not.
  Start.Features = L.features().vec();
  Output.Text = assemble(*Last, Start, Clang.command());
  Output.Renamed = Last->Names.originals();
  llvm::append_range(Output.Caveats, Last->Side.Caveats);
  return Output;
}

// Two records may have members of the same names. Storage that is too large
// does no harm, and a record that Link has laid out has names of its own.
void Rewritten::measure(llvm::ArrayRef<MemberStorage> Members) {
  std::string Shape;
  for (const MemberStorage &Each : Members)
    Shape += (Each.Name.starts_with(".") &&
                      !Each.Name.starts_with(".reconfigure_room")
                  ? ""
                  : Each.Name) +
             ",";
  for (const auto &[Record, Indices] :
       llvm::make_second_range(llvm::make_range(Shapes.equal_range(Shape))))
    for (auto [Index, Member] : llvm::zip(Indices, Members)) {
      MemberStorage &Own = Records[Record].Rooms[Index];
      Own.Size = std::max(Own.Size, Member.Size);
      Own.Alignment = std::max(Own.Alignment, Member.Alignment);
    }
}

bool straddlesInclude(const ChoiceTree &Tree, const Stream &S) {
  // One #include cannot stand for a header that is packed only at times.
  if (llvm::any_of(S.Marks, [&](const Mark &M) {
        return M.What == Mark::Include && Tree.packing(M.Position).size() > 1;
      }))
    return true;
  auto Mark = S.Marks.begin();
  for (const Item *Each : Tree.Items) {
    const Node &Root = *Each->Root;
    while (Mark != S.Marks.end() &&
           (Mark->What != Mark::Include || Mark->Position <= Root.Begin))
      ++Mark;
    if (S.Tokens[Root.Begin].Included != S.Tokens[Root.End - 1].Included ||
        (Mark != S.Marks.end() && Mark->Position < Root.End &&
         S.Tokens[Mark->Position].Included))
      return true;
  }
  return false;
}

} // namespace reconfigure
