//===- RunTimeAccess.cpp - Using a record that is laid out at run time ----===//
//
// An object of such a type may be as short as the chosen variant: on the heap,
// in an array, or inside another record. So the output never lets C copy one
// whole. A value is first moved into a temporary, which has all the bytes.
//
// A bit-field has no address. It is read into its view, where C does the
// operation, and is written back from there.
//
//===----------------------------------------------------------------------===//

#include "Rules/Expressions.h"
#include "Rules/RunTimeLayout.h"

namespace reconfigure::rewriting {

static bool hasRunTimeRecord(Pass &P, const Cases<const Fact *> &Facts) {
  return llvm::any_of(Facts, [&](auto &C) {
    return C.Value->Ty->Is == Type::Record &&
           holdsRunTimeRecord(P, C.Value->Ty);
  });
}

bool isRunTimeRecord(Pass &P, const Slot &From, Cond When) {
  return P.Unit.Records.anyRunTime() &&
         hasRunTimeRecord(P, factsOf(From, When));
}

/// The type of such a record in \p Facts, if C must not copy it whole.
static Result<const Type *>
shortRecord(Pass &P, const Cases<const Fact *> &Facts, Cond When) {
  const Fact *What =
      hasRunTimeRecord(P, Facts) ? TRY(P.Tags.pickFact(Facts, When)) : nullptr;
  if (!What || What->Ty->Is != Type::Record ||
      !TRY(isLaidOutAtRunTime(P, What->Ty, When)) ||
      P.Layouts.fillsStorage(What->Ty->Own,
                             P.Unit.Records.storage(What->Ty->Own), When))
    return nullptr;
  return What->Ty;
}

static Result<const Node *> pickInBrackets(Pass &P, const Slot &From,
                                           Cond When) {
  const Node *Only = TRY(P.Configs.pick(From.Nodes, When));
  if (Only && Only->Kind == NodeKind::Paren)
    return pickInBrackets(P, *Only->slot(0), When);
  return Only;
}

/// Writes the address of the record in \p From, which may be a mere value.
static Status emitRecordAddress(Pass &P, const Slot &From, const Type *Ty,
                                const Context &Ctx) {
  const Node *Only = TRY(pickInBrackets(P, From, Ctx.When));
  // A member is always an object in the output.
  bool Stored =
      Only && (Only->Kind == NodeKind::Member ||
               llvm::all_of(Only->Facts.within(Ctx.When), [](auto &C) {
                 return C.Value->Is == Fact::Object;
               }));
  auto Start = P.Out.position();
  TRY(emitExpression(
      P, usedAs(From, Use::Place),
      Ctx.with(&Mode::Decays, !Stored).with(&Mode::Reads, false)));
  P.Out.parenthesize(Start);
  if (Stored) {
    P.Out.prefix(Start, "&");
    return success();
  }
  P.Out.prefix(Start,
               "(" + TRY(runTimeTypeText(P, Ty, "[1]", Ctx.When)) + "){");
  P.Out.text("}");
  return success();
}

Status limitRead(Pass &P, const Node &N, Emitter::Position From,
                 const Context &Ctx) {
  bool MayBeShort =
      N.Kind == NodeKind::Member || N.Kind == NodeKind::Unary ||
      N.Kind == NodeKind::Subscript || N.Kind == NodeKind::Name ||
      (N.Kind == NodeKind::Expression &&
       (N.Operator == word::Assign || llvm::all_of(N.Facts, [](auto &C) {
          return C.Value->Is == Fact::Object;
        })));
  if (!MayBeShort || !Ctx.How.Decays || Ctx.How.Tested || Ctx.How.Measures)
    return success();
  const Type *Ty = TRY(shortRecord(P, N.Facts, Ctx.When));
  if (!Ty)
    return success();
  if (N.Kind == NodeKind::Name) {
    const Copy *C =
        TRY(P.Symbols.resolve(P.wordAt(N.Parts[0].Token), Ctx.When));
    // Another unit reserves only what its own variants need.
    if (!C || !C->What || !C->What->has(Fact::External))
      return success();
  }
  if (Ctx.How.Constant)
    return Failure::unsupported(firstToken(N, Ctx.When),
                                "this record's value is no constant");
  P.Layouts.requireHelpers();
  std::string Name = TRY(runTimeTypeText(P, Ty->Unqualified, "", Ctx.When));
  P.Out.parenthesize(From);
  P.Out.prefix(From,
               "(*(" + Name + " *)reconfigure_move(&(" + Name + "){0}, &");
  P.Out.text(", " + TRY(P.Layouts.size(Ty, Ctx)) + "))");
  return success();
}

static Result<bool> emitRecordAssignment(Pass &P, const Node &N,
                                         const Context &Ctx) {
  const Type *Ty = TRY(shortRecord(P, N.Facts, Ctx.When));
  if (!Ty)
    return false;
  P.Layouts.requireHelpers();
  auto Start = P.Out.position();
  TRY(emitRecordAddress(P, *N.slot(0), Ty, Ctx));
  P.Out.replace(N.Parts[1].Token, ",");
  TRY(emitRecordAddress(P, *N.slot(1), Ty, Ctx));
  P.Out.text(", " + TRY(P.Layouts.size(Ty, Ctx)) + "))");
  P.Out.prefix(Start, Ctx.How.Tested
                          ? "((void)reconfigure_move("
                          : "(*(" + TRY(runTimeTypeText(P, Ty, "*", Ctx.When)) +
                                ")reconfigure_move(");
  return true;
}

static bool selectsRunTimeMember(Pass &P, const Node &N) {
  return llvm::any_of(N.Covers, [&](auto &C) {
    return !C.Value->Owners.empty() &&
           P.Unit.Records.isRunTime(C.Value->Owners[0]);
  });
}

/// If the Member \p N is in such a record, writes the address of that, and
/// returns the way to the member.
static Result<std::optional<MemberAccess>>
emitMemberBase(Pass &P, const Node &N, const Context &Ctx) {
  if (N.Kind != NodeKind::Member || !selectsRunTimeMember(P, N))
    return std::optional<MemberAccess>();
  const Slot &Base = *N.slot(0);
  bool Arrow = Base.How == Use::Value;
  Cases<const Type *> Records;
  for (auto [What, When] : factsOf(Base, Ctx.When))
    Records.add(Arrow ? What->Ty->Decayed->Inner : What->Ty, When);
  const Type *const *Record = TRY(P.Configs.pick(Records, Ctx.When));
  if (!Record || !TRY(isLaidOutAtRunTime(P, *Record, Ctx.When)))
    return std::optional<MemberAccess>();
  MemberAccess Access =
      TRY(accessMember(P, *Record, P.wordAt(N.Parts.back().Token), Ctx));
  if (!Access.What)
    return std::optional<MemberAccess>();
  if (Ctx.How.Constant && Ctx.How.Reads)
    return Failure::unsupported(N.Parts.back().Token,
                                "this member's value is no constant");
  auto Start = P.Out.position();
  TRY(Arrow ? emitChild(P, N, 0, Ctx)
            : emitRecordAddress(P, Base, *Record, Ctx));
  if (Arrow)
    P.Out.parenthesize(Start);
  return std::optional(std::move(Access));
}

static Result<bool> emitRunTimeMember(Pass &P, const Node &N,
                                      const Context &Ctx) {
  auto Start = P.Out.position();
  std::optional<MemberAccess> Access = TRY(emitMemberBase(P, N, Ctx));
  if (!Access)
    return false;
  TokenId Name = N.Parts.back().Token;
  if (Access->What->Width) {
    P.Out.prefix(Start, "((void)0, (" + Access->View + "){reconfigure_field(");
    P.Out.text(", " + Access->Bits + ", 0, 0)}.");
    P.Out.named(Name, Access->Name);
    P.Out.text(")");
    return true;
  }
  P.Out.prefix(Start, Access->Before);
  P.Out.text(Access->After);
  if (!Access->Name.empty())
    P.Out.named(Name, Access->Name);
  return true;
}

/// Writes an assignment, `++` or `--`, if it changes a bit-field of such a
/// record.
static Result<bool> emitBitFieldChange(Pass &P, const Node &N,
                                       const Context &Ctx) {
  if (llvm::none_of(factsOf(*N.slot(0), Ctx.When),
                    [](auto &C) { return C.Value->Width; }))
    return false;
  const Node *Target = TRY(pickInBrackets(P, *N.slot(0), Ctx.When));
  if (!Target)
    return false;
  Transaction Change(P.Out);
  std::optional<MemberAccess> Access = TRY(emitMemberBase(P, *Target, Ctx));
  if (!Access || !Access->What->Width)
    return false;
  llvm::StringRef Stem = P.Names.permanent("reconfigure_field");
  std::string At = (Stem + "_at").str(), Operand = (Stem + "_by").str(),
              Bits = (Stem + "." + Access->Name).str(),
              Call = "reconfigure_field(" + At + ", " + Access->Bits;
  P.Out.prefix(Change.start(),
               "__extension__({ const volatile void *" + At + " = ");
  P.Out.text("; ");
  bool Assigns = N.Operator == word::Assign;
  if (N.slot(1)) {
    P.Out.text(Assigns ? Access->View + " " + Stem.str() + " = {("
                       : "__auto_type " + Operand + " = +(");
    TRY(emitChild(P, N, 1, Ctx));
    P.Out.text(Assigns ? ")}; " : "); ");
  }
  if (!Assigns)
    P.Out.text(Access->View + " " + Stem + " = {" + Call + ", 0, 0)}; ");
  // The result is promoted as a bit-field is.
  std::string Operator = P.Words[N.Operator].str();
  P.Out.text("__typeof__(+" + Bits + ") " + Stem + "_is = (" +
             (Assigns            ? Bits
              : N.slot(1)        ? Bits + " " + Operator + " " + Operand
              : N.Parts[0].Child ? Bits + Operator
                                 : Operator + Bits) +
             "); " + Call + ", 1, " + Bits + "); " + Stem + "_is; })");
  Change.commit();
  return true;
}

static Result<std::string> offsetText(Pass &P, const Node &N,
                                      const Observation &O, size_t Index,
                                      const Type *&Reached,
                                      const Context &Ctx) {
  const Tag *Of =
      O.Owners[llvm::count_if(N.Parts.take_front(Index), [](const Part &Each) {
        return Each.Does == Role::Member;
      })];
  Word Name = P.wordAt(N.Parts[Index].Token);
  const Fact *What = TRY(pickMember(P, Of, Name, Ctx.When));
  Reached = What ? What->Ty : nullptr;
  return P.Layouts.number(Of, {LayoutNumber::Offset, Name}, Ctx);
}

/// Writes the sum of the steps in an `offsetof`.
static Status emitOffset(Pass &P, const Node &N, const Observation &O,
                         const Context &Ctx) {
  const Type *Reached = nullptr;
  unsigned Slots = 0;
  bool Any = false;
  for (auto [I, Each] : llvm::enumerate(N.Parts)) {
    if (Each.Does == Role::Member) {
      P.Out.text((std::exchange(Any, true) ? " + " : "") +
                 TRY(offsetText(P, N, O, I, Reached, Ctx)));
    } else if (Each.Child && Reached) {
      P.Out.text(" + (long)(");
      TRY(emitChild(P, N, Slots, Ctx));
      Reached = Reached->Inner;
      P.Out.text(") * " + TRY(P.Layouts.size(Reached, Ctx)));
    }
    Slots += Each.Child != nullptr;
  }
  return success();
}

static Status emitMeasure(Pass &P, const Node &N, const Observation &O,
                          const Context &Ctx) {
  const Tag *Of = O.Measured->held();
  P.Out.replace(N.Parts[0].Token, "((" + O.Result->Ty->Text + ")(");
  if (!O.Owners.empty()) {
    TRY(emitOffset(P, N, O, Ctx));
  } else if (N.Operator != word::Sizeof) {
    P.Out.text(TRY(P.Layouts.number(Of, {LayoutNumber::Alignment}, Ctx)));
  } else {
    // The operand may be an array, define a type, or have a length to compute.
    bool IsRecord =
        O.Measured->Is == Type::Record && !containsKind(N, NodeKind::Record) &&
        (!N.slot(0) || N.Parts.size() > 2 ||
         llvm::none_of(factsOf(*N.slot(0), Ctx.When),
                       [](auto &C) { return C.Value->Ty->isArray(); }));
    if (!IsRecord) {
      TRY(emitSize(P, N, Ctx));
      P.Out.text(" / " + llvm::Twine(P.Unit.Records.storage(Of).Size) + " * ");
    }
    P.Out.text(TRY(P.Layouts.number(Of, {LayoutNumber::Size}, Ctx)));
  }
  P.Out.text("))");
  return success();
}

static Result<bool> emitRunTimeSize(Pass &P, const Node &N,
                                    const Context &Ctx) {
  Cases<std::pair<const Type *, bool>> Measured;
  const Observation *O = nullptr;
  bool Any = false;
  for (auto [Each, When] : N.Covers.within(Ctx.When))
    if (P.Configs.possible(When)) {
      O = Each;
      Any |= holdsRunTimeRecord(P, O->Measured);
      Measured.add({O->Measured, O->Owners.empty()}, When);
    }
  if (!Any)
    return false;
  TRY(P.Configs.pick(Measured, Ctx.When));
  if (!TRY(isLaidOutAtRunTime(P, O->Measured, Ctx.When)))
    return false;
  Status Outcome = P.Split.attempt([&] { return emitMeasure(P, N, *O, Ctx); });
  TokenId At = N.Parts[0].Token;
  if (Outcome.ok())
    return true;
  if (Outcome.needsSplit() || !O->Owners.empty() || !P.Tree.guesses(At, At + 1))
    return Outcome.takeFailure();
  P.Side.caveat(P.S.place(At),
                "a constant is needed here, and this record has more than " +
                    llvm::Twine(LayoutBuilder::ManyValues) +
                    " sizes; the largest stands for them all");
  return false;
}

/// The number of an array's elements follows from what the output reserves.
static Result<bool> emitArrayCount(Pass &P, const Node &N, const Context &Ctx) {
  const Node &Whole = withoutBrackets(*N.slot(0)->Nodes[0]),
             &Element = withoutBrackets(*N.slot(1)->Nodes[0]);
  if (llvm::none_of(Whole.Covers, [&](auto &C) {
        return holdsRunTimeRecord(P, C.Value->Measured);
      }))
    return false;
  TRY(emitSize(P, Whole, Ctx));
  P.Out.token(N.Parts[1].Token);
  TRY(emitSize(P, Element, Ctx));
  return true;
}

Result<bool> emitByLayout(Pass &P, const Node &N, const Context &Ctx) {
  if (N.Kind == NodeKind::Member)
    return emitRunTimeMember(P, N, Ctx);
  if (N.Kind == NodeKind::Size)
    return emitRunTimeSize(P, N, Ctx);
  if (isArrayCount(N))
    return emitArrayCount(P, N, Ctx);
  if (changesOperand(P, N) && TRY(emitBitFieldChange(P, N, Ctx)))
    return true;
  if (N.Kind == NodeKind::Expression && N.Operator == word::Assign)
    return emitRecordAssignment(P, N, Ctx);
  return emitPointerStep(P, N, Ctx);
}

} // namespace reconfigure::rewriting
