//===- Translation.cpp - A model as units, targets and files --------------===//

#include "Translation.h"
#include "Host/Disk.h"
#include "Host/SourceTree.h"
#include "Learn/GeneratedText.h"
#include "reconfigure/Model/TextFile.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/FormatVariadic.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace reconfigure::build {

std::string Places::withMarks(StringRef File) const {
  for (const auto &[Folder, Mark] : {std::pair(overlay(), SourceMark),
                                     {Generated, BuildMark},
                                     {Root, SourceMark}})
    if (isWithin(File, Folder))
      return (Mark + "/" + below(File, Folder)).str();
  return File.str();
}

Words BuiltTarget::linkerOptions() const {
  Words Options;
  for (const TargetInput &Input : Inputs)
    if (Input.What == TargetInput::Flag)
      for (StringRef Word : Input.Text) {
        if (Word.consume_front("-Wl,"))
          for (StringRef Piece : split(Word, ','))
            Options.push_back(Piece.str());
        else if (Word != "-Xlinker")
          Options.push_back(Word.str());
      }
  return Options;
}

namespace {

std::string lineMarker(StringRef Path) {
  std::string Text = "#line 1 \"";
  raw_string_ostream(Text).write_escaped(Path) << "\"\n";
  return Text;
}

class Translator {
public:
  Translator(const BuildModel &Model, const Places &At) : Model(Model), At(At) {
    for (const LearnedProduct &Made : Model.Products)
      ByPath[Made.Is.Path].push_back(&Made);
  }

  Translation run() {
    for (const auto &[Path, Versions] : ByPath)
      addFile(Path, Versions);
    for (const LearnedProduct &Made : Model.Products)
      if (Made.Is.What == Product::Object)
        addUnit(Made);
    for (const LearnedProduct &Made : Model.Products)
      if (Made.Is.isTarget())
        addTarget(Made);
    return std::move(Result);
  }

private:
  std::string unmarked(StringRef Text, StringRef Build) const {
    return replaceAll(replaceAll(Text, SourceMark, At.Root), BuildMark, Build);
  }

  /// Where a generated file is written.
  std::string placeOf(StringRef Path) const {
    return replaceAll(replaceAll(Path, SourceMark, At.overlay()), BuildMark,
                      At.Generated);
  }

  bool isGenerated(StringRef Path) const {
    return Result.Files.contains(placeOf(Path));
  }

  /// Where a file is read from.
  std::string locate(StringRef Path) const {
    return isGenerated(Path) ? placeOf(Path) : unmarked(Path, At.Generated);
  }

  /// The generated files in or below \p Folder, which is on the disk.
  Words generatedBelow(const std::string &Folder) const {
    Words Names;
    for (auto It = Result.Files.lower_bound(Folder + "/");
         It != Result.Files.end() && isWithin(It->first, Folder); ++It)
      Names.push_back(below(It->first, Folder).str());
    return Names;
  }

  /// What is found instead of a header that is not there.
  std::string inPlaceOf(StringRef Path) const {
    StringRef Name = sys::path::filename(Path);
    for (const auto &[Other, Versions] : ByPath)
      if (Other != Path && sys::path::filename(Other) == Name &&
          Versions.front()->Is.What == Product::Generated &&
          Versions.front()->When.isTrue())
        return "#include \"" + placeOf(Other) + "\"\n";
    return ("#include_next <" + Name + ">\n").str();
  }

  void addFile(StringRef Path, ArrayRef<const LearnedProduct *> Versions) {
    Product::Kind What = Versions.front()->Is.What;
    if (What != Product::Generated && What != Product::Removed)
      return;
    std::string Own = unmarked(Path, At.Generated), Text;
    std::optional<std::string> Original;
    if (isWithin(Path, SourceMark))
      Original = readFile(Own);
    auto Ended = [](std::string Lines) {
      return StringRef(Lines).ends_with("\n") ? Lines : Lines + "\n";
    };
    Formula Untouched;
    for (const LearnedProduct *Version : Versions) {
      bool Alone = Versions.size() == 1 && !Original && !Path.ends_with(".h");
      Formula When = Alone ? Formula() : Version->When;
      Text += guarded(When, Version->Is.What == Product::Removed
                                ? inPlaceOf(Path)
                                : Ended(unmarked(Version->Text, At.Output)));
      Untouched = Untouched && !When;
    }
    // Where the build leaves the user's file alone, findings are at its lines.
    Text += guarded(Untouched, Original ? lineMarker(Own) + Ended(*Original)
                                        : inPlaceOf(Path));
    // A header that only leads to another generated one.
    for (StringRef Mark : {BuildMark, SourceMark})
      if (StringRef Line = Versions.front()->Text;
          Line.consume_front("#include \"") && Line.starts_with(Mark) &&
          Line.consume_back("\"\n") && ByPath.contains(Line.str()))
        Text = replaceAll(Text, unmarked(Line, At.Output), placeOf(Line));
    if (Original && !Path.ends_with(".c") && Text != *Original &&
        sys::path::filename(Path) != ".config")
      Result.Replaced[realPath(Own)] = Text;
    if (What == Product::Generated)
      Result.Files[placeOf(Path)] = std::move(Text);
  }

  /// Gives the path, which stands for the text.
  std::string addFlagHeader(StringRef Text) {
    std::string Path = At.flagHeaders() + "/" + hashOf(Text) + ".h";
    Result.Files[Path] = Text;
    return Path;
  }

  std::string optionsHeader() {
    if (OptionsHeader.empty()) {
      std::string Text;
      for (StringRef Name : make_first_range(Model.Features.Features))
        Text += formatv("#ifdef {0}\n#define {1}{0} 1\n#undef {0}\n#endif\n",
                        Name, OptionMacroPrefix);
      OptionsHeader = addFlagHeader(Text);
    }
    return OptionsHeader;
  }

  std::string directiveFor(const Part &P) const {
    if (P.What == Part::ForcedInclude)
      return "#include \"" + locate(P.Value) + "\"\n";
    std::string Text = "#undef " + P.Name + "\n";
    if (P.What == Part::Undefine)
      return Text;
    auto [Name, Value] = StringRef(P.Value).split('=');
    return Text + "#define " + Name.str() + " " +
           (Name == P.Value ? "1"
                            : unmarked(Value.split('\n').first, At.Output)) +
           "\n";
  }

  /// A folder whose headers are those of \p Folders under \p When, and
  /// otherwise the next of their name. Nothing if they are too many.
  std::optional<std::string> forwardingFolder(ArrayRef<std::string> Folders,
                                              const Formula &When) {
    constexpr size_t MaxHeaders = 1000;
    std::string Folder =
        At.flagHeaders() + "/" + hashOf(join(Folders, ":") + When.str());
    if (Result.Folders.contains(Folder))
      return Folder;
    std::map<std::string, std::string> Headers;
    for (const std::string &Own : Folders)
      for (const std::string &Name :
           isWithin(Own, At.Generated) ? generatedBelow(Own) : filesBelow(Own))
        if (is_contained({".h", ".inc", ".def"}, sys::path::extension(Name)) &&
            !isWithin(Own + "/" + Name, At.flagHeaders()))
          Headers.emplace(Name, Own + "/" + Name);
    if (Headers.size() > MaxHeaders)
      return std::nullopt;
    for (const auto &[Name, Path] : Headers)
      Result.Files[Folder + "/" + Name] =
          "#if " + preprocessorTest(When) + "\n#include \"" + Path +
          "\"\n#else\n#include_next <" + Name + ">\n#endif\n";
    Result.Folders.insert(Folder);
    return Folder;
  }

  /// The folders on the disk that one with marks stands for.
  Words foldersOf(StringRef Folder) {
    Words Folders;
    if (isWithin(Folder, BuildMark) ||
        (isWithin(Folder, SourceMark) &&
         !generatedBelow(At.overlay()).empty())) {
      // Even an empty one may be passed through, as in "../config.h".
      Folders.push_back(placeOf(Folder));
      Result.Folders.insert(Folders.back());
    }
    if (!isWithin(Folder, BuildMark))
      Folders.push_back(unmarked(Folder, ""));
    return Folders;
  }

  void addIncludeFolder(const LearnedPart &P, Words &Flags) {
    Words Folders = foldersOf(P.Is.Value);
    // The headers of a library outside the project are taken to be at hand.
    if (!P.When.isTrue() &&
        (isWithin(P.Is.Value, SourceMark) || isWithin(P.Is.Value, BuildMark)))
      if (auto Forwarding = forwardingFolder(Folders, P.When))
        Folders = {*Forwarding};
    for (const std::string &Folder : Folders)
      append_range(Flags, Part{Part::IncludeFolder, P.Is.Name, Folder}.words());
  }

  void addFlags(const LearnedProduct &Object, BuiltUnit &Unit) {
    // The order of a macro's flags matters, and so does that of all -include.
    std::set<std::string> Moved;
    for (const auto &[P, When] : Object.Parts)
      if (!When.isTrue() || Model.Features.Features.contains(P.Name))
        Moved.insert(P.Name);
    std::string Macros, Includes;
    Words Forced;
    for (const LearnedPart &Each : Object.Parts) {
      const auto &[P, When] = Each;
      if (P.What == Part::IncludeFolder) {
        addIncludeFolder(Each, Unit.Flags);
      } else if (P.What != Part::Flag && Moved.contains(P.Name)) {
        (P.What == Part::ForcedInclude ? Includes : Macros) +=
            guarded(When, directiveFor(P));
        if (P.What != Part::ForcedInclude)
          Result.OptionalMacros.insert(P.Name);
      } else if (P.What == Part::ForcedInclude) {
        append_range(Forced, Words{P.Name, locate(P.Value)});
      } else {
        bool Strict = StringRef(P.Name).starts_with("-Werror") ||
                      P.Name == "-pedantic-errors";
        if (Strict)
          Unit.Strict = Unit.Strict || When;
        if (When.isTrue() || P.Name == "-fPIC" ||
            (!Strict && When.holds(Model.Start)))
          for (StringRef Word : P.words())
            Unit.Flags.push_back(unmarked(
                Word, P.What == Part::Define ? At.Output : At.Generated));
      }
    }
    if (!Model.Features.Features.empty())
      append_range(Unit.Flags, Words{"-include", optionsHeader()});
    if (!Macros.empty() || !Includes.empty())
      append_range(Unit.Flags,
                   Words{"-include", addFlagHeader(Macros + Includes)});
    append_range(Unit.Flags, Forced);
  }

  void addUnit(const LearnedProduct &Object) {
    const Product &Is = Object.Is;
    BuiltUnit Unit{unmarked(Is.Directory, At.Generated), locate(Is.Source),
                   unmarked(Is.Spelling, At.Generated),
                   unmarked(Is.Tool, At.Generated)};
    if (!isWithin(Is.Directory, SourceMark) ||
        !sys::fs::is_directory(Unit.Directory))
      Result.Folders.insert(Unit.Directory = placeOf(Is.Directory));
    if (absolutePath(Unit.Spelling, Unit.Directory) != Unit.File)
      Unit.Spelling = Unit.File;
    // A quoted name is first looked for beside the source, on either side.
    if (Words Beside = foldersOf(sys::path::parent_path(Is.Source));
        Beside.size() > 1)
      append_range(Unit.Flags,
                   Words{"-iquote", Beside[isGenerated(Is.Source)]});
    addFlags(Object, Unit);

    auto [It, New] =
        UnitNumbers.try_emplace({Unit.File, Unit.Flags}, Result.Units.size());
    UnitOf[&Object] = It->second;
    Unit.When = Object.When;
    if (New)
      Result.Units.push_back(std::move(Unit));
    else if (Formula &When = Result.Units[It->second].When;
             When.str() != Object.When.str())
      When = When || Object.When;
  }

  std::string nameOf(StringRef Path) const {
    std::string Top = At.withMarks(At.Top);
    for (StringRef Folder : {StringRef(BuildMark), StringRef(Top).rtrim('/'),
                             StringRef(SourceMark)})
      if (isWithin(Path, Folder))
        return below(Path, Folder).str();
    return sys::path::filename(Path).str();
  }

  /// A script for the linker is read where it is, and a run-time path leads to
  /// the libraries that will be built.
  std::string linkWord(StringRef Word) const {
    size_t Start = Word.find("/@");
    if (Start == StringRef::npos)
      return Word.str();
    StringRef Path = Word.substr(Start).split(',').first;
    if (isGenerated(Path))
      return unmarked(replaceAll(Word, Path, placeOf(Path)), At.Output);
    return unmarked(Word, At.Output);
  }

  /// Nothing for a target that takes itself.
  std::optional<size_t> addTarget(const LearnedProduct &Made) {
    if (auto [It, New] = TargetOf.try_emplace(&Made); !New)
      return It->second;
    BuiltTarget Target{Made.Is.What, Made.Is.Path, nameOf(Made.Is.Path),
                       unmarked(Made.Is.Tool, At.Generated), Made.When};
    for (const auto &[P, When] : Made.Parts) {
      if (P.What != Part::Input) {
        Words Text;
        for (StringRef Word : P.words())
          Text.push_back(linkWord(Word));
        Target.Inputs.push_back(
            {P.What == Part::Library ? TargetInput::Library : TargetInput::Flag,
             0, std::move(Text), When});
        continue;
      }
      ArrayRef<const LearnedProduct *> Versions = ByPath[P.Value];
      for (const LearnedProduct *Input : Versions) {
        Formula Taken = Versions.size() > 1 ? When && Input->When : When;
        if (Input->Is.What == Product::Object)
          Target.Inputs.push_back(
              {TargetInput::Unit, UnitOf[Input], {}, Taken});
        else if (auto Index =
                     Input->Is.isTarget() ? addTarget(*Input) : std::nullopt)
          Target.Inputs.push_back({TargetInput::Target, *Index, {}, Taken});
      }
    }
    Result.Targets.push_back(std::move(Target));
    return TargetOf[&Made] = Result.Targets.size() - 1;
  }

  const BuildModel &Model;
  const Places &At;
  Translation Result;
  std::string OptionsHeader;
  /// A path can be made in different ways, in different settings.
  std::map<std::string, std::vector<const LearnedProduct *>> ByPath;
  std::map<std::pair<std::string, Words>, size_t> UnitNumbers;
  std::map<const LearnedProduct *, size_t> UnitOf;
  std::map<const LearnedProduct *, std::optional<size_t>> TargetOf;
};

} // namespace

Translation translate(const BuildModel &Model, const Places &At) {
  return Translator(Model, At).run();
}

} // namespace reconfigure::build
