//===- Capture.h - Asking another program a short question ------*- C++ -*-===//

#ifndef RECONFIGURE_LIB_DRIVER_EXECUTION_CAPTURE_H
#define RECONFIGURE_LIB_DRIVER_EXECUTION_CAPTURE_H

#include "llvm/ADT/ArrayRef.h"
#include "llvm/Support/Error.h"

namespace reconfigure {

struct Captured {
  int Status;
  std::string Output, Errors;
};

/// Runs \p Words in \p Folder, in the C locale, without input and for at most a
/// minute of processor time.
llvm::Expected<Captured> runAndCapture(llvm::StringRef Folder,
                                       llvm::ArrayRef<std::string> Words);

} // namespace reconfigure

#endif
