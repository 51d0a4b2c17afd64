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
#include "llvm/ADT/StringExtras.h"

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

/// Assembly and `#pragma weak` name what they mean by its name in the source.
void Rules::warnOfRenamed() {
  auto Scan = [&](llvm::StringRef Text, const Place &Where) {
    auto InName = [](char C) { return llvm::isAlnum(C) || C == '_'; };
    while (!(Text = Text.drop_until(InName)).empty()) {
      llvm::StringRef Name = Text.take_while(InName);
      Text = Text.drop_front(Name.size());
      auto *Found = Globals.find(Words.find(Name));
      if (Found != Globals.end() &&
          llvm::any_of(Found->second, [&](const Copy *C) {
            return C->What->has(Fact::External | Fact::Retained) &&
                   !C->What->has(Fact::Labelled) && possible(C->Defined) &&
                   C->Name != Name;
          }))
        PassCaveats.push_back({Where, ("this text names '" + Name +
                                       "', which has copies under other names")
                                          .str()});
    }
  };
  int Open = 0;
  bool Inside = false;
  for (const Fragment &F : Out) {
    if (F.What != Fragment::Token)
      continue;
    Word Own = wordAt(F.At);
    if (!Inside) {
      Inside = Words[Own].size() <= 7 && Words[Own].trim('_') == "asm";
      continue;
    }
    Open += (Own == word::LParen) - (Own == word::RParen);
    if (Open && S.Tokens[F.At].Kind == TokenKind::String)
      Scan(Words[Own], S.place(F.At));
    if (Own == word::Colon || Own == word::Semi ||
        (Own == word::RParen && !Open))
      std::tie(Inside, Open) = std::pair(false, 0);
  }
  for (const Mark &M : S.Marks)
    if (M.What == Mark::Pragma && Words[M.Name].starts_with("#pragma weak"))
      Scan(Words[M.Name], S.lexemePlace(M.Lexeme));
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
