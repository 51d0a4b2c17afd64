//===- Units.cpp - A kernel's files, as Kbuild builds them ----------------===//

#include "Host/Disk.h"
#include "Kconfig/Autoconf.h"
#include "Kconfig/Load.h"
#include "Kernel/Kernel.h"
#include "Kernel/KernelBuild.h"
#include "Project/Compilers.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Process.h"

using namespace llvm;

namespace reconfigure {

/// A folder that was given to make as O= has a link to its sources.
static std::string kernelTopOf(StringRef Project) {
  return realPath(isKernelTree(Project) ? Project.str()
                                        : Project.str() + "/source");
}

bool checksKernelProject(const Options &Opts) {
  if (Opts.Project.empty() || !Opts.Warnings || Opts.Cover ||
      Opts.What != Task::Lift)
    return false;
  std::string Top = kernelTopOf(Opts.Project);
  return isKernelTree(Top) && sys::fs::exists(Top + "/kernel/bounds.c");
}

Error openKernelProject(Session &S, Project &P) {
  Options &Opts = S.Opts;
  P.Root = kernelTopOf(Opts.Project);
  if (Opts.Since.empty() && Opts.Sources.empty())
    return createStringError(
        "a whole kernel takes days; give --since=REV, or --project=" +
        Opts.Project + " with files or folders, such as mm");
  if (!Opts.Check.Analyzers.empty() || !Opts.Html.empty())
    return createStringError("on a kernel, --analyze and --html need -p, "
                             "--kconfig and --feature");
  std::string DotConfig = Opts.Project + "/.config";
  if (auto Output = sys::Process::GetEnv("KBUILD_OUTPUT");
      Output && !sys::fs::exists(DotConfig))
    DotConfig = absolutePath(*Output, P.Root) + "/.config";
  if (!sys::fs::exists(DotConfig))
    DotConfig.clear();
  S.Files.addInput(DotConfig);

  build::stopProgramsWhen([] { return interruption() != 0; });
  auto Build =
      KernelBuild::open(Opts, P.Root, kernelMakeArguments(Opts, DotConfig, ""));
  if (!Build)
    return Build.takeError();
  auto Command = Build->prepare(DotConfig);
  if (!Command)
    return Command.takeError();
  Opts.Kconfig = P.Root + "/Kconfig";
  Opts.DotConfig = Build->base() + "/.config";
  P.Kernel = std::make_shared<KernelBuild>(std::move(*Build));
  P.Whole = false;
  P.Units.push_back({*Command});
  return Error::success();
}

std::vector<std::string> kernelMakeArguments(const Options &Opts,
                                             StringRef DotConfig,
                                             StringRef Compiler) {
  std::string Text = build::readFile(DotConfig).value_or("");
  kconfig::Environment Guessed = kconfig::imitateMake({}, Text);
  std::vector<std::string> Arguments;
  if (Guessed.contains("ARCH") && Guessed.contains("KERNELVERSION"))
    Arguments.push_back("ARCH=" + Guessed.at("ARCH"));
  // The .config names the compiler that it was made for.
  StringRef Version = StringRef(Text).split("CONFIG_CC_VERSION_TEXT=\"").second;
  if (Compiler.empty() && Version.split('\n').first.contains("clang"))
    Compiler = "clang";
  else if (StringRef Name = Version.split(' ').first;
           Compiler.empty() && Name.contains("gcc"))
    Compiler = Name;
  if (Compiler.ends_with("-gcc"))
    Arguments.push_back("CROSS_COMPILE=" + Compiler.drop_back(3).str());
  else if (!Compiler.empty() && Compiler != "gcc")
    Arguments.push_back("CC=" + Compiler.str());
  if (StringRef(Text).contains("\nCONFIG_LD_IS_LLD=y"))
    Arguments.emplace_back("LD=ld.lld");
  append_range(Arguments, Opts.ConfigureArguments);
  return Arguments;
}

Kbuild kernelMakefiles(const Options &Opts, const Variability &V,
                       const Overrides &Texts) {
  Kbuild Makefiles(*V.Kconfig,
                   sys::path::parent_path(realPath(Opts.Kconfig)).str());
  Makefiles.setArchitecture(V.Architecture);
  Makefiles.replace(Texts);
  return Makefiles;
}

bool mayBeBuilt(StringRef File, Kbuild &Makefiles, const Variability &V) {
  StringRef Own = build::below(File, Makefiles.root());
  if (Own.consume_front("arch/") && Own.split('/').first != V.Architecture)
    return false;
  std::optional<Kbuild::Entry> Entry = Makefiles.entryOf(File);
  return Entry && !Own.starts_with("tools/") &&
         V.Logic->satisfiable(Entry->When);
}

std::vector<std::string> kernelSources(StringRef Folder, Kbuild &Makefiles,
                                       const Variability &V) {
  std::vector<std::string> Files;
  std::error_code EC;
  for (sys::fs::recursive_directory_iterator It(Folder, EC, false), End;
       !EC && It != End; It.increment(EC))
    if (sys::path::filename(It->path()).starts_with("."))
      It.no_push();
    else if (StringRef(It->path()).ends_with(".c") &&
             mayBeBuilt(It->path(), Makefiles, V))
      Files.push_back(It->path());
  sort(Files);
  return Files;
}

void applyKernelMakefiles(const Options &Opts, Project &P,
                          const Variability &V) {
  Kbuild Makefiles = kernelMakefiles(Opts, V, V.Texts);
  for (Unit &U : P.Units) {
    auto Define = [&](StringRef Flag, const Formula &When) {
      auto [Name, Value] = Flag.split('=');
      // A value with quotes is the shell's to read.
      if (isIdentifier(Name) && Value.find_first_of("\"'\\") == StringRef::npos)
        U.Macros += "#if " + preprocessorTest(When, V.Fam.Model) + "\n#undef " +
                    Name.str() + "\n#define " + Name.str() + " " +
                    (Flag.contains('=') ? Value.str() : "1") + "\n#endif\n";
    };
    U.Macros.clear();
    std::optional<Kbuild::Entry> Entry = Makefiles.entryOf(U.Build.File);
    U.Presence = Entry && V.Logic->satisfiable(Entry->When)
                     ? Entry->When
                     : Makefiles.presence(U.Build.File);
    if (Entry) {
      U.Macros += "#undef MODULE\n";
      Define("MODULE", Entry->Modular && !Entry->BuiltIn);
      // A module's command lacks this name, which a built-in file has.
      U.Macros += "#if !defined MODULE && !defined KBUILD_MODFILE\n"
                  "#define KBUILD_MODFILE \"\"\n#endif\n";
    }
    // The top makefile adds this where the compiler has -mfentry.
    Define("CC_USING_FENTRY", V.Kconfig->isYes("CONFIG_FUNCTION_TRACER") &&
                                  V.Kconfig->isYes("CONFIG_HAVE_FENTRY"));
    for (const auto &[Text, When] : Makefiles.flags(U.Build.File)) {
      StringRef Flag = Text;
      if (Flag.consume_front("-D")) {
        // The build's own configuration may have put it in the command.
        if (!When.isTrue() && isIdentifier(Flag.split('=').first))
          U.Macros.insert(0, "#undef " + Flag.split('=').first.str() + "\n");
        Define(Flag, When);
      } else if (Flag.consume_front("-I")) {
        if (std::string Own = "-I" + absolutePath(Flag, Makefiles.root());
            !is_contained(U.Cmd.Flags, Own))
          U.Cmd.Flags.push_back(Own);
      } else if (Flag.starts_with("-Wno-") && !Flag.starts_with("-Wno-error") &&
                 !is_contained(U.Cmd.Flags, Text)) {
        // make gives no flags of a folder that the configuration skips.
        U.Cmd.Flags.push_back(Text);
      }
    }
  }
}

/// The files that the command line names, or that lie in its folders.
static Expected<std::vector<std::string>> namedKernelFiles(Run &R) {
  Kbuild Makefiles = kernelMakefiles(R.S.Opts, R.V, {});
  std::vector<std::string> Files;
  for (StringRef Source : R.S.Opts.Sources) {
    std::string Path =
        realPath(absolutePath(Source, sys::fs::exists(Source) ? "" : R.P.Root));
    size_t Before = Files.size();
    if (isWithin(Path, R.P.Root) && sys::fs::is_directory(Path))
      append_range(Files, kernelSources(Path, Makefiles, R.V));
    else if (isWithin(Path, R.P.Root) && Source.ends_with(".c") &&
             sys::fs::exists(Path) && mayBeBuilt(Path, Makefiles, R.V))
      Files.push_back(Path);
    if (Files.size() == Before)
      return createStringError("no configuration of " + R.V.Architecture +
                               " compiles '" + Source + "'");
  }
  return Files;
}

/// The files to check for --since. \p Headers gets those that have changed.
static Expected<std::vector<std::string>>
patchedKernelFiles(Run &R, std::vector<std::string> &Headers) {
  const Options &Opts = R.S.Opts;
  auto Edit = Change::read(R.P.Root, Opts.Since);
  if (!Edit)
    return createStringError("--since=" + Opts.Since + ": " +
                             toString(Edit.takeError()));
  AffectedFiles Found = affectedFiles(R, R.Change.emplace(std::move(*Edit)));
  Headers = std::move(Found.Headers);
  if (!Opts.Sources.empty())
    return namedKernelFiles(R);
  erase_if(Found.Others,
           [&](StringRef File) { return R.P.excludes(Opts, File); });
  size_t Taken = std::min<size_t>(Found.Others.size(), Opts.MaxUnits);
  R.S.Limits.push_back("changed: " + utostr(Found.Changed.size()) +
                       " units differ from " + Opts.Since + "; " +
                       utostr(Taken) +
                       " more are checked for the rest of the change");
  if (Found.Incomplete || Taken < Found.Others.size()) {
    R.S.LeftOutUnits = true;
    R.S.Limits.push_back("not covered: " +
                         (Found.Incomplete
                              ? "the other units that read a changed header"
                              : utostr(Found.Others.size() - Taken) +
                                    " more units that the change may affect") +
                         "; raise --max-units, or name files");
  }
  append_range(Found.Changed, ArrayRef(Found.Others).take_front(Taken));
  return Found.Changed;
}

Error chooseKernelUnits(Run &R) {
  const Options &Opts = R.S.Opts;
  Project &P = R.P;
  P.Units.clear();
  std::vector<std::string> Headers, Files, Generating;
  if (Error E = (Opts.Since.empty() ? namedKernelFiles(R)
                                    : patchedKernelFiles(R, Headers))
                    .moveInto(Files))
    return E;
  erase_if(Files, [&](StringRef File) { return P.excludes(Opts, File); });
  if (Files.empty())
    return Error::success();

  // One file of a folder brings the headers that its makefile generates.
  Kbuild Makefiles = kernelMakefiles(Opts, R.V, {});
  StringSet<> Folders;
  for (const std::string &File : Files)
    if (StringRef Folder = sys::path::parent_path(File);
        Folders.insert(Folder).second)
      for (std::string Text =
               build::readFile(Makefiles.makefileOf(Folder)).value_or("");
           StringRef Line : split(Text, '\n'))
        if (Line.contains(".h") && Line.contains("$(obj)/")) {
          Generating.push_back(File);
          break;
        }
  if (!Generating.empty())
    P.Kernel->generateFor(Generating);

  auto Commands = P.Kernel->commands(Files);
  if (!Commands)
    return Commands.takeError();
  BuildCompilers Compilers(Opts, P.Root);
  for (BuildCommand &Build : *Commands) {
    R.S.Files.addInput(Build.File);
    erase(Files, Build.File);
    append_range(Build.Flags, Opts.CompilerFlags);
    Unit &U = P.Units.emplace_back(Unit{Build, Compilers.adapt(Build)});
    // A header's own code is much the same in each unit.
    constexpr size_t UnitsForHeaders = 2;
    if (P.Units.size() <= UnitsForHeaders)
      U.Headers = Headers;
  }
  for (StringRef File : Files) {
    R.S.LeftOutUnits = true;
    R.S.Limits.push_back("not covered: make has no command for " +
                         build::below(File, P.Root).str());
  }
  applyKernelMakefiles(Opts, P, R.V);
  return Error::success();
}

} // namespace reconfigure
