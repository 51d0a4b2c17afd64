//===- Options.h - What the user can ask of Rewrite -------------*- C++ -*-===//

#ifndef RECONFIGURE_REWRITE_OPTIONS_H
#define RECONFIGURE_REWRITE_OPTIONS_H

#include "reconfigure/Rewrite/Dialect.h"
#include "reconfigure/Support/Symbols.h"

namespace reconfigure {

struct RewriteOptions {
  Dialect Kind = Dialect::Run;
  /// The function that gets the dialect's entry statements.
  std::string Entry = "main";
  /// The most copies of any one construct.
  unsigned MaxVariants = 256;
  /// The most exact copies of a record. Each one also copies whatever has the
  /// record in its type, so this is lower.
  unsigned MaxLayouts = 16;
  /// Set if the unit is one of several. It is then rewritten for a shared
  /// runtime, and its startup function is external and named after \p UnitId.
  const LinkPlan *Plan = nullptr;
  /// Letters, digits and underscores; different for each unit of a program.
  std::string UnitId;
};

} // namespace reconfigure

#endif
