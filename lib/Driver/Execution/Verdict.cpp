#include "Execution/Verdict.h"
#include "../Analyze/RealCompiler.h"
#include "BuildCompiler.h"
#include "llvm/Support/MemoryBuffer.h"
#include "llvm/Support/Regex.h"
#include "llvm/Support/TimeProfiler.h"

using namespace llvm;

namespace reconfigure {
namespace {

/// The compiler's runs on one unit.
class Verdicts {
public:
  Verdicts(const UnitJob &Job, const Family &F, const UnitResult &Unit)
      : Job(Job), F(F), Unit(Unit) {}

  /// Null if it gives none, or has been asked too often.
  const analysis::Compilation *on(const Configuration &Config) {
    constexpr size_t MostRuns = 16;
    constexpr unsigned Seconds = 120;
    auto [It, New] = Runs.try_emplace(Config);
    if (New && Runs.size() <= MostRuns) {
      TimeTraceScope Scope("Ask the build's compiler");
      It->second = expectedToOptional(analysis::compileForReal(
          Job.Cmd, F, Unit, Config, analysis::Stage::Syntax, Seconds));
    }
    return It->second ? &*It->second : nullptr;
  }

private:
  const UnitJob &Job;
  const Family &F;
  const UnitResult &Unit;
  std::map<Configuration, std::optional<analysis::Compilation>> Runs;
};

/// A finding in a header comes again in every unit with the same command.
using Repeat =
    std::tuple<Place, std::string, std::string, std::vector<std::string>>;

Repeat repeatOf(const Finding &F, const UnitJob &Job) {
  std::vector<std::string> Flags = Job.Cmd.Flags;
  // Kbuild gives each unit its own name as a macro.
  erase_if(Flags, [](StringRef Flag) { return Flag.starts_with("-DKBUILD_"); });
  return {F.Where, F.Message, Job.Cmd.Builder->Name, std::move(Flags)};
}

/// Those that the build's compiler has given too.
std::set<Repeat> &upheld() {
  static thread_local std::set<Repeat> All;
  return All;
}

/// What two compilers that have the same macros agree on.
bool needsNoVerdict(const Finding &Error, const UnitResult &Unit) {
  return Error.Check == "link" || (Error.Check == "error-directive" &&
                                   Unit.Status != UnitStatus::Failed);
}

/// Where those of the errors \p All hold that \p Real gave in \p Config.
Formula accountedFor(const analysis::Compilation &Real,
                     const Configuration &Config, ArrayRef<Finding> All) {
  Formula Where = Formula::truth(false);
  for (const Finding &Other : All)
    if (const Finding *There = Real.at(Other.Where);
        There && There->Level == Severity::Error &&
        Other.Level == Severity::Error && Other.Condition.holds(Config))
      Where = Where || Other.Condition;
  return Where;
}

enum class Ruling : uint8_t {
  Stands,
  Accepted,
  /// It is only in configurations that GCC rejects for other errors.
  Shadowed
};

/// The compilers may blame different lines for one fault. So an error stands if
/// GCC fails for a cause that no other error accounts for. One error can hide
/// another, since GCC gives an undeclared name only once: then it is asked
/// again without the first.
Ruling ruleOn(const Finding &Error, ArrayRef<Finding> All, Verdicts &Real,
              const Formula &Presence, Solver &S) {
  Formula Left = Presence && Error.Condition;
  auto Names = to_vector_of<std::string>(make_first_range(Error.Witness));
  for (std::optional<Configuration> Config = Error.Witness; Config;
       Config = S.solve(Left, Names, Error.Witness)) {
    const analysis::Compilation *Run = Real.on(*Config);
    if (Run && Run->Accepted)
      return Ruling::Accepted;
    if (!Run || Run->at(Error.Where))
      return Ruling::Stands;
    Formula Others = accountedFor(*Run, *Config, All);
    if (Others.isFalse())
      return Ruling::Stands;
    Left = Left && !Others;
  }
  return Ruling::Shadowed;
}

/// Whether a warning points to a fault, or to code that belongs under a
/// conditional. GCC gives many of these only when it optimizes, or not at all.
bool isMoreThanStyle(StringRef Check) {
  static constexpr StringLiteral Kinds[] = {
      "unused",         "unneeded",
      "uninitialized",  "undefined",
      "return-",        "bounds",
      "by-zero",        "format",
      "shift-",         "overflow",
      "fortify",        "null-dereference",
      "nonnull",        "incompatible",
      "int-conversion", "constant-conversion",
      "recursion",      "implicit-function",
      "sizeof-",        "unsequenced"};
  return !Check.starts_with("-W") ||
         (Check != "-Wformat-nonliteral" &&
          any_of(Kinds, [&](StringRef Kind) { return Check.contains(Kind); }));
}

/// Whether \p Warning is that `register gd_t *gd asm("r9")` has no value. GCC
/// gives it the register's.
bool isAboutNamedRegister(const Finding &Warning, const UnitResult &Unit) {
  if (Warning.Check != "-Wuninitialized")
    return false;
  StringRef Name =
      StringRef(Warning.Message).split('\'').second.split('\'').first;
  Regex Declaration("register[^;]*[ *]" + Regex::escape(Name) +
                    " +(__)?asm(__)? *\\(");
  return any_of(Unit.Inputs, [&](const std::string &Path) {
    auto File = MemoryBuffer::getFile(Path);
    return File && any_of(split((*File)->getBuffer(), '\n'), [&](StringRef L) {
             return L.contains("register") && Declaration.match(L);
           });
  });
}

} // namespace

std::optional<Caveat> overruleErrors(UnitResult &Unit, const UnitJob &Job,
                                     const Family &F, Solver &S) {
  if (!gccOf(Job.Cmd))
    return std::nullopt;
  Verdicts Real(Job, F, Unit);
  std::optional<Caveat> First;
  std::vector<Finding> Kept;
  Formula Doubted = Formula::truth(false), Sure = Formula::truth(false);
  for (const Finding &Each : Unit.Findings) {
    bool IsError = Each.Level == Severity::Error;
    Repeat Key = repeatOf(Each, Job);
    const analysis::Compilation *Verdict =
        IsError && Each.Confirmed && !needsNoVerdict(Each, Unit) &&
                !upheld().contains(Key)
            ? Real.on(Each.Witness)
            : nullptr;
    if (Verdict && !Verdict->Accepted && Verdict->at(Each.Where))
      upheld().insert(Key);
    Ruling Is = Verdict ? ruleOn(Each, Unit.Findings, Real, Job.Presence, S)
                        : Ruling::Stands;
    if (Is == Ruling::Shadowed)
      continue;
    if (Is == Ruling::Stands) {
      Kept.push_back(Each);
      if (IsError)
        Sure = Sure || Each.Condition;
      continue;
    }
    Doubted = Doubted || Each.Condition;
    std::string Cause = "Clang cannot read what '" + Job.Cmd.Builder->Name +
                        "' accepts: " + Each.Message;
    Unit.Caveats.push_back(
        {Each.Where, "not lifted" +
                         (Each.Condition.isTrue()
                              ? ""
                              : " when " + Each.Condition.widened().str()) +
                         ": " + Cause});
    if (!First)
      First = {Each.Where, Cause};
  }
  Unit.Findings = std::move(Kept);
  if (!First)
    return std::nullopt;

  Doubted = Doubted && !Sure;
  Unit.Broken = S.simplify(Unit.Broken && !Doubted);
  Unit.Uncovered = S.simplify(Unit.Uncovered || Doubted);
  if (Unit.Status == UnitStatus::Failed)
    Unit.Failure = First->Where.File + ":" + std::to_string(First->Where.Line) +
                   ": " + First->Message;
  else if (S.satisfiable(Job.Presence && Doubted))
    Unit.Status = UnitStatus::Partial;
  return First;
}

UnitJob onClangSide(UnitJob Job) {
  auto Builder = std::make_shared<BuildCompiler>(*Job.Cmd.Builder);
  Builder->TakesItsSide = false;
  Job.Cmd.Builder = std::move(Builder);
  return Job;
}

bool tookClangSide(const UnitResult &Unit) {
  return any_of(Unit.Caveats, [](const Caveat &C) {
    return C.Message.starts_with(ClangSideNotice);
  });
}

void overruleWarnings(UnitResult &Unit, const UnitJob &Job, const Family &F,
                      Solver &S) {
  if (!gccOf(Job.Cmd))
    return;
  Verdicts Real(Job, F, Unit);
  Formula Built = Job.Presence && !Unit.Broken && !Unit.Uncovered;
  std::optional<Configuration> Witness;
  erase_if(Unit.Findings, [&](const Finding &Each) {
    if (Each.Level != Severity::Warning || !Each.Confirmed ||
        !Each.Analyzer.empty())
      return false;
    if (isAboutNamedRegister(Each, Unit))
      return true;
    bool Everywhere = S.implies(Built, Each.Condition);
    if (!Everywhere && isMoreThanStyle(Each.Check))
      return false;
    if (Everywhere && !Witness)
      Witness = Each.Witness;
    Repeat Key = repeatOf(Each, Job);
    if (upheld().contains(Key))
      return false;
    const analysis::Compilation *Verdict =
        Real.on(Everywhere ? *Witness : Each.Witness);
    if (Verdict && Verdict->at(Each.Where))
      upheld().insert(Key);
    return Verdict && Verdict->Accepted && !Verdict->at(Each.Where);
  });
}

} // namespace reconfigure
