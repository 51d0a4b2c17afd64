//===- Formats.h - The files that hold a report -----------------*- C++ -*-===//
//
// To add a format, write its function and add a row to Formats.cpp. The row
// gives it an option, a line in --help and protection against overwriting an
// input.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_DRIVER_OUTPUT_FORMATS_H
#define RECONFIGURE_LIB_DRIVER_OUTPUT_FORMATS_H

#include "reconfigure/Driver/Options.h"
#include "reconfigure/Report/Report.h"

namespace reconfigure {

struct ReportFormat {
  /// The option that names its file.
  llvm::StringRef Option, Help;
  void (*Write)(const Report &, const FeatureModel &, llvm::raw_ostream &);
  /// Where Options keeps the path, if not in Options::OtherReports.
  std::string Options::*Field = nullptr;

  /// Empty if the format was not asked for.
  std::string path(const Options &Opts) const;
  void setPath(Options &Opts, llvm::StringRef Path) const;
};

llvm::ArrayRef<ReportFormat> reportFormats();

} // namespace reconfigure

#endif
