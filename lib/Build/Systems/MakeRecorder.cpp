//===- MakeRecorder.cpp - The commands of a Make build --------------------===//

#include "Systems/MakeRecorder.h"
#include "Host/Disk.h"
#include "Systems/Commands.h"
#include "Systems/Tests.h"
#include "reconfigure/Model/TextFile.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Process.h"

using namespace llvm;

namespace reconfigure::build {

static constexpr StringLiteral StandIn =
#include "stand_in.sh.inc"
    ;

/// Links the name of each tool on \p Path to the stand-in.
static Error installStandIns(const std::string &Folder, StringRef Path) {
  std::string Script = Folder + "/libtool";
  if (sys::fs::exists(Script))
    return Error::success();
  if (Error E = writeFile(Script, StandIn))
    return E;
  if (std::error_code EC = sys::fs::setPermissions(Script, sys::fs::owner_all))
    return createFileError(Script, EC);
  for (StringRef Searched : split(Path, ':')) {
    std::error_code EC;
    for (sys::fs::directory_iterator It(Searched, EC, false), End;
         !EC && It != End; It.increment(EC))
      if (toolKind(It->path()) != ToolKind::Other)
        (void)sys::fs::create_link(Script, Folder + "/" +
                                               sys::path::filename(It->path()));
  }
  return Error::success();
}

static std::vector<Invocation> readLog(StringRef Log) {
  std::vector<Invocation> Commands;
  auto Next = [&] {
    StringRef Field;
    std::tie(Field, Log) = Log.split('\0');
    return Field;
  };
  while (!Log.empty()) {
    Invocation &Command = Commands.emplace_back();
    Command.Directory = Next();
    unsigned Count = 0;
    for (Next().getAsInteger(10, Count); Count && !Log.empty(); --Count)
      Command.Arguments.push_back(Next().str());
  }
  return Commands;
}

/// Whether a script has only tried the compiler, on a file that is gone again.
static bool wasTrial(const Invocation &Command) {
  return any_of(Command.Arguments, [&](StringRef Word) {
    return !Word.starts_with("-") && Word.ends_with(".c") &&
           (Word.contains("tmp") || Word.contains("conftest")) &&
           !sys::fs::exists(absolutePath(Word, Command.Directory));
  });
}

Invocation readingOnly(Invocation Make, StringRef Text) {
  // Goals among the arguments must not be made.
  erase_if(Make.Arguments, [](StringRef Word) {
    return Word != "make" && !Word.contains('=') && !Word.starts_with("-");
  });
  append_range(
      Make.Arguments,
      Words{
          "-n", "--eval",
          ("reconfigure-ask: ; $(info reconfigure-answer=" + Text + ")").str(),
          "reconfigure-ask"});
  return Make;
}

std::string expandWithMake(Invocation Make, StringRef Text, unsigned Seconds) {
  std::string Output =
      runProgram(readingOnly(std::move(Make), Text), Seconds).Output;
  return StringRef(Output)
      .split("reconfigure-answer=")
      .second.split('\n')
      .first.trim()
      .str();
}

Expected<Plan> planWithMake(Invocation Make, const Folders &In,
                            const SystemOptions &Given) {
  unsigned Seconds = Given.Seconds;
  const Invocation Plain = Make;
  std::string Path = sys::Process::GetEnv("PATH").value_or("/usr/bin:/bin"),
              Tools = In.Scratch + "/tools", Log = In.Scratch + "/commands";
  // A compiler that is named by its path would pass the stand-ins by.
  std::string Compiler = expandWithMake(Make, "$(CC)", Seconds);
  StringRef Program = StringRef(Compiler).split(' ').first;
  bool ByPath = sys::path::is_absolute(Program) &&
                toolKind(Program) == ToolKind::Compiler;
  if (ByPath) {
    StringRef Folder = sys::path::parent_path(Program);
    Path = Folder.str() + ":" + Path;
    Make.Arguments.push_back("CC=" + below(Compiler, Folder).str());
  }
  if (Error E = installStandIns(Tools, Path))
    return E;
  // Libtool takes longer to start than all the rest.
  if (std::string Libtool = In.Build + "/libtool"; sys::fs::exists(Libtool)) {
    Make.Arguments.push_back("LIBTOOL=libtool");
    Make.Environment["RECONFIGURE_LIBTOOL"] = Libtool;
  }
  Make.Environment.insert({{"PATH", Tools + ":" + Path},
                           {"RECONFIGURE_PATH", Path},
                           {"RECONFIGURE_LOG", Log},
                           {"RECONFIGURE_TOP", In.Build},
                           {"CCACHE_DISABLE", "1"}});
  removeTree(Log);
  Exit Ended = runProgram(keepGoing(Make, 1), Seconds);
  Plan Result{{}, "", Compiler};
  if (Given.Tests)
    Result.Tests = listMakeTests(Plain, Make, Seconds);
  Result.Commands = readLog(readFile(Log).value_or(""));
  if (Ended.How > Exit::Failure ||
      (!Ended.succeeded() && Result.Commands.empty()))
    return failureOf(Make, Ended, Seconds);
  if (!Ended.succeeded())
    Result.Trouble = lastLines(Ended.Output);
  erase_if(Result.Commands, wasTrial);
  for (Invocation &Command : Result.Commands)
    if (ByPath && !Command.Arguments.empty() &&
        Command.Arguments[0] == sys::path::filename(Program))
      Command.Arguments[0] = Program;
  return Result;
}

Invocation keepGoing(Invocation Make, unsigned Jobs) {
  append_range(Make.Arguments, Words{"-k", "-j" + utostr(Jobs)});
  return Make;
}

} // namespace reconfigure::build
