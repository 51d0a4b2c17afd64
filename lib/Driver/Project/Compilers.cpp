#include "Project/Compilers.h"
#include "Execution/Capture.h"
#include "Project/Launchers.h"
#include "Project/SafeFlags.h"
#include "Session.h"
#include "reconfigure/Model/UnitConditions.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/FileUtilities.h"
#include "llvm/Support/MemoryBuffer.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Process.h"
#include "llvm/Support/Program.h"
#include "llvm/TargetParser/Host.h"
#include "llvm/TargetParser/Triple.h"

using namespace llvm;

namespace reconfigure {

bool BuildCompilers::isProjectFile(StringRef Path,
                                   const BuildCommand &Build) const {
  // A project whose sources lie far apart has no folder of its own.
  auto Holds = [&](StringRef Folder) {
    return Folder.count('/') > 1 &&
           (isWithin(Path, Folder) ||
            isWithin(realPath(Path), realPath(Folder)));
  };
  return Holds(Root) || Holds(Build.Directory);
}

const BuildCompilers::Program &BuildCompilers::find(const BuildCommand &Build) {
  bool OnPath = !sys::path::has_parent_path(Build.Compiler);
  auto [It, New] =
      Programs.try_emplace({Build.Compiler, OnPath ? "" : Build.Directory});
  Program &Found = It->second;
  if (!New)
    return Found;
  std::string Path = absolutePath(Build.Compiler, Build.Directory);
  if (OnPath) {
    auto Listed = sys::findProgramByName(Build.Compiler);
    Path = Listed ? absolutePath(*Listed) : "";
  }
  Found.IsClang = sys::path::filename(Build.Compiler).contains("clang") ||
                  sys::path::filename(realPath(Path)).contains("clang");
  // --project has run the build's own scripts already.
  Found.Allowed =
      !Opts.Project.empty() || any_of(Opts.QueryDrivers, [&](StringRef Glob) {
        return matchesPath(Glob, Path);
      });
  std::string Advice = "; allow it with --query-driver='" + Path + "'";
  if (!sys::fs::can_execute(Path))
    Found.Refusal = "it is not installed";
  else if (!Found.Allowed && !OnPath && isProjectFile(Path, Build))
    Found.Refusal = "it is the project's own program" + Advice;
  else if (!Found.Allowed && !isCompilerName(Path))
    Found.Refusal = "it is not named like a compiler" + Advice;
  else
    Found.Path = Path;
  return Found;
}

/// Changes when the compiler does, even behind a link to ccache.
static std::string compilerStamp(StringRef Program) {
  std::string Stamp;
  auto Add = [&](const Twine &Path) {
    if (sys::fs::file_status Status; !sys::fs::status(Path, Status))
      Stamp +=
          utostr(Status.getSize()) + " " +
          itostr(Status.getLastModificationTime().time_since_epoch().count());
  };
  Add(Program);
  std::string Folders = sys::Process::GetEnv("PATH").value_or("");
  for (StringRef Folder : split(Folders, ':'))
    Add(Folder + "/" + sys::path::filename(Program));
  for (StringRef Variable :
       {"CPATH", "C_INCLUDE_PATH", "GCC_EXEC_PREFIX", "COMPILER_PATH"})
    Stamp += '\n' + sys::Process::GetEnv(Variable).value_or("");
  return Stamp;
}

static Expected<Captured> putQuestions(std::vector<std::string> Words,
                                       StringRef Cache) {
  std::string Kept;
  // A specs file can change while the compiler stays the same.
  if (!Cache.empty() && none_of(Words, [](StringRef Word) {
        return Word.starts_with("-specs=/");
      }))
    Kept = Cache.str() + "/compilers/" +
           digest(toolKey() + compilerStamp(Words[0]) + join(Words, "\n"));
  if (auto Buffer = MemoryBuffer::getFile(Kept)) {
    auto [Sum, Text] = (*Buffer)->getBuffer().split('\n');
    auto [Output, Log] = Text.split('\0');
    if (Sum == digest(Text))
      return Captured{0, Output.str(), Log.str()};
  }

  static const std::string Questions = GCCTraits::questions();
  SmallString<128> File;
  if (std::error_code EC =
          sys::fs::createTemporaryFile("reconfigure", "c", File))
    return createStringError("no temporary file can be made: " + EC.message());
  FileRemover Remover(File);
  if (Error E = writeAtomically(File, Questions))
    return E;
  Words.insert(Words.end(),
               {"-E", "-dD", "-P", "-v", "-w", absolutePath(File)});
  // In the project's folder, a specs file of the project's would be found
  // first.
  Expected<Captured> Done = runAndCapture("/", Words);
  if (Done && !Done->Status && !Kept.empty()) {
    std::string Text = Done->Output + '\0' + Done->Errors;
    consumeError(writeAtomically(Kept, digest(Text) + '\n' + Text));
  }
  return Done;
}

const BuildCompilers::Reply &
BuildCompilers::ask(const std::string &Path, std::vector<std::string> Flags) {
  Flags.insert(Flags.begin(), Path);
  auto [It, New] = Replies.try_emplace(Flags);
  Reply &Told = It->second;
  if (!New)
    return Told;
  Expected<Captured> Done = putQuestions(std::move(Flags), Opts.Cache);
  if (!Done)
    Told.Failure = toString(Done.takeError());
  else if (Done->Status)
    Told.Failure =
        StringRef(Done->Errors).split("error: ").second.split('\n').first;
  else if (auto Parsed = GCCTraits::parse(Done->Output, Done->Errors))
    Told.GCC = std::make_shared<GCCTraits>(std::move(*Parsed));
  if (!Told.GCC && Told.Failure.empty())
    Told.Failure = "it does not answer as GCC does";
  return Told;
}

/// Gives Clang the defaults of \p GCC. The build's own flags come later.
static void addDefaults(const GCCTraits &GCC, Command &Cmd) {
  std::vector<std::string> Flags;
  bool HasTarget = any_of(Cmd.Flags, [](StringRef Flag) {
    return Flag.starts_with("--target=") || Flag == "-target";
  });
  Triple Own(Triple::normalize(GCC.Target)),
      Host(sys::getDefaultTargetTriple());
  if (!HasTarget && Own.getArch() != Triple::UnknownArch &&
      Own.getArch() != Host.getArch())
    Flags.push_back("--target=" + GCC.Target);
  if (GCC.number("__ARM_SIZEOF_MINIMAL_ENUM") == 1)
    Flags.push_back("-fshort-enums");
  if (int64_t Year = GCC.number("__STDC_VERSION__") / 100; Year != 2017)
    Flags.push_back(Year > 2017    ? "-std=gnu2x"
                    : Year == 2011 ? "-std=gnu11"
                    : Year == 1999 ? "-std=gnu99"
                                   : "-std=gnu89");
  Cmd.Flags.insert(Cmd.Flags.begin(), Flags.begin(), Flags.end());

  // GCC 14 rejects what Clang does, and mismatched pointers too.
  if (GCC.number("__GNUC__") >= 14 && GCC.number("__STDC_VERSION__") &&
      !is_contained(Cmd.Builder->Flags, "-fpermissive")) {
    auto End = llvm::find(Cmd.Flags, "-Wno-unknown-warning-option");
    for (std::string &Flag : make_range(Cmd.Flags.begin(), End))
      if (StringRef Name = Flag; Name.consume_front("-Wno-error="))
        Flag = "-Werror=" + Name.str();
    Cmd.Flags.insert(End, "-Werror=incompatible-pointer-types");
  }
}

/// These say only that Clang is not GCC. It cannot tell GCC's own attributes
/// and pragmas from misspelt ones.
static constexpr StringLiteral AboutClang[] = {
    "asm-operand-widths",       "atomic-alignment",   "builtin-macro-redefined",
    "deprecated-non-prototype", "gcc-compat",         "ignored-attributes",
    "ignored-pragmas",          "unknown-attributes", "unknown-pragmas",
    "string-plus-int",          "self-assign",        "parentheses-equality"};
/// GCC gives these only with -pedantic.
static constexpr StringLiteral AboutExtensions[] = {"c23-extensions", "gnu",
                                                    "typedef-redefinition"};

static void dropClangsOwnWarnings(Command &Cmd) {
  for (StringRef Warning : AboutClang)
    Cmd.Flags.push_back("-Wno-" + Warning.str());
  if (!is_contained(Cmd.Flags, "-pedantic") &&
      !is_contained(Cmd.Flags, "-Wpedantic"))
    for (StringRef Warning : AboutExtensions)
      Cmd.Flags.push_back("-Wno-" + Warning.str());
}

Command BuildCompilers::adapt(const BuildCommand &Build) {
  Command Cmd = Adapter.adapt(Build);
  const Program &Found = find(Build);
  auto Builder = std::make_shared<BuildCompiler>(
      BuildCompiler{Build.Compiler, Found.Path, Found.Refusal});
  Cmd.Builder = Builder;
  Builder->IsClang = Found.IsClang;
  Builder->Flags = safeFlags(Build, [&](StringRef Specs) {
    bool Trusted = Found.Allowed || !isProjectFile(Specs, Build);
    if (!Trusted)
      UnreadSpecs.insert(Specs.str());
    return Trusted;
  });
  if (Found.IsClang)
    return Cmd;

  dropClangsOwnWarnings(Cmd);
  std::string Failure = Found.Refusal;
  // The flags after `--` may be meant for Clang.
  for (bool OnlyTarget : {false, true})
    if (!Found.Path.empty() && !Builder->GCC) {
      const Reply &Told =
          ask(Found.Path, decisiveFlags(Builder->Flags, OnlyTarget));
      Builder->GCC = Told.GCC;
      Failure = Told.Failure;
    }
  if (Builder->GCC) {
    addDefaults(*Builder->GCC, Cmd);
  } else if (Noted.insert(Build.Compiler).second) {
    StringRef Target = Cmd.Flags.front();
    say("note", "'" + Build.Compiler +
                    "' was not asked for its headers and types, as " + Failure +
                    ". Its units are read as Clang reads them for " +
                    (Target.consume_front("--target=") ? Target : "this host"));
  }
  return Cmd;
}

void BuildCompilers::noteDroppedFlags() const {
  if (!Adapter.dropped().empty())
    say("note", "Clang reads the sources without these flags, which it "
                "rejects: " +
                    join(Adapter.dropped(), " "));
  if (!UnreadSpecs.empty())
    say("note", "a specs file can run programs, so these of the project's are "
                "not read unless --query-driver names their compiler: " +
                    join(UnreadSpecs, " "));
}

} // namespace reconfigure
