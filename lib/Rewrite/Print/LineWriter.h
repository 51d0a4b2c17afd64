//===- LineWriter.h - Text that keeps to its original lines -----*- C++ -*-===//

#ifndef RECONFIGURE_LIB_REWRITE_PRINT_LINEWRITER_H
#define RECONFIGURE_LIB_REWRITE_PRINT_LINEWRITER_H

#include "Print/Print.h"

namespace reconfigure::rewriting {

/// Collects output as edits, and knows which line the compiler will take the
/// next character to be on.
class LineWriter {
public:
  explicit LineWriter(const Stream &S) : S(S) {}

  /// Adds a space if \p Text would otherwise join the last token.
  void write(llvm::StringRef Text);
  void space();
  /// Writes a range of the source, as no edit if it comes next.
  void copy(uint32_t Begin, uint32_t End);
  void directive(llvm::StringRef Text);
  void endLine();

  /// Goes to where a lexeme is, by way of the blanks and comments before it.
  void approach(uint32_t Lexeme);
  /// Only the comments, for a lexeme that is dropped.
  void keepComments(uint32_t Lexeme);
  void goToLine(Word File, uint32_t Line, unsigned Indent);
  bool isAt(Word Name, uint32_t Number) const {
    return File == Name && Line == Number;
  }
  Word file() const { return File; }
  uint32_t line() const { return Line; }
  unsigned indent() const { return Indent; }

  std::vector<Edit> finish();

private:
  void account(llvm::StringRef Text);
  void separate(char Next);
  void append(llvm::StringRef Text);

  const Stream &S;
  std::vector<Edit> Edits;
  /// The source before Cursor is done with; Pending goes in after it.
  uint32_t Cursor = 0;
  std::string Pending;
  /// Where the last thing written ends in the source, if it was copied.
  uint32_t CopiedTo = ~0U, Approached = ~0U;
  Word File = word::None;
  uint32_t Line = 0;
  char Last = '\n';
  /// The blanks that this line starts with, and whether it has only those.
  unsigned Indent = 0;
  bool Blank = true;
};

} // namespace reconfigure::rewriting

#endif
