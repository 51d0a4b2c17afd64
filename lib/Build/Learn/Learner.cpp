//===- Learner.cpp - Choosing the settings to try -------------------------===//

#include "Learn/Learner.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Debug.h"

#define DEBUG_TYPE "build"

using namespace llvm;

namespace reconfigure::build {

/// With no more flips than this, a build is cheap to try more thoroughly.
static constexpr size_t FewFlips = 10;

static bool saysSomethingIsMissing(StringRef Reason) {
  return any_of(
      ArrayRef<StringRef>{"not find", "not found", "missing", "no package",
                          "not installed", "unable to find", "n't find"},
      [&](StringRef Words) { return Reason.contains_insensitive(Words); });
}

/// A message may say "Unicode" for the option LIB_SUPPORT_UNICODE.
static bool mentions(StringRef Reason, const BuildOption &Option) {
  std::string Name = Option.identifier();
  StringRef Last = StringRef(Name).substr(Name.rfind('_') + 1);
  return Reason.contains_insensitive(Last.size() > 2 ? Last : Option.Name);
}

std::vector<Probe> Learner::run(ArrayRef<BuildRequest> Requests) {
  std::vector<Probe> Results = Build.probe(
      Requests, Known.NeedsFreshChecks ? Prober::Checks::Fresh
                                       : Prober::Checks::Remembered);
  Probes += Requests.size();
  if (Given.Progress)
    Given.Progress(Probes);
  return Results;
}

std::string Learner::describe(const Setting &Flips) const {
  std::vector<std::string> Items;
  for (const auto &[Option, Value] :
       Known.request(Flips, Knowledge::Naming::FlipsOnly).Options)
    Items.push_back(Option + "=" + Value);
  return Items.empty() ? "the starting setting" : join(Items, " ");
}

size_t Learner::keep(const Setting &Flips, const Probe &Result) {
  size_t Index = Seen.add(Flips, Result);
  Seen.accept(Index);
  Known.WritesSources |= Result.Made.WritesSources;
  if (!Result.Made.Trouble.empty() && Flips.size() <= 1 &&
      Troubles.insert(Result.Made.Trouble).second)
    Known.Gaps.insert("the build stops early with " + describe(Flips) +
                      ", so files may be missing:" + Result.Made.Trouble);
  return Index;
}

void Learner::observe(ArrayRef<Setting> Settings) {
  std::vector<Setting> New;
  for (const Setting &Each : Settings)
    if (!Seen.find(Each) && !Unanswered.contains(Each) &&
        !is_contained(New, Each) &&
        none_of(Each, [&](Flip F) { return Known.HeldFlips.contains(F); }))
      New.push_back(Each);
  // Snapshots are large, so only a few are held at once.
  constexpr size_t Batch = 16;
  for (size_t At = 0; At < New.size(); At += Batch) {
    ArrayRef<Setting> Some = ArrayRef(New).drop_front(At).take_front(Batch);
    std::vector<BuildRequest> Requests;
    for (const Setting &Each : Some)
      Requests.push_back(Known.request(Each, Knowledge::Naming::EveryOption));
    std::vector<Probe> Results = run(Requests);
    for (auto [Each, Result] : zip(Some, Results)) {
      LLVM_DEBUG(dbgs() << "setting: " << describe(Each)
                        << (Result.Reason.empty() ? "" : "; ") << Result.Reason
                        << '\n');
      if (Result.How == Probe::Unanswered) {
        Unanswered[Each] = Result.Reason;
        if (Each.size() > 1)
          Known.Gaps.insert("a setting got no answer: " + Result.Reason);
        continue;
      }
      // A flip may need a program that only the build looks for.
      auto Lines = to_vector(split(Result.Made.Trouble, '\n'));
      if (auto Line = find_if(reverse(Lines), saysSomethingIsMissing);
          Line != Lines.rend() && Each.size() == 1 && !StartHasTrouble) {
        hold(*Each.begin(), {Held::NotChecked, Line->trim().str()});
        continue;
      }
      keep(Each, Result);
      // In a large setting, it is unknown which flip has shown the option.
      if (Each.size() <= 3)
        addOptions(Result.Made.Options, Each);
    }
  }
}

bool Learner::hasBudget() const { return Probes < 100 + 8 * Flips.size(); }

std::vector<Setting> Learner::moves() const {
  std::vector<Setting> Moves;
  Setting Covered;
  for (size_t Index : Seen.smallestFirst())
    if (const Sample &Each = Seen.samples()[Index];
        Each.Accepted && !includes(Covered, Each.Flips)) {
      Moves.push_back(Each.Flips);
      Covered.insert(Each.Flips.begin(), Each.Flips.end());
    }
  return Moves;
}

// No packed setting has flips that are thought to be rejected, so nothing else
// would show that a third option makes them acceptable.
bool Learner::challengeRejections() {
  Rules List = rulesOf({});
  std::vector<Setting> Moves = moves(), Rows;
  for (auto [Index, Each] : enumerate(List)) {
    if (Each.Value || (Each.Flips.size() > 2 && Moves.size() > FewFlips))
      continue;
    // The exceptions that are known must not hide another.
    Rules Others{List.front()};
    Setting Excusing;
    for (const Rule &Other : List)
      if (Other.Value && includes(Other.Flips, Each.Flips))
        Excusing.insert(Other.Flips.begin(), Other.Flips.end());
      else if (&Other != &Each)
        Others.push_back(Other);
    if (!Challenged.emplace(Each.Flips, Excusing).second)
      continue;
    std::vector<Setting> Helpers;
    for (const Setting &Move : Moves)
      if (auto Both = combine(Move, Each.Flips);
          Both && !predict(List, *Both) && *Both != Each.Flips)
        Helpers.push_back(std::move(*Both));

    StringRef Reason = Seen.samples()[Each.From].Reason;
    auto IsNamed = [&](Flip F) {
      return !Each.Flips.contains(F) &&
             mentions(Reason, Known.Options[F.Option]);
    };
    for (const Setting &Both : Helpers)
      if (Moves.size() <= FewFlips || any_of(Both, IsNamed))
        Rows.push_back(Both);
    if (Moves.size() > FewFlips && saysSomethingIsMissing(Reason))
      continue;
    Packer Pack(Helpers, Others, Random);
    Rows.push_back(Pack.packAtRandom(1));
    if (Moves.size() > FewFlips)
      Rows.push_back(Pack.packAtRandom(2));
  }
  observe(Rows);
  return !Rows.empty();
}

// A fact that depends on a few options is tried in all their combinations.
// Facts with other options share the settings.
bool Learner::tryLocalCombinations() {
  constexpr size_t MaxCombinations = 16;
  struct Row {
    Setting Flips;
    /// The options that must stay as they are.
    std::set<unsigned> Decided;
  };
  std::vector<Row> Rows;
  Rules Accepts = rulesOf({});
  auto Within = [](const Setting &Flips, const std::set<unsigned> &Options) {
    Setting Kept = Flips;
    std::erase_if(Kept, [&](Flip F) { return !Options.contains(F.Option); });
    return Kept;
  };
  for (Fact Each : Seen.distinctFacts()) {
    Column Values = Seen.column(Each);
    Rules List = fit(Values, Seen);
    if (List.empty())
      continue;
    Setting Involved = Seen.samples()[List.front().From].Flips;
    for (const Rule &R : List)
      Involved.insert(R.Flips.begin(), R.Flips.end());
    std::set<unsigned> Options;
    std::set<Setting> Wanted{{}};
    for (Flip F : Involved) {
      Options.insert(F.Option);
      for (const Setting &Smaller : std::set(Wanted))
        if (auto Larger = combine(Smaller, {F});
            Larger && Wanted.size() <= MaxCombinations)
          Wanted.insert(*Larger);
    }
    if (Wanted.size() > MaxCombinations)
      continue;
    for (size_t Index : Seen.smallestFirst())
      if (Values.Known[Index] &&
          (Seen.samples()[Index].Accepted ||
           Options.size() == Seen.samples()[Index].Flips.size()))
        Wanted.erase(Within(Seen.samples()[Index].Flips, Options));
    Rules Made = Each.Item == Fact::None ? Accepts : rulesOf({Each.Product});
    for (const Setting &Goal : Wanted) {
      if (!predict(Accepts, Goal) || !predict(Made, Goal) ||
          !Attempted.emplace(Options, Goal).second)
        continue;
      auto Fits = find_if(Rows, [&](const Row &R) {
        std::optional<Setting> Both = combine(R.Flips, Goal);
        return Both && Within(*Both, Options) == Goal &&
               Within(*Both, R.Decided) == R.Flips && predict(Accepts, *Both) &&
               predict(Made, *Both);
      });
      Row &Into = Fits == Rows.end() ? Rows.emplace_back() : *Fits;
      Into.Flips.insert(Goal.begin(), Goal.end());
      Into.Decided.insert(Options.begin(), Options.end());
    }
  }
  std::vector<Setting> Settings;
  for (Row &Each : Rows)
    Settings.push_back(std::move(Each.Flips));
  observe(Settings);
  return !Rows.empty();
}

/// Follows up all that the samples so far have shown.
void Learner::settle() {
  do {
    explain();
    flipEachAlone();
    holdWhatChangesCompilation();
  } while (hasBudget() && (challengeRejections() || tryLocalCombinations()));
}

bool Learner::checksAreStale() {
  Setting Row = packer().packAtRandom(1);
  if (Row.empty() || !Build.checksCanBeStale() || Known.NeedsFreshChecks)
    return false;
  observe(Row);
  Probe Fresh =
      std::move(Build.probe(Known.request(Row, Knowledge::Naming::EveryOption),
                            Prober::Checks::Fresh)[0]);
  bool Stale = Fresh.How != Probe::Unanswered && !agrees(Row, Fresh);
  LLVM_DEBUG(dbgs() << (Stale ? "stale checks in: " : "the checks hold in: ")
                    << describe(Row) << '\n');
  return Stale;
}

Error Learner::learnSingleFlips() {
  Probe Default = std::move(run(BuildRequest())[0]);
  if (Default.How != Probe::Accepted)
    return createStringError(Default.Failure);
  Known.Compiler = Default.Made.Compiler;
  Known.Options = Default.Made.Options;
  std::vector<unsigned> WithValues;
  for (auto [Index, Option] : enumerate(Known.Options))
    if (!Option.Values.empty())
      WithValues.push_back(Index);
  keep({}, Default);
  StartHasTrouble = !Default.Made.Trouble.empty();
  findStartingValues(Default.Made, WithValues);
  for (unsigned Index : WithValues)
    for (unsigned Value = 0; Value < Known.Options[Index].Values.size();
         ++Value)
      if (Value != Known.Options[Index].Start)
        Flips.push_back({{Index, Value}, {}});

  flipEachAlone();
  holdWhatChangesCompilation();
  return Error::success();
}

void Learner::learnInteractions() {
  challengeRejections();
  explain();
  auto Sets = [&](unsigned Value) {
    return
        [Value](const Setting &Move) { return Move.rbegin()->Value == Value; };
  };
  observe({packer().pack(Sets(0)), packer().pack(Sets(1))});
  settle();
  // A row that is rejected covers nothing, and so is replaced.
  for (bool Covered = false; !Covered && hasBudget();) {
    std::vector<Setting> Tried;
    for (size_t Index : Seen.smallestFirst())
      if (Seen.samples()[Index].Accepted)
        Tried.push_back(Seen.samples()[Index].Flips);
    std::vector<Setting> Rows =
        packer().cover(Tried, moves().size() <= FewFlips ? 3 : 2);
    observe(Rows);
    Covered = all_of(Rows, [&](const Setting &Row) {
      std::optional<size_t> Index = Seen.find(Row);
      return !Index || Seen.samples()[*Index].Accepted;
    });
    settle();
  }
  // In a sparse setting, fewer options hide what the others do.
  bool Predicted = false;
  while (!Predicted && hasBudget()) {
    Packer Pack = packer();
    observe({Pack.packAtRandom(2), Pack.packAtRandom(2), Pack.packAtRandom(3),
             Pack.packAtRandom(5)});
    Predicted = explain();
    settle();
  }
  holdWhatIsNeverAccepted();
  if (!Predicted)
    Known.Gaps.insert("the options interact in more ways than " +
                      utostr(Probes) +
                      " settings have shown, so some conditions may be wrong; "
                      "--fix the options that matter least");
}

Error Learner::learn() {
  if (Error E = learnSingleFlips())
    return E;
  // Most often a few checks depend on an option, and the others can be kept.
  if (checksAreStale()) {
    if (bool Forgot = Build.forgetStaleChecks();
        Forgot || Flips.size() <= FewFlips) {
      Known = {};
      Known.NeedsFreshChecks = !Forgot;
      return Learner(Known, Build, Given).learn();
    }
    Known.Gaps.insert("some platform checks depend on the options, and keep "
                      "their results from the starting setting");
  }
  learnInteractions();
  return Error::success();
}

bool Learner::agrees(const Setting &Flips, const Probe &Result) {
  size_t Index = Seen.add(Flips, Result);
  bool Predicted = all_of(Seen.distinctFacts(), [&](Fact Each) {
    Column Values = Seen.column(Each);
    return !Values.Known[Index] ||
           predict(fit(Values, Seen), Flips) == Values.True[Index];
  });
  if (Predicted)
    Seen.accept(Index);
  return Predicted;
}

void Learner::refine(const Setting &Flips, const Probe &Result) {
  // The surprise may be that a remembered check was stale.
  Known.NeedsFreshChecks = true;
  explain(keep(Flips, Result));
}

} // namespace reconfigure::build

#undef DEBUG_TYPE
