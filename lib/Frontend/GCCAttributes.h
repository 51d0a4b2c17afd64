//===- GCCAttributes.h - Attributes that GCC allows more of -----*- C++ -*-===//
//
//     __attribute__((naked)) void reset(void) { start(); }
//     __attribute__((malloc(free))) void *make(void);
//
// Clang rejects both. None of these attributes changes a type, so they get
// other names on their way from the preprocessor to the parser.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_FRONTEND_GCCATTRIBUTES_H
#define RECONFIGURE_LIB_FRONTEND_GCCATTRIBUTES_H

namespace clang {
class CompilerInstance;
class Diagnostic;
class Preprocessor;
} // namespace clang

namespace reconfigure {

/// Uses the token watcher of \p PP.
void acceptGCCAttributes(clang::Preprocessor &PP);

/// Whether \p Info is a warning about a function that Clang would not give if
/// it knew that the function is naked.
bool overlooksNaked(const clang::Diagnostic &Info,
                    clang::CompilerInstance &Clang);

} // namespace reconfigure

#endif
