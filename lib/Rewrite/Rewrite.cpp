//===- Rewrite.cpp - The passes over a unit -------------------------------===//

#include "Rules.h"
#include "llvm/Support/TimeProfiler.h"

namespace reconfigure {

Rules::Rules(const Compiler &Clang, Preprocessed &Unit, const Lifted &From,
             Cond Presence, const RewriteOptions &Options, Budget OverBudget)
    : Clang(Clang), S(Unit.Tokens), Words(*S.Words), Valid(*Unit.Valid),
      From(From), Tree(From.Tree), Options(Options), OverBudget(OverBudget),
      Presence(Presence), Sound(Presence - From.Broken - From.Uncovered),
      Identifiers(Words.size()) {}

void Rules::surveyNode(const Node &N, Cond Context) {
  if ((Context &= N.When).isNever() || N.Kind == NodeKind::Broken)
    return;
  if (N.Kind == NodeKind::Enumerator)
    Enumerators[wordAt(N.Parts[0].Token)].push_back(Context);
  if (N.Kind == NodeKind::Record || N.Kind == NodeKind::Enum) {
    Cases<const Tag *> Defined;
    for (auto [What, When] : N.Facts.within(Context))
      Defined.add(What->Ty->Own, When);
    for (auto [Of, When] : Defined) {
      TagsNamed[Of->Name] += Definitions[Of].empty();
      Definitions[Of].push_back({&N, When});
    }
  }
  for (const Part &P : N.Parts)
    for (const Node *Child :
         P.Child ? llvm::ArrayRef(P.Child->Nodes) : llvm::ArrayRef<Node *>())
      surveyNode(*Child, Context);
}

void Rules::survey() {
  for (const Token &T : S.Tokens)
    Identifiers.set(T.Text);
  for (const Macro &M : S.Macros)
    Identifiers.set(M.Name);
  Result.FeaturePrefix = "cfg_";
  while (!Options.Plan &&
         llvm::any_of(Valid.logic().features(), [&](const Feature &F) {
           return isTaken(Result.FeaturePrefix + F.Name);
         }))
    Result.FeaturePrefix += '_';

  for (const Item *Each : Tree.Items) {
    for (auto [Names, Table] : {std::pair(&Each->Declares, &Declarers),
                                std::pair(&Each->DeclaresTags, &TagDeclarers)})
      for (Word Name : *Names)
        if (auto &All = (*Table)[Name]; All.empty() || All.back() != Each)
          All.push_back(Each);
    for (Word Name : S.Tokens[Each->Root->Begin].Included ? Each->DeclaresTags
                                                          : std::vector<Word>())
      ++TagsNamed[Name];
  }
  for (llvm::StringRef Flag : Clang.command().Flags)
    AllCommon = Flag == "-fcommon" || (AllCommon && Flag != "-fno-common");
  selectItems();
  findUses();
  giveUpIntrinsics();
  for (const Item *Each : Tree.Items)
    if (Selected.contains(Each) && !S.Tokens[Each->Root->Begin].Included)
      surveyNode(*Each->Root, Cond::always());
  for (const Item *Each : Tree.Items) {
    if (!Selected.contains(Each))
      continue;
    if (Each->Root->Kind == NodeKind::Other && possible(Each->Root->When))
      surveyAssembly(*Each->Root);
    for (auto [Of, At] : Each->Sees)
      see(Of, At);
    for (auto [Of, At] : Each->Hides)
      seeFirstMember(Of, At, Cond::always());
  }
  for (const auto &[Of, All] : Definitions) {
    if (!Options.Plan ||
        Options.Plan->ExactRecords.size() + Options.Plan->Rooms.size() == 0)
      break;
    if (Of->Name && Of->Site != NoToken)
      continue;
    std::string Key = recordKey(Of, All[0]);
    if (auto It = Options.Plan->Rooms.find(Key);
        It != Options.Plan->Rooms.end()) {
      Planned[Of] = &It->second;
      TooMany.insert(Of);
    } else if (Options.Plan->ExactRecords.count(Key)) {
      see(Of, All[0].Body->Parts[1].Token);
    }
  }
  PackingVaries = llvm::any_of(S.Marks, [&](const Mark &M) {
    return M.What == Mark::Pragma && !M.Included && !M.When.isAlways() &&
           Words[M.Name].starts_with("#pragma pack");
  });
}

void Rules::item(const Item &Each) {
  const Node &N = *Each.Root;
  if (!Selected.contains(&Each) || S.Tokens[N.Begin].Included ||
      !possible(N.When))
    return;
  Checkpoint Start = checkpoint();
  if (N.Kind == NodeKind::Function) {
    function(Each);
  } else if (N.Kind == NodeKind::Declaration) {
    declarators(*N.slot(0), N.When, Scope::File,
                N.Parts.size() > 1 ? N.Parts[1].Token : NoToken);
  } else if (N.Kind == NodeKind::Assertion) {
    assertion(N, N.When, Cond::always());
  } else if (N.Parts.size() > 1) {
    fileAssembly(N);
  } else if (covers(N.When, Cond::always())) {
    parts(N, N.When);
  }
  if (failed()) {
    rollBack({Start.Fragments, std::min(Start.Undos, Undos.size())});
    auto [At, Why] = Impossible.value_or(
        std::pair(N.Begin, "this construct is not supported"));
    Split.reset();
    Impossible.reset();
    giveUp(At, N.When, Why);
  }
  Undos.clear();
  Lines.clear();
}

void Rules::pass() {
  Dirty = false;
  if (std::exchange(Restart, false)) {
    Cuts.clear();
    TagCuts.clear();
    Filled.clear();
  }
  Out.clear();
  PassCaveats.clear();
  Preamble = Postamble = "";
  Diagrams.clear();
  Texts.clear();
  TextStartups = EarlyStartups = Startups = {};
  HasHelpers = false;
  Generated.clear();
  Counters.clear();
  Pooled.clear();
  Globals.clear();
  AllCopies.clear();
  Tags.clear();
  Members.clear();
  Result.Renamed.clear();
  for (const Item *Each : Tree.Items)
    item(*Each);
  dispatchMain();
  settleCopies();
}

std::string Rules::assemble(const Runtime &Start) {
  std::string Text;
  // The copies and guards draw warnings that the source did not.
  if (llvm::any_of(Clang.command().Flags, [](llvm::StringRef F) {
        return F.starts_with("-Werror") || F == "-pedantic-errors";
      })) {
    Text += "#ifdef __clang__\n#pragma clang diagnostic ignored "
            "\"-Weverything\"\n#else\n";
    for (llvm::StringRef Name : {"pragmas",
                                 "pedantic",
                                 "unused-variable",
                                 "unused-function",
                                 "unused-label",
                                 "unused-value",
                                 "unused-but-set-variable",
                                 "unused-const-variable",
                                 "unused-local-typedefs",
                                 "unused-parameter",
                                 "maybe-uninitialized",
                                 "uninitialized",
                                 "return-type",
                                 "implicit-fallthrough",
                                 "switch",
                                 "switch-unreachable",
                                 "sign-compare",
                                 "missing-braces",
                                 "missing-field-initializers",
                                 "missing-prototypes",
                                 "missing-declarations",
                                 "format",
                                 "format-security",
                                 "format-nonliteral",
                                 "declaration-after-statement",
                                 "vla",
                                 "cast-qual",
                                 "shadow",
                                 "misleading-indentation",
                                 "redundant-decls",
                                 "address",
                                 "array-bounds",
                                 "int-in-bool-context",
                                 "parentheses"})
      Text += ("#pragma GCC diagnostic ignored \"-W" + Name + "\"\n").str();
    Text += "#endif\n";
  }
  Text += prologue(Start) + Preamble;
  Text += applyEdits(S.Text, print(S, Out, {PackingVaries}, PassCaveats));
  if (!Postamble.empty())
    Text += "#line 1 \"<reconfigure>\"\n" + Postamble;
  return Text + epilogue(Start);
}

Rewritten Rules::run() {
  // Each pass only adds copies, and a chain of records takes one for each link.
  constexpr unsigned MostPasses = 200;
  survey();
  Runtime Start{Options.Kind, &Valid.model(), Valid.logic().features().vec(),
                Result.FeaturePrefix};
  Start.Shared = Options.Plan;
  EntryText = entryStatements(Start);
  unsigned Passes = 0;
  do {
    llvm::TimeTraceScope Scope("Rules");
    pass();
  } while (Dirty && ++Passes < MostPasses && !Valid.logic().exhausted());
  if (Dirty || Valid.logic().exhausted())
    giveUp(0, Cond::always(),
           "the copies of this unit's declarations do not settle");

  std::string Calls;
  for (llvm::StringRef Name :
       llvm::concat<llvm::StringRef>(TextStartups, EarlyStartups, Startups))
    Calls += "  " + Name.str() + "();\n";
  if (!Calls.empty()) {
    Result.Startup =
        "reconfigure_startup" + (Options.Plan ? "_" + Options.UnitId : "");
    std::string Head =
        (Options.Plan ? "void " : "static void ") + Result.Startup + "(void)";
    std::string Test =
        Sound.isAlways() || !Options.Plan
            ? ""
            : "  if (!" + guard(Presence, Cond::always(), true) + ") return;\n";
    Postamble += (Options.Plan ? Head + ";\n" : "") + Head + " {\n" + Test +
                 Calls + "}\n";
    Start.Startups = {Result.Startup};
  }
  warnOfRenamed();
  Result.Symbols = symbols(Start);
  if (Options.Plan)
    describeRecords();
  Logic &L = Valid.logic();
  if (Valid.possible(From.Broken))
    Start.Refusals.insert(Start.Refusals.begin(),
                          {L.toFormula(From.Broken), "it does not compile"});
  if (Cond Uncovered = From.Uncovered | Result.Uncovered;
      Valid.possible(Uncovered))
    Start.Refusals.push_back({L.toFormula(Uncovered), "it was not lifted"});
  // A link plan can name features that the unit itself does not.
  Start.Features = L.features().vec();
  llvm::TimeTraceScope Scope("Print");
  Result.Text = assemble(Start);
  llvm::append_range(Result.Caveats, PassCaveats);
  return std::move(Result);
}

Rewritten rewrite(const Compiler &Clang, Preprocessed &Unit, const Lifted &From,
                  Cond Presence, const RewriteOptions &Options,
                  Budget OverBudget) {
  return Rules(Clang, Unit, From, Presence, Options, OverBudget).run();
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
