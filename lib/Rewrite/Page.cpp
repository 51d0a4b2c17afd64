//===- Page.cpp - Text that keeps to its original lines -------------------===//

#include "Page.h"
#include "llvm/ADT/StringExtras.h"

namespace reconfigure {

std::string quoted(llvm::StringRef Text) {
  std::string Result = "\"";
  for (unsigned char C : Text) {
    if (C == '"' || C == '\\' || C == '?')
      Result += '\\';
    if (C >= ' ' && C != 0x7F)
      Result += char(C);
    else
      Result += {'\\', char('0' + (C >> 6)), char('0' + (C >> 3 & 7)),
                 char('0' + (C & 7))};
  }
  return Result + '"';
}

/// Whether a token that ends in \p A could run into one that starts with \p B.
static bool wouldJoin(char A, char B) {
  auto IsWord = [](char C) {
    return llvm::isAlnum(C) || C == '_' || C == '$' || C < 0;
  };
  auto IsOperator = [](char C) {
    return llvm::StringRef("+-*/%&|^<>=!:.#?").contains(C);
  };
  return (IsWord(A) && (IsWord(B) || B == '"' || B == '\'')) ||
         (IsOperator(A) && IsOperator(B) && !(A == '*' && B == '*')) ||
         (llvm::isDigit(A) && B == '.') || (A == '.' && llvm::isDigit(B)) ||
         (llvm::StringRef("eEpP").contains(A) && (B == '+' || B == '-'));
}

std::string flatten(const Stream &S, llvm::ArrayRef<Fragment> From) {
  std::string Text;
  for (const Fragment &F : From) {
    llvm::StringRef Next = spelling(S, F);
    if (!Text.empty() && !Next.empty() && wouldJoin(Text.back(), Next[0]))
      Text += ' ';
    Text += Next;
  }
  return Text;
}

void Page::account(llvm::StringRef Text) {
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

void Page::append(llvm::StringRef Text) {
  Pending += Text;
  account(Text);
  if (!Text.empty())
    CopiedTo = ~0U;
}

void Page::separate(char Next) {
  if (wouldJoin(Last, Next))
    append(" ");
}

void Page::write(llvm::StringRef Text) {
  if (Last == '{' && !Text.empty() && llvm::isAlpha(Text[0]))
    space();
  if (Blank || Last == ' ')
    Text.consume_front(" ");
  if (!Text.empty())
    separate(Text[0]);
  append(Text);
}

void Page::space() {
  if (!llvm::isSpace(Last))
    append(" ");
}

void Page::copy(uint32_t Begin, uint32_t End) {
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

void Page::endLine() {
  if (Blank)
    return;
  while (!Pending.empty() && Pending.back() == ' ')
    Pending.pop_back();
  append("\n");
}

void Page::directive(llvm::StringRef Text) {
  endLine();
  append(Text);
  append("\n");
}

void Page::goToLine(Word Name, uint32_t Number, unsigned Blanks) {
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

void Page::approach(uint32_t Index) {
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

void Page::keepComments(uint32_t Index) {
  const Lexeme &To = S.Lexemes[Index];
  if (llvm::StringRef(S.Text).slice(To.Trivia, To.Begin).contains('/')) {
    approach(Index);
    // It may end in a line comment.
    if (To.Begin == To.End)
      endLine();
  }
}

std::vector<Edit> Page::finish() {
  endLine();
  Edits.push_back({Cursor, uint32_t(S.Text.size()), std::move(Pending)});
  return std::move(Edits);
}

} // namespace reconfigure
