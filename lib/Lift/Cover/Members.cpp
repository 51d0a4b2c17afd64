//===- Members.cpp - Members that matter without being named --------------===//
//
//     a = b;                  // an error if the record has a const member
//     (union value)1.5        // an error unless the union has a double
//
// Each such question is one condition, however many members are optional.
//
//===----------------------------------------------------------------------===//

#include "Covers.h"

namespace reconfigure {

static bool isConstObject(const Type *Ty) {
  return Ty->Const || (Ty->isArray() && isConstObject(Ty->Inner));
}

/// Calls \p Each for the members of \p Of and of the records that it holds.
/// Like Clang, it does not look into arrays of records.
static void forEachHeldMember(
    Scopes &Names, const Tag *Of, Cond Within,
    llvm::function_ref<void(const Tag *, const Type *, Cond)> Each,
    unsigned Depth = 0) {
  constexpr unsigned Deepest = 256;
  for (const Field &Member : Names.fields(Of))
    for (auto [What, When] : Member.Facts.within(Within)) {
      Each(Of, What->Ty, When);
      if (What->Ty->Is == Type::Record && What->Ty->Own != Of &&
          Depth < Deepest)
        forEachHeldMember(Names, What->Ty->Own, When, Each, Depth + 1);
    }
}

Cond Coverer::hasConstMember(const Tag *Of) {
  Cond Result;
  forEachHeldMember(Names, Of, Cond::always(),
                    [&](const Tag *, const Type *Ty, Cond When) {
                      if (isConstObject(Ty))
                        Result |= When;
                    });
  return Result;
}

/// A record with the members of all configurations could not be assigned, if
/// one of them is const. So the assignment counts as seeing the layout.
void Coverer::noteAssigned(const Tag *Of, TokenId At) {
  forEachHeldMember(Names, Of, Cond::always(),
                    [&](const Tag *In, const Type *Ty, Cond) {
                      if (!isConstObject(Ty))
                        return;
                      Current->Summary->Sees.insert({Of, At});
                      Current->Summary->Sees.insert({In, At});
                    });
}

Decision Coverer::memberOfType(const Tag *Of, const Type *Value) {
  bool Decays = Value->isArray() || Value->Is == Type::Function;
  return {Decision::MemberOfType,
          MemberTypes.insert(Decays ? Value->Decayed : Value->Unqualified), Of};
}

Cond Coverer::hasMemberOfType(const Decision &D) {
  Cond Result;
  for (const Field &Member : Names.fields(D.Owner))
    for (auto [What, When] : Member.Facts)
      if (!Member.Padding && What->Ty->Unqualified == MemberTypes[D.Subject])
        Result |= When;
  return Result;
}

Coverer::Answers Coverer::nthMember(const Decision &D, Cond Context) {
  Answers Result;
  // Where so many members have gone by.
  Cases<uint32_t> Passed(0, Context);
  for (const Field &Member : Names.fields(D.Owner)) {
    if (Member.Padding)
      continue;
    for (auto [What, When] : Member.Facts.within(Passed.when(D.Subject)))
      Result.add(D.What == Decision::NthName
                     ? asAnswer(Member.Name)
                     : reinterpret_cast<uintptr_t>(What),
                 When);
    Cond Present = Member.Facts.domain();
    Cases<uint32_t> Next = Passed.within(!Present);
    for (auto [Count, When] : Passed)
      if (Count < D.Subject)
        Next.add(Count + 1, When & Present);
    Passed = std::move(Next);
  }
  return Result;
}

void Coverer::listMemberDecisions(const Node &N,
                                  llvm::SmallVectorImpl<Decision> &All) {
  const Parsed &From = *N.Fresh;
  const Type *Result = From.Result ? From.Result->Ty : nullptr;
  auto IsUnion = [](const Type *Ty) {
    return Ty && Ty->Is == Type::Record && Ty->Own->Keyword == word::Union;
  };
  if (N.Kind == NodeKind::Expression && N.Operator == word::Assign &&
      Result->Is == Type::Record)
    All.push_back({Decision::ConstMember, 0, Result->Own});
  if (N.Kind == NodeKind::Cast && IsUnion(Result))
    All.push_back(
        memberOfType(Result->Own, From.Children.back().Nodes[0]->Result->Ty));
  // Any member of a transparent union that it converts to will do.
  if (N.Kind == NodeKind::Argument && IsUnion(From.Children[0].Converted) &&
      !IsUnion(From.Children[0].Nodes[0]->Result->Ty))
    All.push_back({Decision::Layout, 0, From.Children[0].Converted->Own});
}

} // namespace reconfigure
