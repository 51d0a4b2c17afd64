//===- Solver.cpp - Z3 behind the Solver interface ------------------------===//
//
// One incremental solver holds the model. A question is asked under
// assumptions, so nothing has to be taken back afterwards.
//
//===----------------------------------------------------------------------===//

#include "reconfigure/Logic/Solver.h"
#include "Propagator.h"
#include "reconfigure/Logic/Cond.h"
#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/ADT/StringMap.h"
#include "llvm/ADT/StringSet.h"
#include "llvm/ADT/bit.h"
#include <z3++.h>

namespace reconfigure {
namespace {

/// A Z3 solver, and formulas as its terms.
class Session {
public:
  explicit Session(const FeatureModel &Model)
      : Model(Model), Core(Context, z3::solver::simple()) {
    // In Z3's own steps, so that the answer does not depend on the machine.
    constexpr unsigned MostSteps = 30'000'000;
    Core.set("rlimit", MostSteps);
    // Simplex, whose steps take about as long as those of the Boolean search.
    Core.set("arith.solver", 2U);
    for (const auto &[Name, F] : Model.Features)
      if (!F.Boolean)
        Core.add(variable(Name) >= Context.int_val(F.Low) &&
                 variable(Name) <= Context.int_val(F.High));
  }

  z3::expr variable(llvm::StringRef Name) {
    auto It = Variables.find(Name);
    if (It != Variables.end())
      return It->second;
    std::string Text = Name.str();
    z3::expr New = Model.lookup(Name).Boolean ? Context.bool_const(Text.c_str())
                                              : Context.int_const(Text.c_str());
    return Variables.try_emplace(Name, New).first->second;
  }

  z3::expr condition(const Formula &F) {
    z3::expr E = term(F);
    return E.is_bool() ? E : E != 0;
  }

  /// A literal that, when assumed, makes \p E hold.
  z3::expr assumption(const z3::expr &E) {
    if (E.is_const() || (E.is_not() && E.arg(0).is_const()))
      return E;
    if (auto It = Proxies.find(E.id()); It != Proxies.end())
      return It->second;
    z3::expr Proxy(Context,
                   Z3_mk_fresh_const(Context, "assume", Context.bool_sort()));
    Core.add(z3::implies(Proxy, E));
    return Proxies.try_emplace(E.id(), Proxy).first->second;
  }

  z3::expr hasValue(llvm::StringRef Name, int64_t Value) {
    z3::expr V = variable(Name);
    if (V.is_bool())
      return Value == 1 ? V : Value == 0 ? !V : Context.bool_val(false);
    return V == Context.int_val(Value);
  }

  size_t terms() const { return Terms.size(); }

  void forget() {
    Core.pop();
    Core.push();
    Terms.clear();
    Proxies.clear();
  }

  const FeatureModel &Model;
  z3::context Context;
  z3::solver Core;

private:
  z3::expr integer(const Formula &F) {
    z3::expr E = term(F);
    return E.is_bool() ? z3::ite(E, Context.int_val(1), Context.int_val(0)) : E;
  }

  /// \p F times \p Factor, by long multiplication. Z3's nonlinear arithmetic
  /// heeds no limit, but features have ranges and so need none of it.
  z3::expr product(const Formula &F, const z3::expr &Factor) {
    z3::expr Own = term(F), Zero = Context.int_val(0);
    if (Own.is_bool())
      return z3::ite(Own, Factor, Zero);
    auto Operands = F.operands();
    switch (F.kind()) {
    case Formula::Number:
      return Own * Factor;
    case Formula::Negate:
      return -product(Operands[0], Factor);
    case Formula::Add:
      return product(Operands[0], Factor) + product(Operands[1], Factor);
    case Formula::Subtract:
      return product(Operands[0], Factor) - product(Operands[1], Factor);
    case Formula::Multiply:
      return product(Operands[0], product(Operands[1], Factor));
    default:
      break;
    }
    Feature Range = Model.lookup(F.name());
    z3::expr Value = Context.int_val(Range.Low), Result = Value * Factor;
    for (int Bit = llvm::bit_width(uint64_t(Range.High) - uint64_t(Range.Low));
         Bit--;) {
      z3::expr Set = Context.bool_const(
          (F.name() + " bit " + llvm::Twine(Bit)).str().c_str());
      z3::expr Weight = Context.int_val(uint64_t(1) << Bit);
      Value = Value + z3::ite(Set, Weight, Zero);
      Result = Result + z3::ite(Set, Weight * Factor, Zero);
    }
    Core.add(Own == Value);
    return Result;
  }

  z3::expr term(const Formula &F) {
    if (F.kind() == Formula::Number)
      return Context.int_val(F.value());
    if (F.kind() == Formula::Name)
      return variable(F.name());
    if (auto It = Terms.find(F.identity()); It != Terms.end())
      return It->second.second;
    z3::expr Result = translate(F);
    Terms.try_emplace(F.identity(), F, Result);
    return Result;
  }

  z3::expr translate(const Formula &F) {
    auto Operands = F.operands();
    if (F.kind() == Formula::And || F.kind() == Formula::Or) {
      z3::expr_vector All(Context);
      for (const Formula &Operand : Operands)
        All.push_back(condition(Operand));
      return F.kind() == Formula::And ? z3::mk_and(All) : z3::mk_or(All);
    }
    if (F.kind() == Formula::Not)
      return !condition(Operands[0]);
    if (F.kind() == Formula::Equal || F.kind() == Formula::NotEqual)
      if (z3::expr A = term(Operands[0]), B = term(Operands[1]);
          A.is_bool() && B.is_bool())
        return F.kind() == Formula::Equal ? A == B : A != B;
    z3::expr A = integer(Operands.front()), B = integer(Operands.back());
    switch (F.kind()) {
    case Formula::Negate:
      return -A;
    case Formula::Equal:
      return A == B;
    case Formula::NotEqual:
      return A != B;
    case Formula::Less:
      return A < B;
    case Formula::LessEqual:
      return A <= B;
    case Formula::Greater:
      return A > B;
    case Formula::GreaterEqual:
      return A >= B;
    case Formula::Add:
      return A + B;
    case Formula::Subtract:
      return A - B;
    case Formula::Multiply:
      return A.is_numeral() || B.is_numeral() ? A * B
                                              : product(Operands.front(), B);
    default:
      llvm_unreachable("handled above");
    }
  }

  llvm::StringMap<z3::expr> Variables;
  /// Holds each formula, so that its identity is not given to another.
  llvm::DenseMap<const void *, std::pair<Formula, z3::expr>> Terms;
  llvm::DenseMap<unsigned, z3::expr> Proxies;
};

class Z3Sample : public Solver::Sample {
public:
  explicit Z3Sample(Session &From) : From(From), Found(From.Core.get_model()) {}

  int64_t value(llvm::StringRef Name) const override {
    z3::expr Variable = From.variable(Name);
    if (!Variable.is_bool())
      return Found.eval(Variable, /*model_completion=*/true)
          .get_numeral_int64();
    Z3_ast Value =
        Z3_model_get_const_interp(From.Context, Found, Variable.decl());
    return Value && Z3_get_bool_value(From.Context, Value) == Z3_L_TRUE;
  }

private:
  Session &From;
  z3::model Found;
};

} // namespace

class Solver::Z3 {
public:
  explicit Z3(const FeatureModel &Model) : Model(Model) {}

  bool constrains(llvm::StringRef Name) {
    if (!Constrained) {
      Constrained.emplace();
      llvm::DenseSet<const void *> Seen;
      auto Visit = [&](auto &Visit, const Formula &F) -> void {
        if (!Seen.insert(F.identity()).second)
          return;
        if (F.kind() == Formula::Name)
          Constrained->insert(F.name());
        for (const Formula &Operand : F.operands())
          Visit(Visit, Operand);
      };
      for (const Constraint &C : Model.Constraints)
        Visit(Visit, C.Condition);
    }
    return Constrained->contains(Name);
  }

  Propagator &quick() { return Quick ? *Quick : Quick.emplace(Model); }

  bool check(const Formula &F, llvm::ArrayRef<Setting> Fixed) {
    std::optional<bool> Plain = quick().check(F, Fixed);
    if ((Propagated = Plain.has_value()))
      return *Plain;
    if (Stuck) {
      ++GiveUps;
      return true;
    }
    Session &S = session();
    // Each check gives a value to all that earlier questions brought.
    constexpr size_t MostTerms = 2000;
    if (S.terms() > MostTerms)
      S.forget();
    z3::expr_vector Assumptions(S.Context);
    if (!F.isTrue())
      Assumptions.push_back(S.assumption(S.condition(F)));
    for (const auto &[Name, Value] : Fixed)
      Assumptions.push_back(S.assumption(S.hasValue(Name, Value)));
    ++Calls;
    z3::check_result Answer = S.Core.check(Assumptions);
    GiveUps += Stuck = Answer == z3::unknown;
    return Answer != z3::unsat;
  }

  /// After a check that succeeded.
  std::shared_ptr<const Sample> keepSample() {
    constexpr size_t MostKept = 24;
    if (Stuck && !Propagated)
      return nullptr;
    if (Samples.size() == MostKept)
      Samples.erase(Samples.begin());
    if (Propagated)
      return Samples.emplace_back(Quick->sample());
    return Samples.emplace_back(std::make_shared<Z3Sample>(*Main));
  }

  const FeatureModel &Model;
  std::unique_ptr<Session> Main;
  std::vector<std::shared_ptr<const Sample>> Samples;
  uint64_t Calls = 0, GiveUps = 0;
  bool Stuck = false;

private:
  Session &session() {
    if (!Main) {
      Main = std::make_unique<Session>(Model);
      for (const Constraint &C : Model.Constraints)
        Main->Core.add(Main->condition(C.Condition));
      Main->Core.push();
      // So that terms() leaves out those of the model.
      Main->forget();
    }
    return *Main;
  }

  std::optional<llvm::StringSet<>> Constrained;
  std::optional<Propagator> Quick;
  /// The last check did without Z3.
  bool Propagated = false;
};

Solver::Solver(const FeatureModel &Model) : Impl(std::make_unique<Z3>(Model)) {}
Solver::~Solver() = default;

const FeatureModel &Solver::model() const { return Impl->Model; }
uint64_t Solver::calls() const { return Impl->Calls; }
uint64_t Solver::giveUps() const { return Impl->GiveUps; }
bool Solver::constrains(llvm::StringRef Name) const {
  return Impl->constrains(Name);
}

void Solver::forget() {
  Impl->Stuck = false;
  if (Impl->Main)
    Impl->Main->forget();
}

bool Solver::satisfiable(const Formula &F, const Configuration &Fixed) {
  return !F.isFalse() &&
         Impl->check(F, llvm::SmallVector<Setting>(Fixed.begin(), Fixed.end()));
}

std::shared_ptr<const Solver::Sample>
Solver::sample(const Formula &F, llvm::ArrayRef<Setting> Fixed) {
  return F.isFalse() || !Impl->check(F, Fixed) ? nullptr : Impl->keepSample();
}

llvm::ArrayRef<std::shared_ptr<const Solver::Sample>> Solver::samples() const {
  return Impl->Samples;
}

std::vector<int64_t> Solver::nearest(const Formula &F,
                                     llvm::ArrayRef<Setting> Fixed,
                                     llvm::ArrayRef<Setting> Wishes) {
  std::vector<int64_t> Values;
  if (Impl->quick().check(F, Fixed, Wishes) == true) {
    std::shared_ptr<const Sample> Found = Impl->quick().sample();
    for (const Setting &Wish : Wishes)
      Values.push_back(Found->value(Wish.first));
    return Values;
  }
  // Most wishes can be granted, so all are tried at once, then each half.
  std::vector<Setting> Settled = Fixed.vec();
  auto Grant = [&](auto &Grant, llvm::ArrayRef<Setting> Some) -> void {
    llvm::append_range(Settled, Some);
    if (Some.empty() || Impl->check(F, Settled))
      return;
    if (Some.size() == 1) {
      Settled.back().second = !Some[0].second;
      return;
    }
    Settled.resize(Settled.size() - Some.size());
    Grant(Grant, Some.take_front(Some.size() / 2));
    Grant(Grant, Some.drop_front(Some.size() / 2));
  };
  Grant(Grant, Wishes);
  for (const Setting &Each : llvm::drop_begin(Settled, Fixed.size()))
    Values.push_back(Each.second);
  return Values;
}

/// The lowest value of an integer feature that goes with \p F and \p Fixed.
static int64_t lowestValue(Solver &S, const Formula &F,
                           const Configuration &Fixed, const Feature &Wanted) {
  int64_t Low = Wanted.Low, High = Wanted.High;
  while (Low < High) {
    int64_t Middle = Low + int64_t((uint64_t(High) - uint64_t(Low)) / 2);
    Formula AtMost =
        Formula::make(Formula::LessEqual,
                      {Formula::name(Wanted.Name), Formula::number(Middle)});
    if (S.satisfiable(F && AtMost, Fixed))
      High = Middle;
    else
      Low = Middle + 1;
  }
  return Low;
}

/// Gives \p Names their values in \p Fixed, in that order.
static void choose(Solver &S, const Formula &F,
                   llvm::ArrayRef<std::string> Names,
                   const Configuration &Preferred, Configuration &Fixed) {
  std::vector<Solver::Setting> Wishes;
  auto Grant = [&] {
    if (Wishes.empty())
      return;
    std::vector<Solver::Setting> Settled(Fixed.begin(), Fixed.end());
    for (auto [Wish, Value] : llvm::zip(Wishes, S.nearest(F, Settled, Wishes)))
      Fixed[Wish.first.str()] = Value;
    Wishes.clear();
  };
  for (const std::string &Name : Names) {
    Feature Wanted = S.model().lookup(Name);
    auto It = Preferred.find(Name);
    int64_t Value = It == Preferred.end() ? Wanted.Low : It->second;
    if (Wanted.Boolean) {
      Wishes.emplace_back(Name, Value != 0);
      continue;
    }
    Grant();
    Fixed[Name] = Value;
    if (!S.satisfiable(F, Fixed)) {
      Fixed.erase(Name);
      Value = lowestValue(S, F, Fixed, Wanted);
      Fixed[Name] = Value;
    }
  }
  Grant();
}

std::optional<Configuration> Solver::solve(const Formula &F,
                                           llvm::ArrayRef<std::string> Names,
                                           const Configuration &Preferred) {
  if (!satisfiable(F))
    return std::nullopt;
  std::vector<std::string> All;
  llvm::StringSet<> Seen;
  auto Add = [&](const std::string &Name) {
    if (Seen.insert(Name).second)
      All.push_back(Name);
  };
  llvm::for_each(Names, Add);
  llvm::for_each(F.names(), Add);
  Configuration Result;
  choose(*this, F, All, Preferred, Result);
  return Result;
}

std::vector<Constraint> Solver::conflict() {
  if (satisfiable(Formula()))
    return {};
  Session S(model());
  llvm::ArrayRef<Constraint> All = model().Constraints;
  z3::expr_vector Switches(S.Context);
  llvm::DenseMap<unsigned, size_t> Index;
  for (const auto &[I, C] : llvm::enumerate(All)) {
    Switches.push_back(
        S.Context.bool_const(("constraint " + std::to_string(I)).c_str()));
    S.Core.add(z3::implies(Switches.back(), S.condition(C.Condition)));
    Index[Switches.back().id()] = I;
  }
  if (S.Core.check(Switches) != z3::unsat)
    return All.vec();
  std::set<size_t> Core;
  for (const z3::expr &Switch : S.Core.unsat_core())
    Core.insert(Index[Switch.id()]);
  std::vector<Constraint> Result;
  for (size_t Candidate : std::set<size_t>(Core)) {
    z3::expr_vector Others(S.Context);
    for (size_t I : Core)
      if (I != Candidate)
        Others.push_back(Switches[int(I)]);
    if (S.Core.check(Others) == z3::unsat)
      Core.erase(Candidate);
    else
      Result.push_back(All[Candidate]);
  }
  return Result;
}

/// Drops each operand of And and Or that makes no difference within \p Care.
static Formula prune(Solver &S, const Formula &F, const Formula &Care) {
  if (F.kind() != Formula::And && F.kind() != Formula::Or)
    return F;
  bool IsAnd = F.kind() == Formula::And;
  std::vector<Formula> Operands = F.operands().vec();
  for (size_t I = 0; I < Operands.size();) {
    std::vector<Formula> Others = Operands;
    Others.erase(Others.begin() + ptrdiff_t(I));
    Formula Rest = Formula::make(F.kind(), Others);
    Formula Decides = Care && (IsAnd ? Rest : !Rest);
    if (!S.satisfiable(Decides && (IsAnd ? !Operands[I] : Operands[I]))) {
      Operands = std::move(Others);
      continue;
    }
    Operands[I] = prune(S, Operands[I], Decides);
    ++I;
  }
  return Formula::make(F.kind(), std::move(Operands));
}

Formula Solver::simplify(const Formula &F) {
  constexpr uint64_t LargestPruned = 64;
  constexpr size_t MostNodes = 100'000;
  Logic L(MostNodes);
  Cond Normal = L.fromFormula(F, model());
  if (L.exhausted())
    return F;
  Formula Short = L.toFormula(Normal);
  if (Short.size() > F.size())
    Short = F;
  if (llvm::none_of(Short.names(),
                    [&](auto &Name) { return constrains(Name); }))
    return Short;
  if (!satisfiable(Short) || !satisfiable(!Short))
    return Formula::truth(satisfiable(Short));
  return Short.size() > LargestPruned ? Short : prune(*this, Short, Formula());
}

} // namespace reconfigure
