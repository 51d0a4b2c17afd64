//===- Lifter.h - The loop of parses, and its findings ----------*- C++ -*-===//
//
//     choose a configuration that meets open goals        Lift.cpp
//       project its tokens, and let Clang parse them      Extract/
//       merge the nodes into the choice tree              Tree/
//       work out where each node holds, and what is open  Cover/
//     until no goal is open; then confirm the errors      Errors.cpp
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
  llvm::Error closeGoals();
  llvm::Error checkLimits() const;
  void cover(const Parse &From, bool Insist);
  bool missesError(const Parse &From);
  void findOpenGoals();
  Point choose();
  void giveUp(TokenId At, Cond When, const llvm::Twine &Why);
  llvm::Error check(const Point &At);
  std::optional<std::string> overBudget() const {
    return Options.OverBudget ? Options.OverBudget() : std::nullopt;
  }

  // Errors.cpp
  struct Prediction;
  class Predictions;
  void reportPreprocessorErrors();
  bool reportParserErrors();
  bool conclude(std::vector<Prediction> Errors, Cond Lifted, bool ByParsing);
  std::optional<std::string> confirm(llvm::MutableArrayRef<Prediction> Errors,
                                     bool ByParsing);
  bool refine(const Prediction &Wrong);
  void groupByCause(std::vector<Prediction> &Errors);
  TokenId scopeOfMissing(TokenId At);
  Point witnessFor(const Prediction &Sought, llvm::ArrayRef<Prediction> All);
  void match(llvm::MutableArrayRef<Prediction> Errors, const Point &At,
             llvm::ArrayRef<Finding> Given, const Prediction *Loosely);
  /// All that the original source gives.
  const std::vector<Finding> &sourceErrors(const Point &At);

  // Order.cpp
  void uniteErrors();
  void askForBetterOrder();

  // WideValues.cpp
  Cond failingValue(unsigned Index, Cond ErrorFree);
  void sampleWideValues();

  // Survey.cpp
  void noteWarnings(const Parse &From);
  bool examined(size_t Index, const Node &Root) const;
  void survey();

  // Findings.cpp
  void report();
  Finding &add(const Place &Where, Severity Level, llvm::StringRef Check,
               llvm::StringRef Text, Cond When);
  llvm::SmallVector<const Item *, 1> itemsAround(TokenId At);
  void reportWarnings();
  void reportUnused();

  // Symbols.cpp
  void describeSymbols();

  /// How often wrong predictions may send the loop back to parsing.
  static constexpr unsigned MostRefinements = 32;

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
  /// For each, the tokens whose warnings Clang gave in full. After an error it
  /// leaves out those that need the flow of control.
  std::vector<llvm::BitVector> Examined;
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
  std::map<Point, std::vector<Finding>> SourceErrors;
  unsigned Refinements = 0;
  /// For each of the tree's items, the farthest that it or an earlier one ends.
  std::vector<TokenId> FarthestEnds;
};

} // namespace reconfigure

#endif
