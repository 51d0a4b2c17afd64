//===- Exclusions.cpp - #error directives that amount to a model ----------===//
//
//     #if defined(TLS) && !defined(CIPHER)
//     #error "TLS needs a cipher"
//     #endif
//
// A header with hundreds of these is a feature model, and like any other it is
// too large for one decision diagram.
//
//===----------------------------------------------------------------------===//

#include "reconfigure/Regions/Regions.h"

namespace reconfigure {

std::vector<Finding> manyExclusions(Preprocessed &Unit, Cond Within) {
  constexpr size_t MostNodes = 400;
  Space &Valid = *Unit.Valid;
  Logic &L = Valid.logic();
  std::map<std::pair<Place, std::string>, Cond> Directives;
  Cond Any;
  bool Many = false;
  for (const Trouble &Error : Unit.Tokens.Errors) {
    if (Error.Check != "error-directive" ||
        !Valid.possible(Error.When & Within))
      continue;
    Directives[{Unit.Tokens.lexemePlace(Error.Lexeme), Error.Message}] |=
        Error.When & Within;
    Many = Many || (Any |= Error.When).size() > MostNodes;
  }
  if (!Many)
    return {};

  std::vector<Finding> Found;
  for (const auto &[Key, When] : Directives) {
    Finding &F = Found.emplace_back(Finding{Key.first, Severity::Error,
                                            "error-directive", Key.second,
                                            L.toFormula(When)});
    Point At = Valid.witness(When);
    for (unsigned Index : L.support(When))
      F.Witness[L.features()[Index].Name] = At[Index];
    for (const auto &[Each, Value] : llvm::zip(L.features(), At))
      if (Value)
        F.Witness[Each.Name] = Value;
  }
  return Found;
}

} // namespace reconfigure
