#include "Project/Launchers.h"
#include "reconfigure/Model/TextFile.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Regex.h"

using namespace llvm;

namespace reconfigure {

bool isCompilerName(StringRef Program) {
  static const Regex Name(
      "(^|-)(cc|c\\+\\+|gcc|g\\+\\+|clang|clang\\+\\+|armclang|icc|icx|"
      "tcc|c89|c99)(-?[0-9][0-9.]*)?(\\.exe)?$");
  return !Program.starts_with("-") && !Program.contains('=') &&
         Name.match(sys::path::filename(Program));
}

/// For a compiler whose name does not give it away.
static bool isWrapper(StringRef Word) {
  return is_contained({"ccache", "sccache", "distcc", "icecc", "env"},
                      sys::path::filename(Word)) ||
         (Word.contains('=') && isIdentifier(Word.split('=').first));
}

static bool endsCommand(StringRef Word) {
  return is_contained({"&&", "||", ";", "|", "&"}, Word);
}

static bool isRedirection(StringRef Word) {
  return Word.starts_with(">") || Word.starts_with("2>") ||
         Word.starts_with("1>");
}

/// Such a word comes after the compiler, so what follows it is no launcher's.
static bool isCompilerFlag(StringRef Word) {
  return Word == "-c" || Word == "-o" || Word.starts_with("-I") ||
         Word.starts_with("-D") || Word.starts_with("-W");
}

ArrayRef<std::string> compilerWords(ArrayRef<std::string> Words,
                                    std::string &Directory) {
  ArrayRef<std::string> Own;
  while (true) {
    Own = Words.take_until(endsCommand);
    Words = Words.drop_front(std::min(Own.size() + 1, Words.size()));
    Own = Own.take_until(isRedirection);
    ArrayRef<std::string> Before = Own.take_until(isCompilerFlag);
    if (const std::string *Compiler = find_if(Before, isCompilerName);
        Compiler != Before.end() && Own[0] != "cd" && Own[0] != "echo")
      return ArrayRef(Compiler, Own.end());
    if (Words.empty() || is_contained(Own, "-c"))
      break;
    if (Own.size() == 2 && Own[0] == "cd")
      Directory = absolutePath(Own[1], Directory);
  }
  while (Own.size() > 1 && isWrapper(Own[0]) && !Own[1].starts_with("-"))
    Own = Own.drop_front();
  return Own;
}

} // namespace reconfigure
