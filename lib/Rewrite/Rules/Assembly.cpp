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

#include "Rules/Assembly.h"
#include "Core/Pragmas.h"
#include "llvm/ADT/StringExtras.h"

namespace reconfigure::rewriting {

Status emitFileAssembly(Pass &P, const Node &N, const Context &Ctx) {
  auto Shared = P.Unit.Assembly.find(&N);
  if (Shared == P.Unit.Assembly.end())
    return success();
  if (!P.Configs.covers(Shared->second, P.Configs.presence()))
    P.Side.caveat(P.S.place(N.Begin),
                  "this assembly is there in every configuration");
  return emitParts(P, N, Ctx);
}

static void forEachWordIn(llvm::StringRef Text,
                          llvm::function_ref<void(llvm::StringRef)> Visit) {
  auto InName = [](char C) { return llvm::isAlnum(C) || C == '_'; };
  while (!(Text = Text.drop_until(InName)).empty()) {
    llvm::StringRef Name = Text.take_while(InName);
    // The letter of an escape such as `\t` is no part of it.
    Visit(Name.drop_front(Name.data()[-1] == '\\'));
    Text = Text.drop_front(Name.size());
  }
}

void forEachAssemblyWord(
    Pass &P, llvm::function_ref<void(llvm::StringRef, TokenId)> Visit) {
  int Open = 0;
  bool InTemplate = false;
  for (const Fragment &F : P.Out.all()) {
    if (!F.isToken())
      continue;
    Word Own = P.wordAt(F.At);
    if (!InTemplate) {
      InTemplate = P.Words[Own].size() <= 7 && P.Words[Own].trim('_') == "asm";
      continue;
    }
    Open += (Own == word::LParen) - (Own == word::RParen);
    if (Open && P.S.Tokens[F.At].Kind == TokenKind::String)
      forEachWordIn(P.Words[Own].drop_until([](char C) { return C == '"'; }),
                    [&](llvm::StringRef Name) { Visit(Name, F.At); });
    if (Own == word::Colon || Own == word::Semi ||
        (Own == word::RParen && !Open)) {
      InTemplate = false;
      Open = 0;
    }
  }
}

/// With \p LinkMends, Link sees to the external names.
static void warnIfRenamed(Pass &P, llvm::StringRef Name, const Place &Where,
                          bool LinkMends) {
  if (llvm::any_of(
          P.Symbols.usedCopies(P.Words.find(Name)), [&](const Copy *C) {
            return (C->What->has(Fact::External)
                        ? !LinkMends
                        : C->What->has(Fact::Retained)) &&
                   !C->What->has(Fact::Labelled) &&
                   P.Configs.possible(C->Defined) && C->linkName() != Name;
          }))
    P.Side.caveat(Where, "this text names '" + Name +
                             "', which has copies under other names");
}

void warnOfRenamedSymbols(Pass &P) {
  forEachAssemblyWord(P, [&](llvm::StringRef Name, TokenId At) {
    warnIfRenamed(P, Name, P.S.place(At), P.Options.Plan);
  });
  for (const Mark &M : P.S.Marks)
    if (isPragma(P.S, M, PragmaKind::Weak))
      forEachWordIn(P.Words[M.Name], [&](llvm::StringRef Name) {
        warnIfRenamed(P, Name, P.S.lexemePlace(M.Lexeme), /*LinkMends=*/false);
      });
}

/// The text of an `asm goto` names its labels too, so they keep their names:
///
///     { __label__ yes; asm goto("jz %l[yes]" :::: yes);
///       if (0) { yes: goto yes_1; } }
Status emitAsmGoto(Pass &P, const Node &N, const Context &Ctx) {
  auto Start = P.Out.position();
  TRY(emitParts(P, N, Ctx));
  Code Text = P.Out.take(Start);
  std::string Declared, Jumps;
  for (Fragment &F : Text) {
    if (F.What != Fragment::Replacement ||
        llvm::none_of(N.Parts, [&](const Part &Each) {
          return Each.Token == F.At && Each.Does == Role::Target;
        }))
      continue;
    Declared += ("__label__ " + P.S.spelling(F.At) + "; ").str();
    Jumps += (P.S.spelling(F.At) + ": goto " + F.Spelling + "; ").str();
    F = {Fragment::Token, F.At};
  }
  P.Out.append(Text);
  if (!Jumps.empty()) {
    P.Out.prefix(Start, "{ " + Declared);
    P.Out.text(" if (0) { " + Jumps + "} }");
  }
  return success();
}

} // namespace reconfigure::rewriting
