//===- Lists.cpp - The tables that a Kconfig build generates --------------===//
//
//     int (*const applet_main[])(int, char **) = {
//     ash_main,
//     cat_main,
//
// Such a header is made once, for the starting .config. In any other, it would
// name functions that are not declared. A generator lists only what there is,
// so for a check each entry gets the condition of its name's declaration.
//
//===----------------------------------------------------------------------===//

#include "../Model/Kconfig/Autoconf.h"
#include "Build/ProjectBuild.h"
#include "Host/Disk.h"
#include "reconfigure/Regions/Regions.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace reconfigure {

static bool isEntry(StringRef Line) {
  Line = Line.trim();
  return Line.consume_back(",") && isIdentifier(Line);
}

/// By line, when \p U has the first word of that line before \p Header.
static std::map<unsigned, Formula> whenNamed(const Unit &U, StringRef Header,
                                             Variability &V) {
  Lexicon Words;
  auto Clang = expectedToOptional(Compiler::create(U.Cmd, V.Fam.Files));
  auto Read = Clang
                  ? expectedToOptional(preprocess(*Clang, V.Fam, *V.Logic,
                                                  Words, {.OnlyChecked = true}))
                  : std::nullopt;
  std::map<unsigned, Formula> Lines;
  if (!Read)
    return Lines;
  const Stream &S = (*Read)->Tokens;
  DenseMap<Word, Cond> Named;
  for (auto [Index, T] : enumerate(S.Tokens)) {
    if (!T.isIdentifier())
      continue;
    if (Place Where = S.place(Index); Where.File != Header)
      Named[T.Text] |= T.When;
    else if (Cond When = Named.lookup(T.Text);
             !When.isNever() && !T.When.implies(When))
      Lines.emplace(Where.Line, (*Read)->Valid->logic().toFormula(When));
  }
  return Lines;
}

void freeGeneratedLists(const Project &P, Variability &V) {
  for (const auto &[Path, Text] : P.Build->translation().Files) {
    if (!StringRef(Path).ends_with(".h") || none_of(split(Text, '\n'), isEntry))
      continue;
    std::string Name = sys::path::filename(Path).str();
    auto Reader = find_if(P.Units, [&](const Unit &U) {
      std::string Source = build::readFile(U.Build.File).value_or("");
      return any_of(split(Source, '\n'), [&](StringRef Line) {
        return Line.contains("include") && Line.contains(Name);
      });
    });
    if (Reader == P.Units.end())
      continue;
    std::map<unsigned, Formula> When = whenNamed(*Reader, Path, V);
    std::string Freed;
    unsigned Number = 0;
    for (StringRef Line : split(Text, '\n'))
      // The table keeps its length, which would else depend on every option.
      if (auto It = When.find(++Number); It != When.end() && isEntry(Line))
        Freed += "#if " + preprocessorTest(It->second, V.Fam.Model) + "\n" +
                 Line.str() + "\n#else\n0,\n#endif\n";
      else
        Freed.append(Line).push_back('\n');
    V.Fam.Files[Path] = std::move(Freed);
  }
}

} // namespace reconfigure
