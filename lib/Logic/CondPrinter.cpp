//===- CondPrinter.cpp - From a BDD to a short formula --------------------===//
//
// A condition is cut into a conjunction or a disjunction wherever all paths to
// one terminal pass through one node. What is left is written as a factored sum
// of prime products, or failing that, feature by feature.
//
//===----------------------------------------------------------------------===//

#include "CondNode.h"
#include "llvm/ADT/MapVector.h"

namespace reconfigure {

using Ranges = llvm::SmallVector<std::pair<int64_t, int64_t>, 1>;

/// That the feature has a value in one of \p In, which are sorted and apart.
static Formula member(const Feature &F, const Ranges &In) {
  Formula Name = Formula::name(F.Name);
  auto Compare = [&](Formula::Kind K, int64_t Value) {
    return Formula::make(K, {Name, Formula::number(Value)});
  };
  if (In.size() == 1 && In[0] == std::pair(F.Low, F.High))
    return Formula::truth(true);
  if (F.Low == 0 && F.High == 1)
    return In[0].first ? Name : !Name;
  if (In.size() == 2 && In[0].first == F.Low && In[1].second == F.High &&
      In[0].second + 2 == In[1].first)
    return Compare(Formula::NotEqual, In[0].second + 1);
  std::vector<Formula> Terms;
  for (auto [From, To] : In)
    Terms.push_back(From == To      ? Compare(Formula::Equal, From)
                    : From == F.Low ? Compare(Formula::LessEqual, To)
                    : To == F.High  ? Compare(Formula::GreaterEqual, From)
                                    : Compare(Formula::GreaterEqual, From) &&
                                         Compare(Formula::LessEqual, To));
  return Formula::make(Formula::Or, std::move(Terms));
}

static Formula negated(const Formula &F) {
  if (F.kind() != Formula::And && F.kind() != Formula::Or)
    return !F;
  std::vector<Formula> Operands;
  for (const Formula &Operand : F.operands())
    Operands.push_back(negated(Operand));
  return Formula::make(F.kind() == Formula::And ? Formula::Or : Formula::And,
                       std::move(Operands));
}

class Logic::Printer {
public:
  explicit Printer(Logic &L) : L(L) {}

  Formula print(Cond C) {
    if (C.isConstant() || L.Exhausted)
      return Formula::truth(C.isAlways());
    if (auto It = L.Formulas.find(C.Bits); It != L.Formulas.end())
      return It->second;
    Formula Result = compute(C);
    return L.Formulas[C.Bits] = Result;
  }

private:
  /// Twice a variable, plus one if it is on.
  using Product = llvm::SmallVector<unsigned, 4>;
  using Sum = std::vector<Product>;
  static constexpr unsigned MostSteps = 2000;

  Formula compute(Cond C) {
    if (auto Parts = cut(C))
      return print(Parts->first) && print(Parts->second);
    if (auto Parts = cut(!C))
      return print(!Parts->first) || print(!Parts->second);
    if (llvm::all_of(L.support(C),
                     [&](unsigned F) { return L.Features[F].Boolean; })) {
      std::optional<Formula> Direct = sumOfProducts(C),
                             Inverse = sumOfProducts(!C);
      if (Inverse && (!Direct || Inverse->size() < Direct->size()))
        return negated(*Inverse);
      if (Direct)
        return *Direct;
    }
    return byTopFeature(C);
  }

  /// Two conditions on different features whose conjunction is \p Root.
  std::optional<std::pair<Cond, Cond>> cut(Cond Root) {
    // Expand the frontier feature by feature, until it is a single node.
    std::vector<Cond> Frontier{Root};
    do {
      auto First = llvm::min_element(
          Frontier, [](Cond A, Cond B) { return A.variable() < B.variable(); });
      if (First->isConstant() || Frontier.size() > 64)
        return std::nullopt;
      unsigned Top = L.topFeature(*First);
      std::vector<Cond> Next;
      auto Add = [&](Cond C) {
        if (!C.isNever() && !llvm::is_contained(Next, C))
          Next.push_back(C);
      };
      for (Cond C : Frontier) {
        if (C.isConstant() || L.topFeature(C) != Top)
          Add(C);
        else
          for (const Branch &B : L.branches(C))
            Add(B.Rest);
      }
      Frontier = std::move(Next);
    } while (Frontier.size() > 1);
    if (Frontier.empty() || Frontier[0].isConstant())
      return std::nullopt;
    llvm::DenseMap<uintptr_t, Cond> Done;
    auto Above = [&](auto &Above, Cond C) -> Cond {
      if (C == Frontier[0] || C.isConstant())
        return Cond::of(!C.isNever());
      if (auto It = Done.find(C.Bits); It != Done.end())
        return It->second;
      unsigned Top = C.variable();
      Cond Result = L.make(Top, Above(Above, C.branch(Top, false)),
                           Above(Above, C.branch(Top, true)));
      return Done[C.Bits] = Result;
    };
    return std::pair(Above(Above, Root), Frontier[0]);
  }

  std::optional<Formula> sumOfProducts(Cond C) {
    Sum Products;
    Product Prefix;
    Steps = 0;
    cover(C, C, Prefix, Products);
    return Steps > MostSteps ? std::nullopt : std::optional(factor(Products));
  }

  /// Minato and Morreale's irredundant cover between two conditions.
  Cond cover(Cond Lower, Cond Upper, Product &Prefix, Sum &Out) {
    if (Lower.isNever() || L.Exhausted || ++Steps > MostSteps)
      return Cond::never();
    if (Upper.isAlways()) {
      Out.push_back(Prefix);
      return Upper;
    }
    unsigned Top = std::min(Lower.variable(), Upper.variable());
    Cond Covered[2];
    for (bool Value : {true, false}) {
      Prefix.push_back(2 * Top + Value);
      Covered[Value] =
          cover(Lower.branch(Top, Value) - Upper.branch(Top, !Value),
                Upper.branch(Top, Value), Prefix, Out);
      Prefix.pop_back();
    }
    Cond Rest = (Lower.branch(Top, false) - Covered[0]) |
                (Lower.branch(Top, true) - Covered[1]);
    return L.make(Top, Covered[0], Covered[1]) |
           cover(Rest, Upper.branch(Top, false) & Upper.branch(Top, true),
                 Prefix, Out);
  }

  /// Takes the commonest literal out of the products that have it.
  Formula factor(const Sum &Products) {
    if (Products.empty() ||
        llvm::any_of(Products, [](auto &P) { return P.empty(); }))
      return Formula::truth(!Products.empty());
    llvm::MapVector<unsigned, unsigned> Counts;
    for (const Product &P : Products)
      for (unsigned Literal : P)
        ++Counts[Literal];
    unsigned Best = llvm::max_element(Counts, llvm::less_second())->first;
    Sum With, Without;
    for (Product P : Products) {
      bool Has = llvm::is_contained(P, Best);
      llvm::erase(P, Best);
      (Has ? With : Without).push_back(std::move(P));
    }
    Formula Name =
        Formula::name(L.Features[L.Variables[Best / 2].Feature].Name);
    return ((Best % 2 ? Name : !Name) && factor(With)) || factor(Without);
  }

  Formula byTopFeature(Cond C) {
    const Feature &F = L.Features[L.topFeature(C)];
    auto Branches = L.branches(C);
    std::vector<Formula> Terms;
    for (const Branch &B : Branches) {
      if (B.Rest.isNever())
        continue;
      // The term may take in every value under which more holds.
      Ranges All, Joined;
      for (const Branch &Other : Branches)
        if (B.Rest.implies(Other.Rest))
          All.append(Other.Ranges);
      llvm::sort(All);
      for (auto Range : All) {
        if (!Joined.empty() && Joined.back().second + 1 == Range.first)
          Joined.back().second = Range.second;
        else
          Joined.push_back(Range);
      }
      Terms.push_back(member(F, Joined) && print(B.Rest));
    }
    return Formula::make(Formula::Or, std::move(Terms));
  }

  Logic &L;
  unsigned Steps = 0;
};

Formula Logic::toFormula(Cond C) {
  // Shortening takes nodes, and goes wrong once there are none left.
  Formula Short = Printer(*this).print(C);
  return Exhausted ? toDiagram(C) : Short;
}

Formula Logic::toDiagram(Cond C) {
  if (C.isConstant())
    return Formula::truth(C.isAlways());
  if (auto It = Diagrams.find(C.Bits); It != Diagrams.end())
    return It->second;
  std::vector<Formula> Terms;
  for (const Branch &B : branches(C))
    if (!B.Rest.isNever())
      Terms.push_back(member(Features[topFeature(C)], B.Ranges) &&
                      toDiagram(B.Rest));
  return Diagrams[C.Bits] = Formula::make(Formula::Or, std::move(Terms));
}

} // namespace reconfigure
