#include "Execution/RealReferences.h"
#include "../Analyze/RealCompiler.h"
#include "BuildCompiler.h"
#include "Project/Compilers.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/FileUtilities.h"
#include "llvm/Support/MemoryBuffer.h"
#include "llvm/Support/TimeProfiler.h"

using namespace llvm;

namespace reconfigure {

bool isCollected(const Command &Cmd) {
  return any_of(Cmd.Builder && !Cmd.Builder->Flags.empty() ? Cmd.Builder->Flags
                                                           : Cmd.Flags,
                [](StringRef Flag) {
                  return Flag == "-ffunction-sections" ||
                         Flag.starts_with("-flto");
                });
}

static bool isOptimized(const Command &Cmd) {
  return any_of(
      Cmd.Builder ? Cmd.Builder->Flags : Cmd.Flags,
      [](StringRef Flag) { return Flag.starts_with("-O") && Flag != "-O0"; });
}

/// Whether compiling it takes seconds.
static bool isLarge(const UnitResult &Unit) {
  constexpr uint64_t Large = 1 << 20;
  return Unit.Stats.SourceBytes > Large;
}

// GCC optimizes SQLite's 9 MB in about a minute, which no check may wait for
// unasked. A rewrite must know, and its output takes longer to compile anyway.
bool RealReferences::affords(const Command &Cmd, const UnitResult &Like) {
  constexpr uint64_t MostRuns = 200, MostWork = 64 << 20, OptimizerCost = 8;
  unsigned Effort = Opts.Check.Analysis.Effort;
  uint64_t Cost =
      isLarge(Like) && !decidesRefusals()
          ? Like.Stats.SourceBytes * (isOptimized(Cmd) ? OptimizerCost : 1)
          : 0;
  if (Runs >= MostRuns * Effort || Work + Cost > MostWork * Effort)
    return false;
  ++Runs;
  Work += Cost;
  return true;
}

const Libraries *RealReferences::object(const Command &Cmd,
                                        const UnitResult &Like,
                                        const Configuration &Config) {
  constexpr unsigned Seconds = 300;
  auto [It, New] = Objects.try_emplace({Cmd.File, Cmd.Flags, Config});
  SmallString<128> Path;
  if (New && affords(Cmd, Like) && !interruption() &&
      !sys::fs::createTemporaryFile("reconfigure", "o", Path)) {
    TimeTraceScope Scope("Ask the build's compiler");
    FileRemover Temporary(Path);
    auto Builder = std::make_shared<BuildCompiler>(
        Cmd.Builder ? *Cmd.Builder
                    : BuildCompiler{.Name = "clang",
                                    .Path = clangProgram().str(),
                                    .Flags = Cmd.Flags,
                                    .IsClang = true});
    if (!Cmd.Builder)
      Builder->Flags.push_back("-working-directory=" + Cmd.Directory);
    Builder->Flags.insert(Builder->Flags.end(), {"-fno-lto", "-g0", "-w"});
    Command Real = Cmd;
    Real.Builder = std::move(Builder);
    std::optional<analysis::Compilation> Done =
        expectedToOptional(analysis::compileForReal(
            Real, F, Like, Config, analysis::Stage::Object, Seconds, Path));
    if (Done && Done->Accepted &&
        errorToBool(It->second.emplace().addBinary(Path)))
      It->second.reset();
  }
  return It->second ? &*It->second : nullptr;
}

bool RealReferences::has(const Unit &U, StringRef Name,
                         const Configuration &Config) {
  Configuration Own;
  for (const Feature &Each : U.Result.Features)
    Own[Each.Name] = Formula::name(Each.Name).evaluate(Config);
  const Libraries *Object = object(U.Cmd, U.Result, Own);
  Guesses += !Object && isOptimized(U.Cmd);
  return !Object || Object->needs(Name) || Object->holds(Name);
}

// The lowest and the highest configuration stand for those between. If they
// disagree, a bisection finds a feature that decides, and each side of it is
// judged alone.
Formula RealReferences::keeps(const Unit &U, StringRef Name,
                              const Formula &When, unsigned Splits) {
  std::vector<std::string> Names;
  Configuration Highest;
  for (const Feature &Each : U.Result.Features) {
    Names.push_back(Each.Name);
    Highest[Each.Name] = Each.High;
  }
  Formula Built = When && !U.Result.Broken && !U.Result.Uncovered;
  std::optional<Configuration> Low = S.solve(Built, Names),
                               High = S.solve(Built, Names, Highest);
  if (!Low || !High)
    return When;
  // Where no optimizer decides, one configuration will do for a large unit, and
  // any that was compiled.
  if (isLarge(U.Result) && !isOptimized(U.Cmd) &&
      (any_of(Objects,
              [&](const auto &Entry) {
                const auto &[File, Flags, Config] = Entry.first;
                return File == U.Cmd.File && Flags == U.Cmd.Flags &&
                       Built.holds(Config) && Entry.second &&
                       Entry.second->needs(Name);
              }) ||
       has(U, Name, *High)))
    return When;
  bool AtLow = has(U, Name, *Low);
  if (AtLow == has(U, Name, *High))
    return AtLow ? When : Formula::truth(false);

  std::vector<std::string> Differing;
  for (size_t Before = SIZE_MAX; Splits; Before = Differing.size()) {
    Differing.clear();
    copy_if(Names, std::back_inserter(Differing), [&](const std::string &Each) {
      return (*Low)[Each] != (*High)[Each];
    });
    if (Differing.size() == 1 || Differing.size() >= Before)
      break;
    Configuration Mixed = *Low;
    for (const std::string &Each :
         ArrayRef(Differing).take_front(Differing.size() / 2))
      Mixed[Each] = (*High)[Each];
    Mixed = S.solve(Built, Names, Mixed).value_or(*Low);
    (has(U, Name, Mixed) == AtLow ? Low : High) = Mixed;
  }
  // Only a configuration that was compiled is known to have the error.
  auto HasValue = [](const std::string &Feature, int64_t Value) {
    return Formula::make(Formula::Equal,
                         {Formula::name(Feature), Formula::number(Value)});
  };
  if (Differing.empty()) {
    Formula Only = When;
    for (const std::string &Each : Names)
      Only = Only && HasValue(Each, (AtLow ? *Low : *High)[Each]);
    return Only;
  }
  Formula Side = HasValue(Differing[0], (*Low)[Differing[0]]);
  return keeps(U, Name, When && Side, Splits - 1) ||
         keeps(U, Name, When && !Side, Splits - 1);
}

bool RealReferences::othersLack(size_t User, StringRef Name,
                                const Configuration &Witness) {
  if (!P.Unreached.empty() || any_of(P.Units, std::mem_fn(&Unit::failed)))
    return false;
  BuildCompilers Compilers(Opts, P.Root);
  return all_of(P.Unnamed, [&](const BuildCommand &Other) {
    auto Text = MemoryBuffer::getFile(Other.File);
    if (Text && !(*Text)->getBuffer().contains(Name))
      return true;
    const Libraries *Object =
        Other.Lang == Language::C
            ? object(Compilers.adapt(Other), Members[User]->Result, Witness)
            : nullptr;
    return Object && !Object->holds(Name);
  });
}

} // namespace reconfigure
