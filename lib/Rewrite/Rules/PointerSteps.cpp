//===- PointerSteps.cpp - Arithmetic by a size that varies at run time ----===//
//
//     rows[i]    =>    (*(struct row *)((char *)rows + (long)i * size))
//     p - q      =>    ((long)(((char *)p - (char *)q) / size))
//     p++        =>    (struct row *)((char *)(p = ...) - size)
//
//===----------------------------------------------------------------------===//

#include "Rules/Expressions.h"
#include "Rules/RunTimeLayout.h"
#include "reconfigure/Regions/Operators.h"

namespace reconfigure::rewriting {

namespace {

/// What a pointer to records that are laid out at run time steps by.
struct Stride {
  /// C for the pointer's type, in brackets, and for the size.
  std::string Cast, Size;
  explicit operator bool() const { return !Size.empty(); }
};

class StepEmitter {
public:
  StepEmitter(Pass &P, const Node &N, const Context &Ctx)
      : P(P), N(N), Ctx(Ctx) {}

  Result<bool> emit() {
    bool Additive = N.Operator == word::Plus || N.Operator == word::Minus;
    if (N.Kind == NodeKind::Subscript ||
        (N.Kind == NodeKind::Binary && Additive))
      return emitBinary();
    if (N.Kind == NodeKind::Chain && N.Operator == binaryPrecedence(word::Plus))
      return emitSum();
    if (changesOperand(P, N) && N.Operator != word::Assign)
      return emitChange();
    return false;
  }

private:
  bool mayStep(const Cases<const Fact *> &Facts) const {
    return llvm::any_of(Facts, [&](auto &C) {
      const Type *Ty = C.Value->Ty->Decayed;
      return Ty->Is == Type::Pointer && holdsRunTimeRecord(P, Ty->Inner);
    });
  }
  bool mayStep(const Slot &From) const {
    return mayStep(factsOf(From, Ctx.When));
  }

  /// None if the value is no such pointer, or C's own arithmetic is right.
  Result<Stride> strideOf(const Cases<const Fact *> &Facts) {
    if (!mayStep(Facts))
      return Stride();
    Cases<const Type *> Types;
    for (auto [What, When] : Facts)
      Types.add(What->Ty->Decayed, When);
    const Type *const *Only = TRY(P.Configs.pick(Types, Ctx.When));
    const Type *To =
        Only && (*Only)->Is == Type::Pointer ? (*Only)->Inner : nullptr;
    if (!To || !TRY(isLaidOutAtRunTime(P, To, Ctx.When)) ||
        P.Layouts.fillsStorage(To->held(), P.Unit.Records.storage(To->held()),
                               Ctx.When))
      return Stride();
    for (const Type *Each = To; Each->isArray(); Each = Each->Inner)
      if (Each->Is != Type::Array) {
        TRY(P.Tags.requireCopies(To->held(), firstToken(N, Ctx.When),
                                 "a pointer to an array of variable length"));
        return Stride();
      }
    return Stride{"(" + TRY(runTimeTypeText(P, To, "*", Ctx.When)) + ")",
                  TRY(P.Layouts.size(To, Ctx))};
  }

  /// Makes the operand since \p From a number of bytes, or an address of one.
  void toBytes(Emitter::Position From, bool IsPointer, const Stride &By) {
    P.Out.parenthesize(From);
    P.Out.prefix(From, IsPointer ? "(char *)" : "(long)");
    if (!IsPointer)
      P.Out.text(" * " + By.Size);
  }

  /// With the left operand written since \p Start, writes the operator at
  /// \p At and the slot \p Index of \p Parent.
  Status emitStep(Emitter::Position Start, const Cases<const Fact *> &Before,
                  TokenId At, const Node &Parent, unsigned Index) {
    Stride Left = TRY(strideOf(Before)),
           Right = TRY(strideOf(factsOf(*Parent.slot(Index), Ctx.When)));
    const Stride &By = Left ? Left : Right;
    bool Indexes = Parent.Kind == NodeKind::Subscript;
    if (By)
      toBytes(Start, bool(Left), By);
    if (By && Indexes)
      P.Out.replace(At, " + ");
    else
      P.Out.token(At);
    auto Second = P.Out.position();
    TRY(emitChild(P, Parent, Index, Ctx));
    if (!By) {
      if (Indexes)
        P.Out.token(Parent.Parts.back().Token);
      return success();
    }
    toBytes(Second, bool(Right), By);
    if (Left && Right) {
      P.Out.prefix(Start, "((");
      P.Out.text(") / (__PTRDIFF_TYPE__)" + By.Size + ")");
    } else {
      P.Out.prefix(Start, (Indexes ? "(*" : "(") + By.Cast + "(");
      P.Out.text("))");
    }
    return success();
  }

  Result<bool> emitBinary() {
    if (!mayStep(*N.slot(0)) && !mayStep(*N.slot(1)))
      return false;
    auto Start = P.Out.position();
    TRY(emitChild(P, N, 0, Ctx));
    TRY(emitStep(Start, factsOf(*N.slot(0), Ctx.When), N.Parts[1].Token, N, 1));
    return true;
  }

  /// A sum with optional operands has a copy for each set of them.
  Result<bool> emitSum() {
    llvm::ArrayRef<Node *> All = N.slot(0)->Nodes;
    if (llvm::none_of(All, [&](const Node *Each) {
          return Each->Kind == NodeKind::Operand && mayStep(*Each->slot(0));
        }))
      return false;
    llvm::SmallVector<const Node *> Present;
    for (const Node *Each : All)
      if (TRY(P.Configs.decide(Each->When, Ctx.When)))
        Present.push_back(Each);
    if (Present.size() < 3)
      return false;
    auto Start = P.Out.position();
    TRY(emitChild(P, *Present[0], 0, Ctx));
    for (size_t I = 2; I < Present.size(); I += 2)
      TRY(emitStep(Start, Present[I - 2]->Facts.within(Ctx.When),
                   Present[I - 1]->Parts[0].Token, *Present[I], 0));
    return true;
  }

  Result<bool> emitChange() {
    Cases<const Fact *> Facts = factsOf(*N.slot(0), Ctx.When);
    Stride By = TRY(strideOf(Facts));
    if (!By)
      return false;
    if (const Type *Ty = Facts[0].Value->Ty; Ty->Is != Type::Pointer) {
      TRY(P.Tags.requireCopies(Ty->Decayed->Inner->held(),
                               firstToken(N, Ctx.When), "an atomic pointer"));
      return false;
    }
    bool Adds = P.Words[N.Operator].starts_with("+");
    bool Postfix = !N.slot(1) && N.Parts[0].Child;
    auto Start = P.Out.position();
    TRY(emitChild(P, N, 0, Ctx));
    // Only a name can be repeated; and it may have no address.
    std::string Pointer = flatten(P.S, P.Out.since(Start)), End = ")";
    if (P.Out.since(Start).size() == 1) {
      P.Out.prefix(Start, "(");
    } else {
      llvm::StringRef At = P.Names.permanent("reconfigure_at");
      P.Out.prefix(Start, "__extension__({ __auto_type " + At + " = &(");
      Pointer = "*" + At.str();
      P.Out.text("); " + Pointer);
      End = "; })";
    }
    P.Out.text(" = " + By.Cast + "((char *)" + Pointer +
               (Adds ? " + " : " - "));
    if (N.slot(1)) {
      auto Count = P.Out.position();
      TRY(emitChild(P, N, 1, Ctx));
      toBytes(Count, /*IsPointer=*/false, By);
    } else {
      P.Out.text(By.Size);
    }
    P.Out.text(")" + End);
    if (Postfix) {
      P.Out.prefix(Start, "(" + By.Cast + "((char *)");
      P.Out.text((Adds ? " - " : " + ") + By.Size + "))");
    }
    return true;
  }

  Pass &P;
  const Node &N;
  const Context &Ctx;
};

} // namespace

Result<bool> emitPointerStep(Pass &P, const Node &N, const Context &Ctx) {
  return StepEmitter(P, N, Ctx).emit();
}

} // namespace reconfigure::rewriting
