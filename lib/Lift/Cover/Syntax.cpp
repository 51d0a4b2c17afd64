//===- Syntax.cpp - When a node's tokens are there ------------------------===//
//
// If the tokens of a configuration are exactly those that the tree derives for
// it, the derivation is its parse. So a node's syntax holds where its own
// tokens are present, its slots account for what lies between, and nothing else
// does.
//
//===----------------------------------------------------------------------===//

#include "Covers.h"
#include "reconfigure/Regions/Operators.h"

namespace reconfigure {

void forEachHole(const Runs &R, const Slot &List, Cond Within,
                 Cond Node::*Matches,
                 llvm::function_ref<void(TokenId, Cond)> Found) {
  llvm::SmallVector<const Node *, 4> Active;
  TokenId At = List.Begin;
  auto Advance = [&](TokenId To) {
    while (At < To) {
      llvm::erase_if(Active, [&](const Node *N) { return N->End <= At; });
      TokenId Stop = To;
      Cond Left = Within;
      for (const Node *N : Active) {
        Stop = std::min(Stop, N->End);
        Left -= N->*Matches;
      }
      for (TokenId T = At; T < Stop && !Left.isNever(); T = R.end(T))
        if (Cond Hole = Left & R.stream().Tokens[T].When; !Hole.isNever())
          Found(T, Hole);
      At = Stop;
    }
  };
  for (const Node *N : List.Nodes)
    if (N->Kind != NodeKind::Broken && !(N->*Matches).isNever()) {
      Advance(N->Begin);
      Active.push_back(N);
    }
  Advance(List.End);
}

namespace {

class Matcher {
public:
  Matcher(const Runs &R, const Point *Insist)
      : R(R), Insist(Insist), Tokens(R.stream().Tokens) {}

  void item(Node &N) {
    N.Syntax = N.Kind == NodeKind::Broken ? broken(N) : node(N, N.Begin, N.End);
  }

private:
  /// Two nodes can derive the same tokens, and only the first is used. It must
  /// not keep a parse from reaching the other. One that the last pass did not
  /// use there is in nobody's way, and other configurations need it.
  void resolveAmbiguity(Slot &S) {
    for (Node *N : S.Nodes) {
      for (const Node *Shown : Insist && !N->Fresh && N->When.holds(*Insist)
                                   ? llvm::ArrayRef(S.Nodes)
                                   : llvm::ArrayRef<Node *>())
        if (Shown->Fresh && Shown->Kind != NodeKind::Broken &&
            (S.List == ListKind::None ||
             (Shown->Begin < N->End && N->Begin < Shown->End)))
          N->Barred |= overlap(*N, *Shown, S);
      N->Syntax -= N->Barred;
    }
  }

  /// Where \p Shown stands for all that \p N does. A chain of optional links is
  /// the same as its last statement only where the links are absent.
  Cond overlap(const Node &N, const Node &Shown, const Slot &In) {
    Cond Same =
        Shown.Syntax - R.any(N.Begin, Shown.Begin) - R.any(Shown.End, N.End);
    return In.List != ListKind::None && Same.holds(*Insist) ? Same
                                                            : Shown.Syntax;
  }

  Cond broken(const Node &N) {
    Cond Result = Cond::always();
    for (const Part &P : N.Parts) {
      Result &= Tokens[P.Token].When;
      if (P.Does == Role::None && &P != N.Parts.data())
        Result -= R.any((&P)[-1].Token + 1, P.Token);
    }
    return Result;
  }

  Cond node(Node &N, TokenId Begin, TokenId End) {
    Cond Result = Cond::always(), Last = Result;
    TokenId At = Begin;
    for (size_t I = 0; I < N.Parts.size(); ++I) {
      const Part &P = N.Parts[I];
      if (P.Child) {
        TokenId Stop = I + 1 < N.Parts.size() ? N.Parts[I + 1].Token : End;
        assert(Stop != NoToken && "two slots have a token between them");
        Result &= slot(*P.Child, At, Stop, N);
        At = Stop;
        continue;
      }
      if (Tokens[P.Token].When != Last)
        Result &= Last = Tokens[P.Token].When;
      Result -= R.any(At, P.Token);
      At = P.Token + 1;
    }
    return Result - R.any(At, End);
  }

  Cond slot(Slot &S, TokenId Begin, TokenId End, const Node &Owner) {
    S.Begin = Begin;
    S.End = End;
    if (S.List != ListKind::None)
      return list(S, Owner);
    Cond Result;
    for (Node *N : S.Nodes)
      Result |= N->Syntax = node(*N, Begin, End);
    resolveAmbiguity(S);
    return Result;
  }

  Cond list(Slot &S, const Node &Owner) {
    bool Separated = S.List != ListKind::Statements &&
                     S.List != ListKind::Members && S.List != ListKind::Pieces;
    auto Separates = [&](Word W) {
      return S.List == ListKind::Operands
                 ? binaryPrecedence(W) == Owner.Operator
                 : W == (S.List == ListKind::Arms ? word::Else : word::Comma);
    };
    Cond Closed;
    for (Node *N : S.Nodes) {
      item(*N);
      // `a` is no operand of a sum where `* b` follows.
      if (Separated && N->Kind != NodeKind::Separator &&
          N->Kind != NodeKind::Specifiers)
        N->Syntax -= R.startsWithOther(N->End, S.End, N->Syntax, Separates);
      if (N->Kind == NodeKind::Else)
        Closed |= N->Syntax;
    }
    resolveAmbiguity(S);
    if (S.List <= ListKind::Elements)
      return R.paired(S.Begin - 1, S.End);
    Cond Result =
        S.List == ListKind::Arguments ? Cond::always() : R.any(S.Begin, S.End);
    forEachHole(R, S, Cond::always(), &Node::Syntax,
                [&](TokenId, Cond Hole) { Result -= Hole; });
    // An `else` belongs to the nearest `if` that has none.
    return S.List == ListKind::Arms ? Result - (R.elseAt(S.End) - Closed)
                                    : Result;
  }

  const Runs &R;
  const Point *Insist;
  const std::vector<Token> &Tokens;
};

} // namespace

void findSyntax(const Runs &R, Node &Item, const Point *Insist) {
  Matcher(R, Insist).item(Item);
}

} // namespace reconfigure
