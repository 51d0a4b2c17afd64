//===- Linkable.cpp - The symbols that a link can use ---------------------===//

#include "Linkable.h"

using namespace llvm;
using namespace llvm::object;

namespace reconfigure {

std::vector<SymbolRef> linkableSymbols(const ELFObjectFileBase &File) {
  if (File.isRelocatableObject())
    return {File.symbol_begin(), File.symbol_end()};
  std::vector<VersionEntry> Versions =
      expectedToOptional(File.readDynsymVersions())
          .value_or(std::vector<VersionEntry>());
  std::vector<SymbolRef> Symbols;
  size_t Index = 0;
  for (const SymbolRef &Symbol : File.getDynamicSymbolIterators()) {
    bool Withdrawn = Index < Versions.size() && !Versions[Index].Name.empty() &&
                     !Versions[Index].IsVerDef;
    ++Index;
    if (!Withdrawn || (expectedToOptional(Symbol.getFlags()).value_or(0) &
                       SymbolRef::SF_Undefined))
      Symbols.push_back(Symbol);
  }
  return Symbols;
}

} // namespace reconfigure
