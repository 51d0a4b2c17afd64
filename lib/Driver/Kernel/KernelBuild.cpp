//===- KernelBuild.cpp - make, with O= in the cache -----------------------===//

#include "Kernel/KernelBuild.h"
#include "Execution/Cache.h"
#include "Host/Disk.h"
#include "Host/Shell.h"
#include "Session.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Threading.h"
#include "llvm/Support/TimeProfiler.h"
#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

using namespace llvm;

namespace reconfigure {

/// Runs, such as shards, can share the folders.
class KernelBuild::Lock {
public:
  explicit Lock(const std::string &Folder)
      : Descriptor(::open((Folder + ".lock").c_str(),
                          O_CREAT | O_RDWR | O_CLOEXEC, 0666)) {
    flock(Descriptor, LOCK_EX);
  }
  Lock(const Lock &) = delete;
  ~Lock() { close(Descriptor); }

private:
  int Descriptor;
};

/// Whether a build in the tree makes the folder at this path from the top.
static bool isGeneratedFolder(StringRef Path) {
  return Path == "include/config" || Path.ends_with("include/generated");
}

/// Whether it holds such a folder.
static bool leadsToGenerated(StringRef Top, StringRef Path) {
  return Path == "arch" || Path == "include" ||
         (Path.starts_with("arch/") &&
          (sys::fs::exists(Top + "/" + Path + "/include/generated") ||
           (Path.ends_with("/include") &&
            sys::fs::exists(Top + "/" + Path + "/generated"))));
}

Error KernelBuild::mirror(const std::string &Below) const {
  if (Error E = build::createFolder(Source + "/" + Below))
    return E;
  std::error_code EC;
  for (sys::fs::directory_iterator It(Top + "/" + Below, EC), End;
       !EC && It != End; It.increment(EC)) {
    StringRef Name = sys::path::filename(It->path());
    std::string Path = Below + Name.str(), Link = Source + "/" + Path;
    if (Name.starts_with(".") || isGeneratedFolder(Path))
      continue;
    if (leadsToGenerated(Top, Path)) {
      if (sys::fs::is_symlink_file(Link))
        (void)sys::fs::remove(Link);
      if (Error E = mirror(Path + "/"))
        return E;
    } else if (!sys::fs::exists(Link)) {
      (void)sys::fs::create_link(Top + "/" + Path, Link);
    }
  }
  return EC ? createFileError(Top + "/" + Below, EC) : Error::success();
}

Expected<KernelBuild> KernelBuild::open(const Options &Opts, std::string Top,
                                        std::vector<std::string> Arguments) {
  std::string Cache = Opts.Cache.empty() ? defaultCacheFolder() : Opts.Cache;
  if (Cache.empty())
    return createStringError("there is no home folder to build the kernel's "
                             "headers in; name a folder with --cache");
  if (Error E = build::requireProgram("make", "make"))
    return E;
  KernelBuild Build;
  Build.Folder = absolutePath(Cache) + "/kernel/" +
                 build::hashOf(Top + '\0' + build::shellCommand(Arguments));
  Build.Seconds = Opts.ConfigureSeconds;
  Build.Jobs = hardware_concurrency(Opts.Threads).compute_thread_count();
  for (std::string &Word : Arguments)
    (StringRef(Word).ends_with("config") && !StringRef(Word).contains('=')
         ? Build.Goal
         : Build.Variables.emplace_back()) = std::move(Word);
  if (Error E = build::createFolder(Build.Folder))
    return E;
  bool BuiltIn = sys::fs::exists(Top + "/.config") ||
                 sys::fs::exists(Top + "/include/config");
  Build.Source = BuiltIn ? Build.Folder + "/source" : Top;
  Build.Top = std::move(Top);
  if (BuiltIn)
    if (Error E = Build.mirror(""))
      return E;
  return Build;
}

build::Invocation KernelBuild::make(StringRef Output,
                                    ArrayRef<std::string> Goals) const {
  build::Invocation Step{
      .Arguments = {"make", "-C", Source, "O=" + Output.str()},
      .Environment = {
          {"KCONFIG_CONFIG", ".config"}, {"LC_ALL", "C"}, {"MAKEFLAGS", ""}}};
  append_range(Step.Arguments, Variables);
  append_range(Step.Arguments, Goals);
  return Step;
}

std::string KernelBuild::objectOf(StringRef File) const {
  return (build::below(realPath(File), Top).drop_back() + "o").str();
}

Expected<BuildCommand> KernelBuild::parse(StringRef Line,
                                          StringRef File) const {
  auto Words =
      splitShellWords(build::replaceAll(Line, Source + "/", Top + "/"));
  auto Command = Words ? parseCommand(base(), File, *Words) : Words.takeError();
  if (!Command)
    return Command;
  // The tree may have generated headers of its own, which must not be found.
  std::vector<std::string> Ours, Others;
  for (const std::string &Flag : Command->Flags)
    (StringRef(Flag).starts_with("-I./") ? Ours : Others).push_back(Flag);
  append_range(Ours, Others);
  Command->Flags = std::move(Ours);
  return Command;
}

Expected<BuildCommand> KernelBuild::prepare(StringRef DotConfig) const {
  TimeTraceScope Scope("Prepare the kernel");
  Lock Held(base());
  auto Wanted = DotConfig.empty() ? TextFile() : TextFile::read(DotConfig);
  if (!Wanted)
    return Wanted.takeError();
  std::string Record = base() + "/wanted.config";
  std::vector<std::string> Goals{"-s", "-j" + utostr(Jobs)};
  if (!sys::fs::exists(Record))
    say("note", "preparing the kernel's tools and headers once, in " + Folder);
  if (build::readFile(Record) != Wanted->Text) {
    if (Error E = build::writeFile(base() + "/.config", Wanted->Text))
      return E;
    Goals.push_back(DotConfig.empty() ? Goal : "olddefconfig");
  }
  Goals.emplace_back("prepare");
  if (Error E = build::outputOf(make(base(), Goals), Seconds).takeError())
    return E;
  if (Error E = build::writeFile(Record, Wanted->Text))
    return E;
  std::string Saved =
      build::readFile(base() + "/kernel/.bounds.s.cmd").value_or("");
  StringRef Line = StringRef(Saved).split(":= ").second.split('\n').first;
  if (Line.empty())
    return createStringError("'make prepare' did not compile kernel/bounds.c");
  return parse(Line, Top + "/kernel/bounds.c");
}

void KernelBuild::generateFor(ArrayRef<std::string> Files) const {
  Lock Held(base());
  std::vector<std::string> Goals{"-sk", "-j" + utostr(Jobs)};
  for (StringRef File : Files)
    Goals.push_back(objectOf(File));
  build::runProgram(make(base(), Goals), Seconds);
}

Expected<std::vector<BuildCommand>>
KernelBuild::commands(ArrayRef<std::string> Files) const {
  TimeTraceScope Scope("Ask make for commands");
  Lock Held(base());
  std::vector<std::string> Goals{"-nk", "V=1"};
  for (StringRef File : Files) {
    Goals.push_back(objectOf(File));
    // make would not print the command of one that is up to date.
    (void)sys::fs::remove(base() + "/" + Goals.back());
  }
  build::Invocation Step = make(base(), Goals);
  build::Exit Ended = build::runProgram(Step, Seconds);
  StringMap<std::string> Lines;
  for (StringRef Line : split(Ended.Output, '\n'))
    if (Line.contains(" -DKBUILD_BASENAME"))
      for (const build::Invocation &Each : build::splitCommands(Line, base()))
        if (auto Output = find(Each.Arguments, "-o");
            Each.Arguments.end() - Output > 1 &&
            is_contained(Each.Arguments, "-c"))
          Lines.try_emplace(Output[1], build::shellCommand(Each.Arguments));
  std::vector<BuildCommand> Commands;
  for (StringRef File : Files)
    if (auto It = Lines.find(objectOf(File)); It != Lines.end())
      if (Error E = parse(It->second, File).moveInto(Commands.emplace_back()))
        return E;
  if (Commands.empty() && !Ended.succeeded())
    return build::failureOf(Step, Ended, Seconds);
  return Commands;
}

Expected<KernelBuild::Trial>
KernelBuild::compile(StringRef File, StringRef DotConfig,
                     ArrayRef<std::string> Makefiles,
                     StringRef Architecture) const {
  TimeTraceScope Scope("Make a witness");
  std::string Output = Folder + "/trial";
  Lock Held(Output);
  if (Error E = build::writeFile(Output + "/.config", DotConfig))
    return E;
  Trial Result{build::runProgram(
      make(Output, {"-s", "-j" + utostr(Jobs), objectOf(File)}), Seconds)};
  Result.DotConfig = build::readFile(Output + "/.config").value_or("");

  if (Error E = build::writeFile(
          Output + "/lists.mk",
          "include include/config/auto.conf\n"
          "BITS := $(if $(CONFIG_64BIT),64,32)\n"
          "-include $(srctree)/scripts/Kbuild.include\n"
          "include $(asked)\n"
          "$(foreach v,$(filter %-y %-m %-objs %-,$(.VARIABLES)),"
          "$(info $(v) := $($(v))))\n"
          "nothing:;\n"))
    return E;
  for (const std::string &Path : Makefiles) {
    std::string Own = build::below(sys::path::parent_path(Path), Top).str();
    // Since Linux 6.10, $(src) includes the top.
    bool Whole =
        !StringRef(
             build::readFile(Top + "/scripts/Makefile.build").value_or(""))
             .contains("\nsrc := $(obj)");
    if (build::Exit Ended = build::runProgram(
            {Output,
             {"make", "-rsf", "lists.mk", "nothing", "asked=" + Path,
              "srctree=" + Top, "objtree=.", "obj=" + Own,
              "src=" + (Whole ? Top + "/" + Own : Own),
              "SRCARCH=" + Architecture.str(), "ARCH=" + Architecture.str()}},
            Seconds);
        Ended.succeeded())
      Result.Lists[Path] = std::move(Ended.Output);
  }
  return Result;
}

std::string KernelBuild::script(StringRef File, StringRef DotConfigPath) const {
  std::string Output = Folder + "/trial";
  return build::shellScript(
      {{.Arguments = {"mkdir", "-p", Output}},
       {.Arguments = {"cp", DotConfigPath.str(), Output + "/.config"}},
       {.Arguments =
            make(Output, {"olddefconfig", objectOf(File)}).Arguments}});
}

} // namespace reconfigure
