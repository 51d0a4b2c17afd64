#include "reconfigure/Report/Report.h"
#include "Sources.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/xxhash.h"

using namespace llvm;

namespace reconfigure {
namespace {

auto identity(const Finding &F) {
  return std::tie(F.Where, F.Level, F.Check, F.Message, F.Analyzer);
}

/// A condition that is too long to print keeps a part, and its witness.
void shorten(Finding &F) {
  if (F.Condition.size() <= Formula::Printable)
    return;
  F.Condition = F.Condition.narrowed() || hasValues(F.Witness);
  F.Exact = false;
}

/// \p Same holds one finding many times, the confirmed ones first.
Finding unite(ArrayRef<Finding> Same, Solver &S) {
  Finding Result = Same.front();
  if (Same.size() == 1)
    return Result;
  std::map<std::string, Formula> Conditions;
  for (const Finding &F : Same) {
    if (F.Confirmed == Result.Confirmed)
      Conditions.emplace(F.Condition.str(), F.Condition);
    Result.Exact &= F.Exact && F.Confirmed == Result.Confirmed;
  }
  if (Conditions.size() > 1) {
    auto Parts = make_second_range(Conditions);
    Result.Condition =
        S.simplify(Formula::make(Formula::Or, {Parts.begin(), Parts.end()}));
  }
  // The union may name features that the first unit does not read.
  if (Result.Confirmed &&
      any_of(Result.Condition.names(), [&](const std::string &Name) {
        return !Result.Witness.contains(Name);
      }))
    if (auto More = S.solve(Result.Condition && hasValues(Result.Witness), {},
                            Result.Witness))
      Result.Witness.merge(*More);
  return Result;
}

/// An #error in one unit refuses a configuration for the whole project, so what
/// other units make of it is no news.
void dropExcluded(const Report &R, std::vector<Finding> &All, Solver &S) {
  std::map<std::string, Formula> Parts;
  for (const Finding &F :
       R.Units.size() > 1 ? ArrayRef(All) : ArrayRef<Finding>())
    if (isExclusion(F))
      Parts.emplace(F.Condition.str(), F.Condition);
  if (Parts.empty())
    return;
  auto Each = make_second_range(Parts);
  Formula Excluded = Formula::make(Formula::Or, {Each.begin(), Each.end()});
  // A unit that is refused in every configuration is no part of the program.
  if (!S.satisfiable(!Excluded))
    return;
  erase_if(All, [&](const Finding &F) {
    return !isExclusion(F) && S.implies(F.Condition, Excluded);
  });
}

/// A fingerprint holds the text of the line rather than its number, so edits
/// elsewhere keep it. Findings that are still alike are numbered.
void fingerprint(Report &R) {
  Sources Files;
  std::map<uint64_t, unsigned> Seen;
  for (Finding &F : R.Findings) {
    std::string Line = Files.line(F.Where).value_or("").str();
    erase_if(Line, isSpace);
    // Some messages cite other lines.
    std::string Message = F.Message;
    erase_if(Message, isDigit);
    uint64_t Hash =
        xxh3_64bits(join_items('\0', R.display(F.Where.File), F.Check, Message,
                               Line, F.Confirmed ? "" : "?"));
    F.Fingerprint =
        utohexstr(Hash, /*LowerCase=*/true, 16) + ":" + utostr(++Seen[Hash]);
  }
}

} // namespace

Formula hasValues(const Configuration &Config) {
  std::vector<Formula> Values;
  for (const auto &[Name, Value] : Config)
    Values.push_back(Formula::make(
        Formula::Equal, {Formula::name(Name), Formula::number(Value)}));
  return Formula::make(Formula::And, std::move(Values));
}

std::string Report::display(StringRef File) const {
  auto Below = [](StringRef Path, StringRef Folder) {
    return Path.consume_front(Folder.rtrim('/')) && Path.consume_front("/")
               ? Path
               : "";
  };
  if (Root.empty() || !File.starts_with("/"))
    return File.str();
  if (StringRef Rest = Below(File, Root); !Rest.empty())
    return Rest.str();
  // The build and the user may reach one folder through different links.
  SmallString<256> RealRoot, Real;
  if (sys::fs::real_path(Root, RealRoot) ||
      sys::fs::real_path(sys::path::parent_path(File), Real))
    return File.str();
  sys::path::append(Real, sys::path::filename(File));
  StringRef Rest = Below(Real, RealRoot);
  return (Rest.empty() ? File : Rest).str();
}

Report makeReport(std::string Root, std::vector<UnitResult> Units,
                  std::vector<Finding> All, Solver &S) {
  Report R{std::move(Root), std::move(Units)};
  for (UnitResult &Unit : R.Units) {
    for (Finding &F : std::exchange(Unit.Findings, {})) {
      F.Unit = Unit.File;
      All.push_back(std::move(F));
    }
    std::vector<Formula> Broken{Unit.Broken};
    for (const Constraint &C : std::exchange(Unit.Assumed, {}))
      Broken.push_back(!C.Condition);
    Unit.Broken = Formula::make(Formula::Or, std::move(Broken)).narrowed();
    Unit.Uncovered = Unit.Uncovered.widened();
  }
  for_each(All, shorten);
  dropExcluded(R, All, S);
  sort(All, [](const Finding &A, const Finding &B) {
    if (identity(A) != identity(B))
      return identity(A) < identity(B);
    return std::tie(B.Confirmed, A.Unit, A.Witness) <
           std::tie(A.Confirmed, B.Unit, B.Witness);
  });
  for (ArrayRef<Finding> Rest = All; !Rest.empty();) {
    ArrayRef<Finding> Same = Rest.take_while(
        [&](const Finding &F) { return identity(F) == identity(Rest[0]); });
    R.Findings.push_back(unite(Same, S));
    Rest = Rest.drop_front(Same.size());
  }
  fingerprint(R);
  return R;
}

Formula whereMeant(const Finding &F, const Report &R) {
  Formula Meant;
  if (F.Level == Severity::Warning)
    for (const UnitResult &Unit : R.Units)
      if (Unit.File == F.Unit && !Unit.Broken.holds(F.Witness))
        Meant = Meant && !Unit.Broken;
  return Meant;
}

void applyBaseline(Report &R, const Report &Baseline, Solver &S) {
  // Findings that are alike change their numbers when one is added, so their
  // conditions pair them up, the closest first.
  auto Hash = [](const Finding &F) {
    return StringRef(F.Fingerprint).split(':').first;
  };
  StringMap<std::vector<const Finding *>> Old;
  for (const Finding &F : Baseline.Findings)
    Old[Hash(F)].push_back(&F);
  auto Pair = [&](function_ref<bool(const Finding &, const Finding &)> Fits) {
    for (Finding &F : R.Findings) {
      if (F.Known)
        continue;
      std::vector<const Finding *> &Alike = Old[Hash(F)];
      auto It = find_if(Alike, [&](auto *Before) { return Fits(F, *Before); });
      if ((F.Known = It != Alike.end()))
        Alike.erase(It);
    }
  };
  auto Within = [&](const Finding &A, const Finding &B) {
    return S.implies(A.Condition, B.Condition);
  };
  Pair([&](auto &F, auto &Before) {
    return Within(F, Before) && Within(Before, F);
  });
  Pair([&](const Finding &F, const Finding &Before) {
    return S.implies(F.Condition && whereMeant(F, R), Before.Condition);
  });
  // An error can hide others, so one may only have come to light.
  std::vector<Formula> Failed;
  for (const Finding &F : Baseline.Findings)
    if (F.Level == Severity::Error)
      Failed.push_back(F.Condition);
  Formula DidNotBuild = Formula::make(Formula::Or, std::move(Failed));
  Pair([&](const Finding &F, const Finding &Before) {
    return !Before.Exact && (F.Level == Severity::Warning ||
                             S.implies(F.Condition, DidNotBuild));
  });
  R.Compared |= !Baseline.Root.empty();
}

bool fails(const Report &R, Severity Threshold) {
  return any_of(R.Findings, [&](const Finding &F) {
    return F.Confirmed && !F.Known && !isExclusion(F) && F.Level >= Threshold;
  });
}

bool reachedLimit(const Report &R) {
  return any_of(R.Units,
                [](const UnitResult &Unit) {
                  return Unit.Status == UnitStatus::Partial ||
                         !Unit.Unanalyzed.empty();
                }) ||
         any_of(R.Tests, [](const TestResult &T) {
           return T.Verdict >= TestResult::Unfinished;
         });
}

} // namespace reconfigure
