//===- Patch.cpp - The files that a change to a kernel affects ------------===//
//
//   A C file       itself
//   A makefile     the files that it now builds at other times, or otherwise
//   Kconfig        those built under an option whose entry has changed, then
//                  those that mention one
//   A header       those that use the names on its changed lines, the rarest
//                  names first; then those that include it
//
//===----------------------------------------------------------------------===//

#include "Execution/Capture.h"
#include "Host/Disk.h"
#include "Kernel/Kernel.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/TimeProfiler.h"

using namespace llvm;

namespace reconfigure {
namespace {

using NameSet = std::set<std::string>;
/// Each line or entry of a file with all that governs it, and the names in it.
using Statements = std::map<std::string, NameSet>;

bool isNameCharacter(char C) { return isAlnum(C) || C == '_'; }

Statements kconfigEntries(StringRef Text) {
  Statements All;
  // Each open `if`, menu or choice; and last the entry that is being read.
  std::vector<std::string> Open{""};
  std::string Name;
  bool InHeading = false, InHelp = false;
  auto Finish = [&] {
    if (!Name.empty())
      All[join(Open, "\n")].insert("CONFIG_" + std::exchange(Name, ""));
    Open.back().clear();
    InHeading = InHelp = false;
  };
  for (StringRef Line : split(Text, '\n')) {
    auto [Keyword, Rest] = getToken(Line);
    if (Keyword.empty() || Keyword[0] == '#' || (InHelp && isSpace(Line[0])))
      continue;
    if (Keyword == "config" || Keyword == "menuconfig") {
      Finish();
      Open.back() = Name = Rest.trim();
    } else if (Keyword == "if" || Keyword == "menu" || Keyword == "choice") {
      Finish();
      Open.insert(Open.end() - 1, Keyword == "if" ? Line.str() : "");
      InHeading = true;
    } else if (Keyword.starts_with("end") || Keyword == "source" ||
               Keyword == "comment") {
      Finish();
      if (Keyword.starts_with("end") && Open.size() > 1)
        Open.erase(Open.end() - 2);
    } else if (!(InHelp = Keyword == "help")) {
      Open.end()[InHeading ? -2 : -1] += Line.trim();
    }
  }
  Finish();
  return All;
}

/// The names that \p Line of a header seems to declare, outside a function.
NameSet declaredOn(StringRef Line) {
  if (Line.consume_front("#"))
    return (Line = Line.ltrim()).consume_front("define")
               ? NameSet{Line.ltrim().take_while(isNameCharacter).str()}
               : NameSet();
  NameSet Names;
  int Brackets = 0;
  for (bool AfterStar = false; !Line.empty();) {
    StringRef Word = Line.take_while(isNameCharacter);
    if (Word.empty()) {
      if (Line.starts_with("/*") || Line.starts_with("//"))
        break;
      Brackets += (Line[0] == '(') - (Line[0] == ')');
      AfterStar = Line.starts_with("(*") || (AfterStar && Line[0] == '*');
      Line = Line.drop_front();
      continue;
    }
    Line = Line.drop_front(Word.size()).ltrim();
    if (isIdentifier(Word) && !Line.empty() && !Line.starts_with("(*") &&
        (AfterStar || (!Brackets && StringRef("(;[,=:{").contains(Line[0]))))
      Names.insert(Word.str());
  }
  return Names;
}

Statements headerLines(StringRef Text) {
  Statements All;
  std::vector<std::string> Open;
  NameSet Heading;
  bool InBody = false, Continued = false;
  for (StringRef Line : split(Text, '\n')) {
    StringRef Bare = Line.trim(),
              Keyword = Bare.drop_front(!Bare.empty()).ltrim();
    if (Bare.empty() || Bare.starts_with("*") || Bare.starts_with("/*"))
      continue;
    if (Bare[0] == '#' && Keyword.starts_with("if")) {
      Open.push_back(Keyword.str());
    } else if (Bare[0] == '#' && Keyword.starts_with("el") && !Open.empty()) {
      Open.back() += Keyword;
    } else if (Bare[0] == '#' && Keyword.starts_with("endif") &&
               !Open.empty()) {
      Open.pop_back();
    } else {
      // In the kernel's style, only a function's brace starts a line.
      InBody = Line.starts_with("{") || (InBody && !Line.starts_with("}"));
      bool Within = InBody || Continued;
      if (!Within && !isSpace(Line[0]))
        Heading = declaredOn(Bare);
      NameSet Own = Within ? NameSet() : declaredOn(Bare);
      All[join(Open, "\n") + join(Heading, " ") + Bare.str()] =
          Own.empty() ? Heading : Own;
      InBody &= !Line.starts_with("{") || !Line.contains('}');
    }
    Continued = Bare.ends_with("\\");
  }
  return All;
}

class PatchReader {
public:
  PatchReader(const Run &R, const Change &Edit)
      : R(R), Edit(Edit), Top(R.P.Root),
        Now(kernelMakefiles(R.S.Opts, R.V, {})),
        Before(kernelMakefiles(R.S.Opts, R.V, Edit.Before)) {}

  AffectedFiles run() {
    NameSet Paths = Edit.Added, Options, Declared;
    for (const std::string &Path : make_first_range(Edit.Before))
      Paths.insert(Path);
    for (const std::string &Path : Paths) {
      StringRef Name = sys::path::filename(Path);
      if (!isWithin(Path, Top) || isForOthers(Path))
        continue;
      if (Name.ends_with(".c") && sys::fs::exists(Path) &&
          mayBeBuilt(Path, Now, R.V)) {
        Result.Changed.push_back(Path);
      } else if (Name.ends_with(".h") || Name.ends_with(".c")) {
        Result.Headers.push_back(Path);
        Declared.merge(changedNames(Path, headerLines));
      } else if (Name.starts_with("Kconfig")) {
        Options.merge(changedNames(Path, kconfigEntries));
      } else if (Name.starts_with("Makefile") || Name.starts_with("Kbuild")) {
        addBuiltOtherwise(sys::path::parent_path(Path));
      }
    }
    addUnderOptions(Options);
    if (!Result.Headers.empty())
      addReaders(Declared);

    std::vector<std::pair<double, std::string>> Ranked;
    for (const auto &[File, Score] : Scores)
      if (!is_contained(Result.Changed, File) && mayBeBuilt(File, Now, R.V))
        Ranked.emplace_back(-Score, File);
    sort(Ranked);
    append_range(Result.Others, make_second_range(Ranked));
    return std::move(Result);
  }

private:
  static constexpr double Surely = 100, Likely = 10, Perhaps = 0.001;

  bool isForOthers(StringRef Path) const {
    StringRef Own = build::below(Path, Top);
    return is_contained({"tools", "Documentation", "scripts"},
                        Own.split('/').first) ||
           (Own.consume_front("arch/") && Own.contains('/') &&
            Own.split('/').first != R.V.Architecture);
  }

  /// The names in what only one of the file's two texts has.
  NameSet changedNames(const std::string &Path,
                       Statements (*Read)(StringRef)) const {
    Statements New = Read(build::readFile(Path).value_or(""));
    Statements Old =
        Read(Edit.Before.contains(Path) ? Edit.Before.at(Path) : "");
    NameSet Names;
    for (auto [Own, Other] : {std::pair(&New, &Old), std::pair(&Old, &New)})
      for (const auto &[Text, Named] : *Own)
        if (!Other->contains(Text))
          Names.insert(Named.begin(), Named.end());
    Names.erase("");
    return Names;
  }

  /// By each of \p Texts that is found, the files that have it.
  std::map<std::string, NameSet> search(const NameSet &Texts, bool AsWords,
                                        ArrayRef<StringRef> Globs) const {
    constexpr size_t MostTexts = 200;
    std::vector<std::string> Words{
        "git",       "--no-optional-locks", "grep",
        "-zoF",      "--no-line-number",    "--no-column",
        "--no-color"};
    if (AsWords)
      Words.emplace_back("-w");
    for (auto [Index, Text] : enumerate(Texts))
      if (Index < MostTexts)
        Words.insert(Words.end(), {"-e", Text});
    Words.emplace_back("--");
    Words.insert(Words.end(), Globs.begin(), Globs.end());
    std::map<std::string, NameSet> Found;
    if (auto Done = Texts.empty()
                        ? std::nullopt
                        : expectedToOptional(runAndCapture(Top, Words)))
      for (StringRef Line : split(Done->Output, '\n'))
        if (auto [File, Text] = Line.split('\0');
            !Text.empty() && !isForOthers(Top + "/" + File.str()))
          Found[Text.str()].insert(Top + "/" + File.str());
    return Found;
  }

  static std::string describe(Kbuild &Makefiles, StringRef File) {
    std::optional<Kbuild::Entry> Entry = Makefiles.entryOf(File);
    std::string Text =
        Entry ? Entry->BuiltIn.str() + "," + Entry->Modular.str() : "";
    for (const auto &[Flag, When] : Makefiles.flags(File))
      Text += "," + Flag + When.str();
    return Text;
  }

  void addBuiltOtherwise(StringRef Folder) {
    for (const std::string &File : kernelSources(Folder, Now, R.V))
      if (describe(Now, File) != describe(Before, File))
        Scores[File] += Surely;
  }

  void addUnderOptions(const NameSet &Options) {
    for (const auto &[Option, Files] :
         search(Options, /*AsWords=*/true, {"*.c", "*Makefile", "*Kbuild"}))
      for (const std::string &File : Files) {
        if (StringRef(File).ends_with(".c")) {
          Scores[File] += Likely / double(Files.size());
          continue;
        }
        for (const std::string &Source : sourcesUnder(File, Option))
          Scores[Source] += Likely;
      }
  }

  /// Those that the makefile at \p Path builds, or descends to, by \p Option.
  std::vector<std::string> sourcesUnder(StringRef Path,
                                        const std::string &Option) {
    std::vector<std::string> Files;
    std::string Folder = sys::path::parent_path(Path).str();
    for (const auto &[Name, Entry] : Now.entries(Folder))
      if (!Entry.When.names().contains(Option))
        continue;
      else if (Name.ends_with("/"))
        append_range(
            Files,
            kernelSources(absolutePath(StringRef(Name).drop_back(), Folder),
                          Now, R.V));
      else
        Files.push_back(
            absolutePath(Name.substr(0, Name.size() - 1) + "c", Folder));
    erase_if(Files, [](StringRef File) { return !sys::fs::exists(File); });
    return Files;
  }

  /// The files with an #include that may name one of \p Headers.
  NameSet includersOf(const NameSet &Headers) const {
    std::multimap<std::string, StringRef> Spellings;
    NameSet Texts, Files;
    for (StringRef Path : Headers) {
      std::string Name = sys::path::filename(Path).str();
      StringRef Public = build::below(Path, Top).rsplit("include/").second;
      Public.consume_front("uapi/");
      for (const std::string &Text :
           Public.empty()
               ? NameSet{'"' + Name + '"', '/' + Name + '"', '<' + Name + '>'}
           : Public.starts_with("asm-generic/")
               ? NameSet{Public.str() + '>', "asm/" + Name + '>'}
               : NameSet{Public.str() + '>', Public.str() + '"'}) {
        Texts.insert(Text);
        Spellings.emplace(Text, Public.empty() ? Path : "");
      }
    }
    for (const auto &[Text, Found] :
         search(Texts, /*AsWords=*/false, {"*.c", "*.h"}))
      for (const auto &[Spelling, Path] :
           make_range(Spellings.equal_range(Text)))
        for (const std::string &File : Found)
          if (Path.empty() || mayInclude(File, Path))
            Files.insert(File);
    return Files;
  }

  /// Many folders have an internal.h. One that is nearer would be found first.
  bool mayInclude(StringRef File, StringRef Header) const {
    StringRef Folder = sys::path::parent_path(File);
    auto Area = [&](StringRef Path) {
      return build::below(Path, Top).split('/').first;
    };
    return Folder == sys::path::parent_path(Header) ||
           (Area(File) == Area(Header) &&
            !sys::fs::exists(Folder + "/" + sys::path::filename(Header)));
  }

  void addReaders(const NameSet &Declared) {
    constexpr unsigned MostLevels = 3;
    constexpr size_t ManyUnits = 100;
    NameSet Seen(Result.Headers.begin(), Result.Headers.end()), Open = Seen,
                                                                Readers;
    for (unsigned Level = 1;
         !Open.empty() && Level <= MostLevels && Readers.size() < ManyUnits;
         ++Level)
      for (const std::string &File : includersOf(std::exchange(Open, {}))) {
        if (!Seen.insert(File).second)
          continue;
        if (StringRef(File).ends_with(".c") && Now.entryOf(File)) {
          Readers.insert(File);
          Scores[File] += Perhaps / Level;
        } else {
          Open.insert(File);
        }
      }
    Result.Incomplete = !Open.empty();
    // A name that few files use says more.
    for (const auto &[Name, Files] :
         search(Declared, /*AsWords=*/true, {"*.c"}))
      for (const std::string &File : Files)
        if (Result.Incomplete || Readers.contains(File))
          Scores[File] +=
              (Readers.contains(File) ? 2.0 : 1.0) / double(Files.size()) +
              Perhaps;
  }

  const Run &R;
  const Change &Edit;
  const std::string &Top;
  Kbuild Now, Before;
  std::map<std::string, double> Scores;
  AffectedFiles Result;
};

} // namespace

AffectedFiles affectedFiles(const Run &R, const Change &Edit) {
  TimeTraceScope Scope("Find affected files");
  return PatchReader(R, Edit).run();
}

} // namespace reconfigure
