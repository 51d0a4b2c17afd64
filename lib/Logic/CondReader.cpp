//===- CondReader.cpp - From a formula to a BDD ---------------------------===//

#include "reconfigure/Logic/Integer.h"

namespace reconfigure {
namespace {

/// Truths are kept apart from numbers, which take 64 conditions each.
class Translation {
public:
  Translation(Logic &L, const FeatureModel &Model) : L(L), Model(Model) {}

  Cond truth(const Formula &F) {
    if (F.kind() == Formula::Name)
      return L.on(feature(F));
    if (auto It = Truths.find(F.identity()); It != Truths.end())
      return It->second;
    Cond Result = decide(F);
    return Truths[F.identity()] = Result;
  }

private:
  unsigned feature(const Formula &F) {
    std::optional<unsigned> Known = L.find(F.name());
    return Known ? *Known : L.add(Model.lookup(F.name()));
  }

  Cond decide(const Formula &F) {
    if (F.kind() == Formula::Not)
      return !truth(F.operands()[0]);
    if (F.kind() == Formula::And || F.kind() == Formula::Or) {
      llvm::SmallVector<Cond> Operands;
      for (const Formula &Operand : F.operands())
        Operands.push_back(truth(Operand));
      Cond Result = Cond::of(F.kind() == Formula::And);
      for (Cond Each : llvm::reverse(Operands))
        Result = F.kind() == Formula::And ? Result & Each : Result | Each;
      return Result;
    }
    if (F.kind() < Formula::Equal || F.kind() > Formula::GreaterEqual)
      return number(F).nonzero();
    Integer A = number(F.operands()[0]), B = number(F.operands()[1]);
    switch (F.kind()) {
    case Formula::Equal:
      return A.equals(B);
    case Formula::NotEqual:
      return !A.equals(B);
    case Formula::Less:
      return A.less(B);
    case Formula::LessEqual:
      return !B.less(A);
    case Formula::Greater:
      return B.less(A);
    default:
      return !A.less(B);
    }
  }

  Integer number(const Formula &F) {
    if (F.kind() == Formula::Number)
      return Integer(F.value());
    if (F.kind() == Formula::Name)
      return L.value(feature(F));
    if (F.kind() != Formula::Negate && F.kind() < Formula::Add)
      return Integer(truth(F));
    if (auto It = Numbers.find(F.identity()); It != Numbers.end())
      return It->second;
    Integer A = number(F.operands().front()), B = number(F.operands().back());
    return Numbers[F.identity()] = F.kind() == Formula::Negate ? Integer(0) - A
                                   : F.kind() == Formula::Add  ? A + B
                                   : F.kind() == Formula::Subtract ? A - B
                                                                   : A * B;
  }

  Logic &L;
  const FeatureModel &Model;
  llvm::DenseMap<const void *, Cond> Truths;
  llvm::DenseMap<const void *, Integer> Numbers;
};

} // namespace

Cond Logic::fromFormula(const Formula &F, const FeatureModel &Model) {
  return Translation(*this, Model).truth(F);
}

} // namespace reconfigure
