//===- Runs.h - Questions about ranges of the stream ------------*- C++ -*-===//

#ifndef RECONFIGURE_LIB_LIFT_TREE_RUNS_H
#define RECONFIGURE_LIB_LIFT_TREE_RUNS_H

#include "reconfigure/Lift/Tree.h"

namespace reconfigure {

/// A run is a stretch of tokens with one condition. Questions about a range
/// take time for each run in it, not for each token.
class Runs {
public:
  explicit Runs(const Stream &S);

  const Stream &stream() const { return S; }
  /// The token after the run that \p T is in.
  TokenId end(TokenId T) const { return Ends[T]; }
  /// When some token in the range is present.
  Cond any(TokenId Begin, TokenId End) const;
  bool anyAt(TokenId Begin, TokenId End, const Point &At) const;
  /// The conditions of the tokens in the range, each once.
  llvm::SmallVector<Cond> conditions(TokenId Begin, TokenId End) const;
  /// When the range has just the tokens that it has at \p At.
  Cond sameTokens(TokenId Begin, TokenId End, const Point &At) const;
  /// When the first token present in the range is one that \p Accept refuses.
  Cond startsWithOther(TokenId Begin, TokenId End, Cond Within,
                       llvm::function_ref<bool(Word)> Accept) const;
  /// When the first token present from \p T on is `else`.
  Cond elseAt(TokenId T) const;
  /// When these two braces belong together.
  Cond paired(TokenId Open, TokenId Close) const {
    return Pairs.lookup({Open, Close});
  }

  /// One token for all those from the same place that no configuration has
  /// together, as when a guarded header is reached by two routes.
  TokenId site(TokenId T);

private:
  const Stream &S;
  std::vector<TokenId> Ends;
  /// For the first token of a run, where it is not never.
  llvm::DenseMap<TokenId, Cond> ElseNext;
  llvm::DenseMap<std::pair<TokenId, TokenId>, Cond> Pairs;
  llvm::DenseMap<TokenId, TokenId> Sites;
  llvm::DenseMap<std::tuple<Word, uint32_t, uint32_t>,
                 llvm::SmallVector<std::pair<TokenId, Cond>, 1>>
      Places;
};

/// Follows `#pragma pack` through the stream.
std::map<TokenId, Cases<unsigned>> findPacking(const Stream &S);

} // namespace reconfigure

#endif
