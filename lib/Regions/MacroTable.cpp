//===- MacroTable.cpp - Definitions under conditions ----------------------===//

#include "MacroTable.h"
#include "llvm/ADT/StringExtras.h"

namespace reconfigure {

std::string Macro::directive(const Lexicon &Words) const {
  std::string Text = "#define " + Words[Name].str();
  if (FunctionLike) {
    llvm::ListSeparator Comma;
    Text += '(';
    for (Word Parameter : Parameters)
      Text.append(llvm::StringRef(Comma))
          .append(Variadic && Parameter == word::VaArgs ? ""
                                                        : Words[Parameter]);
    Text += Variadic ? "...)" : ")";
  }
  for (const Part &P : Body)
    Text.append(P.AfterSpace || &P == Body.data() ? " " : "")
        .append(Words[P.Text]);
  return Text;
}

static bool sameText(const Macro &A, const Macro &B) {
  return A.FunctionLike == B.FunctionLike && A.Variadic == B.Variadic &&
         A.Special == B.Special && A.Parameters == B.Parameters &&
         std::equal(A.Body.begin(), A.Body.end(), B.Body.begin(), B.Body.end(),
                    [](auto &X, auto &Y) {
                      return X.Text == Y.Text && X.AfterSpace == Y.AfterSpace;
                    });
}

MacroTable::MacroTable(const Family &F, Space &Valid, Lexicon &Words,
                       Environment &Env, Stream &Out, Discovery &Found)
    : F(F), Valid(Valid), Words(Words), Env(Env), Out(Out), Found(Found) {
  using enum Macro::Builtin;
  static constexpr std::pair<llvm::StringLiteral, Macro::Builtin> Builtins[] = {
      {"__LINE__", Line},
      {"__FILE__", File},
      {"__FILE_NAME__", FileName},
      {"__BASE_FILE__", BaseFile},
      {"__INCLUDE_LEVEL__", IncludeLevel},
      {"__COUNTER__", Counter},
      {"__DATE__", Clock},
      {"__TIME__", Clock},
      {"__TIMESTAMP__", Clock},
      {"__FLT_EVAL_METHOD__", Constant},
      {"__has_include", HasInclude},
      {"__has_include_next", HasIncludeNext},
      {"_Pragma", Pragma},
      {"__has_attribute", ExpandedQuery},
      {"__has_c_attribute", ExpandedQuery},
      {"__has_declspec_attribute", ExpandedQuery},
      {"__has_feature", Query},
      {"__has_extension", Query},
      {"__has_builtin", Query},
      {"__has_constexpr_builtin", Query},
      {"__has_warning", Query},
      {"__has_embed", Query},
      {"__is_identifier", Query},
      {"__is_target_arch", Query},
      {"__is_target_vendor", Query},
      {"__is_target_os", Query},
      {"__is_target_environment", Query},
      {"__is_target_variant_os", Query},
      {"__is_target_variant_environment", Query},
      {"__building_module", Query}};
  for (auto [Name, Special] : Builtins)
    if (Env.isBuiltin(Name))
      defineBuiltin(Name, Special);
}

void MacroTable::defineBuiltin(llvm::StringRef Name, Macro::Builtin Special) {
  Macro M{Words.intern(Name)};
  M.Special = Special;
  M.FunctionLike = M.Variadic = Special >= Macro::Builtin::Query;
  if (M.FunctionLike)
    M.Parameters.push_back(word::VaArgs);
  const Macro *Defined = define(std::move(M), Cond::always());
  Out.Marks.push_back({Mark::Define, 0, 0, Cond::always(), Defined->Name,
                       Defined, 0, 0, /*Included=*/true});
}

void MacroTable::partSides(llvm::ArrayRef<llvm::StringRef> Names,
                           const GCCTraits &GCC) {
  for (llvm::StringRef Each : Names) {
    Word Name = Words.intern(Each);
    OtherSide.emplace_back(Name, entry(Name).Now);
  }
  for (const std::string &Name : llvm::make_first_range(GCC.Operators))
    defineBuiltin(Name, Macro::Builtin::ExpandedQuery);
}

// No marks record this, for the output is read from GCC's side alone.
void MacroTable::takeSide(bool Clangs) {
  if (std::exchange(OnClangSide, Clangs) != Clangs)
    for (auto &[Name, Waiting] : OtherSide)
      std::swap(entry(Name).Now, Waiting);
}

uint32_t &MacroTable::state(Word Name) {
  if (Name >= States.size())
    States.resize(Words.size() + Words.size() / 4, Unseen);
  return States[Name];
}

MacroTable::Entry &MacroTable::entry(Word Name) {
  uint32_t &State = state(Name);
  if (State < FirstEntry) {
    State = FirstEntry + Entries.size();
    Entries.emplace_back().FirstZone = Where;
  }
  return Entries[State - FirstEntry];
}

bool MacroTable::varies(Word Name, Cond When, bool AsValue) const {
  if (Name >= States.size() || States[Name] < FirstEntry)
    return false;
  const Entry &E = Entries[States[Name] - FirstEntry];
  return E.Varies &&
         (E.Now.size() != 1 || !When.implies(E.Now[0].When) ||
          (E.Switched && !AsValue) || Valid.logic().find(Words[Name]));
}

const MacroTable::Definitions *MacroTable::find(Word Name, Cond When) {
  classify(Name);
  if (States[Name] == Plain)
    return nullptr;
  Entry &E = Entries[States[Name] - FirstEntry];
  if (E.User && !Holding && Where == Zone::System) {
    Definitions Here = E.Now.within(When);
    const Macro *Only = Here.empty() ? nullptr : Here[0].Value;
    Out.IncludesVary |= Only && Here[0].When != When;
    SystemNeeds.insert({Name, Only});
  }
  return &E.Now;
}

std::vector<Need> MacroTable::takeSystemNeeds() {
  std::vector<Need> Result;
  for (auto [Name, Definition] : SystemNeeds.takeVector())
    Result.push_back({Name, Definition});
  return Result;
}

void MacroTable::changed(Entry &E) {
  E.Varies |=
      E.Now.size() > 1 || (E.Now.size() == 1 && !E.Now[0].When.isAlways());
  if (E.Now.size() < 2)
    return;
  // A system header's definition stays, for the user's rivals are left out.
  size_t FromSystem =
      llvm::count_if(E.Now, [](auto &C) { return C.Value->System; });
  for (const auto &[Definition, When] : E.Now)
    Definition->Contested |= !Definition->System || FromSystem > 1;
}

Macro *MacroTable::define(Macro New, Cond When) {
  Word Name = New.Name;
  New.From = Holding ? Macro::Origin::User : Macro::Origin::Included;
  New.System = !Holding && (Where == Zone::Compiler || Where == Zone::System);
  bool IsOne = !New.FunctionLike &&
               (New.Body.empty() ||
                (New.Body.size() == 1 && New.Body[0].Text == word::One));
  if (Where == Zone::Compiler && isFeature(Name) && surveyed(Words[Name]))
    settle(Name, false, "the compiler defines it");
  // A pattern or a guess makes no feature of what the build gives a value.
  if (Where <= Zone::Flags && isFeature(Name) &&
      (F.Model.Features.count(Words[Name]) ||
       (IsOne && Where == Zone::Flags))) {
    classify(Name);
    Out.Shadowed.push_back(Name);
    return nullptr;
  }
  if (!When.isAlways())
    classify(Name);
  Entry &E = entry(Name);
  E.User |= Where >= Zone::Forced;
  E.Defined |= When;
  if ((E.Discovered || E.Surveyed) && Where == Zone::System)
    settle(Name, false, "a system header defines it");
  else if (E.Discovered && E.Defined.isAlways())
    settle(Name, false, "the source defines it");

  auto *Same = llvm::find_if(E.All, [&](const Macro *M) {
    return M->From == New.From && M->System == New.System && sameText(*M, New);
  });
  Macro *Result =
      Same != E.All.end()
          ? *Same
          : E.All.emplace_back(&Out.Macros.emplace_back(std::move(New)));
  // The output's forced includes are read in the build's own configuration.
  Result->Contested |= Where == Zone::Forced && !Holding && !When.isAlways();
  E.Now.set(Result, When);
  changed(E);
  return Result;
}

bool MacroTable::undefine(Word Name, Cond When) {
  if (Where <= Zone::Flags && isFeature(Name))
    return false;
  if (!When.isAlways())
    classify(Name);
  Entry &E = entry(Name);
  E.User |= Where >= Zone::Forced;
  E.Now.remove(When);
  changed(E);
  return llvm::any_of(
      E.Now, [](auto &C) { return C.Value->From != Macro::Origin::Feature; });
}

void MacroTable::push(Word Name, Cond When) {
  classify(Name);
  Entry &E = entry(Name);
  E.Depth.add(0, !E.Depth.domain());
  for (auto [Depth, Here] : E.Depth.within(When)) {
    E.Saved.resize(std::max<size_t>(E.Saved.size(), Depth + 1));
    E.Saved[Depth].remove(Here);
    E.Saved[Depth].add(E.Now, Here);
    E.Depth.set(Depth + 1, Here);
  }
}

MacroTable::Definitions MacroTable::pop(Word Name, Cond When) {
  classify(Name);
  Entry &E = entry(Name);
  for (auto [Depth, Here] : E.Depth.within(When)) {
    if (!Depth)
      continue;
    E.Now.remove(Here);
    E.Now.add(E.Saved[Depth - 1], Here);
    E.Depth.set(Depth - 1, Here);
  }
  changed(E);
  return E.Now;
}

} // namespace reconfigure
