//===- Sides.h - Being GCC to the user, and Clang to glibc ------*- C++ -*-===//
//
//     #ifdef __clang__            in the user's file: skipped, as by GCC
//     #if __GNUC_PREREQ(7, 0)     in glibc: skipped, for Clang has no _Float128
//
// So each file is read from one of two sides. The few macros that tell the
// compilers apart have a meaning for each side, and change as the preprocessor
// goes from file to file. All other macros of GCC's hold on both.
//
// Regions and Clang's preprocessor both follow the rules here.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_FRONTEND_SIDES_H
#define RECONFIGURE_LIB_FRONTEND_SIDES_H

#include "BuildCompiler.h"
#include "clang/Basic/FileEntry.h"

namespace clang {
class Preprocessor;
} // namespace clang

namespace reconfigure {

/// The predefines have a line marker with this name. What they define before it
/// is Clang's side, and what they have at their end is GCC's.
inline constexpr llvm::StringLiteral SidesPart = "<sides part>";

/// Gives \p PP the macros of the build's GCC, and has it change sides.
void takeSides(clang::Preprocessor &PP, const BuildCompiler &Builder);

/// The macros with a meaning for each side, given what takeSides() has made of
/// the predefines.
std::vector<llvm::StringRef> sidedMacros(llvm::StringRef Predefines);

bool isClangHeader(clang::Preprocessor &PP, clang::FileEntryRef File);
bool isOnClangSide(clang::Preprocessor &PP, clang::FileEntryRef File,
                   const GCCTraits &GCC);

} // namespace reconfigure

#endif
