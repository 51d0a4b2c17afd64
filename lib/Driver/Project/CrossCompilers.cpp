#include "Project/CrossCompilers.h"
#include "Execution/Capture.h"
#include "Project/Launchers.h"
#include "Session.h"
#include "reconfigure/Model/UnitConditions.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Program.h"
#include "llvm/TargetParser/Host.h"
#include "llvm/TargetParser/Triple.h"

using namespace llvm;

namespace reconfigure {

using PredefinedMacros = std::map<StringRef, StringRef>;

/// Those that choose the target, the C library or the language.
static std::vector<std::string> decisiveFlags(ArrayRef<std::string> Flags) {
  std::vector<std::string> Kept;
  for (auto [I, Text] : enumerate(Flags)) {
    StringRef Flag = Text;
    if (is_contained({"--sysroot", "-isysroot"}, Flag) && I + 1 < Flags.size())
      append_range(Kept, Flags.slice(I, 2));
    // A specs file can run programs, so only the compiler's own will do.
    else if (Flag.starts_with("-specs=") || Flag.starts_with("--specs=")
                 ? !Flag.contains('/')
                 : Flag.starts_with("-m") || Flag.starts_with("--sysroot=") ||
                       Flag.starts_with("-std=") ||
                       Flag.starts_with("-nostdinc") ||
                       Flag.ends_with("short-enums") ||
                       Flag.ends_with("short-wchar") ||
                       Flag.ends_with("signed-char") ||
                       Flag == "-ffreestanding")
      Kept.push_back(Text);
  }
  return Kept;
}

static PredefinedMacros parseMacros(StringRef Output) {
  PredefinedMacros Macros;
  for (StringRef Line : split(Output, '\n'))
    if (Line.consume_front("#define "))
      Macros.insert(Line.split(' '));
  return Macros;
}

/// Whether the C library builds a type of <stdint.h>, or its limits, from it.
static bool describesIntegerType(StringRef Name) {
  return any_of(ArrayRef<StringRef>{"__INT", "__UINT", "__SIG_ATOMIC", "__WINT",
                                    "__CHAR32"},
                [&](StringRef Start) { return Name.starts_with(Start); }) &&
         (Name.ends_with("_TYPE__") || Name.ends_with("_MAX__") ||
          Name.ends_with("_MIN__") || Name.ends_with("_WIDTH__") ||
          Name.ends_with("_C(c)"));
}

/// The folders of `#include <...>`, from the output of -v.
static std::vector<std::string> parseSearchPath(StringRef Log,
                                                StringRef Directory) {
  std::vector<std::string> Folders;
  StringRef List = Log.split("#include <...> search starts here:")
                       .second.split("End of search list.")
                       .first;
  for (StringRef Line : split(List, '\n'))
    if (!Line.trim().empty())
      Folders.push_back(realPath(absolutePath(Line.trim(), Directory)));
  return Folders;
}

Expected<std::string>
CrossCompilers::trustedPath(const BuildCommand &Build) const {
  std::string Path = absolutePath(Build.Compiler, Build.Directory);
  if (!sys::path::has_parent_path(Build.Compiler)) {
    auto Found = sys::findProgramByName(Build.Compiler);
    Path = Found ? absolutePath(*Found) : "";
  }
  if (!sys::fs::can_execute(Path))
    return createStringError("it is not installed");
  if (any_of(Allowed, [&](StringRef Glob) { return matchesPath(Glob, Path); }))
    return Path;
  // A project whose sources lie far apart has no folder of its own.
  auto Holds = [&](StringRef Folder) {
    return Folder.count('/') > 1 &&
           (isWithin(Path, Folder) ||
            isWithin(realPath(Path), realPath(Folder)));
  };
  if (!isCompilerName(Path) || (Build.Compiler.find('/') != std::string::npos &&
                                (Holds(Root) || Holds(Build.Directory))))
    return createStringError(
        "it is the project's own program; allow it with --query-driver='" +
        Path + "'");
  return Path;
}

Expected<CrossCompilers::Answer>
CrossCompilers::ask(const BuildCommand &Build,
                    ArrayRef<std::string> Flags) const {
  auto Path = trustedPath(Build);
  if (!Path)
    return Path.takeError();
  std::vector<std::string> Words{*Path};
  for (const std::string &Flag : Flags)
    Words.push_back(StringRef(Flag).starts_with("--sysroot=")
                        ? "--sysroot=" +
                              absolutePath(Flag.substr(10), Build.Directory)
                    : Words.back() == "--sysroot" || Words.back() == "-isysroot"
                        ? absolutePath(Flag, Build.Directory)
                        : Flag);
  Words.insert(Words.end(), {"-E", "-dM", "-v", "-xc", "/dev/null"});
  // In the project's folder, a specs file of the project's would be found
  // first.
  auto Done = runAndCapture("/", Words);
  if (!Done)
    return Done.takeError();
  PredefinedMacros Macros = parseMacros(Done->Output);
  if (Done->Status || !Macros.contains("__GNUC__")) {
    StringRef Cause =
        StringRef(Done->Errors).split("error: ").second.split('\n').first;
    return createStringError(Cause.empty() ? "it does not answer as GCC does"
                                           : Cause);
  }

  Answer Told;
  for (auto [Name, Value] : Macros)
    if (describesIntegerType(Name))
      Told.Before.insert(Told.Before.end(),
                         {"-U" + Name.split('(').first.str(),
                          ("-D" + Name + "=" + Value).str()});
  if (Macros["__ARM_SIZEOF_MINIMAL_ENUM"] == "1")
    Told.Before.push_back("-fshort-enums");
  // glibc takes a later GCC to have types that Clang lacks.
  if (!Macros.contains("__linux__"))
    Told.Before.push_back(("-fgnuc-version=" + Macros["__GNUC__"] + "." +
                           Macros["__GNUC_MINOR__"] + "." +
                           Macros["__GNUC_PATCHLEVEL__"])
                              .str());
  // Clang's own headers stand in for GCC's, whose builtins it lacks.
  Told.After.push_back("-nostdlibinc");
  for (const std::string &Folder : parseSearchPath(Done->Errors, "/"))
    if (!StringRef(Folder).ends_with("/include-fixed") &&
        !sys::fs::exists(Folder + "/stdint-gcc.h"))
      Told.After.insert(
          Told.After.end(),
          {sys::fs::exists(Folder + "/stdlib.h") ? "-idirafter" : "-isystem",
           Folder});
  return Told;
}

Command CrossCompilers::adopt(const BuildCommand &Build, Command Cmd) {
  StringRef Target = Cmd.Flags.empty() ? "" : StringRef(Cmd.Flags.front());
  if (!Target.consume_front("--target=") ||
      !sys::path::filename(Build.Compiler).contains("-gcc"))
    return Cmd;
  Triple Own(Triple::normalize(Target)), Host(sys::getDefaultTargetTriple());
  if (Own.getArch() == Host.getArch() && Own.getOS() == Host.getOS() &&
      Own.getEnvironment() == Host.getEnvironment())
    return Cmd;

  std::vector<std::string> Flags = decisiveFlags(Build.Flags), Key = Flags;
  Key.push_back(Build.Compiler);
  auto [It, New] = Answers.try_emplace(std::move(Key));
  if (New)
    if (Error E = ask(Build, Flags).moveInto(It->second))
      if (std::string Cause = toString(std::move(E));
          Noted.insert(Build.Compiler).second)
        say("note",
            "'" + Build.Compiler +
                "' was not asked for its headers and types, as " + Cause +
                ". Its units are read as Clang reads them for " + Target);
  Cmd.Flags.insert(Cmd.Flags.begin() + 1, It->second.Before.begin(),
                   It->second.Before.end());
  append_range(Cmd.Flags, It->second.After);
  return Cmd;
}

} // namespace reconfigure
