//===- LineWriter.cpp - Text that keeps to its original lines -------------===//

#include "Print/LineWriter.h"
#include "llvm/ADT/StringExtras.h"

namespace reconfigure::rewriting {

void LineWriter::account(llvm::StringRef Text) {
  for (char C : Text) {
    if (C == '\n') {
      ++Line;
      Indent = 0;
      Blank = true;
    } else if (Blank && (C == ' ' || C == '\t')) {
      Indent = C == '\t' ? Indent / 8 * 8 + 8 : Indent + 1;
    } else {
      Blank = false;
    }
  }
  if (!Text.empty())
    Last = Text.back();
}

void LineWriter::append(llvm::StringRef Text) {
  Pending += Text;
  account(Text);
  if (!Text.empty())
    CopiedTo = ~0U;
}

void LineWriter::separate(char Next) {
  if (wouldJoin(Last, Next))
    append(" ");
}

void LineWriter::write(llvm::StringRef Text) {
  if (Last == '{' && !Text.empty() && llvm::isAlpha(Text[0]))
    space();
  if (Blank || Last == ' ')
    Text.consume_front(" ");
  if (!Text.empty())
    separate(Text[0]);
  append(Text);
}

void LineWriter::space() {
  if (!llvm::isSpace(Last))
    append(" ");
}

void LineWriter::copy(uint32_t Begin, uint32_t End) {
  llvm::StringRef Text = llvm::StringRef(S.Text).slice(Begin, End);
  if (Text.empty())
    return;
  if (Begin != CopiedTo)
    separate(Text[0]);
  if (Begin < Cursor) {
    Pending += Text;
  } else {
    if (Begin > Cursor || !Pending.empty())
      Edits.push_back({Cursor, Begin, std::exchange(Pending, "")});
    Cursor = End;
  }
  account(Text);
  CopiedTo = End;
}

void LineWriter::endLine() {
  if (Blank)
    return;
  while (!Pending.empty() && Pending.back() == ' ')
    Pending.pop_back();
  append("\n");
}

void LineWriter::directive(llvm::StringRef Text) {
  endLine();
  append(Text);
  append("\n");
}

void LineWriter::goToLine(Word Name, uint32_t Number, unsigned Blanks) {
  constexpr uint32_t MostBlankLines = 3;
  if (isAt(Name, Number) && !Blank)
    return;
  if (Name == File && Line <= Number && Number - Line <= MostBlankLines) {
    append(std::string(Number - Line, '\n'));
  } else {
    directive("#line " + std::to_string(std::max(Number, 1U)) +
              (Name == File ? "" : " " + quoted((*S.Words)[Name])));
    File = Name;
    Line = Number;
  }
  append(std::string(Blanks - std::min(Blanks, Indent), ' '));
}

void LineWriter::approach(uint32_t Index) {
  const Lexeme &To = S.Lexemes[Index];
  llvm::StringRef Trivia = llvm::StringRef(S.Text).slice(To.Trivia, To.Begin);
  size_t Break = Trivia.find('\n');
  bool Again = std::exchange(Approached, Index) == Index;
  if (isAt(To.File, To.Line) && !Blank) {
    if (Break == llvm::StringRef::npos && !Again &&
        (CopiedTo == To.Trivia || !Trivia.trim().empty()))
      copy(To.Trivia, To.Begin);
    else if (!Trivia.empty() && !(Again && Last == '('))
      space();
    return;
  }
  if (Break == llvm::StringRef::npos) {
    goToLine(To.File, To.Line,
             To.Column - 1 - std::min<size_t>(To.Column - 1, Trivia.size()));
    return copy(To.Trivia, To.Begin);
  }
  uint32_t From = To.Line - Trivia.count('\n');
  // What is left of the line before is kept only if it holds a comment.
  if (isAt(To.File, From) || Trivia.take_front(Break).contains("/*") ||
      Trivia.take_front(Break).contains('\\') ||
      (Trivia.take_front(Break).contains("//") && From == 1)) {
    goToLine(To.File, From, 0);
    return copy(To.Trivia, To.Begin);
  }
  goToLine(To.File, From + 1, 0);
  if (!Blank) {
    Line = 0;
    goToLine(To.File, From + 1, 0);
  }
  copy(To.Trivia + Break + 1, To.Begin);
}

void LineWriter::keepComments(uint32_t Index) {
  const Lexeme &To = S.Lexemes[Index];
  if (llvm::StringRef(S.Text).slice(To.Trivia, To.Begin).contains('/')) {
    approach(Index);
    // It may end in a line comment.
    if (To.Begin == To.End)
      endLine();
  }
}

std::vector<Edit> LineWriter::finish() {
  endLine();
  Edits.push_back({Cursor, uint32_t(S.Text.size()), std::move(Pending)});
  return std::move(Edits);
}

} // namespace reconfigure::rewriting
