//===- Locals.cpp - Declarations in a block -------------------------------===//
//
//     #ifdef A
//     const int t = ticket();     =>     const int t = cfg_A ? ticket() : 0;
//     #endif
//
// An optional variable is always declared, but its initializer runs only where
// it is present, and in its turn. One without an initializer still has none.
//
//===----------------------------------------------------------------------===//

#include "Rules.h"

namespace reconfigure {

static bool isConstexpr(const Stream &S, const Slot &List, Cond Context) {
  return llvm::any_of(List.Nodes, [&](const Node *N) {
    return N->Kind == NodeKind::Specifiers && N->When.meets(Context) &&
           llvm::any_of(N->Parts, [&](const Part &P) {
             return !P.Child && P.Does == Role::None &&
                    S.spelling(P.Token) == "constexpr";
           });
  });
}

/// Whether the rest of the block can tell a variable-length array from another:
/// by its type, or because its end frees what alloca gave.
bool Rules::needsFixedLength(TokenId At) const {
  auto Is = [&](TokenId T, llvm::StringRef Part) {
    return S.spelling(T).contains(Part);
  };
  for (TokenId T = At + 4; T + 1 < BlockEnd; ++T) {
    if (S.spelling(T) == "alloca" || Is(T, "__builtin_alloca"))
      return true;
    if (wordAt(T) != wordAt(At))
      continue;
    // ARRAY_SIZE asks only whether it is a pointer.
    if ((Is(T - 2, "typeof") && wordAt(T + 1) == word::RParen &&
         !(Is(T - 4, "types_compatible") &&
           Is(std::min(T + 3, BlockEnd), "typeof"))) ||
        (wordAt(T - 1) == word::Amp && Is(T - 3, "_Generic")))
      return true;
  }
  return false;
}

void Rules::localCopy(Line &L, const Node &Head, const Slot *Init, Cond Context,
                      bool Fill) {
  const Fact *What = pickFact(Head.Facts, Context);
  if (!What)
    return;
  TokenId At = Head.token(Role::Declared);
  bool Static = What->has(Fact::Static),
       IsArray = What->Ty->Is == Type::OpenArray;
  bool Many = IsArray && Fill && hasManyLengths(Head.Constant, Context);
  llvm::SaveAndRestore Saved(How, Mode{.Early = How.Early});
  if (!covers(Context, ScopeContext) && !Static)
    How.Guarded = Context;
  if (Fill && (Static || Many) &&
      (bypassed(At) || (Static && !canFill(*What, Init))))
    return cannot(At, "it cannot be filled in here");

  // The name is not in scope before the end of its declarator.
  Copy &C = newLocal(At, What, Context);
  C.Constant = Head.Constant;
  C.Filled = Fill && Init;
  C.Variable = Many && !Static;
  if (Many && Static) {
    C.Filled = true;
    pool(C);
    bind(&C, Context);
    return pooled(L, Head, Init, C, Context);
  }

  std::string Length = Many ? lengthText(Head, Init, Context)
                       : IsArray && C.Filled
                           ? fixedLength(Head, C.Constant, Context)
                           : "";
  if (Many && How.Guarded)
    Length = guard(Context, ScopeContext, true) + " ? " + Length + " : 1";
  // Variables that share a deduced type must all have the same one.
  if (Head.Operator == word::AutoType)
    endLine(L);
  size_t Begin = Out.size();
  startLine(L, Context, C.Filled ? &Head : nullptr);
  size_t Start = Out.size();
  declarator(Head, Context, C, Length);
  if (Head.Operator == word::AutoType && How.Guarded && !failed())
    guardDeduced(Start, Context);
  bind(&C, Context);
  if (Static && !failed())
    warnOfEssence(flatten(S, llvm::ArrayRef(Out).drop_front(Begin)), At, *What,
                  Context);
  if (!Init || failed())
    return;
  if (!Fill) {
    How.Constant = Static || isConstexpr(S, L.List, Context);
    token(L.Assign);
    Start = Out.size();
    initializer(*Init, Context, What->Ty);
    C.Computed =
        !How.Constant &&
        llvm::any_of(llvm::drop_begin(Out, Start), [](const Fragment &F) {
          return F.What != Fragment::Token;
        });
    return;
  }
  Object Whole{C.Name.str(), What->Ty, "", false,
               Head.Operator == word::LSquare};
  if (Static)
    return atStartup(L, Context, false,
                     [&] { fill(Whole, *Init, Context, Context); });
  bool Clears = Many || !isZeroedWhole(What->Ty);
  if (!Clears)
    text(" = {0}");
  endLine(L);
  change(L.Count, L.Count + 1);
  How.Guarded.reset();
  if (Clears) {
    needHelpers();
    text("reconfigure_clear(&" + C.Name + ", sizeof " + C.Name + "); ");
  }
  fill(Whole, *Init, Context, ScopeContext);
}

/// Keeps the initializer that gives a variable its type from running where the
/// variable is absent.
void Rules::guardDeduced(size_t From, Cond Context) {
  while (From < Out.size() && spelling(S, Out[From]) != "=")
    ++From;
  Code Value = take(std::min(From + 1, Out.size()));
  std::string Type = "(__typeof__(((void)0, " + flatten(S, Value) + ")))";
  prefixed(Fragment::Before,
           Type + "(" + guard(Context, ScopeContext, true) + " ? (", Value);
  text(") : " + Type + "{0})");
}

void Rules::local(Line &L, const Node &Head, const Slot *Init, Cond Context) {
  TokenId At = Head.token(Role::Declared);
  auto Copied = [&](Cond When) {
    localCopy(L, Head, Init, When, /*Fill=*/false);
  };
  auto FilledIn = [&](Cond When) {
    localCopy(L, Head, Init, When, /*Fill=*/true);
  };
  for (auto [What, When] : Head.Facts.within(Context)) {
    if (!possible(When))
      continue;
    bool IsList = Init && llvm::any_of(Init->Nodes, [](const Node *N) {
                    return N->Kind == NodeKind::List;
                  });
    bool Many =
        What->Ty->Is == Type::OpenArray && hasManyLengths(Head.Constant, When);
    bool Fills = What->Is == Fact::Object && (Init || Many) &&
                 !(What->Ty->isScalar() && !What->has(Fact::Static)) &&
                 !What->has(Fact::Register) && !isConstexpr(S, L.List, When) &&
                 !(Many && !What->has(Fact::Static) && needsFixedLength(At));
    // Copies of a variable split all its uses, which a fill does not.
    unsigned Few =
        IsList && !What->has(Fact::Static) && What->Ty->Is == Type::Record
            ? typeKeys(What->Ty, When).size()
            : FewVariants;
    // Every copy would be cleaned up.
    if (What->has(Fact::Cleanup)) {
      if ((Many || !forFewVariants(When, 1, Copied)) &&
          !(Fills && forFewVariants(When, 1, FilledIn)))
        cannot(At, "a variable with a cleanup function cannot have copies");
      continue;
    }
    if (Fills && ((!Many && forFewVariants(When, Few, Copied)) ||
                  forFewVariants(When, Options.MaxVariants, FilledIn)))
      continue;
    forEachVariant(When, At, Copied);
  }
}

} // namespace reconfigure
