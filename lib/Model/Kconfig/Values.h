//===- Values.h - What Kconfig makes of one .config -------------*- C++ -*-===//
//
// The values that `make olddefconfig` gives, by the rules of the kernel's
// scripts/kconfig/symbol.c.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_MODEL_KCONFIG_VALUES_H
#define RECONFIGURE_LIB_MODEL_KCONFIG_VALUES_H

#include "Kconfig/Rules.h"

namespace reconfigure::kconfig {

class Values {
public:
  struct Value {
    Level Switch = No;
    /// A string has no quotes or escapes.
    std::string Text;
    /// The .config has a line for it.
    bool Written = false;
  };

  /// \p Tree must outlive this.
  Values(const Rules &Tree, llvm::StringRef DotConfig);

  const Value &operator[](SymbolId Id);
  /// What the .config asks for, if that is a value of the symbol's type.
  const std::optional<std::string> &wish(SymbolId Id) const {
    return Wishes[Id];
  }

private:
  Level level(ExprId Id);
  Level promote(const Symbol &S, Level Given);
  Level visibility(const Symbol &S);
  SymbolId selection(const Symbol &Choice);
  Level modeOf(const Symbol &Choice);
  Value switchValue(SymbolId Id);
  Value textValue(SymbolId Id);

  const Rules &Tree;
  std::vector<std::optional<std::string>> Wishes;
  std::vector<std::optional<Value>> Known;
};

/// The relation \p Op between the texts of two symbols of those types.
bool compare(Expr::Operator Op, llvm::StringRef Left, Type LeftKind,
             llvm::StringRef Right, Type RightKind);
/// \p Text as a number in the base of \p Kind, or else 0.
int64_t numberOf(llvm::StringRef Text, Type Kind);
/// The text of a symbol that has neither a prompt nor a default.
llvm::StringRef unsetText(Type Kind);

} // namespace reconfigure::kconfig

#endif
