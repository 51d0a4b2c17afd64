//===- Scripts.cpp - The names in assembly and in linker scripts ----------===//
//
// Neither is parsed. Both may be written for the preprocessor or with macros of
// their own, so each rule here errs towards "may".
//
//===----------------------------------------------------------------------===//

#include "reconfigure/Link/Libraries.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Regex.h"

using namespace llvm;

namespace reconfigure {

static void addWords(StringRef Text, StringSet<> &To) {
  auto InName = [](char C) { return isAlnum(C) || C == '_'; };
  while (!(Text = Text.drop_until(InName)).empty()) {
    StringRef Word = Text.take_while(InName);
    To.insert(Word);
    Text = Text.drop_front(Word.size());
  }
}

static std::string withoutComments(StringRef Text) {
  std::string Code;
  while (!Text.empty()) {
    auto [Before, Rest] = Text.split("/*");
    // A script's `*(.text*)/*` aside, a path such as `boot/*.o` is no comment.
    bool InPath = !Before.empty() && isAlnum(Before.back());
    Code += Before.str() + " ";
    Text = InPath ? Rest : Rest.split("*/").second;
  }
  return Code;
}

void Libraries::addAssembly(StringRef Text) {
  addSource(Text);
  std::string Code = withoutComments(Text);
  addWords(Code, Linked);
  StringSet<> Weak;
  for (StringRef Line : split(Code, '\n'))
    if (StringRef Names = Line.split(".weak").second; !Names.empty())
      // In a macro it may be any name.
      addWords(Line.contains('\\') || Line.contains("define") ? Code : Names,
               Weak);
  for (StringRef Name : Weak.keys())
    Defaults.try_emplace(Name);
}

void Libraries::addScript(StringRef Text, bool InUse) {
  static const Regex Assignment(
      "(PROVIDE[A-Z_]*[[:space:]]*\\([[:space:]]*)?([A-Za-z_][A-Za-z0-9_]*)"
      "[[:space:]]*=[[:space:]]*(([A-Za-z_][A-Za-z0-9_]*)[[:space:]]*\\))?");
  std::string Code = withoutComments(Text);
  SmallVector<StringRef, 5> Parts;
  for (StringRef Line : split(Code, '\n'))
    for (; Line.contains('=') && Assignment.match(Line, &Parts);
         Line = Line.drop_front(Parts[0].end() - Line.begin())) {
      Mentioned.insert(Parts[2]);
      if (InUse && !Parts[1].empty() && !Parts[4].empty())
        Defaults[Parts[2]] = Parts[4];
      else if (InUse)
        Defined.insert(Parts[2]);
    }
  if (InUse)
    addWords(Code, Linked);
}

std::optional<StringRef> Libraries::defaultOf(StringRef Name) const {
  auto It = Defaults.find(Name);
  return It == Defaults.end() ? std::nullopt
                              : std::optional<StringRef>(It->second);
}

} // namespace reconfigure
