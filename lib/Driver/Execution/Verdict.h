//===- Verdict.h - The build's compiler judges Clang's errors ---*- C++ -*-===//
//
// Clang rejects some C that GCC accepts, such as a nested function. So where
// the build uses GCC, that compiles each error's witness. An error that it does
// not share is no finding, and its configurations are not lifted.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_DRIVER_EXECUTION_VERDICT_H
#define RECONFIGURE_LIB_DRIVER_EXECUTION_VERDICT_H

#include "reconfigure/Driver/Unit.h"

namespace reconfigure {

/// Takes the errors that the build's GCC does not give out of \p Unit. Returns
/// the first of them, as a caveat.
std::optional<Caveat> overruleErrors(UnitResult &Unit, const UnitJob &Job,
                                     const Family &F, Solver &S);

/// \p Job with the user's files on Clang's side of `#ifdef __clang__`.
UnitJob onClangSide(UnitJob Job);
/// The start of the caveat of a unit that was read in that way.
inline constexpr llvm::StringLiteral ClangSideNotice =
    "this unit takes Clang's side of its conditionals, for on GCC's side ";
bool tookClangSide(const UnitResult &Unit);

/// Takes out the warnings that the build's GCC does not give, if they are in
/// every configuration or are matters of style.
void overruleWarnings(UnitResult &Unit, const UnitJob &Job, const Family &F,
                      Solver &S);

} // namespace reconfigure

#endif
