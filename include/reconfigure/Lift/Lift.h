//===- Lift.h - From a few parses to all configurations ---------*- C++ -*-===//
//
// Parses one configuration, merges its AST into the choice tree, works out
// every cover again, and asks for a valid configuration that some node still
// lacks. When there is none, the tree is complete for all of them.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIFT_LIFT_H
#define RECONFIGURE_LIFT_LIFT_H

#include "reconfigure/Lift/Tree.h"
#include "reconfigure/Regions/Regions.h"

namespace reconfigure {

struct LiftOptions {
  /// The configurations to lift.
  Cond Within = Cond::always();
  /// The most parses that any one construct may ask for.
  unsigned MaxVariants = 256;
  bool Warnings = false;
  bool CrossCheck = false;
  /// Says why the unit must stop, once it must.
  std::function<std::optional<std::string>()> OverBudget;
  /// Likewise for confirming the errors that were found by then. Without it,
  /// OverBudget ends that too.
  std::function<std::optional<std::string>()> OverConfirmationBudget;
  /// Also describe the unit's external names, and report static functions that
  /// are used and not defined.
  bool Symbols = false;
  /// Tell apart all the types that follow from a record's size, as a program
  /// that runs must.
  bool ExactLayouts = false;
  /// The compiler keeps the code under `if (x && 0)`, as Clang does at -O0.
  bool FoldsOnlyFromLeft = false;
  /// The stream is a slice, which Clang's preprocessor cannot be held against.
  bool Sliced = false;
  /// With this, lifting fails early if the order of the features makes the
  /// errors' conditions large, and leaves here one for RegionOptions::Order.
  std::vector<Feature> *BetterOrder = nullptr;
};

/// The message of the one caveat that limits a check.
inline constexpr llvm::StringLiteral UncheckedConstant =
    "this constant has too many values to be checked for each; a compiler "
    "error that depends on it may be missed";

struct Lifted {
  ChoiceTree Tree;
  /// Within what was asked for: what does not compile, and what was given up.
  Cond Broken, Uncovered;
  std::vector<Finding> Findings;
  std::vector<Caveat> Caveats;
  unsigned Parses = 0;
  /// With LiftOptions::Symbols: as the variants' object files have them.
  std::vector<Symbol> Symbols;
};

/// An error means that Clang's preprocessor contradicts the stream.
llvm::Expected<std::unique_ptr<Lifted>>
lift(const Compiler &Clang, Preprocessed &Unit, const LiftOptions &Options);

/// The nodes that are not the same in every configuration, indented.
std::string dumpChoices(const ChoiceTree &Tree, Preprocessed &Unit,
                        Cond Within);

/// Adds to \p Symbols what their declarations say to the linker, and gives
/// those with an `asm` label that name. \p Users asks for Symbol::Users too.
void describeLinkage(const ChoiceTree &Tree, Preprocessed &Unit, bool Users,
                     std::vector<Symbol> &Symbols);

std::vector<FunctionInfo> describeFunctions(const ChoiceTree &Tree,
                                            Preprocessed &Unit);

} // namespace reconfigure

#endif
