//===- Runs.cpp - Questions about ranges of the stream --------------------===//

#include "Runs.h"
#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/StringExtras.h"

namespace reconfigure {

Runs::Runs(const Stream &S) : S(S), Ends(S.Tokens.size()) {
  const std::vector<Token> &Tokens = S.Tokens;
  Cond Else;
  for (TokenId T = Tokens.size(); T--;) {
    Ends[T] = T + 1 < Tokens.size() && Tokens[T + 1].When == Tokens[T].When
                  ? Ends[T + 1]
                  : T + 1;
    if (T && Tokens[T - 1].When == Tokens[T].When)
      continue;
    Else = Tokens[T].Text == word::Else ? Else | Tokens[T].When
                                        : Else - Tokens[T].When;
    if (!Else.isNever())
      ElseNext[T] = Else;
  }

  // The innermost open brace, and for each brace the one around it.
  Cases<TokenId> Open;
  llvm::DenseMap<TokenId, Cases<TokenId>> Around;
  for (TokenId T = 0; T < Tokens.size(); ++T) {
    if (Tokens[T].Text == word::LBrace) {
      Around[T] = Open.within(Tokens[T].When);
      Open.set(T, Tokens[T].When);
    } else if (Tokens[T].Text == word::RBrace) {
      for (auto [Brace, When] : Open.within(Tokens[T].When)) {
        Pairs[{Brace, T}] = When;
        Open.remove(When);
        Open.add(Around[Brace], When);
      }
    }
  }
}

Cond Runs::any(TokenId Begin, TokenId End) const {
  Cond Result;
  for (TokenId T = Begin; T < End && !Result.isAlways(); T = Ends[T])
    Result |= S.Tokens[T].When;
  return Result;
}

bool Runs::anyAt(TokenId Begin, TokenId End, const Point &At) const {
  for (TokenId T = Begin; T < End; T = Ends[T])
    if (S.Tokens[T].When.holds(At))
      return true;
  return false;
}

llvm::SmallVector<Cond> Runs::conditions(TokenId Begin, TokenId End) const {
  llvm::SmallVector<Cond> Result;
  llvm::SmallDenseSet<uintptr_t> Listed;
  for (TokenId T = Begin; T < End; T = Ends[T])
    if (Listed.insert(S.Tokens[T].When.key()).second)
      Result.push_back(S.Tokens[T].When);
  return Result;
}

Cond Runs::sameTokens(TokenId Begin, TokenId End, const Point &At) const {
  Cond Result = Cond::always();
  llvm::SmallVector<Cond> All = conditions(Begin, End);
  // Later tokens test later features, and a BDD grows best from the bottom.
  for (Cond When : llvm::reverse(All))
    Result &= When.holds(At) ? When : !When;
  return Result;
}

Cond Runs::startsWithOther(TokenId Begin, TokenId End, Cond Within,
                           llvm::function_ref<bool(Word)> Accept) const {
  Cond Result;
  for (TokenId T = Begin; T < End && !Within.isNever(); T = Ends[T]) {
    if (!Accept(S.Tokens[T].Text))
      Result |= Within & S.Tokens[T].When;
    Within -= S.Tokens[T].When;
  }
  return Result;
}

Cond Runs::elseAt(TokenId T) const {
  if (T >= S.Tokens.size())
    return Cond::never();
  Cond Later = ElseNext.lookup(Ends[T]), Here = S.Tokens[T].When;
  return S.Tokens[T].Text == word::Else ? Later | Here : Later - Here;
}

TokenId Runs::site(TokenId T) {
  auto [Known, New] = Sites.try_emplace(T, T);
  if (!New)
    return Known->second;
  const Lexeme &At = S.Lexemes[S.Tokens[T].Lexeme];
  auto &Earlier = Places[{At.File, At.Line, At.Column}];
  for (auto &[First, When] : Earlier)
    if (!When.meets(S.Tokens[T].When)) {
      When |= S.Tokens[T].When;
      return Known->second = First;
    }
  Earlier.emplace_back(T, S.Tokens[T].When);
  return T;
}

/// The stack of alignments, current one last, after `pack(Arguments)`.
static std::vector<unsigned> applyPack(std::vector<unsigned> Stack,
                                       llvm::StringRef Arguments) {
  if (Arguments.trim().empty())
    Stack.back() = 0;
  for (llvm::StringRef Each : llvm::split(Arguments, ',')) {
    Each = Each.trim();
    if (Each == "push")
      Stack.push_back(Stack.back());
    else if (Each == "pop" && Stack.size() > 1)
      Stack.pop_back();
    else if (unsigned Alignment = 0; !Each.getAsInteger(0, Alignment))
      Stack.back() = Alignment;
  }
  return Stack;
}

std::map<TokenId, Cases<unsigned>> findPacking(const Stream &S) {
  std::map<TokenId, Cases<unsigned>> Result{{0, {0, Cond::always()}}};
  Cases<std::vector<unsigned>> Stacks({0}, Cond::always());
  for (const Mark &M : S.Marks) {
    llvm::StringRef Text = M.What == Mark::Pragma ? (*S.Words)[M.Name] : "";
    if (!Text.consume_front("#pragma pack") || !Text.ltrim().starts_with("("))
      continue;
    for (const auto &[Stack, When] : Stacks.within(M.When))
      Stacks.set(applyPack(Stack, Text.trim(" ()")), When);
    Cases<unsigned> &Now = Result[M.Position] = {};
    for (const auto &[Stack, When] : Stacks)
      Now.add(Stack.back(), When);
  }
  return Result;
}

} // namespace reconfigure
