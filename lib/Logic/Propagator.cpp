//===- Propagator.cpp - Formulas as clauses -------------------------------===//

#include "Propagator.h"
#include "llvm/ADT/STLExtras.h"

namespace reconfigure {

Propagator::Propagator(const FeatureModel &Model) : Model(Model) {
  for (const Constraint &C : Model.Constraints)
    require(C.Condition, true, False);
  Parts.clear();
  ModelOpaques = Opaques.size();
  Core.solve({});
}

Propagator::Thresholds &Propagator::feature(llvm::StringRef Name) {
  auto [It, New] = Features.try_emplace(Name);
  if (New) {
    Feature F = Model.lookup(Name);
    It->second = {It->getKey(), F.Low, F.High};
    if (F.Boolean)
      It->second.AtLeast[1] = Core.addVariable();
  }
  return It->second;
}

Propagator::Literal Propagator::atLeast(Thresholds &Of, int64_t Bound) {
  if (Bound <= Of.Low || Bound > Of.High)
    return Bound <= Of.Low ? True : False;
  auto [It, New] = Of.AtLeast.try_emplace(Bound);
  if (!New)
    return It->second;
  auto Next = std::next(It);
  bool Last = Next == Of.AtLeast.end();
  It->second = Core.addVariable(!Last && Core.solution()[Next->second / 2]);
  if (It != Of.AtLeast.begin())
    Core.add({It->second ^ 1, std::prev(It)->second});
  if (!Last)
    Core.add({Next->second ^ 1, It->second});
  return It->second;
}

Propagator::Literal Propagator::above(Thresholds &Of, int64_t Bound) {
  return Bound >= Of.High ? False : atLeast(Of, Bound + 1);
}

/// A literal that can hold only where the truth of \p F is \p Value.
Propagator::Literal Propagator::implying(const Formula &F, bool Value) {
  if (F.kind() == Formula::Not)
    return implying(F.operands()[0], !Value);
  if (F.kind() == Formula::Name)
    if (Thresholds &Of = feature(F.name()); Of.Low == 0)
      return above(Of, 0) ^ !Value;
  if (F.kind() == Formula::Number)
    return F.isTrue() == Value ? True : False;
  if (auto It = Parts.find({F.identity(), Value}); It != Parts.end())
    return It->second.first;
  Literal Auxiliary = ModelOpaques ? Core.addTransient() : Core.addVariable();
  require(F, Value, Auxiliary ^ 1);
  Parts[{F.identity(), Value}] = {Auxiliary, F};
  return Auxiliary;
}

void Propagator::require(const Formula &F, bool Value, Literal Unless) {
  if (F.kind() == Formula::Number)
    return Core.add({Unless, F.isTrue() == Value ? True : False});
  if (F.kind() == Formula::Not)
    return require(F.operands()[0], !Value, Unless);
  if (F.kind() != Formula::And && F.kind() != Formula::Or)
    return compare(F, Value, Unless);
  bool All = (F.kind() == Formula::And) == Value;
  Sat::Clause Any{Unless};
  for (const Formula &Operand : F.operands()) {
    if (All && Unless == False)
      require(Operand, Value, False);
    else if (All)
      Core.add({Unless, implying(Operand, Value)});
    else
      Any.push_back(implying(Operand, Value));
  }
  if (!All)
    Core.add(std::move(Any));
}

void Propagator::compare(const Formula &F, bool Value, Literal Unless) {
  bool Lone = F.kind() == Formula::Name;
  if (!Lone && (F.kind() < Formula::Equal || F.kind() > Formula::GreaterEqual ||
                F.operands()[0].kind() != Formula::Name ||
                F.operands()[1].kind() != Formula::Number)) {
    Opaques.push_back({Unless ^ 1, Value ? F : !F});
    return;
  }
  Thresholds &Of = feature(Lone ? F.name() : F.operands()[0].name());
  int64_t Bound = Lone ? 0 : F.operands()[1].value();
  switch (Formula::Kind K = Lone ? Formula::NotEqual : F.kind()) {
  case Formula::Less:
  case Formula::GreaterEqual:
    return Core.add(
        {Unless, atLeast(Of, Bound) ^ ((K == Formula::Less) == Value)});
  case Formula::LessEqual:
  case Formula::Greater:
    return Core.add(
        {Unless, above(Of, Bound) ^ ((K == Formula::LessEqual) == Value)});
  default:
    if ((K == Formula::Equal) != Value)
      return Core.add({Unless, atLeast(Of, Bound) ^ 1, above(Of, Bound)});
    Core.add({Unless, atLeast(Of, Bound)});
    Core.add({Unless, above(Of, Bound) ^ 1});
  }
}

std::optional<bool> Propagator::check(const Formula &F,
                                      llvm::ArrayRef<Solver::Setting> Fixed,
                                      llvm::ArrayRef<Solver::Setting> Wishes) {
  // Each assignment has to pass the parts of earlier questions.
  constexpr size_t MostClauses = 20'000;
  if (Core.transientClauses() + Opaques.size() > MostClauses) {
    Core.forget();
    Parts.clear();
    Opaques.resize(ModelOpaques.value_or(0));
  }
  std::vector<Literal> Assumed, Wished;
  for (auto [Name, Value] : Fixed) {
    Thresholds &Of = feature(Name);
    for (Literal L : {atLeast(Of, Value), above(Of, Value) ^ 1})
      if (L != True)
        Assumed.push_back(L);
  }
  Assumed.push_back(implying(F, true));
  for (auto [Name, Value] : Wishes)
    Wished.push_back(atLeast(feature(Name), 1) ^ !Value);
  if (std::optional<bool> Answer = Core.solve(Assumed, Wished); Answer != true)
    return Answer;

  auto ValueOf = [&](llvm::StringRef Name) {
    return Formula::number(value(Name, Core.solution()));
  };
  for (const Opaque &Each : Opaques)
    if (Core.isTrue(Each.Auxiliary) && !Each.Holds.substitute(ValueOf).isTrue())
      return std::nullopt;
  return true;
}

int64_t Propagator::value(llvm::StringRef Name,
                          const llvm::BitVector &In) const {
  auto It = Features.find(Name);
  if (It == Features.end())
    return Model.lookup(Name).Low;
  for (auto [Bound, L] : llvm::reverse(It->second.AtLeast))
    if (L / 2 < In.size() && In.test(L / 2))
      return Bound;
  return It->second.Low;
}

class Propagator::Solution : public Solver::Sample {
public:
  explicit Solution(const Propagator &From)
      : From(From), Found(From.Core.solution()) {}

  int64_t value(llvm::StringRef Name) const override {
    return From.value(Name, Found);
  }

private:
  const Propagator &From;
  llvm::BitVector Found;
};

std::shared_ptr<const Solver::Sample> Propagator::sample() const {
  return std::make_shared<Solution>(*this);
}

} // namespace reconfigure
