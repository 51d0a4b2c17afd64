//===- Environment.h - What only Clang knows about preprocessing *- C++ -*-===//

#ifndef RECONFIGURE_LIB_REGIONS_ENVIRONMENT_H
#define RECONFIGURE_LIB_REGIONS_ENVIRONMENT_H

#include "BuildCompiler.h"
#include "reconfigure/Frontend/Compiler.h"
#include "reconfigure/Regions/Lexicon.h"

namespace reconfigure {

/// A file, as one #include found it.
struct Header {
  /// As __FILE__ gives it.
  std::string Name;
  /// The same for every path to the file.
  const void *Identity = nullptr;
  const SourceFile *Source = nullptr;
  bool System = false;
  /// It is read from Clang's side, though the build uses GCC: see Sides.h.
  bool OnClangSide = false;
  /// Each compiler has its own, so no output can hold its text.
  bool CompilersOwn = false;
};

class Environment {
public:
  static llvm::Expected<std::unique_ptr<Environment>>
  create(const Compiler &Clang, Lexicon &Words);
  virtual ~Environment() = default;

  virtual const clang::LangOptions &language() const = 0;
  virtual const Header &mainFile() const = 0;
  /// The compiler's macros and the -D, -U and -include flags, as directives.
  virtual const Header &predefines() const = 0;

  /// The line marker in those at which the two sides part.
  virtual bool partsSides(llvm::StringRef Marker) const = 0;
  /// The macros that then have a meaning for each.
  virtual std::vector<llvm::StringRef> sidedMacros() const = 0;
  /// Null if the build's compiler is no GCC.
  virtual const GCCTraits *gcc() const = 0;

  /// Null if there is no such file. Its Source is null until read().
  virtual const Header *find(llvm::StringRef Name, bool Angled,
                             const Header &From, bool Next) = 0;
  virtual llvm::Error read(const Header &File) = 0;
  virtual llvm::StringRef bytes(const Header &File) = 0;

  /// Whether Clang has a built-in macro of this name.
  virtual bool isBuiltin(llvm::StringRef Name) = 0;
  /// What a use of one, such as `__has_attribute(cold)`, expands to.
  virtual std::optional<std::string> ask(llvm::StringRef Text) = 0;
  /// Clang's first error in lexing \p Spelling; empty if it gives none.
  virtual llvm::StringRef lexicalError(llvm::StringRef Spelling) = 0;
  /// A file's name as a string literal, after -fmacro-prefix-map.
  virtual std::string fileLiteral(llvm::StringRef Name) = 0;

  struct Literal {
    int64_t Value;
    bool Unsigned;
  };
  /// The value of a number or a character in an #if.
  virtual std::optional<Literal> literal(llvm::StringRef Text) = 0;
  virtual bool hasBoolKeywords() const = 0;
  /// Whether `, ## __VA_ARGS__` drops its comma in a macro with no other
  /// parameter.
  virtual bool dropsLoneComma() const = 0;
};

} // namespace reconfigure

#endif
