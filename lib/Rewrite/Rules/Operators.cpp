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
#include "Rules/Expressions.h"

namespace reconfigure::rewriting {

namespace {

/// The operator of this precedence that any operand may follow an identity
/// with.
Word leadingOperator(unsigned Level) {
  for (Word Each : {word::Plus, word::Star, word::Pipe, word::Caret, word::Amp,
                    word::AmpAmp, word::PipePipe, word::Comma})
    if (binaryPrecedence(Each) == Level)
      return Each;
  return word::None;
}

class ChainEmitter {
public:
  ChainEmitter(Pass &P, const Node &N, const Context &Ctx)
      : P(P), List(*N.slot(0)), Ctx(Ctx), Leading(leadingOperator(N.Operator)),
        Logical(Leading == word::AmpAmp || Leading == word::PipePipe),
        Comma(Leading == word::Comma) {}

  Status emit() {
    if (Ctx.How.Constant || llvm::all_of(List.Nodes, [&](const Node *Each) {
          return isAlways(Each->When) ||
                 !P.Configs.possible(Each->When & Ctx.When);
        }))
      return emitAsWritten();
    Cond Several = findTerms();
    // One operand alone keeps its value, where `&&` would make it 0 or 1.
    if (Logical && !Ctx.How.Tested && !TRY(P.Configs.decide(Several, Ctx.When)))
      return emitAsWritten();
    if (Comma && !isAlways(Terms.back().When))
      return Failure::split(Terms.back().When);
    if (!Logical && !Comma)
      TRY(findTypes());
    // A lone operand becomes a promoted value, which only a value's user cannot
    // tell.
    if (!Logical && !Ctx.How.Decays &&
        !TRY(P.Configs.decide(Several, Ctx.When)))
      return emitAsWritten();
    for (const Term &T : Terms)
      TRY(emitTerm(T));
    return success();
  }

private:
  /// An operand, in the configurations where one operator comes before it.
  struct Term {
    const Node *Operand;
    /// NoToken where it is the first.
    TokenId Operator;
    Cond When;
    /// If it is optional, the type of the chain up to it.
    const Type *SoFar = nullptr;
  };

  bool isAlways(Cond C) const { return P.Configs.covers(C, Ctx.When); }
  Word operatorAt(TokenId T) const {
    return T == NoToken ? Leading : P.wordAt(T);
  }

  Status emitAsWritten() {
    llvm::SmallVector<const Node *> Present;
    for (const Node *Each : List.Nodes)
      if (TRY(P.Configs.decide(Each->When, Ctx.When)))
        Present.push_back(Each);
    if (Present.size() != 1)
      return emitFixedList(P, List, Ctx);
    // Without an operator, it is used as the whole chain is.
    return emitExpression(P, usedAs(*Present[0]->slot(0), Use::Inherit), Ctx);
  }

  /// Returns where there are several operands.
  Cond findTerms() {
    Cases<TokenId> Pending(NoToken, Ctx.When);
    Cond Several;
    for (const Node *Each : List.Nodes) {
      Cond When = Each->When & Ctx.When;
      if (!P.Configs.possible(When))
        continue;
      if (Each->Kind == NodeKind::Separator) {
        Pending.set(Each->Parts[0].Token, When);
        Several |= When;
        continue;
      }
      size_t First = Terms.size();
      for (const auto &Before : Pending.within(When)) {
        if (!P.Configs.possible(Before.When))
          continue;
        auto Same =
            llvm::find_if(llvm::drop_begin(Terms, First), [&](const Term &T) {
              return operatorAt(T.Operator) == operatorAt(Before.Value);
            });
        if (Same == Terms.end()) {
          Terms.push_back({Each, Before.Value, Before.When});
        } else {
          Same->When |= Before.When;
          Same->Operator = std::min(Same->Operator, Before.Value);
        }
      }
    }
    return Several;
  }

  /// Asks for a split at a term that no identity can stand for.
  Status findTypes() {
    Cases<const Type *> SoFar;
    bool OptionalFirst =
        Terms[0].Operator != NoToken || !isAlways(Terms[0].When);
    for (Term &T : Terms) {
      Cases<const Type *> After;
      for (auto [What, When] : T.Operand->Facts.within(T.When))
        After.add(What->Width ? nullptr : What->Ty->Promoted, When);
      Cases<const Type *> Both = SoFar;
      Both.remove(T.When);
      Both.add(After);
      if (!isAlways(T.When) || (OptionalFirst && !isAlways(SoFar.domain()))) {
        Cond Optional = isAlways(T.When) ? Terms[0].When : T.When;
        for (auto [Before, When] : SoFar.within(T.When))
          if (After.when(Before) != T.When &&
              P.Configs.possible(When - After.when(Before)))
            return Failure::split(Optional);
        const Type *const *Only = TRY(P.Configs.pick(Both, Ctx.When));
        T.SoFar = Only ? *Only : nullptr;
        Word Operator = operatorAt(T.Operator);
        bool Exact =
            T.SoFar && (T.SoFar->isInteger() ||
                        (T.SoFar->Is == Type::Pointer && !OptionalFirst));
        if (!Exact || !Operator || givesTruth(Operator) ||
            Operator == word::Percent)
          return Failure::split(Optional);
      }
      SoFar = std::move(Both);
    }
    return success();
  }

  Status emitTerm(const Term &T) {
    Word Operator = operatorAt(T.Operator);
    bool First = &T == &Terms.front();
    if (First && Operator != Leading && Leading)
      P.Out.before(T.Operator, Leading == word::Star ? "1 " : "0 ");
    if (!First || Operator != Leading)
      P.Out.tokenOr(T.Operator, " " + P.Words[Operator] + " ");
    auto Start = P.Out.position();
    const Slot &Own = *T.Operand->slot(0);
    TRY(emitExpression(
        P, usedAs(Own, Comma && &T != &Terms.back() ? Use::Discard : Own.How),
        Ctx.within(T.When).with(&Mode::Decays, true),
        convertedTypes(*T.Operand, 0)));
    if (isAlways(T.When))
      return success();

    if (Comma || Logical)
      P.Out.parenthesize(Start);
    auto Guard = [&](Cond Test, const char *Then, const llvm::Twine &Else) {
      P.Out.prefix(Start, "(" + P.Guards.operand(Test, Ctx.When) + Then);
      P.Out.text(Else + ")");
    };
    if (Operator == word::AmpAmp)
      Guard(!T.When, " || ", "");
    else if (Logical)
      Guard(T.When, " && ", "");
    else if (Comma)
      Guard(T.When, " ? (void)", " : (void)0");
    else if (Operator == word::Amp)
      Guard(T.When, " ? ", " : ~(" + T.SoFar->Text + ")0");
    else
      Guard(T.When, " ? ",
            Operator == word::Star || Operator == word::Slash ? " : 1"
                                                              : " : 0");
    return success();
  }

  Pass &P;
  const Slot &List;
  const Context &Ctx;
  const Word Leading;
  const bool Logical, Comma;
  std::vector<Term> Terms;
};

} // namespace

Status emitChain(Pass &P, const Node &N, const Context &Ctx) {
  return ChainEmitter(P, N, Ctx).emit();
}

} // namespace reconfigure::rewriting
