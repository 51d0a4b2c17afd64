//===- Boundaries.cpp - Where a pragma can stand --------------------------===//
//
// GCC takes one only between statements or declarations. The rules' text has no
// tree, so this goes by its punctuation, and misses some such places.
//
//===----------------------------------------------------------------------===//

#include "Print/Print.h"
#include "llvm/ADT/StringExtras.h"

namespace reconfigure::rewriting {
namespace {

class BracketReader {
public:
  void read(llvm::StringRef Text) {
    for (Text = Text.ltrim(); !Text.empty(); Text = Text.ltrim()) {
      size_t Length = std::max<size_t>(
          1,
          Text.take_while([](char C) { return llvm::isAlnum(C) || C == '_'; })
              .size());
      if (Text[0] == '"' || Text[0] == '\'')
        while (Length < Text.size() && Text[Length++] != Text[0])
          Length += Text[Length - 1] == '\\';
      take(Text.take_front(Length));
      Text = Text.substr(Length);
    }
  }

  /// Whether a statement could start here, given that \p Next does.
  bool allows(llvm::StringRef Next) const {
    Next = Next.ltrim();
    if (!Ended || Next.starts_with("else") || Next == "while")
      return false;
    // After a brace, a compound literal or a statement expression may go on.
    return Last != "}" || Next.empty() || llvm::isAlpha(Next[0]) ||
           llvm::StringRef("_{}").contains(Next[0]);
  }

private:
  void take(llvm::StringRef Word) {
    bool InBlock = Blocks.empty() || Blocks.back();
    bool Block =
        Word == "{" &&
        (Ended || llvm::is_contained({")", "(", ":", "else", "do"}, Last));
    Ended = Block || (InBlock && (Word == ";" || Word == "}"));
    if (Word == "{" || Word == "(")
      Blocks.push_back(Block);
    else if ((Word == "}" || Word == ")") && !Blocks.empty())
      Blocks.pop_back();
    Last = Word;
  }

  /// For each open bracket, whether it holds statements.
  llvm::SmallVector<bool> Blocks;
  llvm::StringRef Last;
  bool Ended = true;
};

} // namespace

llvm::BitVector boundaries(const Stream &S, llvm::ArrayRef<Fragment> From) {
  llvm::BitVector Found(From.size() + 1, true);
  BracketReader Reader;
  for (auto [Index, F] : llvm::enumerate(From)) {
    Found[Index] = Reader.allows(spelling(S, F));
    if (F.What != Fragment::Directive)
      Reader.read(spelling(S, F));
  }
  return Found;
}

} // namespace reconfigure::rewriting
