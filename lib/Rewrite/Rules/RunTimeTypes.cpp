//===- RunTimeTypes.cpp - C for records that are laid out at run time -----===//

#include "Rules/RunTimeLayout.h"
#include "llvm/Support/FormatVariadic.h"

namespace reconfigure::rewriting {

Result<bool> isLaidOutAtRunTime(Pass &P, const Type *Ty, Cond When) {
  if (!holdsRunTimeRecord(P, Ty))
    return false;
  const TagCopy *Own = TRY(P.Tags.pick(Ty->held(), When));
  return Own && !Own->System;
}

static bool isVolatile(const Type *Ty) {
  llvm::StringRef Text = Ty->Text;
  return Text.drop_front(Ty->Unqualified->Text.size()).contains("volatile");
}

static std::string qualifiersOf(const Type *Ty) {
  return std::string(Ty->Const ? "const " : "") +
         (isVolatile(Ty) ? "volatile " : "");
}

Result<std::string> runTimeTypeText(Pass &P, const Type *Ty,
                                    std::string Declarator, Cond When,
                                    llvm::StringRef Length) {
  if (Ty->isArray() && llvm::StringRef(Declarator).starts_with("*"))
    Declarator = "(" + Declarator + ")";
  for (; Ty->isArray(); Ty = Ty->Inner)
    Declarator +=
        "[" +
        (Ty->Is == Type::Array ? std::to_string(Ty->Length) : Length.str()) +
        "]";
  const Tag *Of = Ty->Own;
  const TagCopy *Own = TRY(P.Tags.pick(Of, When));
  if (!Of->Name)
    P.Unit.Records.giveName(Of);
  return (qualifiersOf(Ty) + P.Words[Of->Keyword] + " " +
          (Own ? Own->Name : "") + (Declarator.empty() ? "" : " ") + Declarator)
      .str();
}

/// Calls \p Each with the variants of a member, which may be in an anonymous
/// one.
static void findMember(const ChoiceTree &Tree, const Tag *Of, Word Name,
                       Cond When,
                       llvm::function_ref<void(const Fact *, Cond)> Each) {
  for (const Field &Member : Tree.fields(Of))
    if (Member.Name == Name || (!Member.Name && !Member.Padding))
      for (auto [What, Has] : Member.Facts.within(When))
        Member.Name ? Each(What, Has)
                    : findMember(Tree, What->Ty->Own, Name, Has, Each);
}

Result<const Fact *> pickMember(Pass &P, const Tag *Of, Word Name, Cond When) {
  Cases<const Fact *> All;
  findMember(P.Tree, Of, Name, When,
             [&](const Fact *What, Cond Has) { All.add(What, Has); });
  return P.Tags.pickFact(All, When);
}

Result<MemberAccess> accessMember(Pass &P, const Type *Record, Word Name,
                                  const Context &Ctx) {
  const Tag *Of = Record->Own;
  MemberAccess Access;
  Cases<MemberView> Views = P.Tags.memberViews(Of, Name, Ctx.When);
  const MemberView *Own = TRY(P.Configs.pick(Views, Ctx.When));
  Access.What = TRY(pickMember(P, Of, Name, Ctx.When));
  // The record could not be written, so this pass is not the last.
  if (!Own || !Access.What) {
    Access.What = nullptr;
    return Access;
  }
  Access.Name = Own->Member;
  Access.View = "struct " + Own->Tag.str();
  const Type *Ty = Access.What->Ty;
  if (unsigned Width = Access.What->Width) {
    std::string At =
        TRY(P.Layouts.number(Of, {LayoutNumber::BitOffset, Name}, Ctx));
    if (Ctx.How.Constant || Width > 65)
      return Failure::unsupported(
          P.Tree.fields(Of)[0].At,
          "this bit-field cannot be reached in a layout that is chosen at run "
          "time");
    P.Layouts.requireHelpers();
    bool Whole = (isVolatile(Record) || isVolatile(Ty)) && !Own->Packed &&
                 Ty->Size <= 64;
    Access.Bits =
        llvm::formatv("{0}, {1}, {2}", At, Width - 1, Whole ? Ty->Size / 8 : 0);
    return Access;
  }
  std::string At = TRY(P.Layouts.number(Of, {LayoutNumber::Offset, Name}, Ctx));
  std::string View = "(" + qualifiersOf(Record) + Access.View + " *)";
  // The view of such a member is larger and more aligned than the member is.
  if (holdsRunTimeRecord(P, Ty)) {
    Access.Before =
        "(*(__typeof__((" + View + "0)->" + Access.Name.str() + ") *)((char *)";
    Access.After = " + " + At + "))";
    Access.Name = "";
    return Access;
  }
  Access.Before = "(" + View + "((char *)";
  Access.After = " + " + At + "))->";
  return Access;
}

} // namespace reconfigure::rewriting
