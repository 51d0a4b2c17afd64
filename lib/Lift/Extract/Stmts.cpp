//===- Stmts.cpp - Statements ---------------------------------------------===//

#include "Extractor.h"
#include "llvm/ADT/StringExtras.h"

using namespace clang;

namespace reconfigure {

/// The statement that a label, case or default stands before.
static const Stmt *labelled(const Stmt *St) {
  if (const auto *Label = dyn_cast<LabelStmt>(St))
    return Label->getSubStmt();
  const auto *Case = dyn_cast<SwitchCase>(St);
  return Case ? Case->getSubStmt() : nullptr;
}

/// The statement that \p St ends with, if it ends with one.
static const Stmt *trailing(const Stmt *St) {
  if (const auto *If = dyn_cast<IfStmt>(St))
    return If->getElse() ? If->getElse() : If->getThen();
  if (const auto *Attributed = dyn_cast<AttributedStmt>(St))
    return Attributed->getSubStmt();
  if (const auto *For = dyn_cast<ForStmt>(St))
    return For->getBody();
  if (const auto *While = dyn_cast<WhileStmt>(St))
    return While->getBody();
  const auto *Switch = dyn_cast<SwitchStmt>(St);
  return Switch ? Switch->getBody() : labelled(St);
}

Position Extractor::end(const Stmt *St) const {
  while (const Stmt *Last = trailing(St))
    St = Last;
  Position At = Locate(St->getEndLoc());
  if (At == Nowhere)
    return Size;
  return isa<CompoundStmt, NullStmt, DeclStmt>(St) || text(At + 1) != word::Semi
             ? At + 1
             : At + 2;
}

Extractor::Items Extractor::statements(const CompoundStmt *Block) {
  Items Result;
  Position At = begin(Block) + 1, Close = after(begin(Block)) - 1;
  // Tokens that Clang kept no statement for.
  auto Gap = [&](Position End) {
    if (At < End && !errorsIn(At, End + 1).empty())
      addBroken(Result, At, End + 1, /*IsDeclaration=*/true,
                /*FileScope=*/false);
    else if (At < End)
      Result.push_back(make(NodeKind::Other, At, End));
  };
  for (const Stmt *St : Block->body()) {
    for (; St && !Stopped && !FunctionStopped; St = labelled(St)) {
      Position Begin = begin(St);
      // A label before the closing brace is given an empty statement.
      if (Begin == Nowhere || Begin < At || Begin >= Close ||
          (isa<NullStmt>(St) && text(Begin) != word::Semi))
        continue;
      while (Begin > At && text(Begin - 1) == word::Extension)
        --Begin;
      if (isa<DeclStmt>(St) && errorsIn(At, Begin + 1).empty())
        Begin = At;
      Gap(Begin);
      if (Stopped || FunctionStopped)
        break;
      Parsed *Label =
          labelled(St) &&
                  errorsIn(Begin, std::min(begin(labelled(St)), Close)).empty()
              ? label(St, false)
              : nullptr;
      Position End = Label ? Label->End : std::min(end(St), Close);
      At = End;
      if (Label) {
        Result.push_back(Label);
        continue;
      }
      if (labelled(St) || !errorsOnlyInBlocks(St))
        addBroken(Result, Begin, End, isa<DeclStmt>(St) || labelled(St),
                  /*FileScope=*/false);
      else if (isPoisoned(Begin, End))
        FunctionStopped |= isa<DeclStmt>(St);
      else if (const auto *Declaration = dyn_cast<DeclStmt>(St))
        Result.push_back(declaration(
            llvm::ArrayRef(Declaration->decl_begin(), Declaration->decl_end()),
            Begin, End));
      else
        Result.push_back(statement(St));
      break;
    }
  }
  if (!Stopped && !FunctionStopped) {
    // An error at the closing brace belongs to the last statement.
    if (At == Close && !errorsIn(Close, Close + 1).empty())
      addBroken(Result, Result.empty() ? Close : Result.pop_back_val()->Begin,
                Close + 1, true, false);
    Gap(Close);
  }
  return Result;
}

Parsed *Extractor::label(const Stmt *St, bool WithStatement) {
  Position Begin = begin(St), End = Begin + 2;
  Parsed *N = make(NodeKind::Label, Begin, End);
  if (const auto *Any = dyn_cast<SwitchCase>(St)) {
    N->Kind = NodeKind::Case;
    N->Operator = text(Begin);
    N->End = Locate(Any->getColonLoc()) + 1;
    if (const auto *Case = dyn_cast<CaseStmt>(St))
      for (const Expr *Bound : {Case->getLHS(), Case->getRHS()})
        if (Bound)
          addExpression(*N, Bound, Use::Constant);
  } else {
    Out.Roles[Begin] = Role::Label;
    while (isAttribute(N->End) && begin(labelled(St)) != N->End)
      N->End = after(N->End + 1);
  }
  if (WithStatement)
    N->End = add(*N, statement(labelled(St))).End;
  return finish(N);
}

Parsed *Extractor::ifChain(const IfStmt *St) {
  Parsed *N = make(NodeKind::If, begin(St), end(St));
  Items Arms;
  while (St) {
    Parsed *Arm =
        Arms.emplace_back(make(NodeKind::Arm, begin(St), end(St->getThen())));
    addExpression(*Arm, St->getCond(), Use::Truth);
    add(*Arm, statement(St->getThen()));
    const Stmt *Else = St->getElse();
    if (!Else)
      break;
    Arms.push_back(make(NodeKind::Separator, Arm->End, Arm->End + 1));
    if (!(St = dyn_cast<IfStmt>(Else)))
      Arms.push_back(wrap(NodeKind::Else, statement(Else)));
  }
  addList(*N, ListKind::Arms, std::move(Arms), N->Begin, N->End);
  return N;
}

void Extractor::assembly(Parsed &N, const GCCAsmStmt *St) {
  for (Position At = N.Begin; At < N.End; ++At)
    if (text(At) == word::LSquare &&
        (text(At - 1) == word::Colon || text(At - 1) == word::Comma))
      Out.Roles[At + 1] = Role::None;
  for (const Expr *Output : St->outputs())
    addExpression(N, Output, Use::Place);
  for (unsigned I = 0; I < St->getNumInputs(); ++I) {
    // An operand that can only be an immediate has to stay a constant.
    bool Immediate = St->getInputConstraint(I).find_first_of(
                         "rgmqabcdSDR0123456789") == llvm::StringRef::npos;
    Immediate &= St->getInputExpr(I)->isEvaluatable(AST);
    Parsed::Child &Input = addExpression(
        N, St->getInputExpr(I), Immediate ? Use::Constant : Use::Place);
    // The capital letters stand for ranges.
    if (Immediate && llvm::any_of(St->getInputConstraint(I), llvm::isUpper))
      Input.Needs = Demand::Exact;
  }
  for (const AddrLabelExpr *Label : St->labels())
    Out.Roles[Locate(Label->getLabelLoc())] = Role::Target;
}

Parsed *Extractor::statement(const Stmt *St) {
  if (labelled(St))
    return label(St, /*WithStatement=*/true);
  if (const auto *If = dyn_cast<IfStmt>(St))
    return ifChain(If);
  Position Begin = begin(St);
  Parsed *N = make(NodeKind::Other, Begin, end(St));
  auto Is = [&](NodeKind Kind) {
    N->Kind = Kind;
    N->Operator = text(Begin);
  };
  if (const auto *Block = dyn_cast<CompoundStmt>(St)) {
    N->Kind = NodeKind::Block;
    addList(*N, ListKind::Statements, statements(Block), Begin + 1, N->End - 1);
    return N;
  }
  if (const auto *E = dyn_cast<Expr>(St)) {
    N->Kind = NodeKind::Evaluate;
    addExpression(*N, E, Use::Discard);
  } else if (const auto *For = dyn_cast<ForStmt>(St)) {
    Is(NodeKind::Loop);
    if (const auto *Declaration = dyn_cast_or_null<DeclStmt>(For->getInit())) {
      Position Stop = end(Declaration) - 1;
      addList(*N, ListKind::Declarators,
              declarators(llvm::ArrayRef(Declaration->decl_begin(),
                                         Declaration->decl_end()),
                          Begin + 2, Stop),
              Begin + 2, Stop);
    } else if (const auto *Init = dyn_cast_or_null<Expr>(For->getInit())) {
      addExpression(*N, Init, Use::Discard);
    }
    if (For->getCond())
      addExpression(*N, For->getCond(), Use::Truth);
    if (For->getInc())
      addExpression(*N, For->getInc(), Use::Discard);
    add(*N, statement(For->getBody()));
  } else if (const auto *While = dyn_cast<WhileStmt>(St)) {
    Is(NodeKind::Loop);
    addExpression(*N, While->getCond(), Use::Truth);
    add(*N, statement(While->getBody()));
  } else if (const auto *Do = dyn_cast<DoStmt>(St)) {
    Is(NodeKind::Loop);
    add(*N, statement(Do->getBody()));
    addExpression(*N, Do->getCond(), Use::Truth);
  } else if (const auto *Switch = dyn_cast<SwitchStmt>(St)) {
    Is(NodeKind::Switch);
    addExpression(*N, Switch->getCond(), Use::Value);
    add(*N, statement(Switch->getBody()));
  } else if (isa<BreakStmt, ContinueStmt, ReturnStmt, GotoStmt,
                 IndirectGotoStmt>(St)) {
    Is(NodeKind::Jump);
    if (isa<GotoStmt>(St))
      Out.Roles[Begin + 1] = Role::Target;
    for (const Stmt *Operand : St->children())
      addExpression(*N, cast<Expr>(Operand), Use::Value);
  } else if (const auto *Assembly = dyn_cast<GCCAsmStmt>(St)) {
    assembly(*N, Assembly);
  } else if (const auto *Attributed = dyn_cast<AttributedStmt>(St)) {
    add(*N, statement(Attributed->getSubStmt()));
  }
  return finish(N);
}

} // namespace reconfigure
