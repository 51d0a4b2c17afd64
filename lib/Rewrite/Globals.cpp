//===- Globals.cpp - Declarations at file scope ---------------------------===//
//
//     static int limit = SIZE;    =>    static int limit_1 = 15;
//                                       static int limit_2 = 10;
//
// A name has a copy for each type, and while they are few, for each
// initializer. Past that, or if other units share it, it stays one object and
// is filled in at start-up, before the program's own constructors.
//
//===----------------------------------------------------------------------===//

#include "Rules.h"

namespace reconfigure {

bool Rules::canFill(const Fact &What, const Slot *Init) {
  // Only an initializer gives a flexible array its room.
  for (const Field &Member : Tree.fields(What.Ty->Own))
    for (auto [Own, When] : Member.Facts)
      if (Own->Ty->Is == Type::IncompleteArray)
        return false;
  // A weak object may be another unit's, and a compound literal would not
  // outlive the function that fills.
  return !What.has(Fact::PerThread | Fact::Retained | Fact::Weak) &&
         !(Init && llvm::any_of(Init->Nodes, [&](const Node *N) {
             return contains(*N, NodeKind::CompoundLiteral);
           }));
}

/// Has the statements that \p Body writes run once, before the object is used.
void Rules::atStartup(Line &L, Cond When, bool Early,
                      llvm::function_ref<void()> Body) {
  endLine(L);
  change(L.Count, L.Count + 1);
  llvm::SaveAndRestore Saved(How, Mode{});
  size_t Start = Out.size();
  inScope(When, Body);
  Code Statements = take(Start);
  std::string Test =
      covers(When, ScopeContext) ? "" : guard(When, ScopeContext, true);
  if (L.Where == Scope::Block) {
    // The first thread to get here fills it, and any other waits.
    std::string State = fresh("reconfigure_once").str();
    text("static char " + State + "[2]; if (" +
         (Test.empty() ? "" : Test + " && ") + "!reconfigure_done(" + State +
         ")) { ");
    needHelpers();
    append(Statements);
    return text(" reconfigure_finish(" + State + "); }");
  }
  llvm::StringRef Name = fresh("reconfigure_fill");
  text("static void " + Name + "(void) { " +
       (Test.empty() ? "" : "if (!" + Test + ") return; "));
  append(Statements);
  text(" }");
  auto &Calls = Early ? EarlyStartups : Startups;
  Calls.push_back(Name);
  Undos.push_back([&Calls] { Calls.pop_back(); });
}

/// Writes the copy's initializer if it is the first, and notes each variant.
void Rules::staticInitializer(const Node &Head, const Slot &Init, Copy &C,
                              Cond Context, TokenId Assign) {
  bool First = true;
  bool Fills = canFill(*C.What, &Init) && !Unfillable.contains(C.Original);
  if (!Fills)
    Unfillable.insert(C.Original);
  auto Write = [&](Cond When) {
    llvm::SaveAndRestore Saved(How, Mode{.Constant = true});
    size_t Start = Out.size();
    token(Assign);
    initializer(Init, When, C.What->Ty);
    if (failed())
      return;
    Cond &Has =
        C.Initializers[flatten(S, llvm::ArrayRef(Out).drop_front(Start))];
    change(Has, Has | When);
    if (!std::exchange(First, false))
      Out.resize(Start);
  };
  if (!Fills)
    return forEachVariant(Context, Head.token(Role::Declared), Write);
  if (!forFewVariants(Context, FewVariants, Write))
    Dirty |= Filled.insert(C.Original).second;
}

/// Another unit's object takes the place of a weak one, which is only declared.
void Rules::yieldingCopy(Line &L, const Node &Head, const Slot *Init, Copy &C,
                         Cond Context) {
  endLine(L);
  size_t Start = Out.size();
  startLine(L, Context);
  if (!mentions(llvm::ArrayRef(Out).drop_front(Start), "extern"))
    prefixed(Fragment::Before, "extern ", take(Start));
  declarator(Head, Context, C,
             Init ? fixedLength(Head, C.Constant, Context) : "");
  endLine(L);
  change(C.Declared, C.Declared || L.Where == Scope::File);
  if (L.Where == Scope::Block)
    bind(&C, Context);
}

void Rules::globalCopy(Line &L, const Node &Head, const Slot *Init, Copy &C,
                       Cond Context) {
  if (!C.Pool.empty())
    return pooled(L, Head, Init, C, Context);
  bool IsFunction = C.What->Is == Fact::Function;
  if (C.Yields && !IsFunction)
    return yieldingCopy(L, Head, Init, C, Context);
  Checkpoint Start = checkpoint();
  llvm::SaveAndRestore Guarded(How.Guarded, {});
  Essential.clear();
  startLine(L, Context, C.Filled ? &Head : nullptr);
  std::string Length =
      C.Filled && Init ? fixedLength(Head, C.Constant, Context) : "";

  declarator(Head, Context, C, Length);
  if (failed())
    return;
  // A length that depends on a layout is known only by its text.
  std::string Essence =
      essence(Start.Fragments, IsFunction && !covers(Context, C.When));
  for (const Part &P : Head.Parts)
    if (P.Child && P.Child->How == Use::Length &&
        valueOf(*P.Child, Context).Layout) {
      size_t At = Out.size();
      constant(*P.Child, Context);
      Essence += "[" + flatten(S, take(At));
    }
  if (failed())
    return;

  // A header that is reached by two routes declares everything twice.
  std::string Text =
      L.Open.value_or("") +
      flatten(S, llvm::ArrayRef(Out).drop_front(Start.Fragments));
  Cond &Same = C.Written[Text];
  bool Again = !Same.isNever() && !Same.meets(Context);
  bool Repeats =
      Init && !C.Filled
          ? llvm::any_of(C.Initializers,
                         [](auto &Each) { return !Each.second.isNever(); })
      : C.What->Is == Fact::Typedef
          ? llvm::any_of(C.Written,
                         [](auto &Each) { return !Each.second.isNever(); })
          : Again && L.Where == Scope::File;
  if (Init && !C.Filled)
    staticInitializer(Head, *Init, C, Context, L.Assign);
  if (Repeats) {
    std::map<std::string, Cond> Noted = C.Initializers;
    rollBack(Start);
    for (const auto &[Value, When] : Noted)
      change(C.Initializers[Value], When);
  }
  warnOfEssence(Essence, Head.token(Role::Declared), *C.What,
                C.Defined & Context);
  change(Same, Same | Context);
  change(C.Essences[Essence], C.Essences[Essence] | Context);
  change(C.Declared, C.Declared || L.Where == Scope::File);
  if (L.Where == Scope::Block)
    bind(&C, Context);
  if (Init && C.Filled)
    atStartup(L, Context, /*Early=*/false, [&] {
      fill(
          {C.Name.str(), C.What->Ty, "", false, Head.Operator == word::LSquare},
          *Init, Context, Context);
    });
}

void Rules::global(Line &L, const Node &Head, const Slot *Init, Cond Context) {
  TokenId At = Head.token(Role::Declared);
  if (At == NoToken)
    return;
  for (Copy *C : std::vector<Copy *>(copies(wordAt(At)))) {
    Cond When = Context & C->When;
    if (!possible(When))
      continue;

    auto Write = [&](Cond Part) { globalCopy(L, Head, Init, *C, Part); };
    if (!C->Filled)
      forEachVariant(When, At, Write);
    else if (!forFewVariants(When, Options.MaxVariants, Write)) {
      Filled.erase(C->Original);
      Dirty |= Unfillable.insert(C->Original).second;
    }
  }
}

/// After a pass: splits or fills each copy that turned out to differ within.
void Rules::settleCopies() {
  for (const auto &[Name, All] : Globals)
    for (const Copy *C : All) {
      for (const auto &[Essence, When] : C->Essences)
        if (!Essence.empty() && !C->System && !covers(When, C->When) &&
            possible(When))
          refine(Cuts[Name], When);
      llvm::SmallVector<Cond> Parts;
      for (const auto &Each : C->Initializers)
        if (possible(Each.second))
          Parts.push_back(Each.second);
      if (C->Filled || Parts.empty() ||
          (Parts.size() == 1 && covers(Parts[0], C->Defined)))
        continue;
      // Clang's analyzer trusts an initializer, and runs nothing at start-up.
      bool Copies =
          (!C->What->has(Fact::External) || Options.Kind == Dialect::Clang) &&
          Parts.size() <= FewVariants;
      if (!Copies && !Unfillable.contains(Name)) {
        Dirty |= Filled.insert(Name).second;
        continue;
      }
      for (Cond When : Parts)
        refine(Cuts[Name], When);
    }
}

} // namespace reconfigure
