//===- Commands.cpp - From a build's commands to its products -------------===//

#include "Systems/Commands.h"
#include "Host/Disk.h"
#include "Host/Shell.h"
#include "reconfigure/Model/TextFile.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSwitch.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace reconfigure::build {

ToolKind toolKind(StringRef Program) {
  StringRef Name = sys::path::filename(Program);
  if (auto [Front, Version] = Name.rsplit('-');
      !Version.empty() && Version.ltrim("0123456789.").empty())
    Name = Front;
  return StringSwitch<ToolKind>(Name.substr(Name.rfind('-') + 1))
      .Cases("cc", "gcc", "clang", "c89", "c99", "tcc", "icx",
             ToolKind::Compiler)
      .Cases("c++", "g++", "clang++", ToolKind::Compiler)
      .Case("ar", ToolKind::Archiver)
      .Cases("ld", "ld.bfd", "ld.gold", "ld.lld", ToolKind::Linker)
      .Case("libtool", ToolKind::Libtool)
      .Case("strip", ToolKind::Strip)
      .Cases("ranlib", "objcopy", "objdump", "size", ToolKind::Postprocessor)
      .Default(ToolKind::Other);
}

std::string anchorFiles(StringRef Flag, StringRef Directory) {
  if (Flag.contains("soname") || Flag.contains("Map"))
    return Flag.str();
  std::string Result;
  while (!Flag.empty()) {
    if (Flag.consume_front("-T"))
      Result += "-T";
    StringRef Piece = Flag.take_front(Flag.find_first_of(",="));
    std::string Path = absolutePath(Piece, Directory);
    Result += Piece.contains('.') && sys::fs::is_regular_file(Path)
                  ? Path
                  : Piece.str();
    Result += Flag.substr(Piece.size(), 1);
    Flag = Flag.substr(Piece.size() + 1);
  }
  return Result;
}

namespace {

bool isCompiledSource(StringRef Path) {
  return is_contained({".c", ".cc", ".cpp", ".cxx", ".C", ".S", ".s", ".sx"},
                      sys::path::extension(Path));
}

bool takesSeparateValue(StringRef Flag) {
  return is_contained({"-x",          "-Xlinker",  "-Xclang",
                       "-Xassembler", "-target",   "--param",
                       "--sysroot",   "-isysroot", "-imacros",
                       "-T",          "-u",        "-z",
                       "-e",          "-B",        "-mllvm",
                       "-specs",      "-soname",   "-iprefix",
                       "-arch",       "-m",        "-Xpreprocessor"},
                      Flag);
}

/// The flags of libtool's own, with how many words each takes.
unsigned libtoolWords(StringRef Flag) {
  return StringSwitch<unsigned>(Flag)
      .Cases("-rpath", "-version-info", "-version-number", "-release", "-R", 2)
      .Cases("-export-symbols", "-export-symbols-regex", "-dlopen",
             "-dlpreopen", "-bindir", "-shrext", 2)
      .Cases("-no-undefined", "-avoid-version", "-module", "-no-install",
             "-no-fast-install", "-export-dynamic", 1)
      .Cases("-static", "-shared", "-all-static", "-static-libtool-libs",
             "-prefer-pic", "-prefer-non-pic", "-no-suppress", "-Xcompiler", 1)
      .Default(0);
}

/// The words of a compiler's or a linker's command, sorted by their use.
struct DriverCommand {
  std::string Output;
  std::vector<Part> Parts;
  /// For each source among Parts, which holds it as an Input, its spelling.
  std::map<std::string, std::string> Sources;
  bool CompilesOnly = false, MakesNothing = false;

  bool has(StringRef Flag) const {
    return any_of(Parts, [&](const Part &P) { return P.Name == Flag; });
  }
};

Words expandResponseFiles(ArrayRef<std::string> Arguments,
                          StringRef Directory) {
  Words Expanded;
  for (StringRef Word : Arguments) {
    std::optional<std::string> Text;
    if (Word.starts_with("@"))
      Text = readFile(absolutePath(Word.drop_front(), Directory));
    if (!Text)
      Expanded.push_back(Word.str());
    else
      for (const Invocation &Line : splitCommands(*Text, Directory))
        append_range(Expanded, Line.Arguments);
  }
  return Expanded;
}

DriverCommand parseDriverCommand(ArrayRef<std::string> Arguments,
                                 StringRef Directory) {
  DriverCommand Result;
  auto Add = [&](Part::Kind What, StringRef Name, StringRef Value) {
    Result.Parts.push_back({What, Name.str(), Value.str()});
  };
  auto Absolute = [&](StringRef Path) { return absolutePath(Path, Directory); };
  Words All = expandResponseFiles(Arguments, Directory);
  for (size_t I = 0; I < All.size(); ++I) {
    StringRef Word = All[I], Value;
    auto Next = [&] { return ++I < All.size() ? StringRef(All[I]) : ""; };
    auto Is = [&](StringRef Flag) {
      if (!Word.starts_with(Flag))
        return false;
      Value = Word == Flag ? Next() : Word.drop_front(Flag.size());
      Word = Flag;
      return true;
    };
    if (Word.starts_with("-Wp,-D") || Word.starts_with("-Wp,-U"))
      Word.consume_front("-Wp,");

    if (Word == "-c") {
      Result.CompilesOnly = true;
    } else if (is_contained({"-E", "-S", "-M", "-MM", "-fsyntax-only"}, Word)) {
      Result.MakesNothing = true;
    } else if (Is("-MF") || Is("-MT") || Is("-MQ") || Word.starts_with("-M") ||
               Word.starts_with("-Wp,-M") ||
               Word.starts_with("-Wl,--dependency-file") ||
               Word.starts_with("-fdiagnostics-color")) {
      continue;
    } else if (Is("-o")) {
      Result.Output = Absolute(Value);
    } else if (Is("-D")) {
      Add(Part::Define, Value.take_front(Value.find_first_of("=(")), Value);
    } else if (Is("-U")) {
      Add(Part::Undefine, Value, Value);
    } else if (Is("-I") || Is("-isystem") || Is("-iquote") ||
               Is("-idirafter")) {
      Add(Part::IncludeFolder, Word, Absolute(Value));
    } else if (Word == "-include") {
      Value = Next();
      Add(Part::ForcedInclude, Word,
          sys::fs::exists(Absolute(Value)) ? Absolute(Value) : Value.str());
    } else if (Is("-L")) {
      Add(Part::Flag, Word, Absolute(Value));
    } else if (Is("-l")) {
      Add(Part::Library, "", "-l" + Value.str());
    } else if (takesSeparateValue(Word)) {
      Add(Part::Flag, Word,
          Word == "-soname" ? Next().str() : anchorFiles(Next(), Directory));
    } else if (Word.starts_with("-") || Word.starts_with("@")) {
      Add(Part::Flag, anchorFiles(Word, Directory), "");
    } else {
      Add(Part::Input, "", Absolute(Word));
      if (isCompiledSource(Word))
        Result.Sources[Absolute(Word)] = Word;
    }
  }
  return Result;
}

bool isForLinker(const Part &P) {
  StringRef Name = P.Name;
  return P.What == Part::Input || P.What == Part::Library ||
         Name.starts_with("-Wl,") || Name.starts_with("-T") ||
         is_contained({"-L", "-Xlinker", "-shared", "-static", "-rdynamic",
                       "-pie", "-no-pie", "-s", "-u", "-z", "-e"},
                      Name);
}

/// `-lz` for /usr/lib/libz.so, so that it is the same however it was found.
std::string asLibraryFlag(StringRef Path) {
  StringRef Folder = sys::path::parent_path(Path),
            Name = sys::path::filename(Path);
  bool Searched = Folder == "/usr/lib" || Folder == "/usr/lib64" ||
                  (sys::path::parent_path(Folder) == "/usr/lib" &&
                   Folder.contains("-linux-"));
  return Searched && Name.consume_front("lib") && Name.consume_back(".so")
             ? "-l" + Name.str()
             : Path.str();
}

bool isForPreprocessor(const Part &P) { return P.What <= Part::ForcedInclude; }

class CommandReader {
public:
  void read(const Invocation &Command) {
    ArrayRef<std::string> Arguments = Command.Arguments;
    // CMake runs a linter beside the compiler in this way.
    if (Arguments.size() > 2 && Arguments[2] == "__run_co_compile")
      Arguments = ArrayRef(llvm::find(Arguments, "--"), Arguments.end())
                      .drop_while([](StringRef Word) { return Word == "--"; });
    // Launchers, `env` and variables precede the tool.
    while (!Arguments.empty() && toolKind(Arguments[0]) == ToolKind::Other &&
           (StringRef(Arguments[0]).contains('=') ||
            is_contained({"ccache", "sccache", "distcc", "icecc", "env"},
                         sys::path::filename(Arguments[0]))))
      Arguments = Arguments.drop_front();
    if (Arguments.empty())
      return;
    Current = &Command;
    switch (toolKind(Arguments[0])) {
    case ToolKind::Archiver:
      return readArchiver(Arguments);
    case ToolKind::Libtool:
      return readLibtool(Arguments);
    case ToolKind::Strip:
      return readStrip(Arguments);
    case ToolKind::Postprocessor:
      return;
    case ToolKind::Other:
      // A compiler of another name is known by what it is asked to do.
      if (!Compilers.contains(Arguments[0]) &&
          !(is_contained(Arguments, "-c") && is_contained(Arguments, "-o") &&
            any_of(Arguments, isCompiledSource) &&
            is_contained(Arguments, "-MD")))
        return;
      Compilers.insert(Arguments[0]);
      [[fallthrough]];
    case ToolKind::Compiler:
    case ToolKind::Linker:
      return readDriver(Arguments[0], parse(Arguments.drop_front()));
    }
  }

  BuildSteps finish() {
    for (auto &[Made, Parts] : Steps.Products)
      if (Made.isTarget())
        resolveInputs(Parts);
    return std::move(Steps);
  }

private:
  DriverCommand parse(ArrayRef<std::string> Arguments) const {
    return parseDriverCommand(Arguments, Current->Directory);
  }

  /// Null if the path was made before: a script that links again and again, to
  /// find the libraries that it can do without, names them all the first time.
  std::vector<Part> *add(Product::Kind What, const std::string &Path,
                         StringRef Tool, StringRef Source = "",
                         StringRef Spelling = "") {
    Product New{What,       Path,         Current->Directory,
                Tool.str(), Source.str(), Spelling.str()};
    if (!ByPath.emplace(Path, New).second)
      return nullptr;
    return &Steps.Products[New];
  }

  void readDriver(StringRef Tool, DriverCommand Command) {
    if (Command.MakesNothing || Command.Output == "/dev/null")
      return;
    if (!Command.CompilesOnly && Command.Output.empty())
      Command.Output = absolutePath("a.out", Current->Directory);
    for (Part &Input : Command.Parts)
      if (auto It = Command.Sources.find(Input.Value);
          Input.What == Part::Input && It != Command.Sources.end())
        Input.Value = addObject(Tool, Command, It->first, It->second);
    if (Command.CompilesOnly || none_of(Command.Parts, [](const Part &P) {
          return P.What == Part::Input;
        }))
      return;
    Product::Kind What = Command.has("-r")        ? Product::PartialLink
                         : Command.has("-shared") ? Product::SharedLibrary
                                                  : Product::Program;
    erase_if(Command.Parts, isForPreprocessor);
    if (std::vector<Part> *Parts = add(What, Command.Output, Tool))
      *Parts = std::move(Command.Parts);
  }

  std::string addObject(StringRef Tool, const DriverCommand &Command,
                        StringRef Source, StringRef Spelling) {
    std::string Name = sys::path::stem(Source).str() + ".o";
    std::string Path = Command.Output;
    if (!Command.CompilesOnly)
      Path += ".objects/" +
              sys::path::parent_path(Source).rsplit('/').second.str() + "/" +
              Name;
    else if (Path.empty())
      Path = absolutePath(Name, Current->Directory);
    std::vector<Part> *Parts =
        add(Product::Object, Path, Tool, Source, Spelling);
    if (!Parts)
      return Path;
    copy_if(Command.Parts, std::back_inserter(*Parts),
            std::not_fn(isForLinker));
    Invocation &Alone = Steps.Compiles[Path];
    Alone = {Current->Directory, {Tool.str()}};
    for (const Part &P : *Parts)
      append_range(Alone.Arguments, P.words());
    append_range(Alone.Arguments, Words{"-c", Spelling.str()});
    return Path;
  }

  void readArchiver(ArrayRef<std::string> Arguments) {
    Words Rest =
        expandResponseFiles(Arguments.drop_front(), Current->Directory);
    erase_if(Rest, [](StringRef Word) { return Word.starts_with("--"); });
    if (Rest.size() < 2 || Rest[0].find_first_of("rq") == std::string::npos)
      return;
    Rest.erase(Rest.begin());
    erase_if(Rest, [](StringRef Word) { return Word.starts_with("-"); });
    if (Rest.empty())
      return;
    std::string Path = absolutePath(Rest[0], Current->Directory);
    add(Product::Archive, Path, Arguments[0]);
    std::vector<Part> &Members = Steps.Products[ByPath[Path]];
    for (StringRef Member : drop_begin(Rest))
      if (Part New{Part::Input, "", absolutePath(Member, Current->Directory)};
          !is_contained(Members, New))
        Members.push_back(std::move(New));
  }

  void readStrip(ArrayRef<std::string> Arguments) {
    DriverCommand Command = parse(Arguments.drop_front());
    erase_if(Command.Parts, [&](const Part &P) {
      return P.What != Part::Input || !ByPath.contains(P.Value);
    });
    if (!Command.Output.empty() && Command.Parts.size() == 1)
      if (auto *Parts = add(Product::Copy, Command.Output, Arguments[0]))
        *Parts = std::move(Command.Parts);
  }

  /// A library that will be installed is shared, and any other is an archive.
  void readLibtool(ArrayRef<std::string> Arguments) {
    Arguments = Arguments.drop_front().drop_while(
        [](StringRef Word) { return toolKind(Word) != ToolKind::Compiler; });
    if (Arguments.empty())
      return;
    Words Plain;
    for (size_t I = 1; I < Arguments.size();)
      if (unsigned Count = libtoolWords(Arguments[I]))
        I += Count;
      else
        Plain.push_back(Arguments[I++]);
    DriverCommand Command = parse(Plain);
    if (Command.CompilesOnly) {
      append_range(Command.Parts, ArrayRef<Part>{{Part::Flag, "-fPIC"},
                                                 {Part::Define, "PIC", "PIC"}});
      return readDriver(Arguments[0], std::move(Command));
    }
    StringRef Output = Command.Output;
    bool IsLibrary = Output.consume_back(".la");
    Command.Parts = expandLibtoolLibraries(Command.Parts, IsLibrary);
    if (!IsLibrary)
      return readDriver(Arguments[0], std::move(Command));

    bool Shared = is_contained(Arguments, "-rpath") &&
                  !is_contained(Arguments, "-static");
    std::string Path = (sys::path::parent_path(Output) + "/.libs/" +
                        sys::path::filename(Output) + (Shared ? ".so" : ".a"))
                           .str();
    erase_if(Command.Parts, isForPreprocessor);
    LibtoolLibraries[Command.Output] = {Path, Shared, Command.Parts};
    if (Shared)
      Command.Parts.push_back({Part::Flag, "-shared"});
    else
      erase_if(Command.Parts, [&](const Part &P) { return !isObject(P); });
    if (auto *Parts = add(Shared ? Product::SharedLibrary : Product::Archive,
                          Path, Shared ? StringRef(Arguments[0]) : "ar"))
      *Parts = std::move(Command.Parts);
  }

  bool isObject(const Part &P) const {
    auto It = ByPath.find(P.Value);
    return It != ByPath.end() && It->second.What == Product::Object;
  }

  /// Libtool adds what a library links with, and puts all of an archive into
  /// another library.
  std::vector<Part> expandLibtoolLibraries(ArrayRef<Part> Parts,
                                           bool IntoLibrary) const {
    std::vector<Part> Expanded;
    for (const Part &P : Parts) {
      auto It = LibtoolLibraries.find(P.Value);
      if (It == LibtoolLibraries.end()) {
        Expanded.push_back(P);
        continue;
      }
      const LibtoolLibrary &Library = It->second;
      bool Absorbed = IntoLibrary && !Library.Shared;
      if (!Absorbed)
        Expanded.push_back({Part::Input, "", Library.Path});
      for (const Part &Own : Library.Parts)
        if (isObject(Own) ? Absorbed
                          : Own.What != Part::Flag || Own.Name == "-L")
          Expanded.push_back(Own);
    }
    return Expanded;
  }

  /// The product at \p Path, where libz.so may be a link to libz.so.1.3.
  const Product *find(const std::string &Path) const {
    auto It = ByPath.lower_bound(Path);
    if (It == ByPath.end())
      return nullptr;
    return It->first == Path || (It->second.What == Product::SharedLibrary &&
                                 StringRef(It->first).starts_with(Path + "."))
               ? &It->second
               : nullptr;
  }

  /// Tells the project's own libraries from the others.
  void resolveInputs(std::vector<Part> &Parts) const {
    Words Folders;
    for (const Part &P : Parts)
      if (P.Name == "-L")
        Folders.push_back(P.Value);
    for (Part &P : Parts) {
      Words Candidates;
      if (P.What == Part::Input)
        Candidates = {P.Value, realPath(P.Value)};
      else if (P.What == Part::Library)
        for (const std::string &Folder : Folders)
          for (const char *Extension : {".so", ".a"})
            Candidates.push_back(Folder + "/lib" + P.Value.substr(2) +
                                 Extension);
      else
        continue;
      P = {Part::Library, "", asLibraryFlag(P.Value)};
      for (const std::string &Path : Candidates)
        if (const Product *Own = find(Path)) {
          P = {Part::Input, "", Own->Path};
          break;
        }
    }
  }

  struct LibtoolLibrary {
    std::string Path;
    bool Shared;
    std::vector<Part> Parts;
  };

  BuildSteps Steps;
  const Invocation *Current = nullptr;
  std::map<std::string, Product> ByPath;
  std::map<std::string, LibtoolLibrary> LibtoolLibraries;
  std::set<std::string> Compilers;
};

} // namespace

BuildSteps readCommands(ArrayRef<Invocation> Commands) {
  CommandReader Reader;
  for (const Invocation &Command : Commands)
    Reader.read(Command);
  return Reader.finish();
}

} // namespace reconfigure::build
