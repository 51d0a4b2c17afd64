//===- Operators.cpp - Optional operands ----------------------------------===//
//
//     mask = BASE
//     #ifdef A                   =>     mask = BASE
//            | READ                            | (cfg_A ? READ : 0)
//     #endif
//
// An absent operand becomes the operator's identity, provided that it does not
// change the type in which the rest is computed.
//
//===----------------------------------------------------------------------===//

#include "reconfigure/Regions/Operators.h"
#include "Rules.h"

namespace reconfigure {
namespace {

/// An operand, in the configurations where one operator comes before it.
struct Term {
  const Node *Operand;
  /// NoToken where it is the first.
  TokenId Operator;
  Cond When;
};

/// The operator of this precedence that any operand may follow an identity
/// with.
Word leadingOperator(unsigned Level) {
  for (Word Each : {word::Plus, word::Star, word::Pipe, word::Caret, word::Amp,
                    word::AmpAmp, word::PipePipe, word::Comma})
    if (binaryPrecedence(Each) == Level)
      return Each;
  return word::None;
}

} // namespace

void Rules::chain(const Node &N, Cond Context) {
  const Slot &List = *N.slot(0);
  auto AsWritten = [&] {
    llvm::SmallVector<const Node *> Present;
    llvm::copy_if(
        List.Nodes, std::back_inserter(Present),
        [&](const Node *Each) { return decide(Each->When, Context); });
    if (Present.size() != 1)
      return separated(List, Context);
    // Without an operator, it is used as the whole chain is.
    Slot Lone = *Present[0]->slot(0);
    Lone.How = Use::Inherit;
    expression(Lone, Context);
  };
  if (How.Constant || llvm::all_of(List.Nodes, [&](const Node *Each) {
        return covers(Each->When, Context) || !possible(Each->When & Context);
      }))
    return AsWritten();

  Word Leading = leadingOperator(N.Operator);
  std::vector<Term> Terms;
  Cases<TokenId> Pending(NoToken, Context);
  Cond Several;
  for (const Node *Each : List.Nodes) {
    Cond When = Each->When & Context;
    if (!possible(When))
      continue;
    if (Each->Kind == NodeKind::Separator) {
      Pending.set(Each->Parts[0].Token, When);
      Several |= When;
      continue;
    }
    size_t First = Terms.size();
    for (auto [Operator, Has] : Pending.within(When)) {
      auto WordOf = [&](TokenId T) {
        return T == NoToken ? Leading : wordAt(T);
      };
      auto Same = llvm::find_if(llvm::drop_begin(Terms, First),
                                [&, Operator = Operator](const Term &T) {
                                  return WordOf(T.Operator) == WordOf(Operator);
                                });
      if (!possible(Has))
        continue;
      if (Same == Terms.end()) {
        Terms.push_back({Each, Operator, Has});
      } else {
        Same->When |= Has;
        Same->Operator = std::min(Same->Operator, Operator);
      }
    }
  }

  bool Logical = Leading == word::AmpAmp || Leading == word::PipePipe,
       Comma = Leading == word::Comma;
  // One operand alone keeps its value, where `&&` would make it 0 or 1.
  if (Logical && !How.Tested && !decide(Several, Context))
    return AsWritten();
  if (Comma && !covers(Terms.back().When, Context))
    return splitOn(Terms.back().When);

  // The type so far, for each optional term.
  std::vector<const Type *> Types(Terms.size());
  Cases<const Type *> SoFar;
  bool OptionalFirst =
      Terms[0].Operator != NoToken || !covers(Terms[0].When, Context);
  for (const auto &[Index, T] : llvm::enumerate(Terms)) {
    if (Logical || Comma)
      break;
    Cases<const Type *> After;
    for (auto [What, When] : T.Operand->Facts.within(T.When))
      After.add(What->Width ? nullptr : What->Ty->Promoted, When);
    if (!covers(T.When, Context) ||
        (OptionalFirst && !covers(SoFar.domain(), Context))) {
      Cases<const Type *> Both = SoFar;
      Both.remove(T.When);
      Both.add(After);
      for (auto [Before, When] : SoFar.within(T.When))
        if (After.when(Before) != T.When && possible(When - After.when(Before)))
          return splitOn(covers(T.When, Context) ? Terms[0].When : T.When);
      const Type *const *Only = pick(Both, Context);
      Word Operator = T.Operator == NoToken ? Leading : wordAt(T.Operator);
      bool Steps =
          Only && *Only && (*Only)->Is == Type::Pointer && !OptionalFirst;
      if (!Only || !*Only || !((*Only)->isInteger() || Steps) || !Operator ||
          givesTruth(Operator) || Operator == word::Percent)
        return splitOn(covers(T.When, Context) ? Terms[0].When : T.When);
      Types[Index] = *Only;
    }
    SoFar.remove(T.When);
    SoFar.add(After);
  }
  // A lone operand becomes a promoted value, which only a value's user cannot
  // tell.
  if (!Logical && !How.Decays && !decide(Several, Context))
    return AsWritten();

  for (const auto &[Index, T] : llvm::enumerate(Terms)) {
    Word Operator = T.Operator == NoToken ? Leading : wordAt(T.Operator);
    std::string Identity =
        Operator == word::Star || Operator == word::Slash ? "1" : "0";
    if (Operator == word::Amp && Types[Index])
      Identity = "~(" + Types[Index]->Text + ")0";
    if (!Index && Operator != Leading && Leading)
      write(Fragment::Before, T.Operator, Leading == word::Star ? "1 " : "0 ");
    if ((Index || Operator != Leading) && T.Operator != NoToken)
      token(T.Operator);
    else if (Index)
      text(" " + Words[Operator] + " ");
    size_t Start = Out.size();
    Slot Own = *T.Operand->slot(0);
    if (Comma && &T != &Terms.back())
      Own.How = Use::Discard;
    {
      llvm::SaveAndRestore Decays(How.Decays, true);
      expression(Own, T.When, converted(*T.Operand, 0));
    }
    if (failed())
      return;
    if (covers(T.When, Context))
      continue;
    if (Comma || Logical)
      parenthesize(Start);
    std::string Test = guard(Operator == word::AmpAmp ? !T.When : T.When,
                             Context, /*Operand=*/true);
    prefixed(Fragment::Before,
             "(" + Test +
                 (Operator == word::AmpAmp ? " || "
                  : Logical                ? " && "
                  : Comma                  ? " ? (void)"
                                           : " ? "),
             take(Start));
    text(Logical ? ")" : Comma ? " : (void)0)" : " : " + Identity + ")");
  }
}

} // namespace reconfigure
