//===- Names.cpp - The copies of a name, and which one a use means --------===//
//
//     #ifdef A                          int n_1;
//     int n;                            long n_2;
//     #else                      =>
//     long n;                           ... cfg_A ? (n_1 = 0) : (n_2 = 0)
//     #endif
//     ... n = 0
//
//===----------------------------------------------------------------------===//

#include "Rules.h"

namespace reconfigure {

bool Rules::isTaken(llvm::StringRef Name) const {
  Word W = Words.find(Name);
  return (W && W < Identifiers.size() && Identifiers.test(W)) ||
         Generated.contains(Name);
}

llvm::StringRef Rules::fresh(const llvm::Twine &Base,
                             llvm::StringRef Original) {
  std::string Stem = Base.str();
  // The preamble is not rolled back, so neither are the names in it.
  bool Lasting = Original.empty();
  unsigned &Next = Counters[Stem];
  unsigned Before = Next;
  std::string Name;
  do
    Name = Stem + "_" + std::to_string(++Next);
  while (isTaken(Name));
  Generated.insert(Name);
  if (!Lasting) {
    Result.Renamed[Name] = Original;
    Undos.push_back([this, Stem, Name, Before] {
      Counters[Stem] = Before;
      Generated.erase(Name);
    });
  }
  return Saver.save(Name);
}

/// What tells apart the types that \p Ty becomes in the output.
Cases<std::string> Rules::typeKeys(const Type *Ty, Cond Context) {
  Cases<std::string> Keys(Ty->Text, Context);
  for (const Tag *Each : Ty->Tags) {
    llvm::ArrayRef<TagCopy> Parts = tagCopies(Each);
    if (Parts.size() < 2)
      continue;
    Cases<std::string> Finer;
    for (const auto &[Key, When] : Keys)
      for (const TagCopy &Part : Parts)
        if (possible(When & Part.When) && Finer.size() <= Options.MaxVariants)
          Finer.add(Key + "/" + std::to_string(&Part - Parts.data()),
                    When & Part.When);
    Keys = std::move(Finer);
  }
  return Keys;
}

const Fact *Rules::pickFact(const Cases<const Fact *> &From, Cond Context) {
  Cases<std::pair<const Type *, unsigned>> Types;
  const Fact *Any = nullptr;
  for (auto [What, When] : From)
    if (From.size() == 1 || possible(When & Context)) {
      Types.add({What->Ty, What->Width}, When);
      Any = What;
    }
  if (!pick(Types, Context))
    return nullptr;
  for (const Tag *Each : Any->Ty->Tags)
    pickTag(Each, Context);
  return failed() ? nullptr : Any;
}

void Rules::refine(std::vector<Cond> &Into, Cond By) {
  if (!llvm::is_contained(Into, By)) {
    Into.push_back(By);
    Dirty = true;
  }
}

Cases<std::string> Rules::copyKeys(Word Name, const Global &G) {
  Cases<std::string> Keys;
  auto Refine = [&](Cond By, const std::string &Mark) {
    for (const auto &[Key, When] : Keys.within(By))
      if (possible(When))
        Keys.set(Key + "|" + Mark, When);
  };
  constexpr uint32_t Telling = Fact::External | Fact::Internal |
                               Fact::InlineOnly | Fact::PerThread |
                               Fact::SelfRunning | Fact::Alias;
  Cond Defined, Enumerated, External;
  for (auto [What, When] : G.Facts) {
    if (!possible(When))
      continue;
    for (const auto &[Key, Typed] : typeKeys(What->Ty, When))
      Keys.add(Key + "|" +
                   std::to_string((What->Flags & Telling) * 8 + What->Is),
               Typed);
    Defined |= What->has(Fact::Defined | Fact::Tentative) &&
                       !What->has(Fact::InlineOnly)
                   ? When
                   : Cond::never();
    External |= What->has(Fact::External) ? When : Cond::never();
    Enumerated |= What->Is == Fact::Enumerator ? When : Cond::never();
    if (What->Ty->Is != Type::OpenArray || G.Constant.Layout ||
        Pooled.contains(Name))
      continue;
    if (auto Lengths = G.Constant.Bits.values(When & G.Constant.Known & Sound,
                                              Options.MaxVariants))
      for (auto [Length, Has] :
           Lengths->size() > 1 ? *Lengths : Cases<int64_t>())
        Refine(G.Constant.Bits.equals(Integer(Length)) & When,
               std::to_string(Length));
  }

  auto Values = G.Constant.Bits.values(Enumerated & Sound, 1);
  for (const Item *Each : Declarers.lookup(Name)) {
    TokenId At = Each->Root->Begin;
    // Enumerators of one name are one if they have one value.
    if (!Enumerated.isNever() && (!Values || G.Constant.Layout) &&
        !S.Tokens[At].Included)
      for (Cond When : Enumerators.lookup(Name))
        Refine(When, std::to_string(When.key()));
    // What is not external cannot be shared with a system header.
    if (S.Tokens[At].Included)
      for (auto [What, When] : G.Facts)
        if (!What->has(Fact::External) && What->Is != Fact::Typedef)
          Refine(When & Each->Root->When, "system");
  }

  const std::vector<LinkPlan::Provider> *Providers = nullptr;
  if (Options.Plan)
    if (auto It = Options.Plan->Dispatched.find(Words[Name].str());
        It != Options.Plan->Dispatched.end())
      Providers = &It->second;
  if (Providers || possible((Used.lookup(Name).first & External) - Defined))
    Refine(Defined, "defined");
  for (const LinkPlan::Provider &Each :
       Providers ? llvm::ArrayRef(*Providers)
                 : llvm::ArrayRef<LinkPlan::Provider>())
    if (!llvm::StringRef(Each.LinkName).starts_with(ownLinkName(Name)) &&
        Each.LinkName != Words[Name])
      Refine(Valid.fromFormula(Each.When), Each.LinkName);
  for (const auto &[Index, By] : llvm::enumerate(Cuts.lookup(Name)))
    Refine(By, std::to_string(Index));
  return Keys;
}

/// Where the name is weak or common.
Cond Rules::yielding(Word Name) const {
  Cond When;
  for (auto [What, Has] : Tree.Globals.find(Name)->second.Facts)
    if (What->has(Fact::Weak) || (What->has(Fact::Tentative) &&
                                  !What->has(Fact::Defined | Fact::PerThread) &&
                                  (What->has(Fact::Common) || AllCommon)))
      When |= Has;
  return When;
}

std::string Rules::ownLinkName(Word Name) const {
  return Words[Name].str() + (Options.Plan ? "_" + Options.UnitId : "");
}

llvm::ArrayRef<Copy *> Rules::copies(Word Name) {
  if (auto *It = Globals.find(Name); It != Globals.end())
    return It->second;
  auto Found = Tree.Globals.find(Name);
  if (Found == Tree.Globals.end())
    return {};
  const Global &G = Found->second;
  Cond System;
  for (const Item *Each : Declarers.lookup(Name))
    if (S.Tokens[Each->Root->Begin].Included)
      System |= Each->Root->When;
  if (G.Facts[0].Value->Ty->Is == Type::OpenArray &&
      Declarers.lookup(Name).size() == 1 && !Unfillable.contains(Name) &&
      (G.Facts[0].Value->has(Fact::Internal) ||
       Options.Kind == Dialect::Clang) &&
      hasManyLengths(G.Constant, G.Facts.domain()))
    Pooled.insert(Name);

  std::vector<Copy *> All;
  for (const auto &[Key, When] : copyKeys(Name, G)) {
    if (!possible(When))
      continue;
    Copy &C = *All.emplace_back(&AllCopies.emplace_back(Copy{Name, When}));
    for (auto [What, Has] : G.Facts.within(When)) {
      bool Defines = What->has(Fact::Defined | Fact::Tentative);
      if (possible(Has) && (!C.What || Defines))
        C.What = What;
      C.Defined |= Defines ? Has : Cond::never();
    }
    C.Constant = G.Constant;
    C.Declared = C.System = possible(When & System);
    C.Filled = C.What->Is == Fact::Object &&
               (Filled.contains(Name) || Pooled.contains(Name));
  }
  // What is named now outlives whatever is being attempted.
  size_t Before = Undos.size();
  nameCopies(Name, All);
  for (Copy *C : All)
    if (Pooled.contains(Name))
      pool(*C);
  Undos.resize(Before);
  return Globals[Name] = std::move(All);
}

void Rules::nameCopies(Word Name, llvm::ArrayRef<Copy *> All) {
  llvm::StringRef Plain = Words[Name];
  auto IsExternal = [](const Copy *C) { return C->What->has(Fact::External); };
  auto Defines = [&](const Copy *C) {
    return IsExternal(C) && possible(C->Defined) &&
           !C->What->has(Fact::InlineOnly);
  };
  const std::vector<LinkPlan::Provider> *Providers = nullptr;
  if (Options.Plan)
    if (auto It = Options.Plan->Dispatched.find(Plain.str());
        It != Options.Plan->Dispatched.end() && Plain != "main")
      Providers = &It->second;

  // One definition keeps the name, unless some variant gets it from elsewhere.
  Cond Defined;
  for (const Copy *C : All)
    Defined |= Defines(C) ? C->Defined : Cond::never();
  bool Elsewhere = llvm::any_of(All, [&](const Copy *C) {
    return IsExternal(C) && !Defines(C) && !C->What->has(Fact::InlineOnly) &&
           possible(Used.lookup(Name).first & C->When);
  });
  bool Keeps = llvm::count_if(All, Defines) == 1 && !Elsewhere && !Providers;
  auto Rank = [&](const Copy *C) {
    return C->System                      ? 4
           : C->What->has(Fact::Implicit) ? 3
           : Defines(C)                   ? 2 * Keeps
           : IsExternal(C)                ? 1
                                          : 0;
  };
  Copy *Keeper =
      All.empty() ? nullptr : *llvm::max_element(All, [&](auto *A, auto *B) {
        return Rank(A) < Rank(B);
      });
  if (Keeper && !Rank(Keeper) &&
      (All.size() > 1 || Defines(Keeper) ||
       llvm::is_contained(runtimeImports(Options.Kind), Plain)))
    Keeper = nullptr;

  for (Copy *C : All) {
    llvm::StringRef Link = Plain;
    if (Defines(C) && !Keeps)
      Link = fresh(ownLinkName(Name), Plain);
    for (const LinkPlan::Provider &Each :
         Providers &&IsExternal(C) ? llvm::ArrayRef(*Providers)
                                   : llvm::ArrayRef<LinkPlan::Provider>()) {
      bool Foreign =
          !llvm::StringRef(Each.LinkName).starts_with(ownLinkName(Name)) &&
          Each.LinkName != Plain;
      if (Foreign && covers(Valid.fromFormula(Each.When), C->When) &&
          (!Defines(C) || covers(yielding(Name), C->Defined))) {
        C->Yields = Defines(C);
        Link = Saver.save(Each.LinkName);
      }
    }
    bool Free = Link != Plain && llvm::none_of(All, [&](const Copy *Other) {
                  return Other->Name == Link;
                });
    C->Name = Free                           ? Link
              : C == Keeper && Link == Plain ? Plain
                                             : fresh(Plain, Plain);
    Result.Renamed[C->Name.str()] = Plain;
    if (IsExternal(C) && C->Name != Link && !C->What->has(Fact::Labelled) &&
        (Link != Plain || Defines(C) ||
         possible(Used.lookup(Name).first & C->When)))
      C->Label = Link;
    if (C->Name == "main" && Defines(C))
      C->Label = Saver.save(mainLabel());
    // A system header declares only the original name.
    C->Declared &= C->Name == Plain;
  }
  Result.Renamed.erase(Plain.str());
}

Cases<Copy *> Rules::bindings(Word Name, Cond Context) {
  Cases<Copy *> Found;
  if (auto It = Locals.find(Name); It != Locals.end())
    for (const Binding &Each : llvm::reverse(It->second)) {
      Found.add(Each.To, Each.When & Context);
      if ((Context -= Each.When).isNever())
        return Found;
    }
  for (Copy *C : copies(Name)) {
    Found.add(C, C->When & Context);
    Context -= C->When;
  }
  // A name that nothing declares is the compiler's own.
  if (Found.empty() || possible(Context))
    Found.add(nullptr, Context);
  return Found;
}

void Rules::bind(Copy *C, Cond When) {
  Word Name = C->Original;
  Locals[Name].push_back({C, When, Depth});
  Bound.push_back(Name);
  Undos.push_back([this, Count = Bound.size()] {
    if (Bound.size() != Count)
      return;
    Locals[Bound.back()].pop_back();
    Bound.pop_back();
  });
}

Copy &Rules::newLocal(TokenId At, const Fact *What, Cond When,
                      llvm::StringRef Name) {
  Word Original = wordAt(At);
  if (Name.empty()) {
    // Where it is absent, the name must go on meaning what it did.
    const auto &Earlier = Locals[Original];
    bool Hides = !Earlier.empty() || Tree.Globals.count(Original);
    bool Twice = llvm::any_of(Earlier, [&](const Binding &B) {
      return B.Depth == Depth && B.To->Name == S.spelling(At);
    });
    Name = Twice || (Hides && !covers(When, ScopeContext))
               ? fresh(S.spelling(At), S.spelling(At))
               : S.spelling(At);
  }
  Copy &C = AllCopies.emplace_back(Copy{Original, When, What, Name});
  C.Declared = true;
  return C;
}

void Rules::inScope(Cond Context, llvm::function_ref<void()> Body) {
  size_t Outer = Bound.size();
  {
    llvm::SaveAndRestore Inner(Depth, Depth + 1);
    llvm::SaveAndRestore Whole(ScopeContext, Context);
    Body();
  }
  for (; Bound.size() > Outer; Bound.pop_back())
    Locals[Bound.back()].pop_back();
}

/// An expression for a name of a system header that another unit defines.
std::string Rules::systemAlias(Copy &C) {
  if (C.Written.try_emplace("alias").second)
    Preamble += "extern " +
                std::string(C.What->Is == Fact::Function ? "void " : "char ") +
                C.Name.str() + "_alias" +
                (C.What->Is == Fact::Function ? "(void)" : "") + " __asm__(" +
                quoted(C.Label.empty() ? C.Name : C.Label) + ");\n";
  return ("(*(__typeof__(&" + Words[C.Original] + "))&" + C.Name + "_alias)")
      .str();
}

void Rules::use(TokenId At, Cond Context) {
  Cases<Copy *> All = bindings(wordAt(At), Context);
  Copy *const *Only = pick(All, Context);
  if (!Only)
    return;
  Copy *C = *Only;
  if (!C)
    return token(At);
  if (How.Early && !C->Declared)
    return cannot(At, "it is declared later");
  if (C->What && C->What->Is == Fact::Typedef && Cuts.count(C->Original))
    Essential += C->Name;
  // A system header declares it, but not under the name that it now links by.
  if (C->System && !C->Declared)
    return write(Fragment::Replacement, At, systemAlias(*C));

  if (C->Variable && How.Measures && !How.Decays)
    return cannot(At,
                  "a constant is needed here, and this array has many lengths");
  if (!C->Pool.empty() && (How.Constant || !How.Decays)) {
    if (C->Shared)
      cannot(At, "this array has too many lengths");
    else if (const llvm::StringRef *Storage = pick(C->Pool, Context))
      named(At, *Storage);
    return;
  }
  // The compiler folded what the output has only at run time.
  if (!How.Constant ||
      !(C->RunTime || (How.Reads && (C->Filled || C->Computed))))
    return named(At, C->Name);
  auto Values = covers(C->Constant.Known, Context) && !C->What->Ty->isArray()
                    ? C->Constant.Bits.values(Context, Options.MaxVariants)
                    : std::nullopt;
  if (!Values)
    return cannot(At, "a constant is needed here, and '" + S.spelling(At) +
                          (C->RunTime ? "' has too many values" : "' varies"));
  if (const int64_t *Value = pick(*Values, Context))
    write(Fragment::Replacement, At, number(*Value, C->What->Ty));
}

} // namespace reconfigure
