#include "Project/Commands.h"
#include "clang/Tooling/ArgumentsAdjusters.h"
#include "clang/Tooling/CompilationDatabase.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace tooling = clang::tooling;

namespace reconfigure {
namespace {

/// Our commands, as libTooling takes them.
class KnownCommands : public tooling::CompilationDatabase {
public:
  explicit KnownCommands(ArrayRef<BuildCommand> Commands)
      : Commands(Commands) {}

  std::vector<tooling::CompileCommand>
  getCompileCommands(StringRef File) const override {
    std::vector<tooling::CompileCommand> Found;
    for (const BuildCommand &Build : Commands)
      if (Build.File == File)
        Found.emplace_back(
            Build.Directory, Build.File,
            tooling::getInsertArgumentAdjuster(
                Build.Flags, tooling::ArgumentInsertPosition::BEGIN)(
                {Build.Compiler, Build.File}, Build.File),
            "");
    return Found;
  }

  std::vector<std::string> getAllFiles() const override {
    std::vector<std::string> Files;
    for (const BuildCommand &Build : Commands)
      if (Build.Lang == Language::C && Build.Unreadable.empty())
        Files.push_back(Build.File);
    return Files;
  }

private:
  ArrayRef<BuildCommand> Commands;
};

} // namespace

static constexpr StringLiteral FlagsName = "compile_flags.txt";

static std::set<std::string> cFilesBelow(StringRef Folder, StringRef Output) {
  std::set<std::string> Files;
  std::error_code EC;
  for (sys::fs::recursive_directory_iterator It(Folder, EC, false), End;
       !EC && It != End; It.increment(EC))
    if (sys::path::filename(It->path()).starts_with(".") ||
        It->path() == Output)
      It.no_push();
    else if (sys::path::extension(It->path()) == ".c")
      Files.insert(It->path());
  return Files;
}

static Expected<std::vector<BuildCommand>> parseFlagsFile(const TextFile &File,
                                                          const Options &Opts) {
  std::string Folder = sys::path::parent_path(absolutePath(File.Name)).str();
  std::string Cause;
  auto Database = tooling::FixedCompilationDatabase::loadFromBuffer(
      Folder, File.Text, Cause);
  if (!Database)
    return File.error(1, Cause);
  std::set<std::string> Sources =
      cFilesBelow(Folder, absolutePath(Opts.Output));
  for (StringRef Source : Opts.Sources)
    if (sys::fs::exists(Source))
      Sources.insert(absolutePath(Source));

  std::vector<BuildCommand> Commands;
  for (const std::string &Source : Sources) {
    std::vector<std::string> Words =
        Database->getCompileCommands(Source).front().CommandLine;
    // libTooling puts a program that does not exist there.
    Words.front() = "clang";
    auto Build = parseCommand(Folder, Source, Words);
    if (!Build)
      return createStringError(File.Name + ": " + toString(Build.takeError()));
    Commands.push_back(std::move(*Build));
  }
  return Commands;
}

Expected<std::vector<BuildCommand>> readCommands(Session &S) {
  SmallString<256> Path(S.Opts.Database);
  if (sys::fs::is_directory(Path)) {
    bool OnlyFlags = !sys::fs::exists(Path + "/compile_commands.json") &&
                     sys::fs::exists(Path + "/" + FlagsName);
    sys::path::append(Path,
                      OnlyFlags ? FlagsName.data() : "compile_commands.json");
  }
  S.Files.addInput(Path);
  auto File = TextFile::read(Path);
  if (!File)
    return File.takeError();
  return sys::path::filename(Path) == FlagsName ? parseFlagsFile(*File, S.Opts)
                                                : parseDatabase(*File);
}

std::vector<std::string> includeFolders(ArrayRef<std::string> Flags,
                                        StringRef Directory) {
  std::vector<std::string> Folders;
  for (auto [I, Text] : enumerate(Flags))
    for (StringRef Prefix : {"-I", "-iquote", "-isystem", "-idirafter"})
      if (StringRef Flag = Text; Flag.consume_front(Prefix))
        Folders.push_back(absolutePath(
            Flag.empty() && I + 1 < Flags.size() ? Flags[I + 1] : Flag,
            Directory));
  return Folders;
}

Expected<InferredCommand> inferCommand(ArrayRef<BuildCommand> Known,
                                       StringRef File) {
  std::vector<tooling::CompileCommand> Guesses =
      tooling::inferMissingCompileCommands(
          std::make_unique<KnownCommands>(Known))
          ->getCompileCommands(File);
  if (Guesses.empty())
    return createStringError("'" + File +
                             "' is not in the database, nor is any C file");
  const tooling::CompileCommand &Guess = Guesses.front();
  auto Build = parseCommand(Guess.Directory, File, Guess.CommandLine);
  if (!Build)
    return Build.takeError();
  return InferredCommand{std::move(*Build), Guess.Heuristic};
}

} // namespace reconfigure
