//===- Tags.cpp - Defining and naming a struct, union or enum -------------===//
//
// Each copy is defined where the first of its definitions is, with the members
// of them all. Any later definition becomes a mere mention of it.
//
//===----------------------------------------------------------------------===//

#include "Core/Trace.h"
#include "Rules/Records.h"

namespace reconfigure::rewriting {

Status emitTagName(Pass &P, const Node &N, TokenId At, Cond When) {
  Word Name = P.wordAt(At);
  Cases<const Tag *> Meant;
  for (auto [O, Has] : N.Covers) {
    const Fact *What = N.Kind == NodeKind::TagHead ? O->Result : nullptr;
    for (const Decision &D : O->Decisions)
      if (D.What == Decision::TagName && D.Subject == Name && D.Answer)
        What = reinterpret_cast<const Fact *>(D.Answer);
    for (const Declared &Each : O->Declares)
      if (P.wordAt(Each.At) == Name && Each.What->Is == Fact::TagName)
        What = Each.What;
    Meant.add(What ? What->Ty->Own : nullptr, Has);
  }
  Cases<llvm::StringRef> Names;
  for (auto [Of, Has] : Meant.within(When)) {
    if (!Of)
      Names.add(P.Words[Name], Has);
    else
      for (const TagCopy &Each : P.Tags.copies(Of))
        Names.add(Each.Name, Has & Each.When);
  }
  return emitOneName(P, At, Names, When);
}

Status emitTagHead(Pass &P, const Node &N, const TagCopy &As,
                   const Context &Ctx) {
  const Node *Head = TRY(P.Configs.pick(N.slot(0)->Nodes, Ctx.When));
  if (!Head)
    return success();
  TRY(emitParts(P, *Head, Ctx));
  if (Head->token(Role::Tag) == NoToken && !As.Name.empty())
    P.Out.text(" " + As.Name);
  return success();
}

/// Has the next pass divide the copies of a tag by \p Splits; or do without
/// them, if they are only there to be exact, and would be too many.
static Status planMoreCopies(Pass &P, const Tag *Of, TokenId At,
                             std::vector<Cond> Splits) {
  RecordPlan &Plan = P.Unit.Records;
  llvm::ArrayRef<TagCopy> Copies = P.Tags.copies(Of);
  llvm::SmallVector<Cond> Parts;
  Cond Defined = P.Index.whenDefined(Of);
  for (const TagCopy &Each : Copies)
    Parts.push_back(Each.When & Defined);
  llvm::append_range(Splits, Plan.splits(Of));
  unsigned Limit =
      Plan.wantsExact(Of) ? Plan.mostCopies(Of) : P.Options.MaxVariants;
  for (Cond By : Splits)
    P.Configs.partition(Parts, By, Limit);
  if (Parts.size() == Copies.size() ||
      (Parts.size() > Limit && !Plan.wantsExact(Of)))
    return Failure::unsupported(At, "this definition has too many variants");
  if (Parts.size() > Limit) {
    TRACE_SPLIT(P.S, At, "gets no copies, past " << Limit << " layouts");
    Plan.withdrawCopies(Of);
    return success();
  }
  TRACE_SPLIT(P.S, At, "gets " << Parts.size() << " copies in the next pass");
  for (Cond By : Splits)
    Plan.split(Of, By);
  return success();
}

Status emitTagDefinition(Pass &P, const Node &N, const Context &Ctx) {
  const Fact *What = TRY(P.Tags.pickFact(N.Facts, Ctx.When));
  const Tag *Of = What ? What->Ty->Own : nullptr;
  TagCopy *As = Of ? TRY(P.Tags.pick(Of, Ctx.When)) : nullptr;
  if (!As)
    return success();
  TokenId Keyword = firstToken(N, Ctx.When);
  // A tag without a name, in an expression, is written wherever that is.
  bool InPlace = Ctx.InExpression && !Of->Name;
  if (Ctx.How.DryRun && !InPlace) {
    P.Out.text(P.Words[Of->Keyword] + " #" + llvm::Twine(Of->Index) + "/" +
               llvm::Twine(As - P.Tags.copies(Of).data()));
    return success();
  }
  if (P.Configs.covers(*As->Defined, Ctx.When) && !Ctx.AnonymousMember &&
      !InPlace) {
    if (!Of->Name)
      P.Unit.Records.giveName(Of);
    P.Out.token(Keyword);
    P.Out.text(" " + As->Name + " ");
    return success();
  }

  Context Whole = Ctx.within(
      P.Index.whenDefined(Of) &
      (InPlace || Ctx.AnonymousMember ? Ctx.When : As->When & P.Locals.when()));
  As->Defined.set(P.Log, *As->Defined | Whole.When);
  std::vector<Cond> Splits;
  Status Outcome = P.Split.attempt([&] {
    return N.Kind == NodeKind::Enum ? emitEnum(P, N, What->Ty, *As, Whole)
                                    : emitRecord(P, N, Of, *As, Whole, Splits);
  });
  if (!Outcome.needsSplit() || InPlace)
    return Outcome;
  Splits.push_back(Outcome.failure().condition());
  TRY(planMoreCopies(P, Of, Keyword, std::move(Splits)));
  // The text of this pass will not be used.
  P.Out.token(Keyword);
  return success();
}

} // namespace reconfigure::rewriting
