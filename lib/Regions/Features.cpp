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

bool MacroTable::isFeature(Word Name) const {
  llvm::StringRef Text = Words[Name];
  auto It = Found.Known.find(Name);
  if (It != Found.Known.end() && F.Guessed.contains(Text))
    return It->second.Varies;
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
}

void MacroTable::makeFeature(Word Name) {
  Feature Described = F.Model.lookup(Words[Name]);
  unsigned Index = Valid.logic().add(Described);
  Macro &M = Out.Macros.emplace_back(Macro{Name, Macro::Origin::Feature});
  M.Contested = true;
  if (Described.Boolean)
    M.Body.push_back({word::One, TokenKind::Number, false, -1});
  else
    M.Special = Macro::Builtin::Value;
  Entry &E = entry(Name);
  E.Now = Definitions(&M, Described.Boolean ? Valid.logic().on(Index)
                                            : Cond::always());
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
  if (Valid.logic().find(Text))
    return {true, "named as a feature"};
  if (States[Name] >= FirstEntry) {
    const Entry &E = entry(Name);
    if (E.FirstZone == Zone::Compiler || E.FirstZone == Zone::System)
      return {false, E.FirstZone == Zone::System ? "a system header defines it"
                                                 : "the compiler defines it"};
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
      Out.Tested.push_back({Each.Name, true, "named as a feature", {}});
}

} // namespace reconfigure
