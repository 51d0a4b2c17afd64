//===- Instrument.h - Putting marks into a rewritten unit -------*- C++ -*-===//
//
// This works on the output, which is plain C, so it holds for every rule:
//
//   if (cfg_A) { log(); }   becomes   if ((mark(1), cfg_A)) { mark(2); log(); }
//
// No line moves, so a sanitizer's report still names the user's own.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_DRIVER_TEST_INSTRUMENT_H
#define RECONFIGURE_LIB_DRIVER_TEST_INSTRUMENT_H

#include "Test/Marks.h"
#include "reconfigure/Support/Family.h"

namespace reconfigure::testing {

struct PlainUnit {
  /// Differs for each unit.
  std::string Id;
  /// Clang's command for Text.
  Command Cmd;
  llvm::StringRef Text;
  /// As in UnitResult.
  llvm::StringRef FeaturePrefix, Startup;
  llvm::ArrayRef<RegionInfo> Regions;
};

/// \p IsFeature says whether a name is a feature's. \p Alone says that every
/// unit of the program is instrumented.
llvm::Expected<std::string>
instrument(const PlainUnit &Unit,
           llvm::function_ref<bool(llvm::StringRef)> IsFeature, bool Alone,
           MarkTable &Marks);

} // namespace reconfigure::testing

#endif
