//===- Rules.h - A Kconfig tree, as it was parsed ---------------*- C++ -*-===//
//
//     Kconfig files ──► Rules ──► Values        what `conf` makes of a .config
//           read_kconfig.py └───► KconfigTree   features and constraints
//
// Parsing takes seconds on a kernel, mostly to probe the compiler. Rules depend
// on no .config and on no choice of features, so one cached copy serves all.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_MODEL_KCONFIG_RULES_H
#define RECONFIGURE_LIB_MODEL_KCONFIG_RULES_H

#include "reconfigure/Model/Kconfig.h"
#include "llvm/ADT/SmallVector.h"

namespace reconfigure::kconfig {

using SymbolId = uint32_t;
using ExprId = uint32_t;

/// Also the first three symbols.
enum Level : uint8_t { No, Module, Yes };
enum class Type : uint8_t { Unknown, Bool, Tristate, Int, Hex, String };

struct Expr {
  enum Operator : uint8_t {
    Ref,
    Not,
    And,
    Or,
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual
  };
  Operator Op = Ref;
  /// Expressions for Not, And and Or; symbols for the others.
  llvm::SmallVector<uint32_t, 2> Operands;
};

/// An option, a choice or a constant. Each condition includes the dependencies
/// of the menus around it.
struct Symbol {
  struct Default {
    ExprId Value, When;
  };
  struct Range {
    SymbolId Low, High;
    ExprId When;
  };

  /// Without the prefix. A symbol of unknown type has its name as its value.
  std::string Name;
  Type Kind = Type::Unknown;
  /// "net/Kconfig:12".
  std::string Origin;
  /// It can stand in a .config and in autoconf.h.
  bool IsOption = false;
  bool IsChoice = false, IsOptionalChoice = false;
  ExprId Prompted = 0, Dependencies = 0, Selected = 0, Implied = 0;
  std::vector<Default> Defaults;
  std::vector<Range> Ranges;
  std::vector<SymbolId> Members;
  /// The choice that it is a member of, or 0.
  SymbolId Choice = 0;

  bool isSwitch() const { return Kind == Type::Bool || Kind == Type::Tristate; }
  bool isNumber() const { return Kind == Type::Int || Kind == Type::Hex; }
};

struct Rules {
  /// What they depend on: files, patterns for files, and environment variables.
  std::vector<std::string> Inputs, Patterns, Variables;
  std::string Prefix;
  SymbolId Modules = 0;
  std::vector<Expr> Exprs;
  /// The options are in the order of a .config.
  std::vector<Symbol> Symbols;

  /// Reads what parseTree() gave.
  static llvm::Expected<Rules> decode(llvm::StringRef Bytes);
};

using Environment = std::map<std::string, std::string>;

/// The folder that the `source` lines of \p Kconfig start from: its own, or one
/// above it.
std::string topOfTree(llvm::StringRef Kconfig);

/// The variables that a kernel's Makefile would give to Kconfig, but for those
/// that the user has set.
Environment imitateMake(const KconfigRequest &Request,
                        llvm::StringRef DotConfig);

/// Runs Kconfiglib. \p Texts stand in for files.
llvm::Expected<std::string> parseTree(llvm::StringRef Kconfig,
                                      const Environment &Added,
                                      const Overrides &Texts = {});

/// By name with its prefix, each value that a .config sets: "y", "n", "0x10",
/// or a string with its quotes.
std::map<std::string, std::string, std::less<>>
parseDotConfig(llvm::StringRef Text);

} // namespace reconfigure::kconfig

#endif
