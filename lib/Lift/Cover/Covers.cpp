//===- Covers.cpp - The walk over slots and lists -------------------------===//

#include "Covers.h"
#include "llvm/Support/SaveAndRestore.h"
#include "llvm/Support/TimeProfiler.h"

namespace reconfigure {

static void append(Coverage &To, const Coverage &From) {
  llvm::append_range(To.Goals, From.Goals);
  llvm::append_range(To.Hints, From.Hints);
  llvm::append_range(To.Errors, From.Errors);
  llvm::append_range(To.Suspicions, From.Suspicions);
  llvm::append_range(To.Guesses, From.Guesses);
}

Coverage Coverer::run(const Parse &From, bool Insist) {
  llvm::TimeTraceScope Scope("Cover");
  assert(!Current && !Names.depth() && "a pass starts at file scope");
  Latest = &From;
  Names.reset();
  Changed.clear();

  Tree.Items.clear();
  Tree.Unit.List = ListKind::Unit;
  Tree.Unit.End = S.Tokens.size();
  for (Node *N : Tree.Unit.Nodes)
    if (N->Fresh)
      findSyntax(R, *N, Insist ? &From.Source.At : nullptr);

  Memo Unit{};
  Current = &Unit;
  tile(Tree.Unit, Cond::always(),
       [&](Node &N, Cond Context) { return item(N, Context); });
  Coverage Result = std::move(Unit.Left);
  for (const Node *N : Tree.Unit.Nodes) {
    const Memo &M = *Memos[N];
    append(Result, M.Left);
    if (!N->When.isNever() && N->Kind != NodeKind::Broken)
      Tree.Items.push_back(M.Summary);
    for (auto [Object, Held] : M.Tentative)
      if (Cond Never = Object.When - Names.complete(Held); !Never.isNever())
        Result.Suspicions.push_back({Tree.Unit.End, Never, Object.At});
  }
  auto Note = [&](const auto &Found, auto Item::*Into) {
    for (auto [Record, At] : Found) {
      auto After = llvm::partition_point(
          Tree.Unit.Nodes, [At = At](const Node *N) { return N->Begin <= At; });
      auto Around = std::find_if(std::make_reverse_iterator(After),
                                 Tree.Unit.Nodes.rend(),
                                 [](const Node *N) { return N->Fresh; });
      if (Around != Tree.Unit.Nodes.rend())
        (Memos[*Around]->Summary->*Into).insert({Record, At});
    }
  };
  Note(From.Sees, &Item::Sees);
  Note(From.Hides, &Item::Hides);
  Current = nullptr;
  Stale = false;
  return Result;
}

Cond Coverer::item(Node &N, Cond Context) {
  std::unique_ptr<Memo> &M = Memos[&N];
  if (!M)
    M = std::make_unique<Memo>(Memo{&Tree.AllItems.emplace_back(Item{&N})});
  if (!N.Fresh && !Stale && M->Context == Context &&
      (Changed.empty() || llvm::none_of(M->Log.Reads, [&](Scopes::Key K) {
         return Changed.contains(K);
       }))) {
    Names.replay(M->Log);
    return N.When;
  }

  std::vector<Scopes::Write> Before = std::move(M->Log.Writes);
  *M = {M->Summary, Context};
  Item &Summary = *M->Summary;
  Summary = {.Root = &N,
             .Sees = std::move(Summary.Sees),
             .Hides = std::move(Summary.Hides)};
  llvm::SaveAndRestore Inside(Current, M.get());
  Names.record(&M->Log);
  Live = Context;
  Here = N.Begin;
  node(N, Context);
  Names.record(nullptr);
  assert(!Names.depth() && Labels.empty() &&
         "a declaration closes the scopes that it opens");
  Referenced.clear();
  llvm::sort(M->Log.Reads);
  M->Log.Reads.erase(llvm::unique(M->Log.Reads), M->Log.Reads.end());
  M->Log.Reads.shrink_to_fit();
  if (Before != M->Log.Writes)
    for (const Scopes::Write &W :
         llvm::concat<Scopes::Write>(Before, M->Log.Writes))
      Changed.insert(W.Where);
  return N.When;
}

TokenId Coverer::position(const Node &N) {
  return N.Parts[0].Child ? N.Parts[0].Child->Begin : N.Parts[0].Token;
}

/// Runs \p Body for a node. What it finds inside counts only where the node
/// turns out to be the right one.
Cond Coverer::visit(Node &N, Cond Context, llvm::function_ref<Cond()> Body) {
  N.Covers = {};
  N.Facts = {};
  N.Constant = {};
  if (Context.isNever())
    return N.When = Context;
  Coverage &Left = Current->Left;
  size_t Goals = Left.Goals.size(), Errors = Left.Errors.size(),
         Suspicions = Left.Suspicions.size();
  N.When = Body();
  if (N.When == Context)
    return N.When;
  for (Occurrence &Goal : llvm::drop_begin(Left.Goals, Goals)) {
    Left.Hints.push_back(Goal);
    Goal.When &= N.When;
  }
  for (Occurrence &Error : llvm::drop_begin(Left.Errors, Errors))
    Error.When &= N.When;
  for (Occurrence &Suspicion : llvm::drop_begin(Left.Suspicions, Suspicions))
    Suspicion.When &= N.When;
  return N.When;
}

Cond Coverer::node(Node &N, Cond Context, const Target *For) {
  return visit(N, Context, [&]() -> Cond {
    if (N.isExpression())
      return expression(N, Context);
    Frame F;
    switch (N.Kind) {
    case NodeKind::Separator:
    case NodeKind::Piece:
      return Context;
    case NodeKind::FlatList:
    case NodeKind::List:
    case NodeKind::Single:
      return initializer(N, Context, *For);
    case NodeKind::Declaration:
      return declarators(*N.slot(0), Context);
    case NodeKind::Function:
      return function(N, Context);
    case NodeKind::Record:
      return record(N, Context);
    case NodeKind::Enum:
      return enumeration(N, Context);
    case NodeKind::Parameter:
    case NodeKind::TypeName:
    case NodeKind::TagHead:
      return generic(N, Context, F);
    case NodeKind::Assertion:
      return assertion(N, Context);
    case NodeKind::Broken:
      return broken(N, Context);
    default:
      return statement(N, Context);
    }
  });
}

Coverer::Outcome Coverer::slot(Slot &From, Cond Context, const Target *For) {
  bool NeedsValue = From.How == Use::Constant || From.How == Use::Bound ||
                    From.How == Use::Length;
  bool Unevaluated = From.How == Use::Unevaluated;
  llvm::SaveAndRestore Value(WantsValue,
                             !Unevaluated && (WantsValue || NeedsValue));
  llvm::SaveAndRestore Length(WantsLength, From.How == Use::Inherit
                                               ? WantsLength
                                               : From.How != Use::Value);
  Cond Before = Live, After = Live - Context;
  Outcome Result;
  for (Node *N : From.Nodes) {
    Cond Here = (Context - Result.When) & N->Syntax;
    Live = Unevaluated ? Cond::never() : Before & Here;
    Cond When = node(*N, Here, For);
    if (When.isNever())
      continue;
    After |= Live & When;
    Result.When |= When;
    Result.Is.add(N->Facts, When);
    Result.Constant.set(N->Constant, When);
    if (WantsValue)
      Result.Identity.add(identityOf(*N), When);
  }
  Live = Unevaluated ? Before : After;
  return Result;
}

Cond Coverer::children(Node &N, Cond Context, Frame &F) {
  // Each child sees the whole context, so that each can ask for its own cases.
  Cond All = Context;
  for (const Part &P : N.Parts)
    if (P.Child)
      All &= F.Children.emplace_back(slot(*P.Child, Context)).When;
  return All;
}

Cond Coverer::generic(Node &N, Cond Context, Frame &F) {
  Cond When = observe(N, children(N, Context, F), F);
  declare(N);
  return When;
}

/// Gives each item the configurations that no earlier one has taken its tokens
/// in. Returns where the items account for every token; between braces, the
/// rest become goals instead.
Cond Coverer::tile(Slot &List, Cond Context,
                   llvm::function_ref<Cond(Node &, Cond)> Each) {
  llvm::SmallVector<const Node *, 4> Active;
  for (Node *N : List.Nodes) {
    llvm::erase_if(
        Active, [&](const Node *Earlier) { return Earlier->End <= N->Begin; });
    Cond Free = Context & N->Syntax;
    bool Overrules = N->Kind == NodeKind::Broken &&
                     (N->Parts[0].Does == Role::None || Overruling.contains(N));
    for (const Node *Earlier : Active)
      if (!Overrules && Free.meets(Earlier->When))
        Free -= Earlier->When & R.any(N->Begin, std::min(N->End, Earlier->End));
    Here = N->Begin;
    N->When = Each(*N, Free);
    if (!N->When.isNever() && N->Kind != NodeKind::Broken)
      Active.push_back(N);
  }
  Cond Result = Context;
  std::vector<Occurrence> &Goals = Current->Left.Goals;
  Cond Last;
  forEachHole(R, List, Context, &Node::When, [&](TokenId At, Cond Hole) {
    if (List.List > ListKind::Elements)
      Result -= Hole;
    else if (std::exchange(Last, Hole) != Hole || List.List == ListKind::Unit)
      Goals.push_back({At, Hole});
  });
  return Result;
}

/// Tiles a list whose items and separators take turns.
Cond Coverer::alternate(Slot &List, Cond Context,
                        llvm::function_ref<Cond(Node &, Cond)> Each) {
  bool Braced = List.List <= ListKind::Elements;
  Cond AfterItem, Started;
  Cond Result = tile(List, Context, [&](Node &N, Cond Free) {
    // Between braces, what follows a hole is taken on trust until it is filled.
    if (N.Kind == NodeKind::Separator) {
      if (Cond Doubled = Free - AfterItem; Braced && !Doubled.isNever())
        Current->Left.Goals.push_back({N.Begin, Doubled});
      Cond When = Each(N, Braced ? Free : Free & AfterItem);
      AfterItem -= When;
      return When;
    }
    Cond When = Each(N, Free - AfterItem);
    AfterItem |= When;
    Started |= When;
    return When;
  });
  return Braced
             ? Result
             : Result & (List.List == ListKind::Arguments ? AfterItem | !Started
                                                          : AfterItem);
}

void Coverer::refer(TokenId At, Cond When, bool IsTag) {
  if (When.isNever())
    return;
  std::vector<Reference> &All = Current->Summary->References;
  auto [It, New] = Referenced.try_emplace(text(At), All.size());
  Reference &Known =
      New ? All.emplace_back(Reference{text(At), At}) : All[It->second];
  if (IsTag)
    return;
  if (Known.Live.isNever() && When.meets(Live))
    Known.At = At;
  Known.When |= When;
  Known.Live |= When & Live;
}

} // namespace reconfigure
