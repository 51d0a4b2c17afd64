//===- DeadRegions.cpp - Conditionals that the features already decide ----===//
//
//   #ifdef NET
//   #if defined(NET) || defined(USB)      always true
//   #endif
//   #ifndef NET                           dead
//   #endif
//   #endif
//
// A conditional that also tests a fixed macro, such as _WIN32, is left alone:
// it may be decided only for this build. So is a region that holds just an
// #error, or a default for the macro that it tests: those are meant to be dead.
//
//===----------------------------------------------------------------------===//

#include "reconfigure/Analyze/Coverage.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSet.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/MemoryBuffer.h"

using namespace llvm;

namespace reconfigure {
namespace {

/// A region, over all units.
struct Branch {
  unsigned LastLine = 0;
  std::vector<Formula> Entered, Reached;
  bool Varies = false;
};
/// By their first lines.
using Branches = std::map<unsigned, Branch>;

/// The names, numbers and operators of a line, without its comments.
std::vector<StringRef> words(StringRef Line) {
  std::vector<StringRef> Words;
  auto InWord = [](char C) { return isAlnum(C) || C == '_'; };
  while (!(Line = Line.ltrim()).empty() && !Line.starts_with("//")) {
    if (Line.consume_front("/*")) {
      Line = Line.split("*/").second;
      continue;
    }
    Words.push_back(InWord(Line[0]) ? Line.take_while(InWord)
                                    : Line.take_front());
    Line = Line.drop_front(Words.back().size());
  }
  return Words;
}

class FileChecker {
public:
  FileChecker(const std::string &File, StringRef Text, const StringSet<> &Fixed,
              Solver &S, std::vector<Finding> &Out)
      : File(File), Fixed(Fixed), S(S), Out(Out) {
    Text.consume_front("\xEF\xBB\xBF");
    Text.split(Lines, '\n');
  }

  void check(const Branches &All, bool IsHeader) {
    std::set<unsigned> Later;
    // A header may guard itself, though all its includers do so too.
    unsigned EnclosedUntil = IsHeader ? 0 : ~0U;
    for (const auto &[First, B] : All) {
      if (Later.contains(First))
        continue;
      // One conditional: each branch starts where the one before it ends.
      bool Open = true;
      for (auto It = All.find(First); It != All.end();) {
        auto Next = It->second.LastLine > It->first
                        ? All.find(It->second.LastLine)
                        : All.end();
        Later.insert(It->first);
        Open = Open && !dependsOnBuild(It->first);
        if (Open && It->second.Varies)
          judge(It->first, It->second,
                It->first == First && Next == All.end() &&
                    First < EnclosedUntil);
        if (It->second.Varies)
          EnclosedUntil = std::max(EnclosedUntil, It->second.LastLine);
        It = Next;
      }
    }
  }

private:
  std::vector<StringRef> directive(unsigned Line) const {
    if (!Line || Line > Lines.size())
      return {};
    unsigned Last = Line;
    while (Last < Lines.size() && Lines[Last - 1].rtrim().ends_with("\\"))
      ++Last;
    const char *Begin = Lines[Line - 1].begin();
    return words(StringRef(Begin, Lines[Last - 1].end() - Begin));
  }

  bool dependsOnBuild(unsigned Line) const {
    std::vector<StringRef> Words = directive(Line);
    if (Words.size() < 2 || Words[0] != "#")
      return true;
    // `#if 0 && NET` is switched off on purpose.
    auto IsJoint = [&](size_t I) {
      return I < 2 || I == Words.size() || Words[I] == "&" || Words[I] == "|";
    };
    for (size_t I = 2; I < Words.size(); ++I)
      if (Fixed.contains(Words[I]) || Words[I].starts_with("__has_") ||
          (isDigit(Words[I][0]) && IsJoint(I - 1) && IsJoint(I + 1)))
        return true;
    return false;
  }

  bool isFallback(unsigned First, unsigned Last) const {
    for (unsigned Line = First + 1; Line < Last; ++Line)
      if (std::vector<StringRef> Words = directive(Line);
          Words.size() > 1 && Words[0] == "#")
        return Words[1] == "error" ||
               (Words[1] == "define" && Words.size() > 2 &&
                is_contained(directive(First), Words[2]));
    return false;
  }

  void judge(unsigned First, const Branch &B, bool Alone) {
    Formula Entered = Formula::make(Formula::Or, B.Entered),
            Reached = Formula::make(Formula::Or, B.Reached);
    // Only the outermost dead region is news.
    if (!S.satisfiable(Reached))
      return;
    if (!S.satisfiable(Entered)) {
      if (!isFallback(First, B.LastLine))
        report(First, Reached, "dead-region",
               "no valid configuration compiles this region");
    } else if (Alone && S.implies(Reached, Entered)) {
      report(First, Reached, "always-true",
             "this condition is true wherever it is reached");
    }
  }

  void report(unsigned Line, const Formula &Reached, StringRef Check,
              StringRef Message) {
    unsigned Column = Lines[Line - 1].find('#') + 1;
    Formula When = S.simplify(Reached);
    Out.push_back({{File, Line, Column},
                   Severity::Warning,
                   Check.str(),
                   Message.str(),
                   When,
                   /*Exact=*/true,
                   S.solve(When, {}, S.model().Build.value_or(Configuration()))
                       .value_or(Configuration()),
                   /*Confirmed=*/true});
  }

  const std::string &File;
  const StringSet<> &Fixed;
  Solver &S;
  std::vector<Finding> &Out;
  SmallVector<StringRef, 0> Lines;
};

} // namespace

std::vector<Finding> regionFindings(ArrayRef<UnitResult> Units, Solver &S,
                                    bool ForcedAreFixed) {
  return regionFindings(Units, S, ForcedAreFixed, {});
}

std::vector<Finding> regionFindings(ArrayRef<UnitResult> Units, Solver &S,
                                    bool ForcedAreFixed,
                                    const Overrides &Texts) {
  std::map<std::string, Branches> Files;
  StringSet<> Fixed, Asked, Forced;
  for (const UnitResult &Unit : Units) {
    for (const Feature &F : Unit.Features)
      if (Formula On = Formula::name(F.Name);
          ForcedAreFixed && Asked.insert(F.Name).second &&
          S.constrains(F.Name) && (!S.satisfiable(On) || !S.satisfiable(!On)))
        Forced.insert(F.Name);
    for (const RegionInfo &R : Unit.Regions) {
      Branch &B = Files[R.File][R.FirstLine];
      B.LastLine = R.LastLine;
      B.Entered.push_back(Unit.Presence && R.Presence);
      B.Reached.push_back(Unit.Presence && R.Reached);
      B.Varies |= R.Varies && none_of(R.Presence.names(), [&](StringRef Name) {
                    return Forced.contains(Name);
                  });
    }
    for (const MacroInfo &M : Unit.Macros)
      if (!M.Varies && !StringRef(M.Reason).contains("from features"))
        Fixed.insert(M.Name);
  }
  std::vector<Finding> Findings;
  for (const auto &[File, All] : Files) {
    SmallString<256> Real;
    auto Replaced =
        Texts.find(sys::fs::real_path(File, Real) ? File : std::string(Real));
    auto Text = Replaced == Texts.end()
                    ? MemoryBuffer::getFile(File)
                    : MemoryBuffer::getMemBuffer(Replaced->second);
    if (Text)
      FileChecker(File, (*Text)->getBuffer(), Fixed, S, Findings)
          .check(All, none_of(Units, [&, &File = File](const UnitResult &U) {
                   return U.File == File;
                 }));
  }
  return Findings;
}

} // namespace reconfigure
