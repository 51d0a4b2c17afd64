//===- Merge.cpp - Adding one parse to the choice tree --------------------===//
//
// Two nodes in a slot are the same if they have the same tokens of their own.
// An item of a list must also keep its place: it grows to take in a new range
// only if no parse that had it, old or new, has other tokens there.
//
//===----------------------------------------------------------------------===//

#include "Extract/Parse.h"

namespace reconfigure {
namespace {

class Merger {
public:
  Merger(ChoiceTree &Tree, const Runs &R, Parse &P,
         llvm::ArrayRef<Point> Points)
      : Tree(Tree), R(R), P(P), Points(Points) {}

  void list(Slot &Into, llvm::ArrayRef<Parsed *> Items) {
    // New items go after the sorted ones until all are placed.
    size_t Sorted = Into.Nodes.size();
    llvm::SmallVector<std::tuple<Node *, TokenId, TokenId>, 4> Placed;
    for (const Parsed *From : Items) {
      if (Into.List == ListKind::Statements)
        From =
            asElseBranch(llvm::ArrayRef(Into.Nodes).take_front(Sorted), *From);
      llvm::SmallVector<Part, 16> Parts = shape(*From);
      TokenId Begin = P.Source.Tokens[From->Begin],
              End = P.Source.Tokens[From->End - 1] + 1;
      Node *N = findItem(llvm::ArrayRef(Into.Nodes).take_front(Sorted), *From,
                         Parts, Begin, End);
      if (!N) {
        N = Into.Nodes.emplace_back(create(*From, Parts));
        N->Begin = Begin;
        N->End = End;
      }
      Placed.emplace_back(N, Begin, End);
      mergeChildren(*N, *From);
    }
    for (auto [N, Begin, End] : Placed) {
      N->Begin = std::min(N->Begin, Begin);
      N->End = std::max(N->End, End);
      N->Parses.resize(Points.size());
      N->Parses.set(Points.size() - 1);
    }
    auto Before = [](const Node *A, const Node *B) {
      return std::tuple(A->Begin, B->End, A->Parses.find_first()) <
             std::tuple(B->Begin, A->End, B->Parses.find_first());
    };
    if (!llvm::is_sorted(Into.Nodes, Before))
      llvm::sort(Into.Nodes, Before);
  }

  std::vector<Node *> Fresh;

private:
  /// A statement that is the `else` of a chain whose links are all absent goes
  /// on being that, so that it needs no copy:
  ///
  ///     #ifdef A
  ///     if (a) x(); else
  ///     #endif
  ///     y();
  const Parsed *asElseBranch(llvm::ArrayRef<Node *> Known, const Parsed &From) {
    TokenId Begin = P.Source.Tokens[From.Begin],
            End = P.Source.Tokens[From.End - 1] + 1;
    if (From.Kind == NodeKind::If || From.Kind == NodeKind::Broken ||
        From.Kind == NodeKind::Declaration || !Begin ||
        R.anyAt(Begin - 1, Begin, Points.back()))
      return &From;
    auto HasIt = [&](const Node *N) {
      return N->Kind == NodeKind::If &&
             llvm::any_of(N->slot(0)->Nodes, [&](const Node *Link) {
               return Link->Kind == NodeKind::Else && Link->Begin < End &&
                      Begin < Link->End && canGrow(*Link, Begin, End);
             });
    };
    if (llvm::none_of(Known, HasIt))
      return &From;
    Parsed *Inner = const_cast<Parsed *>(&From);
    for (NodeKind Kind : {NodeKind::Else, NodeKind::If}) {
      auto *Outer = new (P.Arena.Allocate()) Parsed{Kind, From.Begin, From.End};
      Outer->Children.push_back(
          {{Inner},
           From.Begin,
           From.End,
           Kind == NodeKind::If ? ListKind::Arms : ListKind::None});
      Inner = Outer;
    }
    return Inner;
  }

  /// A slot is a part without a token.
  llvm::SmallVector<Part, 16> shape(const Parsed &From) const {
    llvm::SmallVector<Part, 16> Parts;
    auto Own = [&](Position At) {
      Parts.push_back({nullptr, P.Source.Tokens[At], P.Roles[At]});
    };
    if (From.Kind == NodeKind::Broken) {
      // Role::Ignored marks a token that need not follow the one before.
      for (const Position &At : From.Kept)
        Parts.push_back({nullptr, P.Source.Tokens[At],
                         &At != From.Kept.data() && (&At)[-1] + 1 == At
                             ? Role::None
                             : Role::Ignored});
      if (From.Whole)
        Parts[0].Does = Role::None;
      return Parts;
    }
    Position At = From.Begin;
    for (const Parsed::Child &Child : From.Children) {
      for (; At < Child.Begin; ++At)
        Own(At);
      Parts.emplace_back();
      At = Child.End;
    }
    for (; At < From.End; ++At)
      Own(At);
    return Parts;
  }

  static bool sameShape(const Node &N, const Parsed &From,
                        llvm::ArrayRef<Part> Parts) {
    if (N.Kind != From.Kind || N.Operator != From.Operator ||
        N.Parts.size() != Parts.size())
      return false;
    const Parsed::Child *Child = From.Children.begin();
    for (const auto &[Old, New] : llvm::zip(N.Parts, Parts))
      if (Old.Token != New.Token || Old.Does != New.Does ||
          (Old.Child && Old.Child->List != Child++->List))
        return false;
    return true;
  }

  bool canGrow(const Node &N, TokenId Begin, TokenId End) const {
    if (R.anyAt(N.Begin, Begin, Points.back()) ||
        R.anyAt(End, N.End, Points.back()))
      return false;
    if (N.Begin <= Begin && End <= N.End)
      return true;
    return llvm::none_of(N.Parses.set_bits(), [&](unsigned I) {
      return R.anyAt(Begin, N.Begin, Points[I]) ||
             R.anyAt(N.End, End, Points[I]);
    });
  }

  Node *findItem(llvm::ArrayRef<Node *> Items, const Parsed &From,
                 llvm::ArrayRef<Part> Parts, TokenId Begin, TokenId End) const {
    auto Fits = [&](const Node *N) {
      return !N->Fresh && sameShape(*N, From, Parts) && canGrow(*N, Begin, End);
    };
    const auto *Start = llvm::partition_point(
        Items, [&](const Node *N) { return N->Begin < Begin; });
    for (const auto *It = Start;
         It != Items.end() &&
         ((*It)->Begin < End || !R.anyAt(End, (*It)->Begin + 1, Points.back()));
         ++It) {
      if (Fits(*It))
        return *It;
      if (It - Start > MostNeighbours)
        break;
    }
    for (const auto *It = Start;
         It != Items.begin() && Start - It <= MostNeighbours &&
         !R.anyAt(It[-1]->Begin, Begin, Points.back());
         --It)
      if (Fits(It[-1]))
        return It[-1];
    return nullptr;
  }

  Node *create(const Parsed &From, llvm::ArrayRef<Part> Parts) {
    Node *N = new (Tree.Nodes.Allocate()) Node{From.Kind, From.Operator};
    N->Parts = {Tree.Arena.Allocate<Part>(Parts.size()), Parts.size()};
    const Parsed::Child *Child = From.Children.begin();
    for (const auto &[To, New] : llvm::zip(N->Parts, Parts)) {
      To = New;
      if (New.Token != NoToken)
        continue;
      To.Child = new (Tree.Slots.Allocate()) Slot;
      To.Child->List = Child->List;
      To.Child->How = Child++->How;
    }
    return N;
  }

  void mergeChildren(Node &N, const Parsed &From) {
    N.Fresh = &From;
    Fresh.push_back(&N);
    const Parsed::Child *Child = From.Children.begin();
    for (const Part &Each : N.Parts) {
      if (!Each.Child)
        continue;
      // What needs a constant in one configuration gets one in all.
      if (Child->How == Use::Constant ||
          (Child->How == Use::Place && Each.Child->How != Use::Constant))
        Each.Child->How = Child->How;
      if (Child->List == ListKind::None)
        alternative(*Each.Child, *Child->Nodes[0]);
      else
        list(*Each.Child, Child->Nodes);
      ++Child;
    }
  }

  void alternative(Slot &Into, const Parsed &Given) {
    const Parsed &From = Given.Kind >= NodeKind::Block
                             ? *asElseBranch(Into.Nodes, Given)
                             : Given;
    llvm::SmallVector<Part, 16> Parts = shape(From);
    auto *It = llvm::find_if(
        Into.Nodes, [&](const Node *N) { return sameShape(*N, From, Parts); });
    if (It == Into.Nodes.end()) {
      // A list of one item is the same as the item, and saves a copy of it. A
      // FlatList is exact, where a List would take any contents on trust.
      bool First = From.Kind == NodeKind::Chain ||
                   From.Kind == NodeKind::Strings ||
                   From.Kind == NodeKind::If || From.Kind == NodeKind::FlatList;
      It = Into.Nodes.insert(First ? Into.Nodes.begin() : It,
                             create(From, Parts));
    }
    mergeChildren(**It, From);
  }

  /// Missing a match costs a copy, not correctness.
  static constexpr ptrdiff_t MostNeighbours = 600;

  ChoiceTree &Tree;
  const Runs &R;
  Parse &P;
  llvm::ArrayRef<Point> Points;
};

} // namespace

std::vector<Node *> merge(ChoiceTree &Tree, const Runs &R, Parse &P,
                          llvm::ArrayRef<Point> Points) {
  assert(!Points.empty() && Points.back() == P.Source.At &&
         "the parse is the latest");
  Merger M(Tree, R, P, Points);
  M.list(Tree.Unit, P.Items);
  return std::move(M.Fresh);
}

} // namespace reconfigure
