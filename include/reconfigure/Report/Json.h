//===- Json.h - Results as JSON ---------------------------------*- C++ -*-===//
//
// For users and their scripts: conditions are text, and bytes that are not
// UTF-8 become U+FFFD.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_REPORT_JSON_H
#define RECONFIGURE_REPORT_JSON_H

#include "reconfigure/Report/Report.h"
#include "llvm/Support/raw_ostream.h"

namespace reconfigure {

void writeReport(const Report &R, llvm::raw_ostream &OS);
/// Reads back all that writeReport() wrote. Errors start with \p Name.
llvm::Expected<Report> readReport(llvm::StringRef Text, llvm::StringRef Name);

} // namespace reconfigure

#endif
