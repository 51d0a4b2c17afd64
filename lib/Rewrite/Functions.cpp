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
      const Observation *const *Seen =
          Head.Covers.size() == 1 ? &Head.Covers[0].Value : nullptr;
      for (const auto &Each : Head.Covers)
        if (!Seen && possible(Each.When & When))
          Seen = &Each.Value;
      if (failed() || !Seen)
        return;
      std::string Essence = essence(Start, !covers(When, C.When));
      change(C.Essences[Essence], C.Essences[Essence] | When);
      Instance New{&N, &Head, When, take(Start)};
      llvm::copy_if((*Seen)->Declares, std::back_inserter(New.Parameters),
                    [&](const Declared &D) {
                      return D.At != At && D.What->Is == Fact::Object;
                    });
      auto Same = llvm::find_if(All, [&](const Instance &Old) {
        return Old.Defined == &N &&
               std::equal(Old.Parameters.begin(), Old.Parameters.end(),
                          New.Parameters.begin(), New.Parameters.end(),
                          [&](auto &A, auto &B) {
                            return wordAt(A.At) == wordAt(B.At) &&
                                   A.What->Ty == B.What->Ty;
                          });
      });
      if (Same == All.end())
        All.push_back(std::move(New));
      else
        Same->When |= When;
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
  Cond Whole;
  for (const Instance &One : All) {
    Whole |= One.When;
    if ((!Last && OldStyle) ||
        !canShare(S, All[0].Parameters, One.Parameters, *One.Defined))
      return refine(Cuts[C.Original], One.When);
  }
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
  prologueOf(C);
  forEachVariant(Whole, All[0].Defined->Begin, [&](Cond When) {
    withLabels(*All[0].Defined, [&] { functionBodies(All, When); });
  });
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
  if (!Calls.empty())
    Postamble += "int main(int argc, char **argv, char **envp) {\n  "
                 "(void)argc, (void)argv, (void)envp;\n" +
                 (Options.Entry == "main" ? EntryText : "") + Calls +
                 "  return 0;\n}\n";
}

} // namespace reconfigure
