#include "Rules/Vectors.h"
#include "Copies/NullPointers.h"
#include "Rules/Expressions.h"
#include "Rules/Initializers.h"
#include "Runtime/Stubs.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/xxhash.h"

namespace reconfigure::rewriting {

static std::string sectionIn(const Stream &S, const Node &N) {
  for (TokenId T = N.Begin; T + 2 < N.End; ++T) {
    if (S.Tokens[T + 2].Kind != TokenKind::String ||
        S.Tokens[T + 1].Text != word::LParen ||
        S.spelling(T).trim('_') != "section")
      continue;
    std::string Name;
    for (T += 2; S.Tokens[T].Kind == TokenKind::String; ++T)
      Name += S.spelling(T).drop_front().drop_back();
    return Name;
  }
  return "";
}

std::string sectionOf(const Stream &S, const InitDeclarator &D) {
  std::string Name = sectionIn(S, D.Head);
  for (const Node *N : D.In.List.Nodes)
    if (Name.empty() && N->Kind == NodeKind::Specifiers)
      Name = sectionIn(S, *N);
  return Name;
}

/// Where \p From is the address of a function, under any casts.
static Cond whenFunction(const Slot &From) {
  Cond When;
  for (const Node *N : From.Nodes)
    if (N->Kind == NodeKind::Single || N->Kind == NodeKind::Paren ||
        N->Kind == NodeKind::Cast ||
        (N->Kind == NodeKind::Unary && N->Operator == word::Amp))
      When |= N->When & whenFunction(*N->lastSlot());
    else if (N->Kind == NodeKind::Name)
      for (auto [What, Has] : N->Facts)
        if (What->Ty->Is == Type::Function)
          When |= N->When & Has;
  return When;
}

Status emitVectorEntry(Pass &P, const Cases<const Slot *> &Values,
                       const Context &Ctx, Cond Split) {
  Cond Functions;
  for (auto [Value, When] : Values) {
    Cond Own = whenFunction(*Value) & When;
    if (!P.Configs.covers(Own | whenNull(*Value), When))
      return Failure::split(Split);
    Functions |= Own;
  }
  if (!P.Configs.possible(Functions))
    return Failure::split(Split);

  TokenId At = Values[0].Value->Begin;
  Cases<std::string> Targets;
  for (auto [Value, When] : Values) {
    if (!P.Configs.possible(When & Functions))
      continue;
    const Slot &From = *Value;
    std::optional<Variants> All = P.Split.tryCollect(
        Ctx.within(When & Functions), At,
        [&](const Context &Part) { return emitOnly(P, From, Part); });
    if (!All)
      return Failure::split(Split);
    for (const Variant &Each : *All)
      Targets.add(flatten(P.S, Each.Text), Each.When);
  }

  std::string Choice;
  Cond Left = Ctx.When;
  for (const auto &[Text, When] : Targets) {
    Choice += "  " + P.Guards.ifNeeded(When, Left) +
              "return (void (*)(void))(" + Text + ");\n";
    Left -= When;
  }
  if (P.Configs.possible(Left)) {
    Choice += "  return 0;\n";
    P.Side.caveat(P.S.place(At), "this entry is a stub in every configuration, "
                                 "so it does not compare equal to null");
  }
  if (llvm::none_of(StubProcessors, [&](llvm::StringRef Macro) {
        return P.Index.targetHas(Macro);
      }))
    P.Side.caveat(P.S.place(At),
                  "on this processor the entry is a function in C, which "
                  "passes on no arguments and does not suit an `interrupt` "
                  "or `naked` function");
  // An attempt that is undone leaves its stub, for the next one to find.
  std::string Name =
      "reconfigure_stub_" +
      llvm::utohexstr(llvm::xxh3_64bits(P.Options.UnitId + Choice +
                                        std::to_string(P.S.Text.size())));
  if (!llvm::StringRef(P.Side.Postamble).contains(Name)) {
    P.Side.Preamble += "void " + Name + "(void);\n";
    P.Side.Postamble += defineStub(Name, Choice);
  }
  P.Out.before(At, "(__typeof__((void)0, " + Targets[0].Value + "))" + Name);
  return success();
}

namespace {

/// What each place of an array or a record is initialized with.
class VectorEntries {
public:
  VectorEntries(Pass &P, const Context &Ctx)
      : P(P), Ctx(Ctx), Next(0, Ctx.When) {}

  /// False if the element's place is more than an index, a range or a member.
  bool add(const Node &Element) {
    Cond When = Element.When & Ctx.When;
    if (!Element.slot(1)) {
      for (auto [At, Hit] : Element.Goes->Members.within(When))
        setMember(memberAt(P.Tree, Ctx.How.Target->Own, At), Element, Hit);
      if (Ctx.How.Target->isArray())
        for (auto [Index, Hit] : Next.within(When))
          setRange(Index, Index, Element, Hit);
      return true;
    }
    return llvm::all_of(Element.slot(0)->Nodes, [&](const Node *Way) {
      return !P.Configs.possible(Way->When & When) ||
             addDesignated(*Way, Element, Way->When & When);
    });
  }

  Status emit(Cond Split) {
    llvm::ListSeparator Comma;
    for (const auto &[Place, Elements] : Entries) {
      P.Out.text(llvm::StringRef(Comma) + Place + " = ");
      TRY(emitEntry(Elements, Split));
    }
    return success();
  }

private:
  bool addDesignated(const Node &Way, const Node &Element, Cond When) {
    if (Way.Parts.size() == 2) {
      setMember(P.wordAt(Way.Parts[1].Token), Element, When);
      return true;
    }
    if (Way.Parts.size() != 3 && Way.Parts.size() != 5)
      return false;
    std::optional<int64_t> First = onlyValue(Way.Parts[1].Child, When),
                           Last = onlyValue(Way.Parts.drop_back().back().Child,
                                            When);
    constexpr int64_t LongestRange = 4096;
    if (!First || !Last || *Last - *First > LongestRange)
      return false;
    setRange(*First, *Last, Element, When);
    return true;
  }

  std::optional<int64_t> onlyValue(const Slot *From, Cond When) const {
    Value Known = From ? valueOf(*From, When) : Value();
    auto Values = P.Configs.covers(Known.Known, When)
                      ? Known.Bits.values(When & P.Configs.supported(), 1)
                      : std::nullopt;
    return Values && !Values->empty() ? std::optional((*Values)[0].Value)
                                      : std::nullopt;
  }

  void setMember(Word Name, const Node &Element, Cond When) {
    Entries["." + P.Words[Name].str()].set(&Element, When);
  }

  void setRange(int64_t First, int64_t Last, const Node &Element, Cond When) {
    for (int64_t Index = First; Index <= Last; ++Index)
      Entries["[" + std::to_string(Index) + "]"].set(&Element, When);
    Next.set(Last + 1, When);
  }

  Status emitEntry(const Cases<const Node *> &Elements, Cond Split) {
    Cases<const Slot *> Values;
    const Type *Ty = nullptr;
    Cond Null = Ctx.When - Elements.domain();
    for (auto [Element, When] : Elements) {
      if (!P.Configs.possible(When))
        continue;
      Values.add(Element->lastSlot(), When);
      Null |= whenNull(*Element->lastSlot()) & When;
      if (const Type *const *Own =
              TRY(P.Configs.pick(Element->Goes->Types, When)))
        Ty = *Own;
    }
    if (!Ty)
      return Failure::split(Split);
    if (Values.size() == 1 && P.Configs.covers(Values[0].When, Ctx.When))
      return emitInitializer(P, *Values[0].Value, Ty, Ctx);
    if (!Ty->isScalar())
      return Failure::split(Split);
    if (!P.Configs.covers(Null, Ctx.When))
      return emitVectorEntry(P, Values, Ctx, Split);
    P.Out.text("0");
    return success();
  }

  Pass &P;
  const Context &Ctx;
  /// By designator.
  llvm::MapVector<std::string, Cases<const Node *>,
                  std::map<std::string, unsigned>>
      Entries;
  /// In an array, where the next element without a designator goes.
  Cases<int64_t> Next;
};

} // namespace

Status emitVectorList(Pass &P, const Node &N, const Context &Ctx, Cond Split) {
  const Type *Target = Ctx.How.Target;
  if (!Target->isArray()) {
    auto IsPlain = [](const Field &F) { return F.Name || F.Facts.empty(); };
    if (Target->Is != Type::Record || Target->Own->Keyword != word::Struct ||
        P.Tags.isMerged(Target, Ctx.When) ||
        !llvm::all_of(P.Tree.fields(Target->Own), IsPlain))
      return Failure::split(Split);
    TRY(P.Tags.requireOneType(Target, Ctx.When));
  }
  VectorEntries Table(P, Ctx);
  for (const Node *Element : N.slot(0)->Nodes)
    if (Element->Kind != NodeKind::Separator &&
        P.Configs.possible(Element->When & Ctx.When) && !Table.add(*Element))
      return Failure::split(Split);
  P.Out.token(N.Parts[0].Token);
  TRY(Table.emit(Split));
  P.Out.token(N.Parts[2].Token);
  return success();
}

} // namespace reconfigure::rewriting
