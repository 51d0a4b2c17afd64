//===- Flags.cpp - From a build's command line to Clang's -----------------===//

#include "Project/Launchers.h"
#include "reconfigure/Driver/Database.h"
#include "reconfigure/Frontend/Compiler.h"
#include "clang/Basic/TargetInfo.h"
#include "clang/Frontend/CompilerInstance.h"
#include "llvm/ADT/StringSet.h"
#include "llvm/ADT/StringSwitch.h"
#include "llvm/Option/ArgList.h"
#include "llvm/Support/CommandLine.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Program.h"
#include "llvm/Support/VirtualFileSystem.h"
#include "llvm/TargetParser/Triple.h"

#if LLVM_VERSION_MAJOR >= 22
#include "clang/Options/Options.h"
namespace options = clang::options;
using clang::getDriverOptTable;
#else
#include "clang/Driver/Options.h"
namespace options = clang::driver::options;
using clang::driver::getDriverOptTable;
#endif

using namespace llvm;

namespace reconfigure {

Language languageOf(StringRef Path) {
  StringRef Extension = sys::path::extension(Path);
  if (is_contained({".c", ".h", ".i"}, Extension))
    return Language::C;
  if (is_contained({".cc", ".cp", ".cpp", ".cxx", ".c++", ".C", ".CPP", ".hh",
                    ".hpp", ".hxx", ".ii", ".cppm", ".mm", ".cu"},
                   Extension))
    return Language::CXX;
  return is_contained({".s", ".S", ".sx", ".asm"}, Extension)
             ? Language::Assembly
             : Language::Other;
}

using FlagVisitor =
    function_ref<void(const opt::Arg &, ArrayRef<const char *>)>;

/// Calls \p Visit for each flag, with the words that spell it. \p Takes may
/// claim a flag of one word first, which spares the search in Clang's table.
static Error visitFlags(ArrayRef<const char *> Words, FlagVisitor Visit,
                        function_ref<bool(StringRef)> Takes = nullptr) {
  opt::InputArgList List(Words.begin(), Words.end());
  for (unsigned Next = 0; Next < Words.size();) {
    unsigned First = Next;
    if (!*Words[First] || (Takes && Takes(Words[First]))) {
      ++Next;
      continue;
    }
    std::unique_ptr<opt::Arg> Arg = getDriverOptTable().ParseOneArg(
        List, Next, opt::Visibility(options::ClangOption));
    if (!Arg)
      return createStringError("the flag '" + Twine(Words[First]) +
                               "' lacks its value");
    Visit(*Arg, Words.slice(First, Next - First));
  }
  return Error::success();
}

static SmallVector<const char *> pointersTo(ArrayRef<std::string> Words) {
  return to_vector(map_range(Words, [](auto &W) { return W.c_str(); }));
}

static bool namesInputOrOutput(const opt::Arg &Arg) {
  for (unsigned Id : {options::OPT_INPUT, options::OPT__DASH_DASH,
                      options::OPT_o, options::OPT_Action_Group,
                      options::OPT_M_Group, options::OPT_save_temps_EQ,
                      options::OPT__serialize_diags, options::OPT_ftime_trace,
                      options::OPT_ftime_trace_EQ, options::OPT_fplugin_arg})
    if (Arg.getOption().matches(Id))
      return true;
  return Arg.getOption().matches(options::OPT_fplugin_EQ);
}

/// Adds a -Wp, or -Xpreprocessor flag without its words about dependency files.
/// \p InValue says that the next word is the value of one of those.
static void addPreprocessorFlag(const opt::Arg &Arg, bool &InValue,
                                std::vector<std::string> &Flags) {
  SmallVector<StringRef> Kept;
  for (StringRef Word : Arg.getValues()) {
    if (std::exchange(InValue, false))
      continue;
    InValue = is_contained({"-MD", "-MMD", "-MF", "-MT", "-MQ"}, Word);
    if (!Word.starts_with("-M"))
      Kept.push_back(Word);
  }
  if (Kept.empty())
    return;
  if (Arg.getOption().matches(options::OPT_Wp_COMMA))
    Flags.push_back("-Wp," + join(Kept, ","));
  else
    Flags.insert(Flags.end(), {"-Xpreprocessor", Kept[0].str()});
}

namespace {
/// The disk, with a list of the files that are read from it.
struct RecordingDisk : vfs::ProxyFileSystem {
  explicit RecordingDisk(std::vector<std::string> &Paths)
      : ProxyFileSystem(vfs::getRealFileSystem()), Paths(Paths) {}

  ErrorOr<std::unique_ptr<vfs::File>>
  openFileForRead(const Twine &Path) override {
    Paths.push_back(Path.str());
    return ProxyFileSystem::openFileForRead(Path);
  }

  std::vector<std::string> &Paths;
};
} // namespace

Expected<BuildCommand> parseCommand(StringRef Directory, StringRef File,
                                    ArrayRef<std::string> Words) {
  std::string Folder = Directory.str(), Source = absolutePath(File, Directory);
  Words = compilerWords(Words, Folder);
  if (Words.empty() || Words[0].empty())
    return createStringError("the command is empty");
  // After a `cd`, the entry may name its file from either folder.
  if (Folder != Directory && !sys::fs::exists(Source))
    Source = absolutePath(File, Folder);
  Directory = Folder;
  BuildCommand Build{Folder, Source, Words[0]};
  Build.Spelling = File;
  Build.Lang = languageOf(File);
  if (Build.Lang == Language::C && sys::path::filename(Words[0]).contains("++"))
    Build.Lang = Language::CXX;

  SmallVector<const char *> Expanded = pointersTo(Words.drop_front());
  BumpPtrAllocator Arena;
  RecordingDisk Disk(Build.ResponseFiles);
  if (Error E = cl::ExpansionContext(Arena, cl::TokenizeGNUCommandLine)
                    .setVFS(&Disk)
                    .setCurrentDir(Directory)
                    .expandResponseFiles(Expanded))
    return E;
  for (StringRef Word : Expanded)
    if (Word.starts_with("@"))
      return createStringError("cannot read the response file '" +
                               absolutePath(Word.drop_front(), Directory) +
                               "'");

  // Clang would take the values of these for inputs. None changes the code.
  for (const char **Word = Expanded.begin(); Word + 1 < Expanded.end();)
    if (is_contained(
            {"-aux-info", "-dumpbase", "-dumpbase-ext", "-dumpdir", "-wrapper"},
            StringRef(*Word)))
      Word = Expanded.erase(Word, Word + 2);
    else
      ++Word;

  // The flag that an earlier -Xclang passed, and whose value comes next.
  StringRef Pending;
  bool InDependencyValue = false;
  // A large database has the same hundred flags in every entry.
  thread_local StringSet<> KeptAsItIs;
  auto KeepKnown = [&](StringRef Word) {
    if (!KeptAsItIs.contains(Word))
      return false;
    Build.Flags.emplace_back(Word);
    return true;
  };
  auto Read = [&](const opt::Arg &Arg, ArrayRef<const char *> Spelled) {
    bool Passed = Arg.getOption().matches(options::OPT_Xclang);
    // A precompiled header holds one configuration. CMake names its source too.
    if (Passed && Pending.empty() &&
        is_contained({"-include", "-include-pch"}, StringRef(Arg.getValue()))) {
      Pending = Arg.getValue();
      return;
    }
    if (Passed && Pending == "-include-pch") {
      Pending = "";
      return;
    }
    if ((Passed && !Pending.empty()) ||
        Arg.getOption().matches(options::OPT_include)) {
      Pending = "";
      Build.Flags.insert(Build.Flags.end(), {"-include", Arg.getValue()});
      return;
    }
    if (Arg.getOption().matches(options::OPT_Wp_COMMA) ||
        Arg.getOption().matches(options::OPT_Xpreprocessor))
      return addPreprocessorFlag(Arg, InDependencyValue, Build.Flags);
    if (Arg.getOption().matches(options::OPT_x))
      Build.Lang = StringSwitch<Language>(Arg.getValue())
                       .Case("c", Language::C)
                       .Case("cpp-output", Language::C)
                       .Case("c++", Language::CXX)
                       .StartsWith("assembler", Language::Assembly)
                       .Case("none", Build.Lang)
                       .Default(Language::Other);
    if (Arg.getOption().matches(options::OPT_INPUT) ||
        Arg.getOption().matches(options::OPT__DASH_DASH))
      for (StringRef Input : Arg.getValues())
        if (absolutePath(Input, Directory) == Build.File)
          Build.Spelling = Input;
    if (namesInputOrOutput(Arg))
      return;
    Build.Flags.insert(Build.Flags.end(), Spelled.begin(), Spelled.end());
    if (Spelled.size() == 1 && !Passed &&
        !Arg.getOption().matches(options::OPT_x))
      KeptAsItIs.insert(Spelled.front());
  };
  if (Error E = visitFlags(Expanded, Read, KeepKnown))
    return E;
  return Build;
}

void dropForcedIncludes(std::vector<std::string> &Flags) {
  std::vector<std::string> Kept;
  cantFail(
      visitFlags(pointersTo(Flags), [&](const opt::Arg &Arg, auto Spelled) {
        if (!Arg.getOption().matches(options::OPT_include))
          Kept.insert(Kept.end(), Spelled.begin(), Spelled.end());
      }));
  Flags = std::move(Kept);
}

bool FlagAdapter::isClang(const BuildCommand &Build) {
  auto [It, New] = Compilers.try_emplace(Build.Compiler);
  if (!New)
    return It->second;
  // `cc` is a link to whichever compiler the system has.
  std::string Path = absolutePath(Build.Compiler, Build.Directory);
  if (!sys::path::has_parent_path(Build.Compiler))
    if (auto Found = sys::findProgramByName(Build.Compiler))
      Path = *Found;
  return It->second = sys::path::filename(Build.Compiler).contains("clang") ||
                      sys::path::filename(realPath(Path)).contains("clang");
}

/// The arm-linux-gnueabi of arm-linux-gnueabi-gcc-12.
static std::string targetOf(const BuildCommand &Build) {
  StringRef Name = sys::path::filename(Build.Compiler);
  for (StringRef Suffix : {"-gcc", "-clang", "-cc"}) {
    size_t At = Name.rfind(Suffix);
    if (At == StringRef::npos)
      continue;
    std::string Target = Name.take_front(At).str();
    // One RISC-V compiler serves both widths, and its name may give neither.
    if (Name.starts_with("riscv")) {
      std::string Arch = Name.starts_with("riscv64") ? "riscv64" : "riscv32";
      for (StringRef Flag : Build.Flags)
        if (Flag.consume_front("-march=rv"))
          Arch = "riscv" + Flag.take_front(2).str();
      Target.replace(0, Target.find('-'), Arch);
    }
    if (Triple(Target).getArch() != Triple::UnknownArch)
      return Target;
  }
  return "";
}

/// Clang rejects these by default, where GCC up to 13 only warns.
static constexpr StringLiteral Strictness[] = {
    "implicit-function-declaration", "implicit-int", "int-conversion",
    "incompatible-function-pointer-types", "return-mismatch"};

/// What takes the place of a flag of GCC's that would make Clang fail on code
/// that GCC accepts. It may be empty.
static std::optional<std::string> withoutErrors(StringRef Flag) {
  if (Flag.consume_front("-Werror="))
    return is_contained(Strictness, Flag) ? std::nullopt
                                          : std::optional("-W" + Flag.str());
  if (Flag == "-pedantic-errors")
    return "-pedantic";
  if (Flag == "-Werror" || Flag == "-Wfatal-errors")
    return "";
  return std::nullopt;
}

/// Clang's first complaint about \p Cmd, or nothing. The driver checks most
/// flags, but only the target knows its processors.
static std::string whyRejected(const Command &Cmd) {
  struct FirstError : clang::DiagnosticConsumer {
    void HandleDiagnostic(clang::DiagnosticsEngine::Level Level,
                          const clang::Diagnostic &Info) override {
      if (Level >= clang::DiagnosticsEngine::Error && Text.empty())
        Info.FormatDiagnostic(Text);
    }
    SmallString<128> Text;
  } Messages;
  const Overrides None;
  auto Accepted = Compiler::create(Cmd, None);
  if (!Accepted)
    return toString(Accepted.takeError());
  Accepted->instance(Messages)->createTarget();
  return Messages.Text.str().str();
}

void FlagAdapter::dropRejected(Command &Cmd) {
  auto IsSuspect = [](StringRef Flag) {
    return Flag.starts_with("-f") || Flag.starts_with("-m") ||
           Flag.starts_with("-g") || Flag.starts_with("-Wa,") ||
           Flag.starts_with("--target=") ||
           is_contained({"-p", "-pg", "--profile", "-C", "-CC", "--comments",
                         "--comments-in-macros", "-traditional-cpp",
                         "--traditional-cpp", "-I-", "--include-barrier"},
                        Flag);
  };
  std::vector<std::string> Suspects;
  copy_if(Cmd.Flags, std::back_inserter(Suspects), IsSuspect);
  auto [It, New] = Rejected.try_emplace(Suspects);
  // The driver knows these flags, but not with this value or for this target.
  while (New && !Suspects.empty()) {
    std::string Text = whyRejected({Cmd.Directory, Cmd.File, Suspects});
    if (Text.empty())
      break;
    auto Quoted = [&](StringRef Part) {
      return !Part.empty() && StringRef(Text).contains("'" + Part.str() + "'");
    };
    auto Blamed = find_if(Suspects, Quoted);
    if (Blamed == Suspects.end())
      Blamed = find_if(Suspects, [&](StringRef Flag) {
        return !Flag.starts_with("--") &&
               (Quoted(Flag.split('=').second) ||
                Quoted(Flag.split(',').second) ||
                Quoted(Flag.take_front(Flag.find('=') + 1)));
      });
    // The message may name the flag as Clang's front end spells it.
    if (Blamed == Suspects.end())
      Blamed = find_if(Suspects, [&](const std::string &Flag) {
        std::vector<std::string> Others = Suspects;
        std::erase(Others, Flag);
        return !Flag.starts_with("--target=") &&
               whyRejected({Cmd.Directory, Cmd.File, Others}) != Text;
      });
    if (Blamed == Suspects.end())
      break;
    It->second.insert(*Blamed);
    Dropped.insert(*Blamed);
    Suspects.erase(Blamed);
  }
  erase_if(Cmd.Flags, [&](auto &Flag) { return It->second.count(Flag); });
}

Command FlagAdapter::adapt(const BuildCommand &Build) {
  Command Cmd{Build.Directory, Build.File, {}, Build.Spelling};
  if (std::string Target = targetOf(Build); !Target.empty())
    Cmd.Flags.push_back("--target=" + Target);
  if (isClang(Build)) {
    append_range(Cmd.Flags, Build.Flags);
    return Cmd;
  }

  for (StringRef Warning : Strictness)
    Cmd.Flags.push_back("-Wno-error=" + Warning.str());
  Cmd.Flags.push_back("-Wno-unknown-warning-option");
  cantFail(visitFlags(
      pointersTo(Build.Flags), [&](const opt::Arg &Arg, auto Spelled) {
        const opt::Option &Option = Arg.getOption();
        std::optional<std::string> Milder = withoutErrors(Spelled.front());
        if (Option.matches(options::OPT_UNKNOWN) ||
            Option.hasFlag(options::Unsupported))
          Dropped.insert(Spelled.front());
        else if (Milder && !Milder->empty())
          Cmd.Flags.push_back(*Milder);
        else if (!Milder &&
                 !Option.matches(
                     options::OPT_clang_ignored_gcc_optimization_f_Group))
          Cmd.Flags.insert(Cmd.Flags.end(), Spelled.begin(), Spelled.end());
      }));
  dropRejected(Cmd);
  return Cmd;
}

} // namespace reconfigure
