//===- SymbolTable.cpp - The copies of each global name -------------------===//

#include "Copies/SymbolTable.h"
#include "Copies/NullPointers.h"

namespace reconfigure::rewriting {

/// The definitions that Link dispatches \p Name to; null if it does not.
const std::vector<LinkPlan::Provider> *SymbolTable::providers(Word Name) const {
  if (!Options.Plan)
    return nullptr;
  auto It = Options.Plan->Dispatched.find(Words[Name].str());
  return It == Options.Plan->Dispatched.end() ? nullptr : &It->second;
}

std::string SymbolTable::ownLinkName(Word Name) const {
  return Words[Name].str() + (Options.Plan ? "_" + Options.UnitId : "");
}

/// Whether it is another unit's renamed definition.
bool SymbolTable::isForeign(Word Name, const LinkPlan::Provider &Each) const {
  return !llvm::StringRef(Each.LinkName).starts_with(ownLinkName(Name)) &&
         Each.LinkName != Words[Name];
}

llvm::StringRef SymbolTable::mainLabel() {
  if (MainLabel.empty() && providers(word::Main))
    MainLabel = "reconfigure_main_" + Options.UnitId;
  return MainLabel;
}

/// The sets of configurations that one declaration each can serve. With
/// \p Backed, one serves all the lengths of an array.
llvm::SmallVector<Cond> SymbolTable::partition(Word Name, const Global &G,
                                               bool Backed) {
  // Configurations with equal keys share a copy.
  Cases<std::string> Keys;
  auto Distinguish = [&](Cond By, const std::string &Mark) {
    for (const auto &[Key, When] : Keys.within(By))
      if (Configs.possible(When))
        Keys.set(Key + "|" + Mark, When);
  };
  constexpr uint32_t Telling = Fact::External | Fact::Internal |
                               Fact::InlineOnly | Fact::PerThread |
                               Fact::SelfRunning | Fact::Alias;
  const Integer &Bits = G.Constant.Bits;
  Cond Defined, Enumerated, External;
  for (auto [What, When] : G.Facts) {
    if (!Configs.possible(When))
      continue;
    for (const auto &[Key, Typed] : Tags.typeKeys(What->Ty, When))
      Keys.add(Key + "|" +
                   std::to_string((What->Flags & Telling) * 8 + What->Is),
               Typed);
    if (What->has(Fact::Defined | Fact::Tentative) &&
        !What->has(Fact::InlineOnly))
      Defined |= When;
    if (What->has(Fact::External))
      External |= When;
    if (What->Is == Fact::Enumerator)
      Enumerated |= When;
    if (What->Ty->Is != Type::OpenArray || G.Constant.Layout || Backed)
      continue;
    auto Lengths = Bits.values(When & G.Constant.Known & Configs.supported(),
                               Options.MaxVariants);
    if (Lengths && Lengths->size() > 1)
      for (auto [Length, Has] : *Lengths)
        Distinguish(Bits.equals(Integer(Length)) & When,
                    std::to_string(Length));
  }

  // Enumerators of one name are one if they have one value.
  bool ValueVaries =
      !Enumerated.isNever() &&
      (G.Constant.Layout || !Bits.values(Enumerated & Configs.supported(), 1));
  for (const Item *Each : Index.declarers(Name)) {
    if (Index.isIncluded(*Each)) {
      // What is not external cannot be shared with a system header.
      for (auto [What, When] : G.Facts)
        if (!What->has(Fact::External) && What->Is != Fact::Typedef)
          Distinguish(When & Each->Root->When, "system");
    } else if (ValueVaries) {
      for (Cond When : Index.enumerators(Name))
        Distinguish(When, std::to_string(When.key()));
    }
  }

  const std::vector<LinkPlan::Provider> *Providers = providers(Name);
  if (Providers ||
      Configs.possible((Index.uses(Name).When & External) - Defined))
    Distinguish(Defined, "defined");
  if (Providers)
    for (const LinkPlan::Provider &Each : *Providers)
      if (isForeign(Name, Each))
        Distinguish(Configs.space().fromFormula(Each.When), Each.LinkName);
  for (const auto &[Number, By] : llvm::enumerate(Plan.splits(Name)))
    Distinguish(By, std::to_string(Number));

  llvm::SmallVector<Cond> Parts;
  for (const auto &Each : Keys)
    if (Configs.possible(Each.When))
      Parts.push_back(Each.When);
  return Parts;
}

llvm::ArrayRef<Copy *> SymbolTable::usedCopies(Word Name) const {
  if (const auto *It = Copies.find(Name); It != Copies.end())
    return It->second;
  return {};
}

llvm::ArrayRef<Copy *> SymbolTable::copies(Word Name) {
  if (const auto *It = Copies.find(Name); It != Copies.end())
    return It->second;
  auto Found = Index.Tree.Globals.find(Name);
  if (Found == Index.Tree.Globals.end())
    return {};
  const Global &G = Found->second;
  Cond System;
  for (const Item *Each : Index.declarers(Name))
    if (Index.isIncluded(*Each))
      System |= Each->Root->When;
  const Fact &First = *G.Facts[0].Value;
  bool Backed = First.Ty->Is == Type::OpenArray &&
                Index.declarers(Name).size() == 1 &&
                !Plan.needsStaticInit(Name) &&
                (First.has(Fact::Internal) || Options.Kind == Dialect::Clang) &&
                hasManyLengths(G.Constant, G.Facts.domain());

  std::vector<Copy *> All;
  for (Cond When : partition(Name, G, Backed)) {
    Copy &C = Storage.emplace_back(
        Copy{.Original = Name, .When = When, .Constant = Tracked(G.Constant)});
    for (auto [What, Has] : G.Facts.within(When)) {
      bool Defines = What->has(Fact::Defined | Fact::Tentative);
      if (Configs.possible(Has) && (!C.What || Defines))
        C.What = What;
      if (Defines)
        C.Defined |= Has;
    }
    assert(C.What && "a copy serves some declaration");
    C.System = Configs.possible(When & System);
    C.DynamicInit =
        C.What->Is == Fact::Object && (Backed || Plan.hasDynamicInit(Name));
    All.push_back(&C);
  }
  // What is named here outlives whatever is being attempted.
  Journal::Permanent Named(Log);
  nameCopies(Name, All);
  if (Backed)
    for (Copy *C : All)
      addBackingArrays(*C);
  return Copies[Name] = std::move(All);
}

bool SymbolTable::definesSymbol(const Copy &C) {
  return C.What->has(Fact::External) && Configs.possible(C.Defined) &&
         !C.What->has(Fact::InlineOnly);
}

bool SymbolTable::isUsed(const Copy &C) {
  return Configs.possible(Index.uses(C.Original).When & C.When);
}

/// The copy that keeps the identifier, if any does. \p KeepsSymbol says that
/// the one definition keeps it as its symbol.
Copy *SymbolTable::heirOfName(Word Name, llvm::ArrayRef<Copy *> All,
                              bool KeepsSymbol) {
  if (All.empty())
    return nullptr;
  auto Rank = [&](const Copy *C) {
    return C->System                      ? 4
           : C->What->has(Fact::Implicit) ? 3
           : definesSymbol(*C)            ? 2 * KeepsSymbol
           : C->What->has(Fact::External) ? 1
                                          : 0;
  };
  Copy *Best = *llvm::max_element(
      All, [&](auto *A, auto *B) { return Rank(A) < Rank(B); });
  bool Contested =
      All.size() > 1 || definesSymbol(*Best) ||
      llvm::is_contained(runtimeImports(Options.Kind), Words[Name]) ||
      (Words[Name] == "write" && !Index.targetHas("__unix__"));
  return Rank(Best) || !Contested ? Best : nullptr;
}

void SymbolTable::nameCopies(Word Name, llvm::ArrayRef<Copy *> All) {
  llvm::StringRef Plain = Words[Name];
  const std::vector<LinkPlan::Provider> *Providers =
      Name == word::Main ? nullptr : providers(Name);
  // One definition keeps the symbol, unless some variant gets it from
  // elsewhere.
  bool Elsewhere = llvm::any_of(All, [&](const Copy *C) {
    return C->What->has(Fact::External) && !definesSymbol(*C) &&
           !C->What->has(Fact::InlineOnly) && isUsed(*C);
  });
  size_t Definitions =
      llvm::count_if(All, [&](const Copy *C) { return definesSymbol(*C); });
  // An analyzer would take the copies for different objects.
  bool Shared =
      Definitions > 1 && Plan.splits(Name).empty() &&
      (Options.Kind == Dialect::Run || Options.Kind == Dialect::Firmware) &&
      isNullPointer(Index, Configs, Name);
  bool KeepsSymbol = (Definitions == 1 || Shared) && !Elsewhere && !Providers;
  const Copy *Heir = heirOfName(Name, All, KeepsSymbol);

  for (Copy *C : All) {
    bool External = C->What->has(Fact::External), Defines = definesSymbol(*C);
    llvm::StringRef Link = Plain;
    C->SharesSymbol = Shared && KeepsSymbol && Defines && C != Heir;
    if (Defines && !KeepsSymbol)
      Link = Names.forCopy(Plain, ownLinkName(Name));
    if (Providers && External)
      for (const LinkPlan::Provider &Each : *Providers)
        if (isForeign(Name, Each) &&
            Configs.covers(Configs.space().fromFormula(Each.When), C->When) &&
            (!Defines || Configs.covers(Index.whenWeak(Name), C->Defined))) {
          C->Overridden = Defines;
          Link = Each.LinkName;
        }
    bool Free = Link != Plain && llvm::none_of(All, [&](const Copy *Other) {
                  return Other->Name == Link;
                });
    C->Name = Free                         ? Link
              : C == Heir && Link == Plain ? Plain
                                           : Names.forCopy(Plain);
    Names.noteOriginal(C->Name, Plain);
    if (External && C->Name != Link && !C->What->has(Fact::Labelled) &&
        (Link != Plain || Defines || isUsed(*C)))
      C->Label = Link;
    if (C->Name == "main" && Defines)
      C->Label = mainLabel();
    // A system header declares only the original name.
    C->Declared.set(Log, C->System && C->Name == Plain);
  }
}

Result<Copy *> SymbolTable::resolve(Word Name, Cond When) {
  Cases<Copy *> Found = Locals.lookup(Name, When);
  Cond Left = When - Found.domain();
  if (!Left.isNever()) {
    for (Copy *C : copies(Name)) {
      Found.add(C, C->When & Left);
      Left -= C->When;
    }
    if (Found.empty() || Configs.possible(Left))
      Found.add(nullptr, Left);
  }
  Copy *const *Only = TRY(Configs.pick(Found, When));
  return Only ? *Only : nullptr;
}

bool SymbolTable::hasManyLengths(const Value &Length, Cond When) {
  return (!Length.Layout || Tags.anyRunTime()) &&
         Configs.covers(Length.Known, When) &&
         !Length.Bits.values(When & Configs.supported(), FewVariants);
}

static int64_t largestValue(const Integer &Bits, Cond When) {
  int64_t Largest = 0;
  for (unsigned Bit = Integer::Width - 1; Bit--;)
    if (Cond Set = When & Bits.bit(Bit); !Set.isNever()) {
      Largest |= int64_t(1) << Bit;
      When = Set;
    }
  return Largest;
}

void SymbolTable::addBackingArrays(Copy &C) {
  assert(!C.Backing && "it has them already");
  llvm::StringRef Plain = Words[C.Original];
  const Integer &Bits = C.Constant->Bits;
  Cond When = C.When & C.Constant->Known;
  auto Lengths = Bits.values(When & Configs.supported(), Options.MaxVariants);
  BackingArrays &Arrays = C.Backing.emplace(
      BackingArrays{.LengthName = Names.forCopy(Plain, C.Name + "_length"),
                    .LongestOnly = !Lengths});
  if (!Lengths) {
    Arrays.Lengths = {largestValue(Bits, When)};
    return Arrays.Names.add(Names.forCopy(Plain), C.When);
  }
  // Whether the model allows a length is a hard question, and a spare is cheap.
  for (auto [Length, Has] : *Lengths) {
    Arrays.Lengths.push_back(Length);
    Arrays.Names.add(Names.forCopy(Plain),
                     C.When & Bits.equals(Integer(Length)));
  }
}

void SymbolTable::refinePlan() {
  for (const auto &[Name, All] : Copies)
    for (const Copy *C : All) {
      for (const auto &[Text, When] : C->Attributes)
        if (!Text.empty() && !C->System && !Configs.covers(*When, C->When) &&
            Configs.possible(*When))
          Plan.split(Name, *When);
      llvm::SmallVector<Cond> Parts;
      for (const auto &[Text, When] : C->Initializers)
        if (Configs.possible(*When))
          Parts.push_back(*When);
      if (C->DynamicInit || Parts.empty() ||
          (Parts.size() == 1 && Configs.covers(Parts[0], C->Defined)))
        continue;
      // Clang's analyzer trusts an initializer, and runs nothing at start-up.
      // Firmware may read the object before it does.
      bool CanCopy =
          (!C->What->has(Fact::External) || Options.Kind == Dialect::Clang ||
           Options.Kind == Dialect::Firmware) &&
          Parts.size() <= FewVariants;
      if (!CanCopy && !Plan.needsStaticInit(Name))
        Plan.useDynamicInit(Name);
      else
        for (Cond When : Parts)
          Plan.split(Name, When);
    }
}

} // namespace reconfigure::rewriting
