//===- Errors.cpp - From the errors of the tree to findings ---------------===//
//
// The tree only predicts errors. Each is held against the original source in
// one configuration of its condition. If the source lacks it there, the
// condition was too wide: a bisection finds a feature that the error depends
// on, and the parses go on. What is still in doubt after that was not lifted.
//
//===----------------------------------------------------------------------===//

#include "Extract/Source.h"
#include "Lifter.h"
#include "llvm/ADT/Sequence.h"
#include "llvm/Support/TimeProfiler.h"

namespace reconfigure {

/// One error, for all the inclusions and variants that give it.
struct Lifter::Prediction {
  Finding Found;
  Cond When;
  /// The part of When to confirm it in: where it is the first, if it ever is.
  Cond Best;
  /// Equal for the errors that one missing declaration causes.
  std::pair<std::string, TokenId> Cause;
  llvm::SmallVector<Node *, 1> Nodes;
  /// The first and last token of the declarations around it.
  TokenId Begin = 0, End = 0;
  /// For one in a header: as Clang gave it under the same flags and condition,
  /// in this unit or an earlier one.
  std::optional<Finding> *Given = nullptr;
};

class Lifter::Predictions {
public:
  Prediction &add(const Place &Where, const std::string &Check,
                  const std::string &Text, Cond When) {
    auto [It, New] = Index.try_emplace({Where, Check, Text}, All.size());
    if (New)
      All.push_back({{Where, Severity::Error, Check, Text}});
    All[It->second].When |= When;
    return All[It->second];
  }

  std::vector<Prediction> All;

private:
  std::map<std::tuple<Place, std::string, std::string>, size_t> Index;
};

const std::vector<Finding> &Lifter::sourceErrors(const Point &At) {
  auto [It, New] = SourceErrors.try_emplace(At);
  if (!New)
    return It->second;
  ++Out.Parses;
  It->second = Clang.diagnose(
      flagsFor(Valid.model(), Valid.logic().toConfiguration(At)));
  llvm::erase_if(It->second,
                 [](const Finding &F) { return F.Level != Severity::Error; });
  return It->second;
}

static bool onOneLine(const Finding &A, const Finding &B) {
  return A.Where.Line == B.Where.Line && A.Where.File == B.Where.File;
}

/// The configuration in which to confirm \p Sought.
Point Lifter::witnessFor(const Prediction &Sought,
                         llvm::ArrayRef<Prediction> All) {
  // An #error hides no other, and nobody needs to reproduce one with few flags.
  std::vector<Cond> Others;
  Cond Within = Sought.Best;
  auto IsDirective = [](const Prediction &P) {
    return P.Found.Check == "error-directive";
  };
  for (const Prediction &Each :
       IsDirective(Sought) ? All : llvm::ArrayRef<Prediction>())
    if (!IsDirective(Each) && Valid.possible(Within - Each.When))
      Within -= Each.When;
    else if (IsDirective(Each) && !Each.Found.Confirmed && &Each != &Sought)
      Others.push_back(Each.When);
  if (Others.empty())
    return Valid.witness(Sought.Best);
  return Valid.pack(
      Others, Sought.When & Within, Valid.lowest(),
      llvm::to_vector(llvm::seq<unsigned>(0, Valid.logic().features().size())));
}

/// Confirms those of \p Errors that are among what the source gives at \p At.
void Lifter::match(llvm::MutableArrayRef<Prediction> Errors, const Point &At,
                   llvm::ArrayRef<Finding> Given, const Prediction *Loosely) {
  std::multimap<unsigned, const Finding *> ByLine;
  for (const Finding &G : Given)
    ByLine.emplace(G.Where.Line, &G);
  for (Prediction &Each : Errors) {
    Finding &F = Each.Found;
    if (F.Confirmed || !Each.When.holds(At))
      continue;
    const Finding *Same = nullptr;
    for (const auto &[Line, G] :
         llvm::make_range(ByLine.equal_range(F.Where.Line)))
      if (onOneLine(F, *G) && G->Message == F.Message &&
          (!Same || G->Where == F.Where))
        Same = G;
    auto Otherwise = [&](auto Fits) {
      if (const Finding *It = llvm::find_if(Given, Fits);
          !Same && It != Given.end())
        Same = It;
    };
    if (&Each == Loosely) {
      Otherwise([&](const Finding &G) { return onOneLine(F, G); });
      // Clang puts a missing token's error after the token before it.
      Otherwise([&](const Finding &G) { return G.Message == F.Message; });
      // With the macros in place, Clang may see the same fault otherwise. But
      // a slice's error may be none of the source's.
      Otherwise([&](const Finding &G) {
        return !Options.Sliced && G.Check == F.Check &&
               llvm::none_of(Errors, [&](const Prediction &Other) {
                 return onOneLine(Other.Found, G) ||
                        llvm::any_of(Other.Found.Path, [&](const Step &Also) {
                          return Also.Where == G.Where;
                        });
               });
      });
    }
    if (!Same)
      continue;
    if (Same->Message == F.Message || Same->Where == F.Where ||
        !onOneLine(F, *Same))
      std::tie(F.Where, F.Message) = std::tie(Same->Where, Same->Message);
    F.Confirmed = true;
    F.Witness = Valid.logic().toConfiguration(At);
    if (Each.Given)
      *Each.Given = *Same;
  }
}

/// Runs Clang on the original source, with as many errors at once as it can.
/// Returns the reason, if the budget ends before they do.
std::optional<std::string>
Lifter::confirm(llvm::MutableArrayRef<Prediction> Errors, bool ByParsing) {
  llvm::TimeTraceScope Scope("Confirm");
  const auto &OverBudget = Options.OverConfirmationBudget
                               ? Options.OverConfirmationBudget
                               : Options.OverBudget;
  static thread_local std::map<
      std::tuple<Place, std::string, std::string, std::vector<std::string>>,
      std::optional<Finding>>
      InHeaders;
  for (Prediction &Each : Errors)
    if (Each.Found.Where.File != Clang.command().File)
      Each.Given =
          &InHeaders[{Each.Found.Where, Each.Found.Message,
                      Valid.logic().toFormula(Each.When).widened().str(),
                      Clang.command().Flags}];
  for (const Prediction &Next : Errors) {
    if (Next.Found.Confirmed)
      continue;
    if (&Next != Errors.data() && OverBudget)
      if (std::optional<std::string> Why = OverBudget())
        return Why;
    Point At = witnessFor(Next, Errors);
    std::vector<SoughtError> Sought;
    std::vector<Finding> Given;
    for (const Prediction &Each : Errors)
      if (!Each.Found.Confirmed && Each.When.holds(At)) {
        Sought.push_back(
            {Each.Found.Where, S.place(Each.Begin), S.place(Each.End)});
        if (Each.Given && *Each.Given)
          Given.push_back(**Each.Given);
      }
    Out.Parses += ByParsing;
    if (Given.size() < Sought.size())
      Given = seekErrors(
          Clang, flagsFor(Valid.model(), Valid.logic().toConfiguration(At)),
          Sought, ByParsing);
    match(Errors, At, Given, ByParsing ? nullptr : &Next);
    if (ByParsing && !Next.Found.Confirmed) {
      // Every unit must count this parse, whichever comes first.
      for (Prediction &Each : Errors)
        if (Each.When.holds(At))
          Each.Given = nullptr;
      match(Errors, At, sourceErrors(At), &Next);
    }
  }
  return std::nullopt;
}

/// Makes the nodes of \p Wrong depend on a feature that tells a parse that gave
/// the error from the witness that did not. False if there is none.
bool Lifter::refine(const Prediction &Wrong) {
  Point Lacks = Valid.witness(Wrong.Best);
  auto Has = [&](const Point &At) {
    return llvm::any_of(sourceErrors(At), [&](const Finding &G) {
      return onOneLine(Wrong.Found, G);
    });
  };
  bool Refined = false;
  for (Node *N : Wrong.Nodes) {
    if (!N->Covers.at(Lacks))
      continue;
    Point Near = Cover.origin(*N, Lacks);
    std::vector<unsigned> Differing;
    llvm::copy_if(Relevant, std::back_inserter(Differing),
                  [&](unsigned F) { return Near[F] != Lacks[F]; });
    if (Differing.empty() || !Has(Near))
      continue;
    // Near has the error, and lacks it once all of Left are as in the witness.
    llvm::ArrayRef<unsigned> Left = Differing;
    while (Left.size() > 1) {
      Point Middle = Near;
      llvm::ArrayRef<unsigned> Half = Left.take_front(Left.size() / 2);
      for (unsigned F : Half)
        Middle[F] = Lacks[F];
      bool Stays = Has(Middle);
      if (Stays)
        Near = std::move(Middle);
      Left = Stays ? Left.drop_front(Half.size()) : Half;
    }
    Cover.split(*N, Left[0]);
    Refined = true;
  }
  return Refined;
}

static bool declaresName(const Node &N, Word Name, const Stream &S) {
  return llvm::any_of(N.Parts, [&](const Part &P) {
    if (P.Child)
      return llvm::any_of(P.Child->Nodes, [&](const Node *Child) {
        return declaresName(*Child, Name, S);
      });
    return (P.Does == Role::Declared || P.Does == Role::Parameter) &&
           S.Tokens[P.Token].Text == Name;
  });
}

/// The function whose own declaration of the name at \p At some configurations
/// lack; NoToken if the declaration would have file scope.
TokenId Lifter::scopeOfMissing(TokenId At) {
  for (const Item *Each : itemsAround(At))
    if (Each->Root->Kind == NodeKind::Function &&
        declaresName(*Each->Root, S.Tokens[At].Text, S))
      return Each->Root->Begin;
  return NoToken;
}

/// Of the errors that one missing declaration causes, keeps those that it takes
/// to have all their configurations, which is mostly one. The others become
/// steps of its path. No condition changes, so a baseline still has each.
void Lifter::groupByCause(std::vector<Prediction> &Errors) {
  std::map<std::pair<std::string, TokenId>, std::vector<Prediction *>> Groups;
  for (Prediction &Each : Errors)
    if (!Each.Cause.first.empty())
      Groups[Each.Cause].push_back(&Each);
  auto Within = [&](Cond A, Cond B) { return !Valid.possible((A - B) & Care); };
  for (const std::vector<Prediction *> &Group :
       llvm::make_second_range(Groups)) {
    // The first with each condition that no other one takes in.
    std::vector<Prediction *> Widest;
    for (Prediction *Each : Group) {
      if (llvm::any_of(Widest, [&](Prediction *W) {
            return Within(Each->When, W->When);
          }))
        continue;
      llvm::erase_if(
          Widest, [&](Prediction *W) { return Within(W->When, Each->When); });
      Widest.push_back(Each);
    }
    Cond Reported;
    llvm::erase_if(Widest, [&](Prediction *W) {
      return Within(W->When, std::exchange(Reported, Reported | W->When));
    });
    for (Prediction *Each : Group) {
      auto Leader = llvm::find_if(
          Widest, [&](Prediction *W) { return W->When.meets(Each->When); });
      if (llvm::is_contained(Widest, Each) || Leader == Widest.end())
        continue;
      (*Leader)->Found.Path.push_back({Each->Found.Where, Each->Found.Message});
      Each->When = Cond::never();
    }
  }
  llvm::erase_if(Errors, [](const Prediction &P) { return P.When.isNever(); });
}

/// Reports those of \p Errors that hold somewhere in \p Lifted. False if
/// instead it has refined the tree, which then needs more parses.
bool Lifter::conclude(std::vector<Prediction> Errors, Cond Lifted,
                      bool ByParsing) {
  llvm::erase_if(Errors, [&](const Prediction &P) {
    return !Valid.possible(P.When & Lifted);
  });
  Cond Earlier;
  for (Prediction &Each : Errors) {
    Each.Found.Exact =
        !ByParsing ||
        Each.Found.Message.find("undeclared") != std::string::npos ||
        !Valid.possible((Earlier | Out.Uncovered) - Each.When);
    Each.Best = Each.When & Lifted;
    if (Valid.possible(Each.Best - Earlier))
      Each.Best -= Earlier;
    Earlier |= Each.When;
  }
  groupByCause(Errors);
  std::optional<std::string> Stopped = confirm(Errors, ByParsing);

  // What the source does not confirm is no error, but was not lifted either.
  Cond Confirmed, Doubted;
  for (const Prediction &Each : Errors)
    (Each.Found.Confirmed ? Confirmed : Doubted) |= Each.When;
  bool InDoubt = Valid.possible(Doubted - Confirmed - Out.Broken),
       Refined = false;
  if (InDoubt && !Stopped && !overBudget() && Refinements++ < MostRefinements)
    for (const Prediction &Each : Errors)
      Refined |= !Each.Found.Confirmed && refine(Each);
  if (Refined)
    return false;

  if (Stopped && InDoubt)
    Out.Caveats.push_back(
        {{Clang.command().File, 1, 1},
         "not lifted where errors are left to confirm: " + *Stopped});
  for (Prediction &Each : Errors) {
    Finding &F = Each.Found;
    F.Condition = Valid.describe(Each.When);
    if (!F.Confirmed && Stopped)
      F.Witness = Valid.logic().toConfiguration(Valid.witness(Each.Best));
    if (F.Confirmed || Stopped)
      Out.Findings.push_back(std::move(F));
    else if (InDoubt)
      Out.Caveats.push_back(
          {F.Where,
           "not lifted when " + F.Condition.widened().str() +
               ": an error was predicted that the source does not give: " +
               F.Message});
  }
  Out.Broken |= Confirmed;
  Out.Uncovered = (Out.Uncovered | Doubted) - Out.Broken;
  return true;
}

void Lifter::reportPreprocessorErrors() {
  Predictions Errors;
  for (const Trouble &Error : S.Errors)
    Errors.add(S.lexemePlace(Error.Lexeme), Error.Check, Error.Message,
               Error.When & Options.Within);
  conclude(std::move(Errors.All), Options.Within, /*ByParsing=*/false);
}

bool Lifter::reportParserErrors() {
  Predictions Errors;
  Cond Lost = Out.Uncovered;
  for (const Coverage::Error &Error : Last.Errors) {
    const Message &M = Diagnostics[Error.Message];
    Prediction &P = Errors.add(S.place(M.At), M.Check, M.Text,
                               (Error.When - Lost) & Options.Within);
    if (!M.Missing.empty() && P.Cause.first.empty())
      P.Cause = {M.Missing, M.Missing == S.spelling(M.At) ? scopeOfMissing(M.At)
                                                          : NoToken};
    if (P.Nodes.empty())
      P.Begin = P.End = M.At;
    for (const Item *Around : itemsAround(M.At)) {
      P.Begin = std::min(P.Begin, Around->Root->Begin);
      P.End = std::max(P.End, Around->Root->End - 1);
    }
    if (Error.From)
      P.Nodes.push_back(Error.From);
    if (M.Syntax)
      Lost |= Error.When;
  }
  return conclude(std::move(Errors.All), Care, /*ByParsing=*/true);
}

} // namespace reconfigure
