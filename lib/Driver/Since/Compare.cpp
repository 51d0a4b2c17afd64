#include "Since/Compare.h"
#include "Build/Steps.h"
#include "Output/Output.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace reconfigure {

Error keepReachedUnits(Run &R) {
  const Options &Opts = R.S.Opts;
  auto Read = Change::read(
      R.P.Build ? R.P.Root
                : sys::path::parent_path(realPath(R.P.Units.front().Build.File))
                      .str(),
      Opts.Since);
  if (!Read)
    return createStringError("--since=" + Opts.Since + ": " +
                             toString(Read.takeError()));
  R.Change = std::move(*Read);

  // What varies, or how a unit is compiled, concerns them all.
  std::vector<std::string> Inputs{Opts.Settings, Opts.UnitConditions,
                                  Opts.DotConfig};
  append_range(Inputs, Opts.FeatureModels);
  if (R.V.Kconfig)
    append_range(Inputs, R.V.Kconfig->Inputs);
  bool All = any_of(Inputs, [&](StringRef Path) {
    return !Path.empty() && R.Change->Before.contains(realPath(Path));
  });

  if (R.P.Build && !All)
    if (Error E = revisionBuildsOtherwise(R).moveInto(All))
      return E;
  const Survey &Sources = R.V.survey(R.P);
  size_t Total = R.P.Units.size();
  for (Unit &U : std::exchange(R.P.Units, {}))
    (All || R.Change->reaches(Sources.unitOf(U.Cmd), Sources.outline())
         ? R.P.Units
         : R.P.Unreached)
        .push_back(std::move(U));
  R.S.Limits.push_back("changed: " + utostr(R.P.Units.size()) + " of " +
                       utostr(Total) + " units may read what differs from " +
                       Opts.Since);
  return Error::success();
}

/// By name, when the units define it and when they use it.
static std::map<std::string, std::set<std::string>>
describeNames(const Project &P) {
  std::map<std::string, std::set<std::string>> Names;
  for (const Unit &U : P.Units)
    for (const Symbol &Sym : U.Result.Symbols) {
      for (const SymbolDefinition &D : Sym.Definitions)
        Names[Sym.Name].insert("defined " + (U.Presence && D.When).str());
      if (!Sym.Used.isFalse() && !Sym.System)
        Names[Sym.Name].insert("used " + (U.Presence && Sym.Used).str());
    }
  return Names;
}

/// Whether \p File does more with one of \p Names than declare it.
static bool mentions(const OutlinedFile &File, bool IsHeader,
                     const DenseSet<Word> &Names) {
  unsigned Braces = 0;
  for (const OutlinedText &Text : File.Texts)
    for (const RawToken &T : Text.Tokens) {
      if (!Text.Directive && T.Text == word::LBrace)
        Braces +=
            &T == Text.Tokens.data() || (&T)[-1].Kind != TokenKind::String;
      else if (!Text.Directive && T.Text == word::RBrace && Braces)
        --Braces;
      if (Names.contains(T.Text) && (!IsHeader || Braces || Text.Directive))
        return true;
    }
  return false;
}

/// Moves the unreached units that mention a name whose definitions or uses have
/// changed into both runs.
static void addLinkedUnits(Run &R) {
  auto Now = describeNames(R.P), Before = describeNames(R.Earlier->P);
  const Survey &Sources = *R.V.Sources;
  DenseSet<Word> Changed;
  for (const std::string &Name : concat<const std::string>(
           make_first_range(Now), make_first_range(Before)))
    if (!Now.contains(Name) || !Before.contains(Name) ||
        Now.at(Name) != Before.at(Name))
      Changed.insert(Sources.outline().words().find(Name));
  Changed.erase(word::None);
  if (Changed.empty())
    return;

  DenseMap<const OutlinedFile *, bool> Known;
  size_t First = R.P.Units.size();
  for (Unit &U : std::exchange(R.P.Unreached, {})) {
    const OutlinedUnit &Own = Sources.unitOf(U.Cmd);
    bool Linked = any_of(Own.Files, [&](const OutlinedFile *File) {
      auto [It, New] = Known.try_emplace(File);
      if (New)
        It->second =
            mentions(*File, sys::path::extension(File->Path) == ".h", Changed);
      return It->second;
    });
    (Linked ? R.P.Units : R.P.Unreached).push_back(std::move(U));
  }
  std::vector<Unit *> Added;
  for (Unit &U : drop_begin(R.P.Units, First)) {
    U.Plan.emplace();
    Added.push_back(&U);
  }
  R.Work.lift("lifting", Added);
  // They are the same in the revision.
  append_range(R.Earlier->P.Units, drop_begin(R.P.Units, First));
  if (!Added.empty())
    R.S.Limits.push_back("changed: " + utostr(Added.size()) +
                         " more share names with those");
}

Error checkRevision(Run &R) {
  // Without links, the revision matters only to a unit that has findings.
  auto Matters = [&](const Unit &U) {
    return !R.V.ChecksKernel || linksUnits(R) || !U.Result.Findings.empty();
  };
  if (none_of(R.P.Units, Matters))
    return Error::success();
  Run &Old = *(R.Earlier = std::make_unique<Run>());
  Old.S.Opts = R.S.Opts;
  Old.S.Silent = true;
  Old.V.Texts = R.Change->Before;
  Old.Change = R.Change;
  Old.P.Root = R.P.Root;
  Old.P.Kernel = R.P.Kernel;
  Old.P.Whole = R.P.Whole;
  Old.P.PassedThrough = R.P.PassedThrough;
  // The features follow from all the units, as they do in the work tree.
  StringSet<> Reached;
  for (const Unit &U : make_filter_range(R.P.Units, Matters))
    Reached.insert(U.Id);
  for (const Unit &U : concat<Unit>(R.P.Units, R.P.Unreached))
    if (!R.Change->Added.contains(realPath(U.Build.File)))
      Old.P.Units.push_back({.Build = U.Build,
                             .Cmd = U.Cmd,
                             .Name = U.Name,
                             .Id = U.Id,
                             .Headers = U.Headers});
  if (R.P.Build)
    if (Error E = useRevisionBuild(R, Old))
      return E;
  if (Old.P.Units.empty())
    return Error::success();

  if (QuietNotes Quiet; Error E = loadFeatures(Old.S, Old.P, Old.V))
    return createStringError("in " + R.S.Opts.Since + ": " +
                             toString(std::move(E)));
  erase_if(Old.P.Units, [&](const Unit &U) { return !Reached.contains(U.Id); });
  bool Links = linksUnits(R);
  for (Unit &U : Old.P.Units)
    if (Links)
      U.Plan.emplace();
  Old.Work.liftAll();
  if (!Links || interruption())
    return Error::success();
  addLinkedUnits(R);
  QuietNotes Quiet;
  return Old.P.Build ? linkTargets(Old) : Old.Linked.link(Old.Work);
}

namespace {

/// Gives a finding the same keys before and after an edit.
class FindingKeys {
public:
  /// \p Texts stand in for files.
  explicit FindingKeys(const Overrides &Texts) : Texts(Texts) {}

  /// Some messages cite lines.
  static std::string loose(const Finding &F) {
    std::string Message = F.Message;
    erase_if(Message, isDigit);
    return join_items('\0', F.Where.File, F.Check, Message,
                      F.Confirmed ? "" : "?");
  }

  /// With the text of its line.
  std::string strict(const Finding &F) {
    auto [It, New] = Files.try_emplace(F.Where.File);
    if (New) {
      auto Replaced = Texts.find(realPath(F.Where.File));
      if (auto File = expectedToOptional(
              Replaced == Texts.end()
                  ? TextFile::read(F.Where.File)
                  : TextFile::decode(F.Where.File, Replaced->second)))
        for (StringRef Line : File->lines())
          erase_if(It->second.emplace_back(Line), isSpace);
    }
    const std::vector<std::string> &Lines = It->second;
    return loose(F) +
           (F.Where.Line - 1 < Lines.size() ? Lines[F.Where.Line - 1] : "");
  }

private:
  const Overrides &Texts;
  StringMap<std::vector<std::string>> Files;
};

} // namespace

/// For each of \p Now, the finding of \p Before that it continues, or null.
static std::vector<const Finding *> pairFindings(ArrayRef<Finding> Now,
                                                 ArrayRef<Finding> Before,
                                                 const Change &Edit,
                                                 Solver &Allowed) {
  const Overrides None;
  FindingKeys NewKeys(None), OldKeys(Edit.Before);
  std::vector<const Finding *> Partners(Now.size());
  DenseSet<const Finding *> Taken;
  // A line may have been edited, and lines that read alike differ in their
  // conditions, so the closest pairs are made first.
  for (bool Strict : {true, false}) {
    StringMap<std::vector<const Finding *>> ByKey;
    for (const Finding &F : Before)
      ByKey[Strict ? OldKeys.strict(F) : FindingKeys::loose(F)].push_back(&F);
    for (bool Same : {true, false})
      for (auto [F, Partner] : zip(Now, Partners))
        for (const Finding *Old :
             ByKey[Strict ? NewKeys.strict(F) : FindingKeys::loose(F)])
          if (!Partner && !Taken.contains(Old) &&
              (!Same || (Allowed.implies(F.Condition, Old->Condition) &&
                         Allowed.implies(Old->Condition, F.Condition))))
            Taken.insert(Partner = Old);
  }
  return Partners;
}

void keepNewFindings(Report &Results, Run &R, Solver &Allowed) {
  Results.Compared = true;
  // Its conditions must not reach into what only its #error lines ruled out.
  Report Before = gatherResults(*R.Earlier, *R.Earlier->V.Logic);
  std::vector<Formula> Failed;
  for (const Finding &F : Before.Findings)
    if (F.Level == Severity::Error)
      Failed.push_back(F.Condition);
  Formula DidNotBuild = Formula::make(Formula::Or, std::move(Failed));

  for (auto [F, Old] :
       zip(Results.Findings, pairFindings(Results.Findings, Before.Findings,
                                          *R.Change, Allowed))) {
    if (!Old || F.Known || isExclusion(F))
      continue;
    // Where the old condition is only a part, a wider one proves nothing unless
    // the configuration used to build.
    Formula Had = Old->Exact                   ? Old->Condition
                  : F.Level == Severity::Error ? DidNotBuild
                                               : Formula();
    Formula New = F.Condition && !Had;
    std::optional<Configuration> Witness =
        nearestToBuild(New && whereMeant(F, Results), F.Witness, Allowed);
    if ((F.Known = !Witness))
      continue;
    if (!(New && whereMeant(F, Results)).holds(F.Witness))
      F.Witness = std::move(*Witness);
    F.Condition = Allowed.simplify(New);
  }
}

} // namespace reconfigure
