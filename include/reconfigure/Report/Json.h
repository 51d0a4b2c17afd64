//===- Json.h - Results as JSON ---------------------------------*- C++ -*-===//
//
// Two formats. The report is for users and their scripts: conditions are text,
// and bytes that are not UTF-8 become U+FFFD. A stored unit is for this program
// alone: it loses nothing, and formulas keep their sharing.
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

/// Every field of \p Unit.
std::string storeUnit(const UnitResult &Unit);
/// Fails on damaged text, and on text that another version stored.
llvm::Expected<UnitResult> loadUnit(llvm::StringRef Text);

} // namespace reconfigure

#endif
