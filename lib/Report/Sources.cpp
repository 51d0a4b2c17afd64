#include "Sources.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/ConvertUTF.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Unicode.h"

using namespace llvm;

namespace reconfigure {

std::vector<StringRef> splitLines(StringRef Text) {
  std::vector<StringRef> Lines;
  Text.consume_front("\xEF\xBB\xBF");
  while (!Text.empty()) {
    Lines.push_back(Text.substr(0, Text.find_first_of("\r\n")));
    Text = Text.drop_front(Lines.back().size());
    Text.consume_front("\r");
    Text.consume_front("\n");
  }
  return Lines;
}

ArrayRef<StringRef> Sources::lines(StringRef File) {
  auto [It, New] = Files.try_emplace(File);
  Entry &E = It->second;
  // A #line directive can name anything, a device too.
  if (New && sys::fs::is_regular_file(File))
    if (auto Buffer = MemoryBuffer::getFile(File)) {
      E.Buffer = std::move(*Buffer);
      E.Lines = splitLines(E.Buffer->getBuffer());
    }
  return E.Lines;
}

std::optional<StringRef> Sources::line(const Place &Where) {
  ArrayRef<StringRef> Lines = lines(Where.File);
  if (!Where.Line || Where.Line > Lines.size())
    return std::nullopt;
  return Lines[Where.Line - 1];
}

std::string validUTF8(StringRef Text) {
  return json::isUTF8(Text) ? Text.str() : json::fixUTF8(Text);
}

Expected<json::Value> parseJson(StringRef Text) {
  constexpr int MaxDepth = 64;
  Text.consume_front("\xEF\xBB\xBF");
  int Depth = 0;
  bool Quoted = false;
  for (size_t I = 0; I < Text.size(); ++I) {
    char C = Text[I];
    if (C == '"')
      Quoted = !Quoted;
    else if (Quoted)
      I += C == '\\';
    else if (C == ']' || C == '}')
      --Depth;
    else if ((C == '[' || C == '{') && ++Depth > MaxDepth)
      return createStringError("nested too deeply");
  }
  return json::parse(Text);
}

std::string printable(StringRef Text) {
  std::string Out;
  while (!Text.empty()) {
    StringRef Char = Text.take_front(getNumBytesForUTF8(Text[0]));
    if (Char == "\t" || sys::unicode::columnWidthUTF8(Char) >= 0) {
      Out += Char;
    } else {
      Char = Char.take_front();
      Out += "<" + toHex(Char) + ">";
    }
    Text = Text.drop_front(Char.size());
  }
  return Out;
}

std::string counted(unsigned Count, StringRef Noun) {
  return utostr(Count) + " " + Noun.str() + (Count == 1 ? "" : "s");
}

} // namespace reconfigure
