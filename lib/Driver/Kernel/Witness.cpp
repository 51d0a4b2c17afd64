//===- Witness.cpp - A .config for each finding ---------------------------===//
//
// The check reads the bounds.h and asm-offsets.h of one configuration, and the
// makefiles in its own way. make has the last word on both.
//
//===----------------------------------------------------------------------===//

#include "Host/Disk.h"
#include "Kconfig/Translate.h"
#include "Kernel/Kernel.h"
#include "Kernel/KernelBuild.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/TimeProfiler.h"

using namespace llvm;

namespace reconfigure {
namespace {

/// Whether make's output has \p Error. GCC puts an error in a macro at the
/// macro's definition, and a note where it is used.
bool mentionsError(StringRef Log, StringRef File, const Finding &Error) {
  std::string Where = File.str() + ":" + utostr(Error.Where.Line) + ":";
  StringRef Name =
      StringRef(Error.Message).split('\'').second.split('\'').first;
  bool AfterError = false;
  for (StringRef Line : split(Log, '\n')) {
    bool IsError = Line.contains(" error: ");
    AfterError = IsError || (AfterError && !Line.contains(" warning: "));
    if ((AfterError && Line.contains(Where)) ||
        (IsError && !Name.empty() && Line.contains("'" + Name.str() + "'")))
      return true;
  }
  return false;
}

class WitnessMaker {
public:
  WitnessMaker(Run &R, const KernelBuild &Build)
      : R(R), Build(Build), Tree(*R.V.Kconfig),
        Makefiles(kernelMakefiles(R.S.Opts, R.V, {})),
        Names(kconfig::byPrecedence(Tree)) {}

  /// Sets the witness and the command of \p F, a finding of \p U. Returns why
  /// it is no finding, or nothing.
  Expected<std::string> settle(Finding &F, const Unit &U) {
    // Only an error's condition is proved. The others rest on their witnesses.
    Formula Within =
        U.Presence && (F.Level == Severity::Error && F.Condition.size() < 64
                           ? F.Condition
                           : hasValues(ownPart(F.Witness, U)));
    auto Earlier = find_if(Tried, [&](const Attempt &Each) {
      return Each.File == U.Build.File && Within.holds(Each.Config);
    });
    if (Earlier == Tried.end()) {
      auto Config = R.V.Logic->solve(Within, Names, Tree.Values);
      if (!Config)
        return "";
      Earlier = Tried.insert(
          Tried.end(), {U.Build.File, *Config, formatDotConfig(Tree, *Config)});
    }
    Attempt &Own = *Earlier;
    if (F.Level == Severity::Error && needsMake(F, U)) {
      if (Error E = make(Own, U))
        return E;
      if (!Own.Ended && !isMissingName(F))
        return "make was not asked about this";
    }
    if (F.Level == Severity::Error && Own.Ended)
      if (std::string Doubt = doubt(Own, F); !Doubt.empty())
        return Doubt;

    std::string Path =
        Build.witnesses() + "/" + build::hashOf(Own.DotConfig) + ".config";
    if (Error E = build::writeFile(Path, Own.DotConfig))
      return E;
    F.Reproduce = Build.script(U.Build.File, Path);
    F.Witness = ownPart(Own.Config, U);
    for (const auto &[Name, Value] : Own.Config)
      if (Value)
        F.Witness[Name] = Value;
    return "";
  }

  /// The errors that make would have been asked about, but for its limit.
  unsigned Unasked = 0;

private:
  struct Attempt {
    std::string File;
    Configuration Config;
    std::string DotConfig;
    std::optional<build::Exit> Ended;
    bool BuildsFile = true;
  };

  /// The values of the features that \p U reads.
  static Configuration ownPart(const Configuration &Config, const Unit &U) {
    if (U.Result.Features.empty())
      return Config;
    Configuration Own;
    for (const Feature &Each : U.Result.Features)
      Own[Each.Name] = Formula::name(Each.Name).evaluate(Config);
    return Own;
  }

  bool isSurelyBuilt(const Unit &U) {
    std::optional<Kbuild::Entry> Entry = Makefiles.entryOf(U.Build.File);
    return Entry && Entry->Certain;
  }

  /// With a database, the user has asked for no build. The build's compiler has
  /// given the error, and that settles one that no generated number can cause.
  bool needsMake(const Finding &F, const Unit &U) {
    StringRef Name = StringRef(F.Message).split('\'').second.split('\'').first;
    return R.P.Kernel || !isMissingName(F) || !isSurelyBuilt(U) ||
           any_of(U.Result.Inputs,
                  [](StringRef Path) {
                    return Path.ends_with("/asm-offsets.h");
                  }) ||
           StringRef(
               build::readFile(Build.top() + "/kernel/bounds.c").value_or(""))
               .contains("DEFINE(" + Name.str() + ",");
  }

  Error make(Attempt &Own, const Unit &U) {
    constexpr unsigned FewestBuilds = 12, UnitsPerBuild = 16;
    size_t BuildsPerEffort = FewestBuilds + R.P.Units.size() / UnitsPerBuild;
    if (Own.Ended)
      return Error::success();
    if (interruption() ||
        Builds++ >= BuildsPerEffort * R.S.Opts.Check.Analysis.Effort) {
      ++Unasked;
      return Error::success();
    }
    std::vector<std::string> Asked;
    for (std::string File = realPath(Own.File);
         !isSurelyBuilt(U) &&
         (File = sys::path::parent_path(File).str()) != Build.top();)
      if (std::string Path = Makefiles.makefileOf(File); build::readFile(Path))
        Asked.push_back(Path);
    auto Done = Build.compile(Own.File, Own.DotConfig, Asked, R.V.Architecture);
    if (!Done)
      return Done.takeError();
    Own.Ended = std::move(Done->Ended);
    Own.DotConfig = std::move(Done->DotConfig);
    if (!Asked.empty()) {
      auto Entry =
          kernelMakefiles(R.S.Opts, R.V, Done->Lists).entryOf(Own.File);
      Own.BuildsFile = Entry && Entry->When.holds(Own.Config);
    }
    return Error::success();
  }

  std::string doubt(const Attempt &Own, const Finding &F) const {
    if (!Own.BuildsFile)
      return "make does not build the file where Clang gives this";
    if (!Own.Ended || Own.Ended->succeeded())
      return "make, with its own headers and flags, does not give this";
    std::string File = realPath(F.Where.File);
    if (mentionsError(Own.Ended->Output,
                      isWithin(File, Build.top())
                          ? build::below(File, Build.top())
                          : sys::path::filename(File),
                      F))
      return "";
    return "make stops for another cause (" +
           StringRef(Own.Ended->Output).trim().split('\n').first.str() +
           ") where Clang gives this";
  }

  Run &R;
  const KernelBuild &Build;
  const KconfigTree &Tree;
  Kbuild Makefiles;
  std::vector<std::string> Names;
  std::vector<Attempt> Tried;
  unsigned Builds = 0;
};

} // namespace

Error confirmKernelFindings(Run &R, Report &Results) {
  TimeTraceScope Scope("Find witnesses");
  auto IsOpen = [](const Finding &F) {
    return F.Confirmed && !F.Known && !isExclusion(F);
  };
  if (none_of(Results.Findings, IsOpen))
    return Error::success();
  std::shared_ptr<KernelBuild> Build = R.P.Kernel;
  if (!Build) {
    auto Opened = KernelBuild::open(
        R.S.Opts, sys::path::parent_path(realPath(R.S.Opts.Kconfig)).str(),
        kernelMakeArguments(R.S.Opts, R.V.DotConfig,
                            R.P.Units.front().Build.Compiler));
    if (!Opened)
      return Opened.takeError();
    Build = std::make_shared<KernelBuild>(std::move(*Opened));
  }
  WitnessMaker Maker(R, *Build);
  std::vector<Finding> Kept;
  for (Finding F : Results.Findings) {
    auto U = find_if(R.P.Units,
                     [&](const Unit &Each) { return Each.Cmd.File == F.Unit; });
    std::string Doubt;
    if (IsOpen(F) && U != R.P.Units.end() &&
        isWithin(realPath(U->Build.File), Build->top()))
      if (Error E = Maker.settle(F, *U).moveInto(Doubt))
        return E;
    if (Doubt.empty()) {
      Kept.push_back(std::move(F));
      continue;
    }
    for (UnitResult &Each : Results.Units)
      if (Each.File == F.Unit) {
        Each.Caveats.push_back(
            {F.Where, "not lifted: " + Doubt + ": " + F.Message});
        Each.Status = UnitStatus::Partial;
        Each.Failure.clear();
        Each.Broken = R.V.Logic->simplify(Each.Broken && !F.Condition);
        Each.Uncovered = Each.Uncovered || F.Condition;
      }
  }
  Results.Findings = std::move(Kept);
  if (Maker.Unasked)
    R.S.Limits.push_back("not confirmed by make: " + utostr(Maker.Unasked) +
                         " of the errors; raise --effort");
  return Error::success();
}

void addKernelScope(const Run &R, CheckScope &Scope) {
  if (!R.S.Opts.CrossCheck)
    Scope.Notes.emplace_back(
        "headers: code that a unit does not name was compiled in two "
        "configurations, with most options on and with most off");
  Scope.Notes.emplace_back(
      "fixed: the compiler, the word size, the byte order, the numbers in "
      "generated headers, and integers that the user sets; to check one of "
      "those, add --free=CONFIG_X=LO..HI");
  if (!linksUnits(R))
    Scope.Notes.emplace_back("not covered: link errors");
}

} // namespace reconfigure
