//===- Fills.cpp - An initializer as statements ---------------------------===//
//
//     = { {"help", HELP}, IF_A({"a", CMD_A},) }
//
//     =>    rows[i].name = "help"; ...  i++;
//           if (cfg_A) { rows[i].name = "a"; rows[i].id = CMD_A_1(); i++; }
//
// The object starts as zeros. The text grows with the number of elements, not
// with the number of their combinations.
//
//===----------------------------------------------------------------------===//

#include "Rules.h"

namespace reconfigure {

void Rules::needHelpers() {
  if (std::exchange(HasHelpers, true))
    return;
  Preamble +=
      R"(#define reconfigure_helper static __inline__ __attribute__((__unused__))
reconfigure_helper void reconfigure_copy(const volatile void *to, const void *from, unsigned long size) {
  while (size--) ((char *)to)[size] = ((const char *)from)[size];
}
reconfigure_helper void reconfigure_clear(const volatile void *to, unsigned long size) {
  while (size--) ((char *)to)[size] = 0;
}
reconfigure_helper unsigned long reconfigure_append(const void *to, unsigned long size, unsigned long at,
                                                    const char *piece, unsigned long length) {
  for (; length && at < size; length--) ((char *)to)[at++] = *piece++;
  return at;
}
reconfigure_helper unsigned long reconfigure_longer(unsigned long a, unsigned long b) { return a > b ? a : b; }
)";
  if (Options.Kind != Dialect::Run) {
    Preamble += "#define reconfigure_done(state) (state)[1]\n#define "
                "reconfigure_finish(state) ((state)[1] = 1)\n";
    return;
  }
  Preamble += R"(reconfigure_helper int reconfigure_done(char *state) {
  if (!__atomic_load_n(state + 1, __ATOMIC_ACQUIRE) && !__atomic_test_and_set(state, __ATOMIC_ACQUIRE)) return 0;
  while (!__atomic_load_n(state + 1, __ATOMIC_ACQUIRE)) {}
  return 1;
}
#define reconfigure_finish(state) __atomic_store_n((state) + 1, 1, __ATOMIC_RELEASE)
)";
}

/// \p Outer is where the statements run; they do their work in \p Context.
void Rules::fill(const Object &Into, const Slot &Init, Cond Context,
                 Cond Outer) {
  Variants All;
  auto Write = [&](Cond When) {
    size_t Start = Out.size();
    if (const Node *Only = pick(Init.Nodes, When))
      fillVariant(Into, *Only, When);
    if (!failed())
      addVariant(S, All, When, take(Start));
  };
  if (llvm::any_of(Init.Nodes,
                   [&](const Node *N) {
                     return contains(*N, NodeKind::CompoundLiteral);
                   }) ||
      Into.Ty->Is == Type::IncompleteArray ||
      !forFewVariants(Context, Options.MaxVariants, Write))
    return cannot(Init.Begin,
                  "this initializer cannot be turned into statements");
  branches(All, Outer);
}

static std::string clearing(const std::string &Path, bool Needed) {
  return Needed ? "reconfigure_clear(&" + Path + ", sizeof " + Path + "); "
                : "";
}

void Rules::fillString(const Object &Into, const Node &Value, Cond Context) {
  needHelpers();
  std::string At = fresh("reconfigure_at").str();
  std::string Start =
      At + " = reconfigure_append(" + Into.Path + ", " +
      (Into.Length.empty() ? "sizeof " + Into.Path : Into.Length) + ", " + At +
      ", ";
  text("{ unsigned long " + At + " = 0; " +
       clearing(Into.Path, Into.Overrides));
  for (const Node *Piece : Value.slot(0)->Nodes) {
    TokenId T = Piece->Parts[0].Token;
    if (!possible(Piece->When & Context))
      continue;
    write(Fragment::Before, T,
          (covers(Piece->When, Context)
               ? ""
               : "if (" + guard(Piece->When, Context) + ") ") +
              Start);
    token(T);
    text(", " + llvm::Twine(stringLength(S.spelling(T))) + ");");
  }
  text(" }");
}

void Rules::fillVariant(const Object &Into, const Node &Init, Cond Context) {
  const Node *Value = Init.Kind == NodeKind::Single && Into.Ty->isArray()
                          ? pick(Init.slot(0)->Nodes, Context)
                          : nullptr;
  if (Value && Value->Kind == NodeKind::Strings)
    return fillString(Into, *Value, Context);
  llvm::SaveAndRestore Saved(How, Mode{.Target = Into.Ty});
  size_t Start = Out.size();
  if (Init.Kind == NodeKind::Single && Into.Ty->isScalar() && !Into.Const) {
    node(Init, Context);
    prefixed(Fragment::Before, Into.Path + " = ", take(Start));
    return text(";");
  }
  // The whole object has a varying length, or no type that can be named.
  bool Whole = Into.Ty->Is == Type::OpenArray;
  if (Init.Kind == NodeKind::List &&
      (Whole || !attempt([&] { node(Init, Context); })))
    return fillElements(Into, Init, Context);
  if (Init.Kind != NodeKind::List)
    node(Init, Context);
  needHelpers();
  std::string Name = fresh("reconfigure_value").str();
  prefixed(Fragment::Before,
           "{ __typeof__(" + Into.Path +
               (Whole ? "[0]) " + Name + "[] = " : ") " + Name + " = "),
           take(Start));
  std::string Size = "sizeof " + Name;
  if (Whole) {
    std::string Room = Into.Length.empty() ? "sizeof " + Into.Path
                                           : Into.Length + " * sizeof *" + Name;
    Size = Size + " < " + Room + " ? " + Size + " : " + Room;
  }
  text("; reconfigure_copy(" + std::string(Whole ? "" : "&") + Into.Path +
       ", (const void *)&" + Name + ", " + Size + "); }");
}

/// Whether what is at \p Ty can only be written through a cast.
static bool isConstant(const Type *Ty) {
  return Ty->isArray() ? isConstant(Ty->Inner) : Ty->Const;
}

/// Whether `{0}` is valid for it, and clears it all. It is not for a record
/// that starts with an empty one, and clears only a union's first member.
bool Rules::isZeroedWhole(const Type *Ty) const {
  const Tag *Of = Ty->held();
  if (!Of || Of->Keyword == word::Enum)
    return Ty->Is != Type::Array || Ty->Length;
  auto Fields = Tree.Fields.find(Of);
  return Of->Keyword == word::Struct && Fields != Tree.Fields.end() &&
         llvm::any_of(
             Fields->second,
             [](const Field &Member) { return !Member.Facts.empty(); }) &&
         llvm::all_of(Fields->second, [&](const Field &Member) {
           return llvm::all_of(Member.Facts, [&](auto &C) {
             return isZeroedWhole(C.Value->Ty);
           });
         });
}

bool Rules::hasConstantBitField(const Type *Ty, bool Const) const {
  return llvm::any_of(Tree.fields(Ty->held()), [&](const Field &Member) {
    return llvm::any_of(Member.Facts, [&](auto &C) {
      bool Own = Const || isConstant(C.Value->Ty);
      return C.Value->Width ? Own : hasConstantBitField(C.Value->Ty, Own);
    });
  });
}

void Rules::fillElement(const Object &Into, const Node &Element,
                        const std::string &Index, bool Overrides,
                        Cond Context) {
  const Type *const *Target = pick(Element.Goes->Types, Context);
  const Node *Way =
      Element.slot(1) ? pick(Element.slot(0)->Nodes, Context) : nullptr;
  if (!Target || failed())
    return;
  Object Own{Into.Path, *Target, "", Into.Const, false, Overrides};
  std::string After;
  if (Into.Ty->isArray()) {
    std::string Length = Into.Length.empty()
                             ? "sizeof " + Into.Path + " / sizeof *" + Into.Path
                             : Into.Length;
    std::string Test = "if (" + Index + " < " + Length + ") { ";
    if (Way)
      write(Fragment::Before, Way->Parts[0].Token,
            Index + " = " + pure(*Way->slot(0), Context) + "; ");
    if (Way && wordAt(Way->Parts[2].Token) == word::Ellipsis)
      Test = "for (; " + Index + " <= (unsigned long)" +
             pure(*Way->slot(1), Context) + "; " + Index + "++) { ";
    else
      After = " " + Index + "++;";
    // Clang drops the elements that an array has no room for.
    if (Way ? After.empty() : !Into.Fits) {
      write(Fragment::Before, firstToken(Element, Context), Test);
      After = " }" + After;
    }
    Own.Path += "[" + Index + "]";
  } else if (!Way) {
    const TokenId *At = pick(Element.Goes->Members, Context);
    if (!At)
      return;
    Word Name = llvm::find_if(Tree.Fields.find(Into.Ty->Own)->second,
                              [&](const Field &F) { return F.At == *At; })
                    ->Name;
    Cases<llvm::StringRef> Names =
        Name ? memberNames(Into.Ty->Own, Name, Context)
             : Cases<llvm::StringRef>();
    if (!Name)
      return cannot(Element.Begin,
                    "an anonymous member has no name to be filled in by");
    if (const llvm::StringRef *Only = pick(Names, Context))
      Own.Path += "." + Only->str();
    Own.Const |= isConstant(*Target);
  }
  if (Way) {
    // The steps that are left, or all of them for a record.
    size_t Start = Out.size(), First = 0;
    while (Into.Ty->isArray() &&
           (Way->Parts[First].Child ||
            wordAt(Way->Parts[First].Token) != word::RSquare))
      ++First;
    llvm::SaveAndRestore Saved(How, Mode{});
    parts(*Way, Context, First + Into.Ty->isArray());
    std::string Rest = flatten(S, take(Start));
    if (llvm::StringRef(Rest).contains("..."))
      return cannot(Element.Begin,
                    "a range inside a designator cannot be filled in");
    Own.Path += Rest;
    Own.Const |= !Rest.empty() && isConstant(*Target);
  }
  fill(Own, *Element.lastSlot(), Context, Context);
  text(After);
}

void Rules::fillElements(const Object &Into, const Node &List, Cond Context) {
  std::string Index = Into.Ty->isArray() ? fresh("reconfigure_i").str() : "";
  write(Fragment::Before, List.Parts[0].Token,
        (Index.empty() ? "{ " : "{ unsigned long " + Index + " = 0; ") +
            clearing(Into.Path, Into.Overrides));
  if (Into.Overrides)
    needHelpers();
  if (hasConstantBitField(Into.Ty, Into.Const))
    return cannot(List.Parts[0].Token,
                  "a constant bit-field cannot be filled in");
  bool First = true, Designated = false;
  for (const Node *Element : List.slot(0)->Nodes) {
    Cond When = Element->When & Context;
    if (Element->Kind != NodeKind::Element || failed() || !possible(When))
      continue;
    Designated |= Element->slot(1) != nullptr;
    bool Overrides = !std::exchange(First, false) && Designated;
    Variants All;
    bool Written = forFewVariants(When, Options.MaxVariants, [&](Cond Part) {
      size_t Start = Out.size();
      fillElement(Into, *Element, Index, Overrides, Part);
      if (!failed())
        addVariant(S, All, Part, take(Start));
    });
    if (!Written)
      return cannot(Element->Begin,
                    "this element cannot be turned into statements");
    branches(All, Context);
  }
  write(Fragment::Replacement, List.Parts[2].Token, "}");
}

} // namespace reconfigure
