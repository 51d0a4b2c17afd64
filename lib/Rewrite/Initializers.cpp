//===- Initializers.cpp - Initializers that can stay initializers ---------===//
//
//     struct node n = {1, IF_NAMED("root",) 9};
//
//     =>    struct node n = {.id = 1, .name = "root", .last = 9};
//
// In a merged record each element gets a designator. An element that is there
// just when its member is needs no choice at all. Any other optional element
// splits the declaration, which may then be filled in instead: see Fills.cpp.
//
//===----------------------------------------------------------------------===//

#include "Rules.h"

namespace reconfigure {

void Rules::initializer(const Slot &Init, Cond Context, const Type *Target) {
  llvm::SaveAndRestore For(How.Target, Target);
  if (const Node *Only = pick(Init.Nodes, Context))
    node(*Only, Context);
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

/// Writes a value that must not be computed where its declaration is absent.
void Rules::guardedValue(const Slot &From, Cond Context,
                         const Cases<const Type *> &Converted) {
  size_t Start = Out.size();
  {
    llvm::SaveAndRestore Decays(How.Decays, From.How == Use::Value);
    expression(From, Context, Converted);
  }
  if (!How.Guarded || How.Constant || From.How != Use::Value || failed())
    return;
  Cases<const Fact *> Facts = factsOf(From, Context);
  bool Runs = llvm::any_of(
                  Facts, [](auto &C) { return C.Value->has(Fact::RunTime); }) ||
              llvm::any_of(llvm::drop_begin(Out, Start), [](const Fragment &F) {
                return F.What > Fragment::Replacement;
              });
  if (!Runs && !touchesMemory(From))
    return;
  parenthesize(Start);
  Code Value = take(Start);
  bool Scalar = llvm::all_of(
      Facts, [](auto &C) { return C.Value->Ty->Decayed->isScalar(); });
  prefixed(Fragment::Before, guard(*How.Guarded, ScopeContext, true) + " ? ",
           Value);
  if (Scalar)
    return text(" : 0");
  // A label in the value cannot be repeated, and no braces suit an atomic type.
  const Type *Ty = Facts[0].Value->Ty;
  llvm::StringRef Zero = isZeroedWhole(Ty) ? "{0}" : "{}";
  bool Named = Ty->Own && Ty->Own->Name &&
               (mentions(Value, "goto") || Ty->Is != Type::Record);
  if (const TagCopy *Part = Named ? pickTag(Ty->Own, Context) : nullptr)
    return text(" : (" + Words[Ty->Own->Keyword] + " " + Part->Name + ")" +
                Zero);
  text(" : (__typeof__");
  append(Value.size() == 1 ? Code{{Fragment::Text, NoToken, "("},
                                  Value[0],
                                  {Fragment::Text, NoToken, ")"}}
                           : Value);
  text(")" + Zero);
}

void Rules::single(const Node &N, Cond Context) {
  guardedValue(*N.slot(0), Context, converted(N, 0));
}

void Rules::flatList(const Node &N, Cond Context) {
  if (N.Operator == word::Zero && How.Target && !How.Constant)
    seeFirstOfUnion(How.Target->held(), N.Parts[0].Token);
  if (N.Operator != word::Zero && How.Target)
    needCopies(How.Target->held());
  if (N.Operator != word::Zero && How.Target && isMerged(How.Target, Context))
    return cannot(N.Parts[0].Token, "this initializer leaves out braces, and "
                                    "its record has too many layouts to copy");
  parts(N, Context);
}

void Rules::list(const Node &N, Cond Context) {
  const Tag *Record =
      How.Target->Is == Type::Record ? How.Target->Own : nullptr;
  const TagCopy *Part = Record ? pickTag(Record, Context) : nullptr;
  bool Designates = Part && (Part->Merged || Part->Overlaid);
  token(N.Parts[0].Token);
  TokenId Comma = NoToken;
  bool Any = false;
  auto Separate = [&] {
    if (std::exchange(Any, true))
      Comma == NoToken ? text(", ") : token(Comma);
    Comma = NoToken;
  };
  auto Write = [&](const Node &Element, Cond When) {
    const Type *const *Target = pick(Element.Goes->Types, When);
    llvm::SaveAndRestore Guarded(How.Guarded,
                                 covers(When, Context) ? How.Guarded : When);
    if (Target)
      initializer(*Element.lastSlot(), When, *Target);
  };

  for (const Node *Element : N.slot(0)->Nodes) {
    Cond When = Element->When & Context;
    if (failed() || !possible(When))
      continue;
    if (Element->Kind == NodeKind::Separator) {
      Comma = Comma == NoToken ? Element->Parts[0].Token : Comma;
      continue;
    }
    const Node *Way =
        Element->slot(1) ? pick(Element->slot(0)->Nodes, When) : nullptr;
    if (!Designates || (Way && Way->Parts.size() != 2)) {
      if (!decide(When, Context))
        return;
      Separate();
      parts(*Element, Context, 0, Element->Parts.size() - 1);
      Write(*Element, Context);
      continue;
    }

    // The members of the merged record that it goes to.
    Cases<std::pair<Word, llvm::StringRef>> Reached;
    llvm::ArrayRef<Field> Fields = Tree.fields(Record);
    auto Reach = [&](Word Name, Cond Hit) {
      if (!Name)
        return needExact(Record, Element->Begin);
      for (auto [Copied, Has] : memberNames(Record, Name, Hit))
        Reached.add({Name, Copied}, Has);
    };
    if (Way)
      Reach(wordAt(Way->Parts[1].Token), When);
    for (auto [At, Hit] : Element->Goes->Members.within(When))
      if (possible(Hit))
        Reach(llvm::find_if(Fields,
                            [At = At](const Field &F) { return F.At == At; })
                  ->Name,
              Hit);
    for (const auto &[Member, Hit] : Reached) {
      if (!possible(Hit))
        continue;
      // In a union, even an absent member would overwrite a present one.
      bool Apart =
          Record->Keyword == word::Struct &&
          !sharesRoom(Record, Member.first) &&
          llvm::any_of(Fields, [&, Name = Member.first](const Field &F) {
            return F.Name == Name;
          });
      // So would one variant of a member another, where they share a room.
      const Cases<llvm::StringRef> &Variants = Members[{Record, Member.first}];
      Cond Exists = Context & (!Apart ? Context
                               : Planned.count(Record) || Part->Overlaid
                                   ? Variants.domain()
                                   : Variants.when(Member.second));
      if (!covers(Hit, Exists))
        return splitOn(Hit);
      Separate();
      if (Way) {
        token(Way->Parts[0].Token);
        named(Way->Parts[1].Token, Member.second);
        token(Element->Parts[1].Token);
      } else {
        write(Fragment::Before, firstToken(*Element, Hit),
              "." + Member.second + " = ");
      }
      Write(*Element, Hit);
    }
  }
  if (Comma != NoToken && Any)
    token(Comma);
  token(N.Parts[2].Token);
}

} // namespace reconfigure
