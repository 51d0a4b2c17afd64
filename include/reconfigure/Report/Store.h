//===- Store.h - A unit's result as bytes -----------------------*- C++ -*-===//
//
// For workers, the cache, shards and the plugin. Unlike the report it is for
// this program alone: it loses nothing, and formulas keep their sharing.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_REPORT_STORE_H
#define RECONFIGURE_REPORT_STORE_H

#include "reconfigure/Support/Results.h"
#include "llvm/Support/Error.h"

namespace reconfigure {

/// Every field of \p Unit.
std::string storeUnit(const UnitResult &Unit);
/// Fails on damaged bytes, and on those of another format version.
llvm::Expected<UnitResult> loadUnit(llvm::StringRef Bytes);

} // namespace reconfigure

#endif
