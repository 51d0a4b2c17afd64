//===- Initializers.cpp - Initializers that can stay initializers ---------===//
//
//     struct node n = {1, IF_NAMED("root",) 9};
//
//     =>    struct node n = {.id = 1, .name = "root", .last = 9};
//
// In a merged record each element gets a designator. An element that is there
// just when its member is needs no choice at all. Any other optional element
// splits the declaration, which may then become statements: see
// DynamicInit.cpp.
//
//===----------------------------------------------------------------------===//

#include "Rules/Initializers.h"
#include "Rules/Expressions.h"
#include "Rules/RunTimeLayout.h"
#include "Rules/Vectors.h"

namespace reconfigure::rewriting {

Status emitInitializer(Pass &P, const Slot &Init, const Type *Target,
                       const Context &Ctx) {
  Context Own = Ctx.with(&Mode::Target, Target);
  if (!Ctx.How.Vector)
    return emitOnly(P, Init, Own);
  Status Plain = P.Split.attempt([&] { return emitOnly(P, Init, Own); });
  if (!Plain.needsSplit())
    return Plain;
  Cond Split = Plain.failure().condition();
  if (Target->isScalar())
    return emitVectorEntry(P, {&Init, Ctx.When}, Own, Split);
  const Node *Only = TRY(P.Configs.pick(Init.Nodes, Ctx.When));
  return Only && Only->Kind == NodeKind::List
             ? emitVectorList(P, *Only, Own, Split)
             : Failure::split(Split);
}

bool listsRunTimeRecord(Pass &P, const Type *Ty, const Slot *Init) {
  return Init && holdsRunTimeRecord(P, Ty) &&
         llvm::any_of(Init->Nodes, [](const Node *N) {
           return N->Kind == NodeKind::List && !N->When.isNever() &&
                  !N->slot(0)->Nodes.empty();
         });
}

/// Statements fill a temporary, which is then copied into a literal that lasts
/// as long as the variant's does.
static Status emitFilledLiteral(Pass &P, const Node &N, const Type *Ty,
                                const Context &Ctx) {
  TokenId At = N.Parts[0].Token;
  if (Ctx.How.Constant || !Ctx.Function->Body ||
      containsKind(*N.slot(0), NodeKind::Record) ||
      containsKind(*N.slot(1), NodeKind::CompoundLiteral))
    return P.Tags.requireCopies(Ty->held(), At, "this compound literal");
  std::string Length;
  if (Ty->isArray()) {
    auto Lengths = P.Configs.covers(N.Constant.Known, Ctx.When)
                       ? N.Constant.Bits.values(Ctx.When, P.Options.MaxVariants)
                       : std::nullopt;
    if (!Lengths)
      return Failure::unsupported(At, "this array has too many lengths");
    const int64_t *Only = TRY(P.Configs.pick(*Lengths, Ctx.When));
    Length = std::to_string(Only ? *Only : 1);
  }
  P.Layouts.requireHelpers();
  std::string Name = P.Names.permanent("reconfigure_literal").str();
  std::string Whole = TRY(runTimeTypeText(P, Ty, "", Ctx.When, Length));
  std::string Pointer = TRY(runTimeTypeText(P, Ty, "*", Ctx.When, Length));
  // The storage is one array, and is not const, whatever the literal is.
  std::string Element =
      TRY(runTimeTypeText(P, elementOf(Ty)->Unqualified, "", Ctx.When));
  std::string Count = "[sizeof(" + Whole + ") / sizeof(" + Element + ")]";
  P.Out.replace(At, "(*(" + Pointer + ")reconfigure_move((" + Element + Count +
                        "){0}, __extension__({ struct { " + Element + " all" +
                        Count + "; } " + Name + " = {0}; ");
  TRY(emitAssignments(P, "(*(" + Pointer + ")" + Name + ".all)", Ty, *N.slot(1),
                      Ctx.nested()));
  P.Out.text(" " + Name + "; }).all, sizeof(" + Whole + ")))");
  return success();
}

Status emitCompoundLiteral(Pass &P, const Node &N, const Context &Ctx) {
  if (llvm::any_of(N.Facts, [&](auto &C) {
        return listsRunTimeRecord(P, C.Value->Ty, N.slot(1));
      }))
    if (const Fact *What = TRY(P.Tags.pickFact(N.Facts, Ctx.When));
        What && TRY(isLaidOutAtRunTime(P, What->Ty, Ctx.When)))
      return emitFilledLiteral(P, N, What->Ty, Ctx);
  TRY(emitParts(P, N, Ctx, 0, 3));
  const Fact *What = TRY(P.Tags.pickFact(N.Facts, Ctx.When));
  return What ? emitInitializer(P, *N.slot(1), What->Ty,
                                Ctx.with(&Mode::Guarded, std::nullopt))
              : success();
}

bool isZeroedWhole(const ChoiceTree &Tree, const Type *Ty, Cond When) {
  const Tag *Of = Ty->held();
  if (!Of || Of->Keyword == word::Enum)
    return Ty->Is != Type::Array || Ty->Length;
  Cond Empty = When;
  for (const Field &Member : Tree.fields(Of))
    for (auto [What, Has] : Member.Facts.within(When)) {
      if (!isZeroedWhole(Tree, What->Ty, Has))
        return false;
      Empty -= Has;
    }
  return Of->Keyword == word::Struct && Empty.isNever();
}

Word memberAt(const ChoiceTree &Tree, const Tag *Of, TokenId At) {
  llvm::ArrayRef<Field> Fields = Tree.fields(Of);
  const Field *Found =
      llvm::find_if(Fields, [&](const Field &F) { return F.At == At; });
  assert(Found != Fields.end() && "an element goes to a member of its record");
  return Found->Name;
}

/// Whether it calls a function or reads an object, which may be a device's
/// register, or not be there.
static bool touchesMemory(const Slot &From) {
  return llvm::any_of(From.Nodes, [&](const Node *N) {
    if (N->When.isNever() || N->Kind == NodeKind::Size)
      return false;
    bool Read = From.How != Use::Place && From.How != Use::Inherit &&
                llvm::any_of(N->Facts, [](auto &C) {
                  return C.Value->Is == Fact::Object && !C.Value->Ty->isArray();
                });
    return Read || N->Kind == NodeKind::Call ||
           llvm::any_of(N->Parts, [](const Part &P) {
             return P.Child && touchesMemory(*P.Child);
           });
  });
}

Status emitGuardedValue(Pass &P, const Node &N, unsigned Index,
                        const Context &Ctx) {
  const Slot &From = *N.slot(Index);
  auto Start = P.Out.position();
  TRY(emitExpression(P, From, Ctx.with(&Mode::Decays, From.How == Use::Value),
                     convertedTypes(N, Index)));
  if (!Ctx.How.Guarded || Ctx.How.Constant || From.How != Use::Value)
    return success();
  Cases<const Fact *> Facts = factsOf(From, Ctx.When);
  if (llvm::none_of(Facts,
                    [](auto &C) { return C.Value->has(Fact::RunTime); }) &&
      !hasInsertions(P.Out.since(Start)) && !touchesMemory(From))
    return success();
  P.Out.parenthesize(Start);
  Code Value = P.Out.take(Start);
  P.Out.prefixed(P.Guards.operand(*Ctx.How.Guarded, P.Locals.when()) + " ? ",
                 Value);
  if (llvm::all_of(Facts,
                   [](auto &C) { return C.Value->Ty->Decayed->isScalar(); })) {
    P.Out.text(" : 0");
    return success();
  }
  // A label in the value cannot be repeated, and no braces suit an atomic type.
  const Type *Ty = Facts[0].Value->Ty;
  llvm::StringRef Zero = isZeroedWhole(P.Tree, Ty, Ctx.When) ? "{0}" : "{}";
  bool ByName = Ty->Own && Ty->Own->Name &&
                (mentions(P.S, Value, "goto") || Ty->Is != Type::Record);
  if (const TagCopy *Own =
          ByName ? TRY(P.Tags.pick(Ty->Own, Ctx.When)) : nullptr) {
    P.Out.text(" : (" + P.Words[Ty->Own->Keyword] + " " + Own->Name + ")" +
               Zero);
    return success();
  }
  if (Value.size() == 1)
    Value = {{Fragment::Text, NoToken, "("},
             Value[0],
             {Fragment::Text, NoToken, ")"}};
  P.Out.text(" : (__typeof__");
  P.Out.append(Value);
  P.Out.text(")" + Zero);
  return success();
}

Status emitFlatList(Pass &P, const Node &N, const Context &Ctx) {
  const Type *Target = Ctx.How.Target;
  if (Target && N.Operator != word::Zero) {
    if (P.Unit.Records.runTime() &&
        (holdsRunTimeRecord(P, Target) || P.Tags.isMerged(Target, Ctx.When)))
      return P.Tags.requireCopies(Target->held(), N.Parts[0].Token,
                                  "an initializer that leaves out braces");
    P.Tags.requirePositional(Target->held());
    if (P.Tags.isMerged(Target, Ctx.When))
      return Failure::unsupported(N.Parts[0].Token,
                                  "this initializer leaves out braces, and "
                                  "its record has too many layouts to copy");
  } else if (Target && !Ctx.How.Constant) {
    P.Unit.Records.observeZeroing(Target->held(), N.Parts[0].Token);
  }
  return emitParts(P, N, Ctx);
}

namespace {

/// Writes one list in braces.
class ListEmitter {
public:
  ListEmitter(Pass &P, const Context &Ctx)
      : P(P), Ctx(Ctx),
        Record(Ctx.How.Target->Is == Type::Record ? Ctx.How.Target->Own
                                                  : nullptr) {}

  Status emit(const Node &N) {
    if (Record)
      Target = TRY(P.Tags.pick(Record, Ctx.When));
    bool Designates =
        Target && (Target->Layout->Merged || Target->Layout->Overlaid);
    P.Out.token(N.Parts[0].Token);
    for (const Node *Element : N.slot(0)->Nodes) {
      Cond When = Element->When & Ctx.When;
      if (!P.Configs.possible(When))
        continue;
      if (Element->Kind == NodeKind::Separator) {
        Comma = Comma == NoToken ? Element->Parts[0].Token : Comma;
        continue;
      }
      const Node *Way = Element->slot(1)
                            ? TRY(P.Configs.pick(Element->slot(0)->Nodes, When))
                            : nullptr;
      if (Designates && (!Way || Way->Parts.size() == 2))
        TRY(emitDesignated(*Element, Way, When));
      else
        TRY(emitAsWritten(*Element, When));
    }
    if (Comma != NoToken && Any)
      P.Out.token(Comma);
    P.Out.token(N.Parts[2].Token);
    return success();
  }

private:
  /// A member's name in the source, and in the output.
  using Member = std::pair<Word, llvm::StringRef>;

  void separate() {
    if (std::exchange(Any, true))
      P.Out.tokenOr(Comma, ", ");
    Comma = NoToken;
  }

  Status emitValue(const Node &Element, Cond When) {
    const Type *const *Own = TRY(P.Configs.pick(Element.Goes->Types, When));
    Context Inner = Ctx.within(When);
    if (!P.Configs.covers(When, Ctx.When))
      Inner.How.Guarded = When;
    return Own ? emitInitializer(P, *Element.lastSlot(), *Own, Inner)
               : success();
  }

  Status emitAsWritten(const Node &Element, Cond When) {
    if (!P.Configs.covers(When, Ctx.When))
      return Failure::split(When);
    separate();
    TRY(emitParts(P, Element, Ctx, 0, Element.Parts.size() - 1));
    return emitValue(Element, Ctx.When);
  }

  /// The members of the merged record that an element goes to.
  Result<Cases<Member>> reached(const Node &Element, const Node *Way,
                                Cond When) {
    Cases<Member> All;
    auto Reach = [&](Word Name, Cond Hit) {
      if (!Name)
        return P.Tags.requireExact(Record, Element.Begin);
      for (auto [Copied, Has] : P.Tags.memberNames(Record, Name, Hit))
        All.add({Name, Copied}, Has);
      return success();
    };
    if (Way)
      TRY(Reach(P.wordAt(Way->Parts[1].Token), When));
    for (auto [At, Hit] : Element.Goes->Members.within(When))
      if (P.Configs.possible(Hit))
        TRY(Reach(memberAt(P.Tree, Record, At), Hit));
    return All;
  }

  /// Where giving a value to \p To can be seen. In shared storage, even an
  /// absent member would overwrite a present one.
  Cond whenItMatters(Member To) {
    const std::vector<MemberStorage> *Linked =
        P.Unit.Records.linkedLayout(Record);
    bool SharesWithOthers =
        Record->Keyword != word::Struct ||
        llvm::none_of(P.Tree.fields(Record),
                      [&](const Field &F) { return F.Name == To.first; }) ||
        (Linked && llvm::any_of(*Linked, [&](const MemberStorage &Each) {
           return !Each.OtherNames.empty() && Each.holds(P.Words[To.first]);
         }));
    if (SharesWithOthers)
      return Ctx.When;
    const Cases<llvm::StringRef> &Names = P.Tags.writtenNames(Record, To.first);
    return Ctx.When &
           (Linked || Target->Layout->Overlaid ? Names.domain()
                                               : Names.when(To.second));
  }

  Status emitDesignated(const Node &Element, const Node *Way, Cond When) {
    Cases<Member> All = TRY(reached(Element, Way, When));
    for (const auto &[To, Hit] : All) {
      if (!P.Configs.possible(Hit))
        continue;
      if (!P.Configs.covers(Hit, whenItMatters(To)))
        return Failure::split(Hit);
      separate();
      if (Way) {
        P.Out.token(Way->Parts[0].Token);
        P.Out.named(Way->Parts[1].Token, To.second);
        P.Out.token(Element.Parts[1].Token);
      } else {
        P.Out.before(firstToken(Element, Hit), "." + To.second + " = ");
      }
      TRY(emitValue(Element, Hit));
    }
    return success();
  }

  Pass &P;
  const Context &Ctx;
  /// Null unless it initializes a record.
  const Tag *Record;
  const TagCopy *Target = nullptr;
  TokenId Comma = NoToken;
  bool Any = false;
};

} // namespace

Status emitList(Pass &P, const Node &N, const Context &Ctx) {
  assert(Ctx.How.Target && "a list is reached through emitInitializer()");
  if (!N.slot(0)->Nodes.empty() &&
      TRY(isLaidOutAtRunTime(P, Ctx.How.Target, Ctx.When)))
    return Failure::unsupported(N.Parts[0].Token,
                                "this initializer needs a copy of its record "
                                "for each layout, and there are too many");
  return ListEmitter(P, Ctx).emit(N);
}

} // namespace reconfigure::rewriting
