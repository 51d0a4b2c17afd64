//===- Lifter.h - The loop of parses, and its findings ----------*- C++ -*-===//
//
//     choose a configuration that meets open goals        Lift.cpp
//       project its tokens, and let Clang parse them      Extract/
//       merge the nodes into the choice tree              Tree/
//       work out where each node holds, and what is open  Cover/
//     until no goal is open; then confirm the errors      Findings.cpp
//
// --debug-only=parses traces the loop.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_LIFT_LIFTER_H
#define RECONFIGURE_LIB_LIFT_LIFTER_H

#include "Cover/Covers.h"
#include "reconfigure/Lift/Lift.h"

namespace reconfigure {

class Lifter {
public:
  Lifter(const Compiler &Clang, Preprocessed &Unit, const LiftOptions &Options,
         Lifted &Out);
  llvm::Error run();

private:
  // Lift.cpp
  void round(const Point &At, llvm::ArrayRef<TokenId> Wanted, bool Coarse);
  void settle(const Point &At, llvm::ArrayRef<TokenId> Wanted, bool Whole);
  void findOpenGoals();
  Point choose();
  void giveUp(TokenId At, Cond When, const llvm::Twine &Why);
  llvm::Error check(const Point &At);

  // Findings.cpp
  void report();
  Finding &add(const Place &Where, Severity Level, llvm::StringRef Check,
               llvm::StringRef Text, Cond When);
  std::optional<std::string> overBudget() const {
    return Options.OverBudget ? Options.OverBudget() : std::nullopt;
  }
  std::optional<std::string>
  confirm(llvm::MutableArrayRef<std::pair<size_t, Cond>> Errors,
          bool ByParsing);
  void reportWarnings();
  void reportUnused();

  const Compiler &Clang;
  Preprocessed &Unit;
  const Stream &S;
  Space &Valid;
  const LiftOptions &Options;
  Lifted &Out;
  Runs R;
  Coverer Cover;
  Messages Diagnostics;

  /// What is left to lift: no preprocessor error, and nothing given up.
  Cond Care;
  /// The features that tokens depend on. A config header names many more.
  std::vector<unsigned> Relevant;
  std::vector<Point> Points;
  TokenId TooDeep = NoToken;
  Coverage Last;
  /// The goals that some configuration in Care has, with no error before them.
  std::vector<Occurrence> Open;
  /// Where an error has been found.
  Cond WithErrors;
  /// The first token of each run that no parse has had.
  std::vector<TokenId> Unseen;
  llvm::DenseSet<std::pair<TokenId, uintptr_t>> TriedHints;
  /// How many parses the goal at each token has taken.
  llvm::DenseMap<TokenId, unsigned> Attempts;
  /// By the token that is blamed.
  llvm::DenseMap<TokenId, uint32_t> LateErrors;
  /// By message, the parses that gave it.
  llvm::MapVector<uint32_t, llvm::SmallVector<size_t>> Warnings;
};

} // namespace reconfigure

#endif
