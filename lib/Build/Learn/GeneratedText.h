//===- GeneratedText.h - One generated file for all settings ----*- C++ -*-===//
//
// A generated file is split into lines, each of which some settings have. They
// are joined again under conditionals:
//
//   with TLS              without             for all
//   #define USE_TLS       /* #undef ... */    #if defined(..._WITH_TLS)
//   #define PORT 25       #define PORT 25     #define USE_TLS
//                                             #endif
//                                             #define PORT 25
//
// The file's own conditionals cannot be put under others. They are its outline,
// and only their tests may vary.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_BUILD_LEARN_GENERATEDTEXT_H
#define RECONFIGURE_LIB_BUILD_LEARN_GENERATEDTEXT_H

#include "BuildModel.h"

namespace reconfigure::build {

void addGeneratedFile(Snapshot &Made, const std::string &Path,
                      llvm::StringRef Text);

/// \p Parts are in the order of their sections.
std::string joinLines(llvm::StringRef Outline,
                      llvm::ArrayRef<LearnedPart> Parts);

/// An option's feature is a macro of its name, and the C may use that name for
/// something else. So a unit starts by moving each to a macro with this prefix.
constexpr llvm::StringLiteral OptionMacroPrefix = "reconfigure_option_";

/// \p When as the test of an #if.
std::string preprocessorTest(const Formula &When);

/// \p Text, which ends in a line break, under \p When.
std::string guarded(const Formula &When, llvm::StringRef Text);
/// The condition that guarded() has written as \p Line, if it has.
std::optional<Formula> guardOn(llvm::StringRef Line);

} // namespace reconfigure::build

#endif
