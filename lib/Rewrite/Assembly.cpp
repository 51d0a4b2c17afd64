//===- Assembly.cpp - Assembly that names labels and symbols --------------===//
//
//     #ifdef A
//     asm("table: .long 1");
//     #else                       =>     asm("table: .long 1");
//     asm("table: .long 1");
//     #endif
//
// Its text is never changed, so the rules work around the names in it.
//
//===----------------------------------------------------------------------===//

#include "Rules.h"

namespace reconfigure {

static std::string ownText(const Stream &S, const Node &N) {
  std::string Text;
  for (const Part &P : N.Parts)
    Text.append(S.spelling(P.Token)).push_back(' ');
  return Text;
}

/// Branches that have the same assembly share it, for it may define a symbol.
void Rules::fileAssembly(const Node &N) {
  const std::vector<Assembly> &Alike = Assemblies[ownText(S, N)];
  auto Same = llvm::find_if(
      Alike, [&](const Assembly &Each) { return Each.First == &N; });
  if (Same == Alike.end())
    return;
  if (!covers(Same->When, Presence))
    caveat(N.Begin, "this assembly is there in every configuration");
  parts(N, N.When);
}

void Rules::surveyAssembly(const Node &N) {
  std::vector<Assembly> &Alike = Assemblies[ownText(S, N)];
  auto Rival = llvm::find_if(Alike, [&](const Assembly &Each) {
    return !possible(Each.When & N.When);
  });
  if (Rival == Alike.end())
    Alike.push_back({&N, N.When});
  else
    Rival->When |= N.When;
}

/// The text of an `asm goto` names its labels too, so they keep their names:
///
///     { __label__ yes; asm goto("jz %l[yes]" :::: yes);
///       if (0) { yes: goto yes_1; } }
void Rules::assemblyJump(const Node &N, Cond Context) {
  size_t Start = Out.size();
  parts(N, Context);
  std::string Declared, Jumps;
  for (Fragment &F : llvm::drop_begin(Out, Start)) {
    if (F.What != Fragment::Replacement ||
        llvm::none_of(N.Parts, [&](const Part &P) {
          return P.Token == F.At && P.Does == Role::Target;
        }))
      continue;
    Declared += ("__label__ " + S.spelling(F.At) + "; ").str();
    Jumps += (S.spelling(F.At) + ": goto " + F.Spelling + "; ").str();
    F = {Fragment::Token, F.At};
  }
  if (Jumps.empty())
    return;
  prefixed(Fragment::Before, "{ " + Declared, take(Start));
  text(" if (0) { " + Jumps + "} }");
}

} // namespace reconfigure
