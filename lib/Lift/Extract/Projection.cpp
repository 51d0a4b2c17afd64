//===- Projection.cpp - The text that Clang parses ------------------------===//

#include "Parse.h"
#include "llvm/ADT/BitVector.h"
#include "llvm/ADT/DenseSet.h"

namespace reconfigure {
namespace {

enum class Inclusion : uint8_t { Omitted, Background, Wanted };

/// Decides which tokens a parse needs: those of the wanted declarations, and of
/// every declaration of a name in them, without its body.
class Slicer {
public:
  Slicer(const Runs &R, const Point &At)
      : S(R.stream()), Inclusions(S.Tokens.size()), Present(S.Tokens.size()) {
    for (TokenId T = 0; T < S.Tokens.size(); T = R.end(T))
      if (S.Tokens[T].When.holds(At)) {
        Present.set(T, R.end(T));
        std::fill(&Inclusions[T], &Inclusions[T] + (R.end(T) - T),
                  Inclusion::Wanted);
      }
  }

  void slice(const ChoiceTree &Tree, const Point &At,
             llvm::ArrayRef<TokenId> Wanted) {
    Needed.resize(S.Words->size());
    TokenId Covered = 0;
    int Depth = 0;
    for (const Item *Each : Tree.Items) {
      const Node &N = *Each->Root;
      if (!N.When.holds(At))
        continue;
      // Tokens that nothing covers may be the start of this declaration, or
      // open a bracket around it.
      bool AfterHole = false;
      for (TokenId T = std::exchange(Covered, std::max(Covered, N.End));
           T < N.Begin; ++T) {
        Word W = Present.test(T) ? S.Tokens[T].Text : word::None;
        AfterHole |= W != word::None;
        if (W >= word::LParen && W <= word::RSquare)
          Depth += (W - word::LParen) % 2 ? -1 : 1;
      }
      const TokenId *Next = llvm::lower_bound(Wanted, N.Begin);
      if (AfterHole || Depth || (Next != Wanted.end() && *Next < N.End))
        continue;
      std::fill(&Inclusions[N.Begin], &Inclusions[N.Begin] + (N.End - N.Begin),
                Inclusion::Omitted);
      for (Word Name :
           llvm::concat<const Word>(Each->Declares, Each->DeclaresTags))
        Declarers[Name].push_back(Each);
    }
    for (TokenId T = 0; T < Inclusions.size(); ++T)
      if (Inclusions[T] == Inclusion::Wanted)
        need(T);
    while (!Open.empty())
      add(*Open.pop_back_val());
  }

  Inclusion inclusion(TokenId T) const { return Inclusions[T]; }

private:
  void need(TokenId T) {
    Word Name = S.Tokens[T].Text;
    if (!S.Tokens[T].isIdentifier() || Needed.test(Name))
      return;
    Needed.set(Name);
    if (auto It = Declarers.find(Name); It != Declarers.end())
      Open.append(It->second);
  }

  void add(const Item &Each) {
    if (!Added.insert(&Each).second)
      return;
    const Node &N = *Each.Root;
    const Slot *Body = N.Kind == NodeKind::Function && !Each.LinksInBody
                           ? N.lastSlot()
                           : nullptr;
    for (TokenId T = N.Begin; T < N.End; ++T) {
      if (Body && T == Body->Begin)
        T = Body->End;
      if (Present.test(T)) {
        Inclusions[T] = Inclusion::Background;
        need(T);
      }
    }
  }

  const Stream &S;
  std::vector<Inclusion> Inclusions;
  llvm::BitVector Present, Needed;
  llvm::DenseMap<Word, llvm::SmallVector<const Item *, 1>> Declarers;
  llvm::DenseSet<const Item *> Added;
  llvm::SmallVector<const Item *> Open;
};

} // namespace

/// The pragmas that change what Clang makes of declarations.
static bool affectsParse(llvm::StringRef Pragma) {
  return Pragma.starts_with("#pragma pack") ||
         Pragma.contains(" diagnostic ") || Pragma.starts_with("#pragma weak");
}

Projection project(const Runs &R, const Logic &L, const Point &At,
                   const ChoiceTree *Tree, llvm::ArrayRef<TokenId> Wanted) {
  const Stream &S = R.stream();
  assert(llvm::is_sorted(Wanted) && "the slicer searches them");
  Slicer Slice(R, At);
  if (Tree)
    Slice.slice(*Tree, At, Wanted);

  Projection Result{At};
  auto NextMark = S.Marks.begin();
  uint32_t Line = 0;
  for (TokenId T = 0; T < S.Tokens.size(); ++T) {
    if (Slice.inclusion(T) == Inclusion::Omitted)
      continue;
    for (; NextMark != S.Marks.end() && NextMark->Position <= T; ++NextMark)
      if (NextMark->What == Mark::Pragma &&
          affectsParse((*S.Words)[NextMark->Name]) && NextMark->When.holds(At))
        Result.Text.append("\n")
            .append((*S.Words)[NextMark->Name])
            .append("\n");
    const Token &Each = S.Tokens[T];
    // Some warnings go by whether two tokens share a line.
    uint32_t Before = std::exchange(Line, S.Lexemes[Each.Lexeme].Line);
    Result.Text += Before == Line ? ' ' : '\n';
    Result.Tokens.push_back(T);
    Result.Offsets.push_back(Result.Text.size());
    Result.Background.push_back(Slice.inclusion(T) == Inclusion::Background);
    if (Each.FeatureValue)
      Result.Text += std::to_string(At[L.find(S.spelling(T)).value_or(0)]);
    else if (Each.Text == word::Hash || Each.Kind == TokenKind::Unknown)
      Result.Text += '@';
    else
      Result.Text += S.spelling(T);
  }
  Result.Text += '\n';
  return Result;
}

} // namespace reconfigure
