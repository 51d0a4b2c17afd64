//===- Functions.cpp - Functions with several definitions or types --------===//
//
//     #ifdef A                            int f(int x) {
//     int f(int x) { return x; }            if (cfg_A) { return x; }
//     #else                         =>      else { return 0; }
//     int f(int y) { return 0; }          }
//     #endif
//
// A function of one type stays one function, under its own name. One of several
// types has a copy for each, in which __func__ is still the original name.
//
//===----------------------------------------------------------------------===//

#include "Rules.h"

namespace reconfigure {

/// One head of one definition.
struct Rules::Instance {
  const Node *Defined, *Head;
  Cond When;
  Code Text;
  llvm::SmallVector<Declared> Parameters;
  /// The hints without which the variant may not link.
  bool Used = false, Inlined = false;

  /// Where its parameters do not say all, its text from the name on: they are
  /// unnamed, in the old style, or have lengths that are computed on entry.
  std::string Signature;
};

/// Whether the bodies of two instances can share the first one's parameters.
static bool canShare(const Stream &S, llvm::ArrayRef<Declared> First,
                     llvm::ArrayRef<Declared> Other, const Node &Body) {
  if (First.size() != Other.size())
    return false;
  for (auto [A, B] : llvm::zip(First, Other)) {
    Word Name = S.Tokens[A.At].Text;
    if (A.What->Ty != B.What->Ty ||
        A.What->has(Fact::Register) != B.What->has(Fact::Register))
      return false;
    for (TokenId T = Body.Begin; Name != S.Tokens[B.At].Text && T < Body.End;
         ++T)
      if (S.Tokens[T].Text == Name)
        return false;
  }
  return true;
}

/// The named parameters of a head, which may have nodes of their own.
llvm::SmallVector<Declared> Rules::parametersOf(const Node &N, Cond Context) {
  llvm::SmallVector<Declared> All;
  const auto *Seen = llvm::find_if(N.Covers, [&](const auto &Each) {
    return N.Covers.size() == 1 || possible(Each.When & Context);
  });
  if (Seen != N.Covers.end())
    llvm::copy_if(Seen->Value->Declares, std::back_inserter(All),
                  [](const Declared &D) { return D.What->Is == Fact::Object; });
  for (const Part &P : N.Kind == NodeKind::Parameter
                           ? llvm::ArrayRef<Part>()
                           : llvm::ArrayRef<Part>(N.Parts))
    if (P.Child && P.Child->Nodes[0]->Kind == NodeKind::Parameter)
      if (const Node *Own = pick(P.Child->Nodes, Context))
        llvm::append_range(All, parametersOf(*Own, Context));
  return All;
}

void Rules::findInstances(const Node &N, Copy &C, std::vector<Instance> &All) {
  forEachDeclarator(*N.slot(0), [&](const Node &Head, Cond Present) {
    TokenId At = Head.token(Role::Declared);
    Cond Context = Present & N.When & C.When;
    if (wordAt(At) != C.Original || !possible(Context))
      return;
    forEachVariant(Context, At, [&](Cond When) {
      size_t Start = Out.size();
      Essential.clear();
      specifiers(*N.slot(0), When);
      inScope(When, [&] { declarator(Head, When, C); });
      llvm::SmallVector<Declared> Parameters = parametersOf(Head, When);
      if (failed())
        return;
      llvm::ArrayRef<Fragment> Written = llvm::ArrayRef(Out).drop_front(Start);
      bool Used = mentions(Written, "used"),
           Inlined = mentions(Written, "always_inline");
      std::string Essence = essence(Start, !covers(When, C.When));
      warnOfEssence(Essence, At, *C.What, When);
      change(C.Essences[Essence], C.Essences[Essence] | When);
      Instance New{&N, &Head, When, take(Start), Parameters, Used, Inlined};
      if (Parameters.size() != C.What->Ty->Length ||
          spelling(S, New.Text.back()) == ";" ||
          llvm::any_of(Parameters, [](const Declared &D) {
            return D.What->Ty->VariablyModified;
          }))
        New.Signature =
            flatten(S, llvm::ArrayRef(New.Text).drop_until(
                           [&](const Fragment &F) { return F.At == At; }));
      auto Same = llvm::find_if(All, [&](const Instance &Old) {
        return Old.Defined == &N && Old.Signature == New.Signature &&
               std::equal(Old.Parameters.begin(), Old.Parameters.end(),
                          New.Parameters.begin(), New.Parameters.end(),
                          [&](auto &A, auto &B) {
                            return wordAt(A.At) == wordAt(B.At) &&
                                   A.What->Ty == B.What->Ty;
                          });
      });
      if (Same == All.end())
        return All.push_back(std::move(New));
      Same->When |= When;
      Same->Used |= Used;
      Same->Inlined |= Inlined;
    });
  });
}

/// What runs before the function's own statements.
void Rules::prologueOf(const Copy &C) {
  if (C.What->has(Fact::SelfRunning) && !(C.Defined & Presence).isAlways())
    text(" if (!" + guard(C.Defined & Presence, Cond::always(), true) +
         ") return" + (C.What->Ty->Inner->Is == Type::Void ? ";" : " 0;"));
  if (Words[C.Original] == Options.Entry && !EntryText.empty() &&
      (C.Original != word::Main || C.Name == "main"))
    text(" " + EntryText);
}

void Rules::functionBodies(llvm::ArrayRef<Instance> All, Cond Whole) {
  Variants Bodies;
  for (const Instance &One : All) {
    size_t Start = Out.size();
    InFunction.Body = One.Defined;
    BlockEnd = One.Defined->End;
    inScope(One.When, [&] {
      for (auto [Own, Shared] : llvm::zip(One.Parameters, All[0].Parameters))
        bind(&newLocal(Own.At, Own.What, One.When, S.spelling(Shared.At)),
             One.When);
      InFunction.Local.clear();
      statements(One.Defined->slot(1)->Nodes, One.When);
    });
    addVariant(S, Bodies, One.When, take(Start));
  }
  branches(Bodies, Whole);
}

/// A naked function can hold no test, so it has a copy for each body.
void Rules::nakedBody(const Instance &One, const Copy &C) {
  for (const Node *N : One.Defined->slot(1)->Nodes)
    if (decide(N->When, One.When))
      node(*N, One.When);
  if (Split)
    refine(Cuts[C.Original], *std::exchange(Split, std::nullopt));
}

void Rules::functionCopy(const Item &Each, Copy &C) {
  llvm::SmallVector<const Node *> Bodies;
  for (const Item *Other : Declarers.lookup(C.Original))
    if (Other->Root->Kind == NodeKind::Function && Selected.contains(Other))
      forEachDeclarator(
          *Other->Root->slot(0), [&](const Node &Head, Cond When) {
            if (wordAt(Head.token(Role::Declared)) == C.Original &&
                possible(When & Other->Root->When & C.When) &&
                !llvm::is_contained(Bodies, Other->Root))
              Bodies.push_back(Other->Root);
          });
  if (!llvm::is_contained(Bodies, Each.Root))
    return;

  // All the bodies go where the last is, for there every name is declared.
  bool Last = Each.Root == Bodies.back() && !C.Yields;
  const Node *Next =
      *(llvm::find(Bodies, Each.Root) + !(Each.Root == Bodies.back()));
  bool Adjacent = Next != Each.Root && Next->Begin == Each.Root->End;
  // Constructors run in the order of their definitions.
  if (!Last && !Adjacent && Next != Each.Root && C.What->has(Fact::SelfRunning))
    return refine(Cuts[C.Original], Each.Root->When);
  if (!Last && (Adjacent || (C.Declared && !C.Yields)))
    return;
  std::vector<Instance> All;
  for (const Node *N :
       Last ? llvm::ArrayRef(Bodies) : llvm::ArrayRef<const Node *>(Each.Root))
    findInstances(*N, C, All);
  if (All.empty())
    return;
  bool OldStyle = !All[0].Parameters.empty() &&
                  llvm::StringRef(C.What->Ty->Text).ends_with("()");
  OldStyle |= spelling(S, All[0].Text.back()) == ";";
  bool Naked = llvm::any_of(C.Essences, [&](auto &Each) {
    return llvm::StringRef(Each.first).contains("naked") &&
           possible(Each.second);
  });
  Cond Whole;
  bool Used = false, Inlined = false;
  for (const Instance &One : All) {
    Whole |= One.When;
    Used |= One.Used;
    Inlined |= One.Inlined && C.What->has(Fact::InlineOnly);
    if ((!Last && OldStyle) || (Naked && All.size() > 1) ||
        All[0].Signature != One.Signature ||
        !canShare(S, All[0].Parameters, One.Parameters, *One.Defined))
      return refine(Cuts[C.Original], One.When);
  }
  for (auto [Needed, Hint] :
       {std::pair(Used, "used"), std::pair(Inlined, "always_inline")})
    if (Needed && !mentions(All[0].Text, Hint))
      All[0].Text.insert(
          All[0].Text.begin(),
          {Fragment::Before, All[0].Text[0].At,
           Saver.save("__attribute__((__" + llvm::Twine(Hint) + "__)) ")});
  C.Declared = true;
  if (!C.Label.empty() || !Last) {
    append(All[0].Text);
    text(C.Label.empty() ? ";" : " __asm__(" + quoted(C.Label) + ");");
  }
  if (!Last)
    return;

  InFunction = {All[0].Defined, &C};
  append(All[0].Text);
  token(All[0].Defined->Parts[1].Token);
  size_t Opened = Out.size();
  prologueOf(C);
  // `__label__` has to come first in its block.
  bool Nests = Out.size() > Opened &&
               llvm::any_of(All[0].Defined->slot(1)->Nodes, [](const Node *N) {
                 return N->token(Role::LocalLabel) != NoToken;
               });
  if (Nests)
    text(" {");
  if (Naked)
    nakedBody(All[0], C);
  else
    forEachVariant(Whole, All[0].Defined->Begin, [&](Cond When) {
      withLabels(*All[0].Defined, [&] { functionBodies(All, When); });
    });
  if (Nests)
    text(" }");
  // Only main itself returns 0 at its end.
  if (C.Original == word::Main && C.Name != "main" &&
      C.What->Ty->Inner->isInteger())
    text(" return 0; ");
  token(All.back().Defined->Parts[3].Token);
  Undos.clear();
  InFunction = {};
}

void Rules::function(const Item &Each) {
  llvm::SmallVector<Word, 1> Names;
  forEachDeclarator(*Each.Root->slot(0), [&](const Node &Head, Cond) {
    if (Word Name = wordAt(Head.token(Role::Declared));
        !llvm::is_contained(Names, Name))
      Names.push_back(Name);
  });
  for (Word Name : Names)
    for (Copy *C : std::vector<Copy *>(copies(Name)))
      if (C->What->Is == Fact::Function)
        functionCopy(Each, *C);
}

/// Where other units have a main too, the symbol that this one's gets. Its name
/// stays, so that it still returns 0 at its end.
std::string Rules::mainLabel() const {
  return Options.Plan && Options.Plan->Dispatched.count("main")
             ? "reconfigure_main_" + Options.UnitId
             : "";
}

/// Writes a main that calls the right one of several.
void Rules::dispatchMain() {
  std::string Calls;
  Cond Left = Cond::always();
  for (const Copy *C : copies(word::Main)) {
    if (C->Name == "main" || C->What->Is != Fact::Function ||
        !C->What->has(Fact::External) || !possible(C->Defined))
      continue;
    static constexpr llvm::StringLiteral Arguments[] = {
        "", "argc", "argc, argv", "argc, argv, envp"};
    const Type *Ty = C->What->Ty;
    std::string Call = (C->Name + "(" +
                        Arguments[llvm::StringRef(Ty->Text).ends_with("()")
                                      ? 2
                                      : std::min<size_t>(Ty->Length, 3)] +
                        ")")
                           .str();
    Calls += "  if (" + guard(C->Defined, Left) + ") " +
             (Ty->Inner->isInteger() ? "return " : "") + Call + ";\n";
    Left -= C->Defined;
  }
  if (!Calls.empty() && !mainLabel().empty())
    Postamble += "int main(int, char **, char **) __asm__(" +
                 quoted(mainLabel()) + ");\n";
  if (!Calls.empty())
    Postamble += "int main(int argc, char **argv, char **envp) {\n  "
                 "(void)argc, (void)argv, (void)envp;\n" +
                 (Options.Entry == "main" ? EntryText : "") + Calls +
                 "  return 0;\n}\n";
}

} // namespace reconfigure
