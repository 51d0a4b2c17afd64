//===- Plans.cpp - What one pass learns for the next ----------------------===//

#include "Copies/Plans.h"

namespace reconfigure::rewriting {

llvm::ArrayRef<Cond> SymbolPlan::splits(Word Name) const {
  if (auto It = Splits.find(Name); It != Splits.end())
    return It->second;
  return {};
}

void SymbolPlan::split(Word Name, Cond By) {
  if (llvm::is_contained(Splits[Name], By))
    return;
  Splits[Name].push_back(By);
  ++Revision;
}

void SymbolPlan::abandonDynamicInit(Word Name) {
  Dynamic.erase(Name);
  Revision += StaticOnly.insert(Name).second;
}

void SymbolPlan::restart() {
  Splits.clear();
  Dynamic.clear();
}

} // namespace reconfigure::rewriting
