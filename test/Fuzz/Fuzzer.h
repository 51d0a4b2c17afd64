//===- Fuzzer.h - What the fuzzers share ------------------------*- C++ -*-===//
//
// Beyond not crashing, a parser must give a reason
// when it refuses its input, and keep its header's promises when it does not.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_TEST_FUZZ_FUZZER_H
#define RECONFIGURE_TEST_FUZZ_FUZZER_H

#include "llvm/ADT/StringRef.h"
#include "llvm/Support/Error.h"

/// The body of a fuzzer's entry point.
#define FUZZ(Function)                                                         \
  extern "C" int LLVMFuzzerTestOneInput(const char *Data, size_t Size) {       \
    Function(llvm::StringRef(Data, Size));                                     \
    return 0;                                                                  \
  }

namespace reconfigure {

inline void require(bool Holds, const char *Promise) {
  if (!Holds)
    llvm::report_fatal_error(Promise);
}

inline bool refused(llvm::Error E) {
  if (!E)
    return false;
  require(!toString(std::move(E)).empty(), "a refusal has a reason");
  return true;
}

} // namespace reconfigure

#endif
