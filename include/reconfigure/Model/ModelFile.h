//===- ModelFile.h - Feature models in files --------------------*- C++ -*-===//
//
// Either one condition a line, with `#` or `//` comments, or DIMACS:
//
//   c 1 NET
//   c 2 IPV6 bool
//   p cnf 3 2
//   -2 1 0
//   3 2 0
//
// A DIMACS variable without a macro's name is no feature. It takes whichever
// value satisfies the clauses.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_MODEL_MODELFILE_H
#define RECONFIGURE_MODEL_MODELFILE_H

#include "reconfigure/Logic/FeatureModel.h"
#include "reconfigure/Model/TextFile.h"

namespace reconfigure {

/// Every name in the file comes back as a Boolean feature. An unnamed variable
/// is called \p Unnamed followed by its number.
llvm::Expected<FeatureModel> parseFeatureModel(const TextFile &File,
                                               llvm::StringRef Unnamed);
/// A name that several variables have is an error, unless \p IsHelper accepts
/// it. They then count as unnamed.
llvm::Expected<FeatureModel>
parseFeatureModel(const TextFile &File, llvm::StringRef Unnamed,
                  llvm::function_ref<bool(llvm::StringRef)> IsHelper);

} // namespace reconfigure

#endif
