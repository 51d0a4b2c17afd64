//===- Code.cpp - Output, before it is text -------------------------------===//

#include "Core/Code.h"
#include "llvm/ADT/StringExtras.h"

namespace reconfigure::rewriting {

void addVariant(const Stream &S, Variants &To, Cond When, Code Text) {
  auto Same = [&](const Fragment &A, const Fragment &B) {
    return spelling(S, A) == spelling(S, B);
  };
  for (Variant &Each : To)
    if (std::equal(Each.Text.begin(), Each.Text.end(), Text.begin(), Text.end(),
                   Same)) {
      Each.When |= When;
      return;
    }
  To.push_back({When, std::move(Text)});
}

bool mentions(const Stream &S, llvm::ArrayRef<Fragment> Text,
              llvm::StringRef Name) {
  return llvm::any_of(Text, [&](const Fragment &F) {
    return F.isToken() && S.spelling(F.At).trim('_') == Name;
  });
}

bool wouldJoin(char A, char B) {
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

} // namespace reconfigure::rewriting
