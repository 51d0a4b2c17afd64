//===- UnitCheck.cpp - One unit of a kernel -------------------------------===//
//
// 1. Clang parses the source with as many options on as can be, and with as
//    many off. Most errors are in one of the two, and are announced at once.
// 2. The proof lifts the file's own code, with the declarations that it names,
//    and any code in a header that had an error. It gives exact conditions.
// 3. An error that the proof did not reach is lifted alone.
//
//===----------------------------------------------------------------------===//

#include "Kconfig/Translate.h"
#include "Kernel/Kernel.h"
#include "reconfigure/Frontend/Compiler.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/TimeProfiler.h"

using namespace llvm;

namespace reconfigure {

bool isMissingName(const Finding &Error) {
  StringRef Text = Error.Message;
  return StringRef(Error.Where.File).ends_with(".c") &&
         (Text.contains("undeclared") || Text.starts_with("no member named") ||
          Text.contains("incomplete ") ||
          Text.starts_with("implicit declaration") ||
          Text.starts_with("unknown type name"));
}

/// The features that are on, as in allyesconfig or in allnoconfig.
static Configuration extremeConfiguration(const Variability &V,
                                          const Formula &Within, bool On) {
  std::vector<std::string> Names = kconfig::byPrecedence(*V.Kconfig);
  std::vector<Solver::Setting> Wishes;
  for (const std::string &Name : Names)
    if (V.Fam.Model.lookup(Name).Boolean)
      Wishes.emplace_back(Name, On && !StringRef(Name).ends_with("_MODULE"));
  Configuration Config;
  for (auto [Wish, Value] : zip(Wishes, V.Logic->nearest(Within, {}, Wishes)))
    if (Value)
      Config.emplace(Wish.first, Value);
  if (Wishes.size() < Names.size())
    return V.Logic->solve(Within, Names, Config).value_or(Config);
  return Config;
}

/// Headers assert sizes that follow from the numbers in bounds.h and its kin,
/// which are right for one configuration. Nothing else follows from a failure.
static bool assertsInHeader(const Finding &Error, const UnitJob &Job) {
  return StringRef(Error.Message).starts_with("static assertion failed") &&
         Error.Where.File != Job.Cmd.File;
}

/// The first error of the source in each of those two configurations. Later
/// ones may only follow from it.
static std::vector<Finding> sampleErrors(const UnitJob &Job, const Family &F,
                                         const Variability &V) {
  TimeTraceScope Scope("Sample");
  std::vector<Finding> Errors;
  // The proof says what is wrong with a command.
  auto Clang = expectedToOptional(Compiler::create(Job.Cmd, F.Files));
  for (bool On : {false, true}) {
    if (!Clang)
      break;
    Configuration Config = extremeConfiguration(V, Job.Presence, On);
    std::vector<std::string> Flags = flagsFor(F.Model, Config);
    for (Finding &Each : Clang->diagnose(Flags))
      if (Each.Level == Severity::Error && !isExclusion(Each) &&
          !assertsInHeader(Each, Job)) {
        Each.Confirmed = true;
        Each.Exact = false;
        Each.Condition = hasValues(Config);
        Each.Witness = std::move(Config);
        Errors.push_back(std::move(Each));
        break;
      }
  }
  return Errors;
}

static bool hasErrorAt(const UnitResult &Unit, const Place &Where) {
  auto IsThere = [&](const auto &Each) {
    return Each.Where.File == Where.File && Each.Where.Line == Where.Line;
  };
  return any_of(Unit.Caveats, IsThere) ||
         any_of(Unit.Findings, [&](const Finding &F) {
           return F.Level == Severity::Error &&
                  (IsThere(F) || any_of(F.Path, IsThere));
         });
}

/// Adds \p Missed, with its whole condition if a slice for it alone gives that.
static void addMissedError(UnitResult &Unit, Finding Missed, UnitJob Job,
                           const Family &F, Solver &S) {
  Job.Subjects = {Missed.Where};
  Job.Warnings = false;
  UnitResult Alone = processUnit(Job, F, S);
  Unit.Stats.Parses += Alone.Stats.Parses;
  if (hasErrorAt(Alone, Missed.Where)) {
    append_range(Unit.Caveats, Alone.Caveats);
    for (Finding &Each : Alone.Findings)
      if (!hasErrorAt(Unit, Each.Where))
        Unit.Findings.push_back(std::move(Each));
    return;
  }
  // The options that the unit does not read make no difference.
  if (!Unit.Features.empty()) {
    std::vector<Formula> Values;
    for (const Feature &Each : Unit.Features)
      Values.push_back(hasValues(
          {{Each.Name, Formula::name(Each.Name).evaluate(Missed.Witness)}}));
    Missed.Condition = Formula::make(Formula::And, std::move(Values));
  }
  Unit.Findings.push_back(std::move(Missed));
}

UnitResult checkKernelUnit(UnitJob Job, StringRef Macros, const Variability &V,
                           const CheckOptions &Options) {
  Family F = V.Fam;
  F.Files[V.ConfigHeaders.front()] += Macros;
  std::vector<Finding> Sampled = sampleErrors(Job, F, V);
  UnitResult Early{.Status = UnitStatus::Partial, .Uncovered = Formula()};
  copy_if(Sampled, std::back_inserter(Early.Findings), isMissingName);
  if (!Early.Findings.empty() && Options.OnErrors)
    Options.OnErrors(Early);
  for (const Finding &Each :
       Job.Subjects.empty() ? ArrayRef<Finding>() : ArrayRef(Sampled))
    Job.Subjects.push_back(Each.Where);

  UnitResult Unit = checkUnit(Job, F, *V.Logic, Options);
  Unit.Stats.Parses += 2;
  for (Finding &Each : Sampled)
    if ((Unit.Status != UnitStatus::Failed || isMissingName(Each)) &&
        !hasErrorAt(Unit, Each.Where))
      addMissedError(Unit, std::move(Each), Job, F, *V.Logic);
  erase_if(Unit.Inputs, [&](const std::string &Path) {
    return F.Files.contains(Path) && !sys::fs::exists(Path);
  });
  return Unit;
}

} // namespace reconfigure
