//===- Lift.cpp - Parsing until nothing is open ---------------------------===//

#include "Lifter.h"
#include "llvm/Support/Debug.h"
#include "llvm/Support/TimeProfiler.h"

#define DEBUG_TYPE "parses"

namespace reconfigure {

Lifter::Lifter(const Compiler &Clang, Preprocessed &Unit,
               const LiftOptions &Options, Lifted &Out)
    : Clang(Clang), Unit(Unit), S(Unit.Tokens), Valid(*Unit.Valid),
      Options(Options), Out(Out), R(S),
      Cover(Out.Tree, R, Valid.logic(), Options.MaxVariants,
            Options.ExactLayouts, Options.FoldsOnlyFromLeft),
      Care(Options.Within) {
  Out.Tree.Packing = findPacking(S);
  // The model may rule out hundreds of #errors just where the unit is built,
  // and they would not fit into one BDD.
  for (const Trouble &Error : S.Errors)
    if (Valid.possible(Error.When & Options.Within))
      Care -= Error.When;
  for (const Trouble &Limit : S.Limits)
    if (Valid.possible(Care & Limit.When)) {
      Out.Caveats.push_back({S.lexemePlace(Limit.Lexeme),
                             "not lifted when " +
                                 Valid.describe(Limit.When).widened().str() +
                                 ": " + Limit.Message});
      Out.Uncovered |= Care & Limit.When;
    }
  Care -= Out.Uncovered;
  std::vector<Cond> Conditions{Care};
  for (TokenId T = 0; T < S.Tokens.size(); T = R.end(T))
    if (!S.Tokens[T].When.isAlways()) {
      Unseen.push_back(T);
      Conditions.push_back(S.Tokens[T].When);
    }
  for (const Mark &M : S.Marks)
    if (M.What == Mark::Pragma)
      Conditions.push_back(M.When);
  Relevant = Valid.logic().support(Conditions);
  for (const Token &T : S.Tokens)
    if (std::optional<unsigned> Index =
            T.FeatureValue ? Valid.logic().find((*S.Words)[T.Text])
                           : std::nullopt;
        Index && !llvm::is_contained(Relevant, *Index))
      Relevant.push_back(*Index);
}

/// As in "a.c:3:7 when A && !B".
[[maybe_unused]] static std::string show(const Stream &S, Logic &L, TokenId At,
                                         Cond When) {
  constexpr size_t LargestShown = 64;
  Place Where = S.place(At);
  return Where.File + ":" + std::to_string(Where.Line) + ":" +
         std::to_string(Where.Column) + " when " +
         (When.size() > LargestShown
              ? "(a BDD of " + std::to_string(When.size()) + " nodes)"
              : L.toFormula(When).str());
}

/// The flags for the features that are not 0 at \p At, each after a blank.
static std::string showFlags(const Logic &L, const Point &At) {
  std::string Flags;
  for (const auto &[Name, Value] : L.toConfiguration(At))
    if (Value)
      Flags += " -D" + Name + "=" + std::to_string(Value);
  return Flags;
}

void Lifter::giveUp(TokenId At, Cond When, const llvm::Twine &Why) {
  constexpr uint64_t LongestShown = 24;
  if (!Valid.possible(When & Care))
    return;
  LLVM_DEBUG(llvm::dbgs() << "  gave up " << show(S, Valid.logic(), At, When)
                          << ": " << Why << "\n");
  Formula Shown = Valid.logic().toFormula(When.given(Care));
  std::string Scope = Shown.size() > LongestShown ? "in some configurations"
                                                  : "when " + Shown.str();
  Out.Caveats.push_back(
      {S.place(At), ("not lifted " + Scope + ": " + Why).str()});
  Out.Uncovered |= When & Care;
  Care -= When;
}

void Lifter::cover(const Parse &From, bool Insist) {
  Last = Cover.run(From, Insist);
  FarthestEnds.clear();
  findOpenGoals();
}

/// Whether the tree takes a configuration to be fine that Clang has just
/// rejected, and whose source it rejects too.
bool Lifter::missesError(const Parse &From) {
  const Point &At = From.Source.At;
  return From.FirstError != NoToken && From.TooDeep == NoToken &&
         Care.holds(At) && !WithErrors.holds(At) &&
         llvm::none_of(
             Open,
             [&](const Occurrence &Goal) { return Goal.When.holds(At); }) &&
         !Valid.logic().exhausted() && !sourceErrors(At).empty();
}

void Lifter::round(const Point &At, llvm::ArrayRef<TokenId> Wanted,
                   bool Coarse) {
  Projection Source =
      project(R, Valid.logic(), At,
              Coarse || Points.empty() ? nullptr : &Out.Tree, Wanted);
  Points.push_back(At);
  ++Out.Parses;
  LLVM_DEBUG(
      llvm::dbgs() << "parse " << Points.size() << ": " << Source.Tokens.size()
                   << " of " << S.Tokens.size() << " tokens"
                   << (Coarse ? ", again and whole" : "") << ", with ["
                   << llvm::StringRef(showFlags(Valid.logic(), At)).trim()
                   << "]\n");
  std::unique_ptr<Parse> Result =
      parse(Clang, R, Out.Tree.Types, Diagnostics, std::move(Source),
            {.Warnings = Options.Warnings, .Coarse = Coarse});
  TooDeep = std::min(TooDeep, Result->TooDeep);
  LateErrors.insert(Result->LateErrors.begin(), Result->LateErrors.end());
  noteWarnings(*Result);
  std::vector<Node *> Fresh = merge(Out.Tree, R, *Result, Points);
  cover(*Result, /*Insist=*/Coarse);
  // A node that takes its braces' contents on trust can hold where they have an
  // error. So can one that lacks a decision.
  if (bool Missed = missesError(*Result); Missed || !Coarse) {
    bool Overruled = false;
    for (const Node *N : Fresh)
      if (N->Kind == NodeKind::Broken && !N->When.holds(At) &&
          (Missed || llvm::any_of(Open, [&](const Occurrence &Goal) {
             return N->Begin <= Goal.At && Goal.At < N->End &&
                    Goal.When.holds(At);
           }))) {
        Cover.overrule(*N);
        Overruled = true;
      }
    if (Overruled)
      cover(*Result, /*Insist=*/false);
  }
  if (missesError(*Result)) {
    giveUp(Result->FirstError, S.Tokens[Result->FirstError].When,
           "the condition of an error here was not found");
    findOpenGoals();
  }
  for (Node *N : Fresh)
    N->Fresh = nullptr;
  llvm::erase_if(Unseen, [&](TokenId T) { return S.Tokens[T].When.holds(At); });
  LLVM_DEBUG(llvm::dbgs() << "  leaves " << Open.size() << " goals and "
                          << Last.Errors.size() << " errors, with "
                          << Valid.logic().nodes() << " BDD nodes\n");
}

template <typename T> static void sortByToken(std::vector<T> &Occurrences) {
  std::vector<std::pair<TokenId, size_t>> Order;
  for (const T &Each : Occurrences)
    Order.emplace_back(Each.At, Order.size());
  llvm::sort(Order);
  std::vector<T> Sorted;
  for (auto [At, Index] : Order)
    Sorted.push_back(Occurrences[Index]);
  Occurrences = std::move(Sorted);
}

// An error hides only the goals after it. One before it may be the very
// declaration whose absence the error blames.
void Lifter::findOpenGoals() {
  for (const Occurrence &Each : Last.Suspicions) {
    if (auto It = LateErrors.find(Each.Cause); It != LateErrors.end())
      Last.Errors.push_back({Each, It->second});
    else
      Last.Goals.push_back(Each);
  }
  Last.Suspicions.clear();
  sortByToken(Last.Errors);
  sortByToken(Last.Goals);
  Open.clear();
  uniteErrors();
  auto Next = Last.Errors.begin();
  Cond ErrorFree = Care;
  for (Occurrence Goal : Last.Goals) {
    for (; Next != Last.Errors.end() && Next->At <= Goal.At; ++Next)
      ErrorFree -= Next->When;
    // Kept apart from ErrorFree where it can be, since small goals pack faster.
    if (!Valid.possible(Goal.When & ErrorFree))
      continue;
    Goal.When &= ErrorFree.given(Care);
    Open.push_back(Goal);
  }
}

Point Lifter::choose() {
  llvm::TimeTraceScope Scope("Choose");
  assert(!Open.empty() && "a parse needs a goal");
  // An error cuts a parse short, so those with errors come last.
  Cond Within = Care - WithErrors;
  auto First = llvm::find_if(Open, [&](const Occurrence &Goal) {
    return Valid.possible(Goal.When & Within);
  });
  if (First == Open.end()) {
    First = Open.begin();
    Within = Care;
  }
  std::vector<Cond> Goals;
  llvm::DenseSet<uintptr_t> Listed;
  auto Add = [&](Cond Goal) {
    if (Listed.insert(Goal.key()).second)
      Goals.push_back(Goal);
  };
  // Small goals go first, and the one that must be met bounds them all.
  for (TokenId T : Unseen)
    Add(S.Tokens[T].When);
  for (const Occurrence &Hint : Last.Hints)
    if (!TriedHints.contains({Hint.At, Hint.When.key()}))
      Add(Hint.When);
  for (const Occurrence &Goal : Open)
    Add(Goal.When);
  LLVM_DEBUG(llvm::dbgs() << "goal "
                          << show(S, Valid.logic(), First->At, First->When)
                          << "\n");
  Point At = Valid.pack(Goals, Within & First->When,
                        Points.size() % 2 ? Valid.lowest() : Valid.highest(),
                        Relevant);
  assert((Valid.logic().exhausted() || (Within & First->When).holds(At)) &&
         "each parse meets a goal, or the loop would not end");
  return At;
}

llvm::Error Lifter::check(const Point &At) {
  llvm::TimeTraceScope Scope("Cross-check");
  std::vector<Finding> Errors;
  std::optional<Caveat> Departure = crossCheck(Clang, Unit, At, Errors);
  if (!Errors.empty() && !Departure)
    Departure = {Errors[0].Where, Errors[0].Message};
  if (!Departure)
    return llvm::Error::success();
  std::string Flags = showFlags(Valid.logic(), At);
  return llvm::createStringError(
      Departure->Where.File + ":" + std::to_string(Departure->Where.Line) +
      ": " + Departure->Message +
      (Flags.size() > 400 || Flags.empty() ? "" : ", with" + Flags));
}

/// Deals with the goals that a parse was meant to close, and did not.
void Lifter::settle(const Point &At, llvm::ArrayRef<TokenId> Wanted,
                    bool Whole) {
  // Any other goal there was opened by this parse, and gets a turn of its own.
  auto Stuck = [&](const Occurrence &Goal) {
    return Goal.When.holds(At) &&
           (Whole ||
            llvm::binary_search(Wanted, std::min(Goal.At, Goal.Cause)));
  };
  // The first time may only clear the way to another node that is in the way.
  for (int Tries = 0; Tries < 2 && llvm::any_of(Open, Stuck); ++Tries)
    round(At, {}, /*Coarse=*/true);
  Cond Before = Care;
  for (const Occurrence &Goal : Open) {
    if (Stuck(Goal))
      giveUp(Goal.At, Goal.When, "this construct is not supported");
    else if (Attempts.lookup(Goal.At) >= Options.MaxVariants)
      giveUp(Goal.At, Goal.When,
             "this construct has more than " +
                 llvm::Twine(Options.MaxVariants) + " variants");
  }
  if (Care != Before)
    findOpenGoals();
}

llvm::Error Lifter::checkLimits() const {
  if (Valid.logic().exhausted())
    return llvm::createStringError(
        std::make_error_code(std::errc::value_too_large),
        Clang.command().File + ": its conditions are too complex");
  return llvm::Error::success();
}

llvm::Error Lifter::closeGoals() {
  while (!Open.empty() && !Valid.logic().exhausted()) {
    if (std::optional<std::string> Why = overBudget(); Why && !Points.empty()) {
      size_t Before = Out.Caveats.size();
      for (const Occurrence &Goal : Open)
        giveUp(Goal.At, Goal.When, *Why);
      Out.Caveats.resize(std::min(Out.Caveats.size(), Before + 1));
      break;
    }
    Point At = choose();
    if (!Options.Sliced && (Points.empty() || Options.CrossCheck))
      if (llvm::Error Failure = check(At))
        return Failure;
    std::vector<TokenId> Wanted;
    for (const Occurrence &Goal : Open)
      if (Goal.When.holds(At)) {
        Wanted.push_back(std::min(Goal.At, Goal.Cause));
        ++Attempts[Goal.At];
      }
    for (const Occurrence &Hint : Last.Hints)
      if (Hint.When.holds(At) &&
          TriedHints.insert({Hint.At, Hint.When.key()}).second)
        Wanted.push_back(Hint.At);
    llvm::sort(Wanted);

    bool Whole = Points.empty();
    round(At, Wanted, /*Coarse=*/false);
    if (Place Where = S.place(TooDeep); TooDeep != NoToken)
      return llvm::createStringError(
          Where.File + ":" + llvm::Twine(Where.Line) + ": '" +
          S.spelling(TooDeep) + "' nests more than " + llvm::Twine(MaxNesting) +
          " deep");
    settle(At, Wanted, Whole);
  }
  return checkLimits();
}

llvm::Error Lifter::run() {
  if (!S.Tokens.empty() && Valid.possible(Care))
    Open = {{0, Cond::always()}};
  if (llvm::Error Failure = closeGoals())
    return Failure;
  reportPreprocessorErrors();
  while (!reportParserErrors()) {
    LLVM_DEBUG(llvm::dbgs() << "the source lacks a predicted error\n");
    cover(Parse{{Points.back()}}, /*Insist=*/false);
    if (llvm::Error Failure = closeGoals())
      return Failure;
  }
  if (Options.Warnings && !Options.Sliced)
    sampleWideValues();
  Cover.finish();
  report();
  assert((Valid.logic().exhausted() || !Out.Broken.meets(Out.Uncovered)) &&
         "what is known not to compile has been covered");
  return checkLimits();
}

llvm::Expected<std::unique_ptr<Lifted>>
lift(const Compiler &Clang, Preprocessed &Unit, const LiftOptions &Options) {
  auto Result = std::make_unique<Lifted>();
  if (llvm::Error Failure = Lifter(Clang, Unit, Options, *Result).run())
    return std::move(Failure);
  return std::move(Result);
}

} // namespace reconfigure

#undef DEBUG_TYPE
