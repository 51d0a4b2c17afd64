//===- Formula.cpp - Building, evaluating and printing formulas -----------===//

#include "reconfigure/Logic/Formula.h"
#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/MathExtras.h"

namespace reconfigure {

struct Formula::Node {
  Kind K;
  int64_t Value = 0;
  std::string Name;
  std::vector<Formula> Operands;
  uint64_t Size = 1;
};

Formula::Kind Formula::kind() const { return Root->K; }
int64_t Formula::value() const { return Root->Value; }
llvm::StringRef Formula::name() const { return Root->Name; }
llvm::ArrayRef<Formula> Formula::operands() const { return Root->Operands; }
uint64_t Formula::size() const { return Root->Size; }

Formula Formula::truth(bool Value) {
  static const Formula True = number(1), False = number(0);
  return Value ? True : False;
}

Formula Formula::number(int64_t Value) {
  return Formula(std::make_shared<Node>(Node{Number, Value}));
}

Formula Formula::name(llvm::StringRef Feature) {
  return Formula(std::make_shared<Node>(Node{Name, 0, Feature.str()}));
}

/// Arithmetic wraps, as in the preprocessor.
static int64_t apply(Formula::Kind K, int64_t A, int64_t B) {
  auto X = uint64_t(A), Y = uint64_t(B);
  switch (K) {
  case Formula::Not:
    return !A;
  case Formula::Negate:
    return int64_t(-X);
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
    return int64_t(X + Y);
  case Formula::Subtract:
    return int64_t(X - Y);
  case Formula::Multiply:
    return int64_t(X * Y);
  default:
    llvm_unreachable("not a unary or binary operator");
  }
}

/// Whether the value is 0 or 1 whatever kind of feature each name is.
static bool isTruthValued(const Formula &F) {
  return F.kind() == Formula::Not ||
         (F.kind() >= Formula::And && F.kind() <= Formula::GreaterEqual);
}

static std::optional<Formula::Kind> opposite(Formula::Kind K) {
  switch (K) {
  case Formula::Equal:
    return Formula::NotEqual;
  case Formula::NotEqual:
    return Formula::Equal;
  case Formula::Less:
    return Formula::GreaterEqual;
  case Formula::LessEqual:
    return Formula::Greater;
  case Formula::Greater:
    return Formula::LessEqual;
  case Formula::GreaterEqual:
    return Formula::Less;
  default:
    return std::nullopt;
  }
}

Formula Formula::make(Kind K, std::vector<Formula> Operands) {
  if (K == And || K == Or) {
    std::vector<Formula> Flat;
    for (Formula &F : Operands) {
      if (F.kind() == Number) {
        if (F.isTrue() == (K == Or))
          return truth(K == Or);
      } else if (F.kind() == K) {
        llvm::append_range(Flat, F.operands());
      } else {
        Flat.push_back(std::move(F));
      }
    }
    if (Flat.size() < 2)
      return Flat.empty() ? truth(K == And) : Flat[0];
    Operands = std::move(Flat);
  } else if (llvm::all_of(Operands,
                          [](auto &F) { return F.kind() == Number; })) {
    return number(apply(K, Operands.front().value(), Operands.back().value()));
  } else if (K == Not) {
    const Formula &F = Operands[0];
    if (F.kind() == Not)
      return F.operands()[0];
    if (auto Other = opposite(F.kind()))
      return make(*Other, F.operands().vec());
  }
  uint64_t Size = 0;
  for (const Formula &F : Operands)
    Size = llvm::SaturatingAdd(Size, F.size());
  return Formula(
      std::make_shared<Node>(Node{K, 0, "", std::move(Operands), Size}));
}

Formula Formula::truthValue(const Formula &F) {
  return isTruthValued(F) ? F : make(NotEqual, {F, number(0)});
}

/// Formulas share their operands, so a large one is visited once.
constexpr uint64_t WorthRemembering = 32;

static int64_t evaluate(const Formula &F, const Configuration &Config,
                        llvm::DenseMap<const void *, int64_t> &Known) {
  if (F.kind() == Formula::Number)
    return F.value();
  if (F.kind() == Formula::Name) {
    auto It = Config.find(F.name());
    return It == Config.end() ? 0 : It->second;
  }
  if (auto It = Known.find(F.identity()); It != Known.end())
    return It->second;
  auto Value = [&](const Formula &Operand) {
    return evaluate(Operand, Config, Known);
  };
  auto Operands = F.operands();
  int64_t Result = F.kind() == Formula::And ? llvm::all_of(Operands, Value)
                   : F.kind() == Formula::Or
                       ? llvm::any_of(Operands, Value)
                       : apply(F.kind(), Value(Operands[0]),
                               Operands.size() > 1 ? Value(Operands[1]) : 0);
  if (F.size() > WorthRemembering)
    Known[F.identity()] = Result;
  return Result;
}

int64_t Formula::evaluate(const Configuration &Config) const {
  llvm::DenseMap<const void *, int64_t> Known;
  return reconfigure::evaluate(*this, Config, Known);
}

std::set<std::string> Formula::names() const {
  std::set<std::string> Names;
  llvm::DenseSet<const void *> Seen;
  llvm::SmallVector<const Formula *> Open{this};
  while (!Open.empty()) {
    const Formula *F = Open.pop_back_val();
    if (F->kind() == Name)
      Names.insert(F->Root->Name);
    else if (F->size() <= WorthRemembering || Seen.insert(F->identity()).second)
      for (const Formula &Operand : F->operands())
        Open.push_back(&Operand);
  }
  return Names;
}

Formula Formula::substitute(
    llvm::function_ref<Formula(llvm::StringRef)> Replace) const {
  llvm::DenseMap<const void *, Formula> Done;
  auto Visit = [&](auto &Visit, const Formula &F) -> Formula {
    if (F.kind() == Number)
      return F;
    if (F.kind() == Name)
      return Replace(F.name());
    if (auto It = Done.find(F.identity()); It != Done.end())
      return It->second;
    bool Logical = F.kind() == Not || F.kind() == And || F.kind() == Or;
    std::vector<Formula> Operands;
    for (const Formula &Operand : F.operands()) {
      Formula New = Visit(Visit, Operand);
      Operands.push_back(!Logical && isTruthValued(Operand) ? truthValue(New)
                                                            : New);
    }
    return Done[F.identity()] = make(F.kind(), std::move(Operands));
  };
  return Visit(Visit, *this);
}

static Formula shorten(const Formula &F, uint64_t Size, bool Widen) {
  if (F.size() <= Size)
    return F;
  if (F.kind() == Formula::Not)
    return !shorten(F.operands()[0], Size, !Widen);
  if ((F.kind() != Formula::And && F.kind() != Formula::Or) || Size < 2)
    return Formula::truth(Widen);
  // The short operands go first, and leave what they do not need to the rest.
  std::multimap<uint64_t, Formula> BySize;
  for (const Formula &Operand : F.operands())
    BySize.emplace(Operand.size(), Operand);
  std::vector<Formula> Kept;
  for (const Formula &Operand : llvm::make_second_range(BySize)) {
    uint64_t Share = Size / (BySize.size() - Kept.size());
    Size -= std::min(Share, Operand.size());
    Kept.push_back(shorten(Operand, Share, Widen));
  }
  return Formula::make(F.kind(), std::move(Kept));
}

Formula Formula::widened(uint64_t Size) const {
  return shorten(*this, Size, true);
}

Formula Formula::narrowed(uint64_t Size) const {
  return shorten(*this, Size, false);
}

namespace {
struct Syntax {
  const char *Spelling;
  int Precedence;
};
} // namespace

static Syntax syntax(Formula::Kind K) {
  static constexpr Syntax Table[] = {
      {"", 8},     {"", 8},     {"!", 7},    {"-", 7},   {" && ", 2},
      {" || ", 1}, {" == ", 3}, {" != ", 3}, {" < ", 4}, {" <= ", 4},
      {" > ", 4},  {" >= ", 4}, {" + ", 5},  {" - ", 5}, {" * ", 6}};
  return Table[K];
}

static void print(const Formula &F, llvm::StringRef Prefix, int Lowest,
                  std::string &Out) {
  auto [Spelling, Precedence] = syntax(F.kind());
  if (F.kind() == Formula::Number && F.value() < 0)
    Precedence = syntax(Formula::Negate).Precedence;
  if (Precedence < Lowest)
    Out += '(';
  if (F.kind() == Formula::Number) {
    Out += std::to_string(F.value());
  } else if (F.kind() == Formula::Name) {
    Out.append(Prefix).append(F.name());
  } else if (F.operands().size() == 1) {
    Out += Spelling;
    print(F.operands()[0], Prefix, Precedence + 1, Out);
  } else {
    // Compilers warn about `a && b || c` and `a < b == c`: bracket them.
    int Right = F.kind() == Formula::Or ? 3
                : Precedence == 3       ? 5
                                        : Precedence + 1;
    int Left = Precedence >= 5 ? Precedence : Right;
    print(F.operands()[0], Prefix, Left, Out);
    for (const Formula &Operand : F.operands().drop_front()) {
      Out += Spelling;
      print(Operand, Prefix, Right, Out);
    }
  }
  if (Precedence < Lowest)
    Out += ')';
}

std::string Formula::str(llvm::StringRef Prefix) const {
  std::string Out;
  print(*this, Prefix, 0, Out);
  return Out;
}

} // namespace reconfigure
