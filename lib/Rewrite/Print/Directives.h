//===- Directives.h - What stands between the tokens ------------*- C++ -*-===//

#ifndef RECONFIGURE_LIB_REWRITE_PRINT_DIRECTIVES_H
#define RECONFIGURE_LIB_REWRITE_PRINT_DIRECTIVES_H

#include "Print/LineWriter.h"
#include "Print/Macros.h"

namespace reconfigure::rewriting {

/// Writes the stream's marks, in order: the `#define`s, `#include`s and pragmas
/// that can stay, and the comments of the others.
class DirectivePrinter {
public:
  /// How far the printer has come.
  struct Cursor {
    /// The fragment that is being written, and the token written last.
    size_t Fragment = 0;
    TokenId Previous = NoToken;
  };

  DirectivePrinter(const Stream &S, llvm::ArrayRef<Fragment> From,
                   const PrintOptions &Options, const Cursor &At,
                   MacroSpeller &Macros, LineWriter &Out,
                   std::vector<Caveat> &Caveats);

  /// Writes the marks before \p T, which is next written as it was, or not.
  void flush(TokenId T, bool Unchanged);
  /// Writes them up to the first or last conditional before \p T, and goes to
  /// its line. False if there is none.
  bool takeConditional(TokenId T, unsigned Indent, bool Last);
  /// Writes the pragmas that were held back, if they can stand here.
  void releaseWaiting();

private:
  /// \p Next is the token that is about to be written as it was, if any.
  void mark(const Mark &M, TokenId Next);
  void directive(const Mark &M, llvm::StringRef Name,
                 const std::string &Otherwise);
  void define(const Mark &M);
  void undefine(Word Name);
  void include(const Mark &M);
  void pragma(const Mark &M, TokenId Next);
  bool mustWait(const Mark &M, TokenId Next);
  bool atBoundary();

  const Stream &S;
  const Lexicon &Words;
  llvm::ArrayRef<Fragment> From;
  const PrintOptions &Options;
  const Cursor &Now;
  MacroSpeller &Macros;
  LineWriter &Out;
  std::vector<Caveat> &Caveats;
  /// The words that the user's files write, and that stay unexpanded.
  llvm::BitVector Bare;
  /// Those that expansions leave, as `#define inline inline X` does, and that
  /// no use which can stay needs. As macros they would only be in the way.
  llvm::BitVector Useless;
  size_t NextMark = 0;
  /// Found at the first need; and the pragmas that wait for one.
  llvm::BitVector Boundaries;
  std::vector<llvm::StringRef> Waiting;
};

} // namespace reconfigure::rewriting

#endif
