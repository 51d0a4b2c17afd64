#include "RealCompiler.h"
#include "BuildCompiler.h"
#include "External.h"
#include "Flatten.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Regex.h"

using namespace llvm;

namespace reconfigure::analysis {

const Finding *Compilation::at(const Place &Where) const {
  auto OnLine = [&](const auto &Each) {
    return Each.Where.Line == Where.Line && Each.Where.File == Where.File;
  };
  const Finding *Gravest = nullptr;
  for (const Finding &F : Diagnostics)
    if ((OnLine(F) || any_of(F.Path, OnLine)) &&
        (!Gravest || F.Level > Gravest->Level))
      Gravest = &F;
  return Gravest;
}

/// Reads "FILE:LINE:COLUMN: KIND: MESSAGE [FLAG]". The assembler gives no
/// column, and may name a file of its own in place of \p Source.
static std::vector<Finding> readCompilerLog(StringRef Log, StringRef Source) {
  static const Regex Start(
      ":([0-9]+):(([0-9]+):)? (fatal error|error|Error|warning|note): ");
  std::vector<Finding> All;
  for (StringRef Line : split(Log, '\n')) {
    SmallVector<StringRef, 5> Parts;
    if (!Start.match(Line, &Parts))
      continue;
    SmallString<128> File(Line.take_front(Parts[0].data() - Line.data()));
    sys::path::remove_dots(File, /*remove_dot_dot=*/true);
    Place Where{File.str().str(), 0, 1};
    to_integer(Parts[1], Where.Line);
    to_integer(Parts[3], Where.Column);
    if (!sys::path::is_absolute(File) || !sys::fs::exists(File))
      Where = {Source.str(), 1, 1};
    StringRef Message = Line.drop_front(Parts[0].end() - Line.data());
    if (Parts[4] == "note") {
      if (!All.empty() && Message.starts_with("in expansion of macro"))
        All.back().Path.push_back(
            {std::exchange(All.back().Where, Where), Message.str()});
      continue;
    }
    StringRef Flag;
    if (Message.ends_with("]") && Message.contains(" [-W"))
      std::tie(Message, Flag) = Message.drop_back().rsplit(" [");
    bool Warns = Parts[4] == "warning";
    All.push_back({Where, Warns ? Severity::Warning : Severity::Error,
                   Warns && !Flag.empty() ? Flag.rtrim('=').str() : "compile",
                   Message.str()});
  }
  return All;
}

static bool readsOverride(const Family &F, const UnitResult &Unit) {
  SmallString<128> Real;
  return !F.Files.empty() && any_of(Unit.Inputs, [&](const std::string &Path) {
    return F.Files.contains(Path) || (!sys::fs::real_path(Path, Real) &&
                                      F.Files.contains(Real.str().str()));
  });
}

Expected<Compilation> compileForReal(const Command &Cmd, const Family &F,
                                     const UnitResult &Unit,
                                     const Configuration &Config, Stage Last,
                                     unsigned Seconds, StringRef Object) {
  assert(Cmd.Builder && "the build names a compiler");
  const BuildCompiler &Builder = *Cmd.Builder;
  if (Builder.Path.empty())
    return createStringError(Builder.Refusal);
  std::vector<std::string> Defines = flagsFor(F.Model, Config);
  // It cannot be given another text for a header, so it gets all in one file.
  std::map<std::string, std::string> Files;
  if (readsOverride(F, Unit)) {
    Expected<Compiler> Clang = Compiler::create(Cmd, F.Files);
    if (!Clang)
      return Clang.takeError();
    Files["unit.c"] = flatten(*Clang, Defines, std::nullopt);
  }

  std::vector<std::string> Words{Builder.Path};
  copy_if(Builder.Flags, std::back_inserter(Words), [&](StringRef Flag) {
    return Flag != "-Werror" && Flag != "-Wfatal-errors" &&
           (Files.empty() ||
            !(Flag.starts_with("-include") || Flag.starts_with("-imacros")));
  });
  append_range(Words, Defines);
  Words.push_back(Builder.IsClang ? "-fno-caret-diagnostics"
                                  : "-fno-diagnostics-show-caret");
  if (Builder.GCC && Builder.GCC->number("__GNUC__") >= 11)
    Words.push_back("-fdiagnostics-column-unit=byte");
  if (Last == Stage::Syntax)
    Words.push_back("-fsyntax-only");
  else
    Words.insert(Words.end(), {"-c", "-o", Object.str(), "-Xassembler",
                               "-I" + Cmd.Directory});
  if (!Files.empty())
    Words.push_back("-iquote" + sys::path::parent_path(Cmd.File).str());
  Words.insert(Words.end(), {"-xc", Files.empty() ? Cmd.File : "unit.c"});

  Expected<Finished> Done = runProgram(Words, Files, Seconds);
  if (!Done)
    return Done.takeError();
  Compilation Result{!Done->Status, readCompilerLog(Done->Log, Cmd.File)};
  if (!Files.empty())
    erase_if(Result.Diagnostics, [](const Finding &D) {
      return D.Message == "#pragma once in main file" ||
             D.Message.starts_with("#include_next in primary") ||
             D.Message.starts_with("#pragma system_header ignored");
    });
  if (!Result.Accepted && none_of(Result.Diagnostics, [](const Finding &D) {
        return D.Level == Severity::Error;
      }))
    return createStringError(Done->complaint());
  return Result;
}

namespace {

class CompilerAsAnalyzer : public Analyzer {
public:
  explicit CompilerAsAnalyzer(const Setup &With)
      : Analyzer({.Name = "compiler", .Local = true}), With(With),
        Cmd(With.In.Cmd) {
    auto Builder = std::make_shared<BuildCompiler>(
        Cmd.Builder ? *Cmd.Builder
                    : BuildCompiler{.Name = "clang",
                                    .Path = clangProgram().str(),
                                    .Flags = Cmd.Flags,
                                    .IsClang = true});
    if (!Cmd.Builder)
      Builder->Flags.push_back("-working-directory=" + Cmd.Directory);
    append_range(Builder->Flags, With.Arguments);
    Cmd.Builder = std::move(Builder);
  }

  Outcome variant(const Configuration &Config, const Focus &) override {
    // --check has reported why, and the first error would hide all else.
    if (With.In.Unit.Broken.holds(Config))
      return {.Rejected = true};
    Expected<Compilation> Done =
        compileForReal(Cmd, With.In.Features, With.In.Unit, Config,
                       Stage::Object, With.Options.Seconds);
    if (!Done)
      return Outcome::failure(
          Cmd.File, "'" + Cmd.Builder->Name +
                        "' gave no answer: " + toString(Done.takeError()));
    constexpr uint64_t BytesPerCost = 8 * 1024;
    Outcome Result{.Cost = 2 + With.In.Unit.Stats.SourceBytes / BytesPerCost};
    for (const Finding &D : Done->Diagnostics)
      Result.Alarms.push_back({D.Where,
                               D.Level == Severity::Error ? "compile"
                               : D.Check == "compile"     ? "warning"
                                                          : D.Check,
                               D.Message});
    return Result;
  }

private:
  const Setup With;
  Command Cmd;
};

} // namespace

const Registration CompilerRegistration = {
    .Name = "compiler",
    .Description = "the build's own compiler, down to the object file",
    .Make = {makeAnalyzer<CompilerAsAnalyzer>}};

} // namespace reconfigure::analysis
