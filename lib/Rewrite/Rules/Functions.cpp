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

#include "Rules/Functions.h"
#include "Rules/Attributes.h"
#include "Rules/Declarations.h"
#include "Rules/Statements.h"

namespace reconfigure::rewriting {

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

namespace {

/// Writes one copy of one function, with the bodies of all its definitions.
class FunctionEmitter {
public:
  FunctionEmitter(Pass &P, Copy &C, const Context &Ctx)
      : P(P), C(C), Ctx(Ctx) {}

  /// Writes what belongs at the definition \p Here. All the bodies go where
  /// the last is, for there every name is declared; an earlier one may have
  /// to leave a prototype.
  Status emit(const Node &Here) {
    llvm::SmallVector<const Node *> Bodies = findDefinitions();
    const auto *Own = llvm::find(Bodies, &Here);
    if (Own == Bodies.end())
      return success();
    const Node *Next = Own + 1 == Bodies.end() ? nullptr : Own[1];
    if (!Next && !C.Overridden) {
      for (const Node *Each : Bodies)
        findHeads(*Each);
      return prepareHead(/*ForBodies=*/true) ? emitDefinition() : success();
    }
    if (Next && Next->Begin == Here.End)
      return success();
    // Constructors run in the order of their definitions.
    if (Next && C.What->has(Fact::SelfRunning)) {
      P.Unit.Symbols.split(C.Original, Here.When);
    } else if (!*C.Declared || C.Overridden) {
      findHeads(Here);
      if (prepareHead(/*ForBodies=*/false))
        emitPrototype();
    }
    return success();
  }

private:
  /// One head of one definition.
  struct Head {
    const Node *Defined;
    Cond When;
    Code Text;
    llvm::SmallVector<Declared> Parameters;
    /// Where its parameters do not say all, its text from the name on: they
    /// are unnamed, in the old style, or have lengths that are computed on
    /// entry.
    std::string Signature;
  };

  llvm::SmallVector<const Node *> findDefinitions() const {
    llvm::SmallVector<const Node *> All;
    for (const Item *Each : P.Index.declarers(C.Original)) {
      const Node *Root = Each->Root;
      if (Root->Kind != NodeKind::Function || !P.Index.isSelected(*Each))
        continue;
      forEachDeclarator(*Root->slot(0), [&](const Node &Declarator, Cond When) {
        if (P.wordAt(Declarator.token(Role::Declared)) == C.Original &&
            P.Configs.possible(When & Root->When & C.When) &&
            !llvm::is_contained(All, Root))
          All.push_back(Root);
      });
    }
    return All;
  }

  /// Adds the named parameters of \p N, which may have nodes of their own.
  Status findParameters(const Node &N, Cond When,
                        llvm::SmallVectorImpl<Declared> &All) const {
    const auto *Observed = llvm::find_if(N.Covers, [&](const auto &Each) {
      return N.Covers.size() == 1 || P.Configs.possible(Each.When & When);
    });
    if (Observed != N.Covers.end())
      llvm::copy_if(
          Observed->Value->Declares, std::back_inserter(All),
          [](const Declared &D) { return D.What->Is == Fact::Object; });
    if (N.Kind == NodeKind::Parameter)
      return success();
    for (const Part &Each : N.Parts)
      if (Each.Child && Each.Child->Nodes[0]->Kind == NodeKind::Parameter)
        if (const Node *Own = TRY(P.Configs.pick(Each.Child->Nodes, When)))
          TRY(findParameters(*Own, When, All));
    return success();
  }

  void findHeads(const Node &N) {
    forEachDeclarator(*N.slot(0), [&](const Node &Declarator, Cond Present) {
      TokenId At = Declarator.token(Role::Declared);
      if (P.wordAt(At) == C.Original)
        P.Split.forEachVariant(
            Ctx.within(Present & N.When & C.When), At,
            [&](const Context &Part) { return addHead(N, Declarator, Part); });
    });
  }

  bool hasOldStyleDeclarations(const Head &One) const {
    return wordOf(P.S, One.Text.back()) == word::Semi;
  }

  Status addHead(const Node &N, const Node &Declarator, const Context &Outer) {
    TokenId At = Declarator.token(Role::Declared);
    Head New{&N, Outer.When};
    std::string Typedefs;
    Context Own = Outer.with(&Context::AttributedTypedefs, &Typedefs);
    auto Start = P.Out.position();
    TRY(emitSpecifiers(P, *N.slot(0), Own));
    {
      LocalScopes::Scope Parameters(P.Locals, New.When);
      TRY(emitDeclarator(P, Declarator, DeclaredAs::copy(C), Own));
    }
    TRY(findParameters(Declarator, New.When, New.Parameters));
    Used |= mentions(P.S, P.Out.since(Start), "used");
    Inlined |= mentions(P.S, P.Out.since(Start), "always_inline");
    SemanticAttributes Attributes = settleAttributes(
        P, Start,
        P.Configs.covers(New.When, C.When) ? Hints::Keep : Hints::Drop,
        Typedefs);
    Exported |= Attributes.LostExport;
    warnOfAttributes(P, Attributes, At);
    noteAttributes(P, C, Attributes, New.When);
    New.Text = P.Out.take(Start);
    if (New.Parameters.size() != C.What->Ty->Length ||
        hasOldStyleDeclarations(New) ||
        llvm::any_of(New.Parameters, [](const Declared &D) {
          return D.What->Ty->VariablyModified;
        }))
      New.Signature =
          flatten(P.S, llvm::ArrayRef(New.Text).drop_until(
                           [&](const Fragment &F) { return F.At == At; }));
    auto Same = llvm::find_if(Heads, [&](const Head &Old) {
      return Old.Defined == &N && Old.Signature == New.Signature &&
             std::equal(Old.Parameters.begin(), Old.Parameters.end(),
                        New.Parameters.begin(), New.Parameters.end(),
                        [&](auto &A, auto &B) {
                          return P.wordAt(A.At) == P.wordAt(B.At) &&
                                 A.What->Ty == B.What->Ty;
                        });
    });
    if (Same == Heads.end())
      Heads.push_back(std::move(New));
    else
      Same->When |= New.When;
    return success();
  }

  bool isNaked() const { return P.Configs.possible(*C.Naked); }

  /// Makes the first head stand for them all. If it cannot, this plans more
  /// copies and returns false.
  bool prepareHead(bool ForBodies) {
    if (Heads.empty())
      return false;
    Head &First = Heads.front();
    bool OldStyle = hasOldStyleDeclarations(First) ||
                    (!First.Parameters.empty() && lacksPrototype(*C.What->Ty));
    for (const Head &One : Heads)
      if ((!ForBodies && OldStyle) || (isNaked() && Heads.size() > 1) ||
          First.Signature != One.Signature ||
          !canShare(P.S, First.Parameters, One.Parameters, *One.Defined)) {
        P.Unit.Symbols.split(C.Original, One.When);
        return false;
      }
    auto KeepHint = [&](llvm::StringRef Hint) {
      if (!mentions(P.S, First.Text, Hint))
        First.Text.insert(First.Text.begin(),
                          {Fragment::Before, First.Text[0].At,
                           P.Out.save("__attribute__((__" + Hint + "__)) ")});
    };
    if (Exported)
      First.Text.insert(First.Text.begin(),
                        {Fragment::Before, First.Text[0].At, ExportAttribute});
    if (Used)
      KeepHint("used");
    if (Inlined && C.What->has(Fact::InlineOnly))
      KeepHint("always_inline");
    C.Declared.set(P.Log, true);
    return true;
  }

  void emitPrototype() {
    P.Out.append(Heads.front().Text);
    P.Out.text(C.Label.empty() ? ";" : " __asm__(" + quoted(C.Label) + ");");
  }

  /// What runs before the function's own statements.
  void emitPrologue() {
    Cond Present = C.Defined & P.Configs.presence();
    if (C.What->has(Fact::SelfRunning) && !Present.isAlways())
      P.Out.text(" if (!" + P.Guards.operand(Present, Cond::always()) +
                 ") return" +
                 (C.What->Ty->Inner->Is == Type::Void ? ";" : " 0;"));
    if (P.Words[C.Original] == P.Options.Entry &&
        !P.Unit.EntryStatements.empty() &&
        (C.Original != word::Main || C.Name == "main"))
      P.Out.text(" " + P.Unit.EntryStatements);
  }

  Status emitDefinition() {
    const Node &First = *Heads.front().Defined;
    if (!C.Label.empty())
      emitPrototype();
    P.Out.append(Heads.front().Text);
    P.Out.token(First.Parts[1].Token);
    auto Opened = P.Out.position();
    emitPrologue();
    // `__label__` has to come first in its block.
    bool Nests = P.Out.position() != Opened &&
                 llvm::any_of(First.slot(1)->Nodes, [](const Node *N) {
                   return N->token(Role::LocalLabel) != NoToken;
                 });
    if (Nests)
      P.Out.text(" {");
    Context Inside = Ctx.within(Cond::never());
    Inside.Function = &P.Log.make<FunctionState>(FunctionState{&First, &C});
    for (const Head &One : Heads)
      Inside.When |= One.When;
    if (isNaked())
      TRY(emitNakedBody(First, Inside));
    else
      P.Split.forEachVariant(Inside, First.Begin, [&](const Context &Part) {
        return Part.Function->Labels.settle(P, First.Begin,
                                            [&] { return emitBodies(Part); });
      });
    if (Nests)
      P.Out.text(" }");
    // Only main itself returns 0 at its end.
    if (C.Original == word::Main && C.Name != "main" &&
        C.What->Ty->Inner->isInteger())
      P.Out.text(" return 0; ");
    P.Out.token(Heads.back().Defined->Parts[3].Token);
    return success();
  }

  Status emitBodies(const Context &Inside) {
    Variants Bodies;
    for (const Head &One : Heads) {
      LocalScopes::Scope Names(P.Locals, One.When);
      LabelTable::Scope Labels(Inside.Function->Labels);
      for (auto [Own, Shared] : llvm::zip(One.Parameters, Heads[0].Parameters))
        P.Locals.bind(P.Locals.create(Own.At, Own.What, One.When,
                                      P.S.spelling(Shared.At)),
                      One.When);
      Inside.Function->Body = One.Defined;
      auto Start = P.Out.position();
      TRY(emitStatements(
          P, One.Defined->slot(1)->Nodes,
          Inside.within(One.When).with(&Context::BlockEnd, One.Defined->End)));
      addVariant(P.S, Bodies, One.When, P.Out.take(Start));
    }
    P.Guards.branches(Bodies, Inside.When);
    return success();
  }

  /// A naked function can hold no test, so it has a copy for each body.
  Status emitNakedBody(const Node &Defined, const Context &Inside) {
    Status Outcome = P.Split.attempt([&]() -> Status {
      for (const Node *N : Defined.slot(1)->Nodes)
        if (TRY(P.Configs.decide(N->When, Inside.When)))
          TRY(emitNode(P, *N, Inside));
      return success();
    });
    if (!Outcome.needsSplit())
      return Outcome;
    P.Unit.Symbols.split(C.Original, Outcome.failure().condition());
    return success();
  }

  Pass &P;
  Copy &C;
  const Context &Ctx;
  std::vector<Head> Heads;
  /// Some head has a hint without which its variant may not link.
  bool Used = false, Inlined = false, Exported = false;
};

} // namespace

Status emitFunction(Pass &P, const Item &Each, const Context &Ctx) {
  llvm::SmallVector<Word, 1> Names;
  forEachDeclarator(*Each.Root->slot(0), [&](const Node &Head, Cond) {
    if (Word Name = P.wordAt(Head.token(Role::Declared));
        !llvm::is_contained(Names, Name))
      Names.push_back(Name);
  });
  for (Word Name : Names)
    for (Copy *C : P.Symbols.copies(Name))
      if (C->What->Is == Fact::Function)
        TRY(FunctionEmitter(P, *C, Ctx).emit(*Each.Root));
  return success();
}

void emitMainDispatcher(Pass &P) {
  static constexpr llvm::StringLiteral Arguments[] = {"", "argc", "argc, argv",
                                                      "argc, argv, envp"};
  std::string Calls;
  Cond Left = Cond::always();
  for (const Copy *C : P.Symbols.copies(word::Main)) {
    if (C->Name == "main" || C->What->Is != Fact::Function ||
        !C->What->has(Fact::External) || !P.Configs.possible(C->Defined))
      continue;
    const Type &Ty = *C->What->Ty;
    size_t Count = lacksPrototype(Ty) ? 2 : std::min<size_t>(Ty.Length, 3);
    Calls += ("  if (" + P.Guards.test(C->Defined, Left) + ") " +
              (Ty.Inner->isInteger() ? "return " : "") + C->Name + "(" +
              Arguments[Count] + ");\n")
                 .str();
    Left -= C->Defined;
  }
  if (Calls.empty())
    return;
  if (llvm::StringRef Label = P.Symbols.mainLabel(); !Label.empty())
    P.Side.Postamble +=
        "int main(int, char **, char **) __asm__(" + quoted(Label) + ");\n";
  P.Side.Postamble +=
      "int main(int argc, char **argv, char **envp) {\n  "
      "(void)argc, (void)argv, (void)envp;\n" +
      (P.Options.Entry == "main" ? P.Unit.EntryStatements : "") + Calls +
      "  return 0;\n}\n";
}

} // namespace reconfigure::rewriting
