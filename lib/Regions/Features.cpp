//===- Features.cpp - Which macros are features ---------------------------===//

#include "MacroTable.h"
#include "reconfigure/Regions/Regions.h"

namespace reconfigure {

static bool matchesAny(llvm::ArrayRef<llvm::GlobPattern> Globs,
                       llvm::StringRef Name) {
  return llvm::any_of(
      Globs, [&](const llvm::GlobPattern &G) { return G.match(Name); });
}

bool isPlatformName(llvm::StringRef Name) {
  static constexpr llvm::StringLiteral Names[] = {
      "NDEBUG",     "HAVE_CONFIG_H", "WIN32",    "WIN64",         "WINDOWS",
      "WINNT",      "WINCE",         "UNDER_CE", "WINAPI_FAMILY", "MSDOS",
      "DOS",        "OS2",           "VMS",      "AMIGA",         "ANDROID",
      "CYGWIN",     "MACOS",         "RISCOS",   "SOLARIS",       "BSD",
      "EMSCRIPTEN", "UNICODE",       "MODULE",   "PIC",           "linux",
      "unix",       "sun",           "sgi",      "hpux",          "ultrix",
      "vms",        "i386",          "sparc",    "mips",          "macintosh",
      "riscos",     "lint",          "true",     "false",         "bool",
      "TRUE",       "FALSE",         "NULL"};
  return Name.starts_with("_") || Name.starts_with("TARGET_OS_") ||
         llvm::is_contained(Names, Name);
}

bool MacroTable::isFixed(llvm::StringRef Name) const {
  return matchesAny(F.FixedGlobs, Name);
}

const Family::Verdict *MacroTable::surveyed(llvm::StringRef Name) const {
  auto It = F.Surveyed.find(Name);
  return It == F.Surveyed.end() ||
                 (!It->second.Varies && F.Model.Features.contains(Name))
             ? nullptr
             : &It->second;
}

bool MacroTable::isFeature(Word Name) const {
  llvm::StringRef Text = Words[Name];
  auto It = Found.Known.find(Name);
  const Family::Verdict *Surveyed = surveyed(Text);
  if (It != Found.Known.end() && (Surveyed || F.Guessed.contains(Text)))
    return It->second.Varies;
  if (Surveyed)
    return Surveyed->Varies;
  return (F.Model.Features.count(Text) || matchesAny(F.FeatureGlobs, Text) ||
          (It != Found.Known.end() && It->second.Varies)) &&
         !isFixed(Text);
}

void MacroTable::classify(Word Name) {
  if (state(Name) != Unseen)
    return;
  state(Name) = Plain;
  if (isFeature(Name))
    makeFeature(Name);
  else if (auto It = F.Model.Derived.find(Words[Name]);
           It != F.Model.Derived.end())
    derive(Name, It->second);
}

void MacroTable::derive(Word Name,
                        llvm::ArrayRef<FeatureModel::Definition> Cases) {
  Entry &E = entry(Name);
  for (const auto &[When, Text] : Cases) {
    Macro &M = Out.Macros.emplace_back(Macro{Name, Macro::Origin::Included});
    for (const RawToken &Raw : Words.read(Text, Env.language()).Tokens)
      M.Body.push_back({Raw.Text, Raw.Kind, Raw.AfterSpace, -1});
    E.Now.add(&M, Valid.fromFormula(When) - E.Now.domain());
  }
  E.User = E.Switched = true;
  changed(E);
}

void MacroTable::makeFeature(Word Name) {
  Feature Described = F.Model.lookup(Words[Name]);
  unsigned Index = Valid.logic().add(Described);
  FeatureModel::Spelling Spelled = F.Model.spelling(Words[Name]);
  Entry &E = entry(Name);
  E.Now = {};
  auto Add = [&](Cond When) -> Macro & {
    Macro &M = Out.Macros.emplace_back(Macro{Name, Macro::Origin::Feature});
    M.Contested = true;
    E.Now.add(&M, When);
    return M;
  };
  if (Described.Boolean) {
    Cond On = Valid.logic().on(Index);
    for (int64_t Value : {1, 0})
      if (Spelled.UndefinedAt != Value)
        if (Macro &M = Add(Value ? On : !On); !Value || !Spelled.Empty)
          M.Body.push_back(
              {Value ? word::One : word::Zero, TokenKind::Number, false, -1});
  } else {
    Cond Defined = Cond::always();
    if (Spelled.UndefinedAt)
      Defined = Valid.fromFormula(Formula::make(
          Formula::NotEqual, {Formula::name(Described.Name),
                              Formula::number(*Spelled.UndefinedAt)}));
    Add(Defined).Special = Macro::Builtin::Value;
  }
  E.Surveyed = surveyed(Words[Name]) && Spelled.Header.empty();
  E.Varies = E.User = true;
  E.Discovered = F.Guessed.contains(Words[Name]) ||
                 (!F.Model.Features.count(Words[Name]) &&
                  !matchesAny(F.FeatureGlobs, Words[Name]));
}

void MacroTable::settle(Word Name, bool Varies, llvm::StringRef Reason) {
  Found.Known[Name] = {Varies, Reason.str()};
  Found.Stale = true;
}

void MacroTable::called(Word Name) {
  if (entry(Name).Discovered)
    settle(Name, false, "it takes arguments");
}

Discovery::Verdict MacroTable::judge(Word Name, llvm::StringRef Default) {
  llvm::StringRef Text = Words[Name];
  if (isFixed(Text))
    return {false, "fixed by --fix"};
  if (auto It = Found.Known.find(Name); It != Found.Known.end())
    return It->second;
  const Family::Verdict *Surveyed = surveyed(Text);
  if (Valid.logic().find(Text))
    return {true, Surveyed ? Surveyed->Reason : "named as a feature"};
  if (States[Name] >= FirstEntry) {
    const Entry &E = entry(Name);
    if (E.FirstZone == Zone::Compiler && E.Now.empty())
      return {false, "a reserved or platform name"};
    if (E.FirstZone == Zone::Compiler || E.FirstZone == Zone::System)
      return {false, E.FirstZone == Zone::System ? "a system header defines it"
                                                 : "the compiler defines it"};
  }
  if (Surveyed)
    return {false, Surveyed->Reason};
  if (States[Name] >= FirstEntry) {
    const Entry &E = entry(Name);
    if (E.FirstZone == Zone::Flags && !E.Now.empty() &&
        (E.Now[0].Value->FunctionLike || E.Now[0].Value->Body.size() > 1 ||
         llvm::any_of(E.Now[0].Value->Body,
                      [](auto &P) { return P.Text != word::One; })))
      return {false, "the build gives it a value"};
    if (E.FirstZone != Zone::Flags)
      return {false, !Default.empty() ? Default.str()
                     : E.Varies       ? "the source derives it from features"
                                      : "the source defines it"};
  }
  if (!Default.empty())
    return {false, Default.str()};
  if (isPlatformName(Text))
    return {false, "a reserved or platform name"};
  if (!F.Discover)
    return {false, "not named as a feature"};
  return {true, "tested, and not defined for good"};
}

void MacroTable::test(Word Name, const Place &At, llvm::StringRef Default) {
  if (Where < Zone::Forced ||
      !TestedIndex.try_emplace(Name, Out.Tested.size()).second)
    return;
  if (!Default.empty() && F.Guessed.contains(Words[Name]) &&
      !Found.Known.contains(Name))
    settle(Name, false, Default);
  bool SeenBefore = state(Name) != Unseen;
  classify(Name);
  Discovery::Verdict V = judge(Name, Default);
  Out.Tested.push_back({Words[Name].str(), V.Varies, V.Reason, At});
  if (!V.Varies || Valid.logic().find(Words[Name]))
    return;
  Found.Known[Name] = V;
  Found.Stale |= SeenBefore;
  makeFeature(Name);
}

void MacroTable::finish() {
  // A feature that is only used as a value is listed too.
  for (const Feature &Each : Valid.logic().features())
    if (!TestedIndex.count(Words.intern(Each.Name)))
      Out.Tested.push_back(
          surveyed(Each.Name)
              ? MacroInfo{Each.Name, true, surveyed(Each.Name)->Reason,
                          surveyed(Each.Name)->FirstTest}
              : MacroInfo{Each.Name, true, "named as a feature"});
}

} // namespace reconfigure
