//===- Initializers.cpp - Covering initializers ---------------------------===//
//
// Which member an element initializes follows from which members and elements
// are present, so optional ones ask for no parses of their combinations.
//
//===----------------------------------------------------------------------===//

#include "Covers.h"

namespace reconfigure {

/// Where the next element without a designator goes.
class Coverer::Cursor {
public:
  explicit Cursor(Cond Context) : Field(0, Context), Placed(Context) {}

  /// Moves past one element, in \p When.
  Destination advance(const Target &For, Cond When, Scopes &Names) {
    Destination Result;
    for (auto [What, Is] : For.Is.within(When & Placed)) {
      if (What->Ty->isArray()) {
        Result.Types.add(What->Ty->Inner, Is);
        Steps.push_back({Is});
        continue;
      }
      Cases<size_t> From = Field.within(Is);
      Cond Seeking;
      Field.remove(Is);
      for (const auto &[Index, Member] :
           llvm::enumerate(Names.fields(What->Ty->Own))) {
        Seeking |= From.when(Index);
        for (auto [Own, Hit] :
             Member.Padding ? Facts() : Member.Facts.within(Seeking)) {
          Result.Types.add(Own->Ty, Hit);
          Result.Members.add(Member.At, Hit);
          if (What->Ty->Own->Keyword == word::Struct)
            Field.add(Index + 1, Hit);
          Seeking -= Hit;
        }
      }
    }
    return Result;
  }

  void moveTo(const Tag *Record, Word Name, Cond When, Scopes &Names) {
    Field.remove(When);
    for (const auto &[Index, Member] : llvm::enumerate(Names.fields(Record)))
      if (Member.Name == Name && Record->Keyword == word::Struct)
        Field.add(Index + 1, When & Member.Facts.domain());
  }
  void moveTo(const Value &Index, Cond When) { Steps.push_back({When, Index}); }
  /// After a designator of several steps, only another designator can follow.
  void setPlaced(bool Simple, Cond When) {
    Placed = Simple ? Placed | When : Placed - When;
  }

  /// The length of an array that has just these elements.
  Value length(Cond Context, const Logic &L) const {
    constexpr size_t MostNodes = 1'500'000;
    size_t Nodes = L.nodes();
    Value Longest{Integer(0), Context};
    // From the end: the elements that follow, up to the next designator.
    Integer Following;
    auto Reach = [&](const Integer &End, Cond When) {
      Longest.Bits =
          Integer::select(When & Longest.Bits.less(End), End, Longest.Bits);
    };
    for (const Step &Each : llvm::reverse(Steps)) {
      Cond When = Each.When.given(Context);
      if (L.nodes() - Nodes > MostNodes)
        return {};
      if (!Each.Index) {
        Following = Following + Integer(When);
        continue;
      }
      Reach(Each.Index->Bits + Following + Integer(1), When);
      Following = Integer::select(When, Integer(0), Following);
      Longest.Known -= Each.When - Each.Index->Known;
      Longest.Layout |= Each.Index->Layout;
    }
    if (Longest.Bits == Integer(0))
      Longest.Bits = Following;
    else
      Reach(Following, Cond::always());
    return Longest;
  }

private:
  struct Step {
    Cond When;
    std::optional<Value> Index;
  };
  /// In a record, the first field that the next element could go to.
  Cases<size_t> Field;
  Cond Placed;
  std::vector<Step> Steps;
};

Cond Coverer::designation(Node &N, Cond Context, const Target &For,
                          Cursor &Place) {
  Frame F;
  Cond All = children(N, Context, F), OutOfRange;
  Cases<const Type *> Into;
  for (auto [What, When] : For.Is.within(All))
    Into.add(What->Ty, When);
  unsigned Steps = 0, Child = 0;
  for (const Part &P : N.Parts) {
    bool Closes = !P.Child && text(P.Token) == word::RSquare;
    if (P.Child) {
      const Value &Index = F.Children[Child++].Constant;
      if (text((&P)[-1].Token) == word::Ellipsis)
        if (const Value &First = F.Children[Child - 2].Constant;
            First.Known.meets(Index.Known))
          OutOfRange |= First.Known & Index.Known & Index.Bits.less(First.Bits);
      for (auto [Array, When] : Into) {
        Value Length = Array->Is == Type::Array
                           ? Value{Integer(int64_t(Array->Length)), When}
                           : For.Length;
        OutOfRange |= When & Index.Known &
                      (Index.Bits.negative() |
                       (Length.Known - Index.Bits.less(Length.Bits)));
      }
    }
    if (!Closes && P.Does != Role::Member)
      continue;
    Cases<const Type *> Next;
    for (auto [Outer, When] : Into) {
      if (Closes && Outer->isArray())
        Next.add(Outer->Inner, When);
      if (Closes || !Outer->Own)
        continue;
      for (auto [Member, Present] :
           Names.lookup(Scopes::key(Scopes::Members, text(P.Token), Outer->Own))
               .Facts)
        Next.add(Member->Ty, When & Present);
      if (!Steps)
        Place.moveTo(Outer->Own, text(P.Token), When, Names);
    }
    if (Closes && !Steps)
      Place.moveTo(F.Children[Child - 1].Constant, All);
    Into = std::move(Next);
    ++Steps;
  }
  Place.setPlaced(Steps == 1, All);
  F.Context = {asAnswers(For.Is), {1, OutOfRange}};
  return observe(N, All, F);
}

Cond Coverer::elements(Node &N, Cond Context, const Target &For) {
  Cursor Place(Context);
  alternate(*N.slot(0), Context, [&](Node &Item, Cond Free) {
    return visit(Item, Free, [&] {
      if (Item.Kind == NodeKind::Separator)
        return Free;
      Destination Goes;
      if (!Item.slot(1))
        Goes = Place.advance(For, Free, Names);
      for (Node *Way :
           Item.slot(1) ? Item.slot(0)->Nodes : decltype(Slot::Nodes)()) {
        Cond Here = (Free - Goes.Types.domain()) & Way->Syntax;
        visit(*Way, Here, [&] { return designation(*Way, Here, For, Place); });
        for (auto [What, When] : Way->Facts)
          Goes.Types.add(What->Ty, When);
      }
      Target Inner;
      for (auto [Outer, Within] : For.Is)
        for (auto [Own, When] : Goes.Types)
          Inner.Is.add(Tree.Types.fact({Own, Fact::Object, Outer->Flags}),
                       When & Within);
      Cond Placed = Goes.Types.domain();
      Item.Goes = std::make_unique<Destination>(std::move(Goes));
      return slot(*Item.lastSlot(), Placed, &Inner).When;
    });
  });
  Cond Unsized;
  for (auto [What, When] : For.Is)
    if (What->Ty->Is == Type::OpenArray ||
        What->Ty->Is == Type::IncompleteArray)
      Unsized |= When & Context;
  if (!Unsized.implies(For.Length.Known))
    N.Constant = Place.length(Context, L);
  return Context;
}

Cond Coverer::initializer(Node &N, Cond Context, const Target &For) {
  Frame F;
  F.Context = {asAnswers(For.Is)};
  if (N.Kind == NodeKind::List) {
    Cond When = observe(N, Context, F);
    return elements(N, When, For);
  }
  Cond When = generic(N, Context, F);
  if (N.Kind == NodeKind::Single) {
    // A number for a scalar, a length for an array.
    for (auto [What, Is] : For.Is)
      N.Constant.set(What->Ty->isArray() ? F.Children[0].Constant
                                         : integerOf(F.Children[0]),
                     Is & When);
    return When;
  }
  for (auto [O, Covered] : N.Covers)
    if (O->Constant)
      N.Constant.set({Integer(*O->Constant), Cond::always()}, Covered);
  // `{"abc"}` has the length of its string.
  for (auto [What, Is] : F.Children.size() == 1 ? F.Children[0].Is : Facts())
    for (auto [Array, Both] : For.Is.within(Is & When))
      if (What->Ty->Is == Type::OpenArray && Array->Ty->isArray() &&
          Array->Ty->Inner->isInteger())
        N.Constant.set(F.Children[0].Constant, Both);
  return When;
}

} // namespace reconfigure
