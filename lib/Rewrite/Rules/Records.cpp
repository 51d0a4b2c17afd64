//===- Records.cpp - Structs and unions with optional members -------------===//
//
//     struct node {                       struct node {
//     #ifdef SMALL                          char weight;
//       char weight;               =>       double weight_1;
//     #else                               };
//       double weight;
//     #endif
//     };
//
// One record has every member, if the program cannot tell. Otherwise there is
// an exact copy for each layout, or bytes with views: see RunTimeLayout.h.
// Variants of a pointer do not change that layout, and share a union instead:
// copies would spread to every record that points to one with copies.
//
//===----------------------------------------------------------------------===//

#include "Rules/Records.h"
#include "Rules/Attributes.h"
#include "Rules/Members.h"
#include "Rules/Statements.h"

namespace reconfigure::rewriting {

/// Writes one copy of one record.
class RecordEmitter {
public:
  RecordEmitter(Pass &P, const Tag *Of, RecordEmitter *Outer)
      : Of(Of), P(P), Plan(P.Unit.Records), Linked(Plan.linkedLayout(Of)),
        Members(P, Of, Outer ? &Outer->Members : nullptr), IsAnonymous(Outer) {}

  const Tag *const Of;

  Status emit(const Node &N, TagCopy &As, const Context &Outer,
              std::vector<Cond> &Splits);
  Status emitMember(const InitDeclarator &D, const Context &Ctx);
  Status emitAnonymousMember(DeclarationWriter &In, const Node &Specifiers,
                             const Context &Ctx);

private:
  /// What a member's declarator is in some configurations.
  struct Form {
    MemberKey Key;
    const Type *Ty = nullptr;
    Cond When;
    /// Its type alone gives its size and its alignment, and holds no record.
    bool Simple = false;
  };
  Result<Form> formOf(const InitDeclarator &D, const Fact &What,
                      const Context &Ctx);
  Status checkTypeIsDefined(const InitDeclarator &D, const Type *Ty,
                            const Context &Ctx);
  bool canOverlay(Word Name, llvm::ArrayRef<Form> Forms, Cond When) const;
  Status emitEntry(MemberList::Entry &New, DeclarationWriter &In,
                   llvm::function_ref<Status()> Body);
  Status emitView(const InitDeclarator &D, const Type *Ty,
                  const MemberList::Entry &New, const Context &Ctx);
  Status emitBody(const Node &Body, const TagCopy &As, Cond Whole,
                  const Context &Ctx);
  std::optional<Cond> firstOptional(Cond Whole) const;
  Status checkLayout(Cond Whole, std::vector<Cond> &Splits) const;
  void findObservations(TokenId At, Cond Whole);
  void warnOfMerging(TokenId At);
  void warnOfStorage();

  Pass &P;
  RecordPlan &Plan;
  const std::vector<MemberStorage> *const Linked;
  MemberList Members;
  const bool IsAnonymous;
  /// The record's own attributes and packing, which must be the same
  /// throughout.
  Cases<std::string> Attributes;
};

/// Writes the member without effect, for it may be the same as an earlier one.
Result<RecordEmitter::Form> RecordEmitter::formOf(const InitDeclarator &D,
                                                  const Fact &What,
                                                  const Context &Ctx) {
  const Type *Ty = What.Ty;
  std::string Name = D.name() == NoToken ? "" : P.S.spelling(D.name()).str();
  std::string Text = P.Tags.typeKeys(Ty, Ctx.When)[0].Value + ":" +
                     std::to_string(What.Width),
              Typedefs;
  Context Dry = Ctx.with(&Mode::DryRun, true)
                    .with(&Context::AttributedTypedefs, &Typedefs);
  Transaction Probe(P.Out);
  TRY(emitSpecifiers(P, D.In.List, Dry));
  auto Declarator = P.Out.position();
  TRY(emitDeclarator(P, D.Head, {Name}, Dry));
  // A length or width that depends on a layout is known only by its text.
  if (llvm::any_of(D.Head.Parts, [&](const Part &Each) {
        return Each.Child && valueOf(*Each.Child, Ctx.When).Layout;
      }))
    Text = flatten(P.S, P.Out.since(Declarator)) +
           P.Tags.typeKeys(Ty->isArray() ? Ty->Inner : Ty, Ctx.When)[0].Value;
  std::string Own =
      Typedefs + readAttributes(P.S, P.Out.since(Probe.start())).Text;
  bool Flexible = Ty->Is == Type::IncompleteArray;
  return Form{
      {Name + ":" + Text + Own, Ty->isArray(), Flexible, P.Tags.hasCopies(Ty)},
      Ty,
      Ctx.When,
      !Ty->held() && !What.Width && !Flexible && Own.empty()};
}

/// A member from a later definition may hold a record that is not defined yet.
Status RecordEmitter::checkTypeIsDefined(const InitDeclarator &D,
                                         const Type *Ty, const Context &Ctx) {
  const TagCopy *Held = Ty->held() && Ctx.How.Hoisted
                            ? TRY(P.Tags.pick(Ty->held(), Ctx.When))
                            : nullptr;
  if (Held && !Held->System && !P.Configs.covers(*Held->Defined, Ctx.When) &&
      !containsKind(D.In.List, NodeKind::Record) &&
      !containsKind(D.In.List, NodeKind::Enum))
    return Failure::unsupported(D.Head.Begin, "its type is defined later");
  return success();
}

/// Whether member \p Name is aligned by more than its type, in a way that a
/// union around it would hide.
static bool isPlaced(llvm::ArrayRef<Field> Fields, Word Name, Cond Context) {
  return llvm::any_of(Fields, [&](const Field &Each) {
    return llvm::any_of(Each.Placed.within(Context), [&](auto &C) {
      return Each.Facts.empty() ? C.Value.Packed : Each.Name == Name;
    });
  });
}

/// Whether a union of the forms keeps the exact layout, and so saves copies.
bool RecordEmitter::canOverlay(Word Name, llvm::ArrayRef<Form> Forms,
                               Cond When) const {
  return Forms.size() > 1 && Plan.wantsExact(Of) && !Plan.isPositional(Of) &&
         !isPlaced(P.Tree.fields(Of), Name, When) &&
         llvm::all_of(Forms, [&](const Form &Each) {
           return Each.Simple && Each.Ty->isLaidOutAs(*Forms[0].Ty) &&
                  llvm::none_of(Members.entries(), [&](const auto &Earlier) {
                    return Earlier.Key == Each.Key;
                  });
         });
}

/// Runs \p Body, which writes \p New; or keeps its text, if Link places it.
Status RecordEmitter::emitEntry(MemberList::Entry &New, DeclarationWriter &In,
                                llvm::function_ref<Status()> Body) {
  auto Start = P.Out.position();
  TRY(Body());
  assert(&New == &Members.entries().back() && "a member was added meanwhile");
  if (Linked) {
    In.close();
    New.Text = P.Out.take(Start);
  }
  return success();
}

/// Whether a member of this type leaves its record assignable, and may stand
/// before others.
static bool isPlainMember(const Pass &P, const Type *Ty) {
  if (Ty->isArray())
    return Ty->Is == Type::Array && isPlainMember(P, Ty->Inner);
  return !Ty->Const &&
         (Ty->Is != Type::Record ||
          llvm::all_of(P.Tree.fields(Ty->Own), [&](const Field &Each) {
            return llvm::all_of(Each.Facts, [&](const auto &C) {
              return isPlainMember(P, C.Value->Ty);
            });
          }));
}

/// Writes `struct view { member; } view;`, in an array of no length. GCC takes
/// a copy of a record to touch only objects of its members' types, so the view
/// is held by value wherever it can be.
Status RecordEmitter::emitView(const InitDeclarator &D, const Type *Ty,
                               const MemberList::Entry &New,
                               const Context &Ctx) {
  D.In.close();
  P.Out.before(
      firstToken(*D.In.List.Nodes[0], Ctx.When),
      llvm::Twine("struct __attribute__((__may_alias__") +
          (New.View.Packed ? ", __packed__)) " : ")) ") + New.View.Tag +
          (New.Key.IsFlexibleArray ? " { char reconfigure_start[0]; " : " { "));
  TRY(D.In.beginDeclarator(Ctx));
  TRY(emitDeclarator(P, D.Head, {New.Name}, Ctx));
  D.In.close();
  bool Plain = isPlainMember(P, Ty);
  P.Out.text((Plain ? "} " : "} *") + New.View.Tag + "; ");
  while (Ty->isArray())
    Ty = Ty->Inner;
  if (!Plain && Ty->isScalar() && Ty->Decayed->isBasic())
    P.Out.text("__typeof__(" + Ty->Decayed->Text + ") " + New.View.Tag +
               "_type; ");
  return success();
}

Status RecordEmitter::emitMember(const InitDeclarator &D, const Context &Ctx) {
  TokenId At = firstToken(D.Head, Ctx.When);
  Word Name = D.name() == NoToken ? word::None : P.wordAt(D.name());
  std::vector<Form> Forms;
  auto AddForm = [&](const Context &Part) -> Status {
    if (const Fact *What = TRY(P.Tags.pickFact(D.Head.Facts, Part.When))) {
      Form Own = TRY(formOf(D, *What, Part));
      TRY(checkTypeIsDefined(D, What->Ty, Part));
      Forms.push_back(std::move(Own));
    }
    return success();
  };
  if (!P.Split.tryVariants(Ctx, At, P.Options.MaxVariants, AddForm))
    return Failure::unsupported(At, "this member has too many variants");

  bool Overlays = canOverlay(Name, Forms, Ctx.When);
  // A cast to a union, or a transparent one, finds only its own members.
  bool Wraps = Overlays && Of->Keyword != word::Union;
  if (Wraps) {
    D.In.close();
    P.Out.before(firstToken(*D.In.List.Nodes[0], Ctx.When),
                 "__extension__ union { ");
  }
  // Units find the forms in different orders, and must agree on one.
  std::multimap<std::string, const Form &> Ordered;
  for (const Form &Each : Forms)
    Ordered.emplace(Each.Key.portable(), Each);
  for (const Form &Each : llvm::make_second_range(Ordered)) {
    MemberList::Entry *New = Members.add(Name, At, Each.Key, Each.When);
    if (!New || (Members.hasViews() && !Name))
      continue;
    if (Members.hasViews()) {
      TRY(emitView(D, Each.Ty, *New, Ctx.within(Each.When)));
      continue;
    }
    New->Overlaid = Overlays && &Each != &Ordered.begin()->second;
    TRY(emitEntry(*New, D.In, [&]() -> Status {
      Context Own = Ctx.within(Each.When);
      TRY(D.In.beginDeclarator(Own));
      return emitDeclarator(P, D.Head, {New->Name}, Own);
    }));
  }
  if (Wraps) {
    D.In.close();
    P.Out.text("}; ");
  }
  return success();
}

Status RecordEmitter::emitAnonymousMember(DeclarationWriter &In,
                                          const Node &Specifiers,
                                          const Context &Ctx) {
  auto Write = [&](const Context &Part) -> Status {
    const Fact *What = TRY(P.Tags.pickFact(Specifiers.Facts, Part.When));
    if (!What)
      return success();
    MemberKey Key{.Text = P.Tags.typeKeys(What->Ty, Part.When)[0].Value,
                  .NamesCopy = P.Tags.hasCopies(What->Ty)};
    MemberList::Entry *New =
        Members.add(word::None, Specifiers.Begin, Key, Part.When);
    if (!New)
      return success();
    In.close();
    return emitEntry(*New, In, [&] {
      return In.beginDeclarator(Part.with(&Context::AnonymousMember, true));
    });
  };
  if (!P.Split.tryVariants(Ctx, Specifiers.Begin, P.Options.MaxVariants, Write))
    return Failure::unsupported(Specifiers.Begin,
                                "this member has too many variants");
  return success();
}

/// Writes the members of one definition, and notes its attributes.
Status RecordEmitter::emitBody(const Node &Body, const TagCopy &As, Cond Whole,
                               const Context &Ctx) {
  {
    std::string Typedefs;
    Context Outside = Ctx.with(&Context::AttributedTypedefs, &Typedefs);
    Transaction Probe(P.Out);
    TRY(emitTagHead(P, Body, As, Outside));
    TRY(emitParts(P, Body, Outside, 4));
    std::string Own =
        Typedefs + readAttributes(P.S, P.Out.since(Probe.start())).Text;
    for (auto [Alignment, Packed] : P.Tree.packing(Body.Parts[1].Token))
      Attributes.add(Own + std::to_string(Alignment), Ctx.When & Packed);
  }
  for (const Node *Member : Body.slot(1)->Nodes) {
    Context Own = Ctx.within(Member->When & Ctx.When);
    if (!P.Configs.possible(Own.When))
      continue;
    if (Member->Kind == NodeKind::Declaration)
      TRY(emitDeclaration(P, *Member, DeclarationScope::Record, Own));
    else if (Member->Kind == NodeKind::Assertion)
      emitAssertion(P, *Member, Whole, Own);
  }
  return success();
}

/// A condition on which the variants' layouts differ, if they do.
std::optional<Cond> RecordEmitter::firstOptional(Cond Whole) const {
  if (Members.reordered())
    return Members.reordered();
  for (const MemberList::Entry &Each : Members.entries())
    if (!P.Configs.covers(Each.When, Whole))
      return Each.When;
  return std::nullopt;
}

/// Asks for a split if one record cannot stand for all the variants.
Status RecordEmitter::checkLayout(Cond Whole, std::vector<Cond> &Splits) const {
  // Attributes can change what its storage takes.
  if (Members.hasViews()) {
    TRY(P.Configs.pick(Attributes, Whole));
    return success();
  }
  std::optional<Cond> Varies =
      Plan.wantsExact(Of) ? firstOptional(Whole) : std::nullopt;
  // All the splits at once, or there would be a pass for each member.
  if (Varies)
    for (const MemberList::Entry &Each : Members.entries())
      if (!P.Configs.covers(Each.When, Whole))
        Splits.push_back(Each.When);
  TRY(P.Configs.pick(Attributes, Whole));
  for (const MemberList::Entry &Each : Members.entries())
    if (Each.Key.IsFlexibleArray && &Each != &Members.entries().back())
      return Failure::split(Each.When);
  return Varies ? Failure::split(*Varies) : success();
}

/// Finds the ways to observe the layout that show only once it is written. They
/// take effect in the next pass, where a union may save the copies.
void RecordEmitter::findObservations(TokenId At, Cond Whole) {
  llvm::ArrayRef<MemberList::Entry> All = Members.entries();
  if (std::optional<TokenId> Used = Plan.firstMemberUsedAt(Of);
      Used && !All.empty() && !P.Configs.covers(All[0].When, Whole))
    Plan.observe(Of, *Used);
  // The size of a record leads from one member of its type to the next, as if
  // they were an array.
  const Tag *Before = nullptr;
  for (const Field &Member : P.Tree.fields(Of)) {
    const Tag *Own =
        Member.Facts.empty() ? nullptr : Member.Facts[0].Value->Ty->Own;
    if (std::optional<TokenId> Where = Plan.observedAt(Own);
        Where && Own == Before && P.Tags.copies(Own).size() > 1)
      Plan.observe(Of, *Where);
    Before = Own;
  }
  // A unit to which its pointers are opaque does not know that they vary.
  if (Plan.runTime() && !Plan.observedAt(Of) && !Plan.mustMerge(Of) &&
      firstOptional(Whole) && P.Tags.hasOneLayout(Of, Whole))
    Plan.observe(Of, At);
}

void RecordEmitter::warnOfMerging(TokenId At) {
  std::optional<TokenId> Observed = Plan.observedAt(Of);
  if (!Observed || !Plan.mustMerge(Of))
    return;
  Place Where = P.S.place(*Observed);
  P.Side.caveat(P.S.place(At),
                P.Words[Of->Keyword] + " " +
                    (Of->Name ? P.Words[Of->Name] : "without a name") +
                    " has a merged layout, which " + Where.File + ":" +
                    llvm::Twine(Where.Line) + " can see: it has more than " +
                    llvm::Twine(P.Options.MaxLayouts) + " exact ones" +
                    (Linked ? ", or differs between units" : ""));
}

void RecordEmitter::warnOfStorage() {
  const RunTimeRecords &All = *Plan.runTime();
  llvm::StringRef Name = Of->Name ? P.Words[Of->Name] : "without a name";
  if (!P.Options.Plan && !IsAnonymous && All.isPassed(Of) && All.isShared(Of))
    P.Side.caveat(
        P.S.place(P.Index.definitions(Of).front().openBrace()),
        P.Words[Of->Keyword] + " " + Name +
            " has too many layouts to copy, so it can be passed by value only "
            "to units that are rewritten together with this one");
  if (std::optional<TokenId> At = All.needsCopiesAt(Of))
    P.Side.caveat(P.S.place(*At), P.Words[Of->Keyword] + " " + Name +
                                      " has too many layouts to copy, so here "
                                      "it takes the space of the largest");
}

// This goes on after a failure, so that one pass learns all it can for the
// next.
Status RecordEmitter::emit(const Node &N, TagCopy &As, const Context &Outer,
                           std::vector<Cond> &Splits) {
  Context Ctx = Outer.nested();
  Ctx.Record = this;
  Ctx.AnonymousMember = false;
  Ctx.AttributedTypedefs = nullptr;
  Cond Whole = Ctx.When;
  Context Here = Ctx.within(N.When & Whole);
  TokenId Open = N.Parts[1].Token;

  Status Outcome = emitTagHead(P, N, As, Here);
  P.Out.token(Open);
  bool HasStorage = Members.hasViews() && !IsAnonymous;
  if (HasStorage) {
    MemberStorage Room = Plan.storage(Of);
    // GCC would clear a plain array with a string, and drop that store if only
    // members are read. Without a pointer, it may warn of `packed`.
    P.Out.text(" unsigned char reconfigure_bytes[" + llvm::Twine(Room.Size) +
               "][1] __attribute__((__aligned__(" +
               llvm::Twine(Room.Alignment) +
               "))); __extension__ struct { void *reconfigure_none;");
  }
  for (const UnitIndex::Definition &Each : P.Index.definitions(Of)) {
    Context Own = Ctx.within(Each.When & Whole);
    if (!P.Configs.possible(Own.When))
      continue;
    Own.How.Hoisted |= Each.openBrace() > N.Parts[3].Token;
    if (Outcome.ok())
      Outcome = emitBody(*Each.Body, As, Whole, Own);
    // What cannot be written here may be, in a copy at its own place.
    if (!Outcome.ok() && !Outcome.needsSplit() && Own.How.Hoisted &&
        !Ctx.How.Hoisted)
      Outcome = Failure::split(Each.When);
  }
  bool HasUnions = Members.foldUnions();
  RecordLayout Layout;
  if (Outcome.ok()) {
    if (HasStorage)
      P.Out.before(N.Parts[3].Token,
                   "} reconfigure_views[0] __attribute__((__packed__)); ");
    if (P.Options.Plan && !Plan.runTime())
      Layout.Members =
          Linked ? Members.emitLinked(*Linked) : Members.describe();
    Outcome = emitParts(P, N, Here, 3);
  }
  Outcome.update(checkLayout(Whole, Splits));
  findObservations(Open, Whole);
  bool Merged = !Members.hasViews() && (Linked || firstOptional(Whole));
  if (Members.hasViews())
    warnOfStorage();
  if (Merged)
    warnOfMerging(Open);
  if (!Outcome.ok())
    return Outcome;

  if (Merged)
    Plan.noteMerged();
  Layout.Merged = As.Layout->Merged || Merged;
  Layout.Overlaid = As.Layout->Overlaid || HasUnions;
  for (const MemberList::Entry &Each : Members.entries()) {
    Layout.Signature += Each.Key.portable() + ";";
    if (Each.Key.NamesCopy)
      Layout.Choices.emplace_back(Each.When, Whole - Each.When);
  }
  As.Layout.set(P.Log, std::move(Layout));
  return success();
}

Status emitRecord(Pass &P, const Node &N, const Tag *Of, TagCopy &As,
                  const Context &Ctx, std::vector<Cond> &Splits) {
  return RecordEmitter(P, Of, Ctx.AnonymousMember ? Ctx.Record : nullptr)
      .emit(N, As, Ctx, Splits);
}

Status emitMember(const InitDeclarator &D, const Context &Ctx) {
  assert(Ctx.Record && "a member is in a record");
  return Ctx.Record->emitMember(D, Ctx);
}

Status emitAnonymousMember(DeclarationWriter &In, const Node &Specifiers,
                           const Context &Ctx) {
  assert(Ctx.Record && "a member is in a record");
  return Ctx.Record->emitAnonymousMember(In, Specifiers, Ctx);
}

Status emitSiblingMember(Pass &P, TokenId At, const Context &Ctx) {
  if (P.Unit.Records.isRunTime(Ctx.Record->Of))
    TRY(P.Tags.requireCopies(Ctx.Record->Of, At, "this attribute"));
  return emitOneName(P, At,
                     P.Tags.memberNames(Ctx.Record->Of, P.wordAt(At), Ctx.When),
                     Ctx.When);
}

} // namespace reconfigure::rewriting
