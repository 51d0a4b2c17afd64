//===- Cond.cpp - BDDs ----------------------------------------------------===//

#include "CondNode.h"
#include "reconfigure/Logic/Integer.h"
#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/bit.h"

namespace reconfigure {

constexpr size_t FirstSize = 1 << 10, LargestCache = 1 << 21;

static size_t mix(uintptr_t A, uintptr_t B) {
  uint64_t H = (A * 0x9E3779B97F4A7C15ULL) ^ (B * 0xC2B2AE3D27D4EB4FULL);
  return size_t(H >> 24);
}

Logic::Logic(size_t MaxNodes)
    : Buckets(FirstSize), Conjunctions(FirstSize), Restrictions(FirstSize),
      MaxNodes(MaxNodes) {}
Logic::~Logic() = default;

void Logic::grow() {
  std::vector<Cond::Node *> Old(Buckets.size() * 4);
  Old.swap(Buckets);
  for (Cond::Node *N : Old)
    while (N) {
      Cond::Node *Next = N->Next;
      Cond::Node *&Head = Buckets[mix(N->Low.Bits + N->Variable, N->High.Bits) &
                                  (Buckets.size() - 1)];
      N->Next = Head;
      Head = N;
      N = Next;
    }
  if (Conjunctions.size() < LargestCache) {
    Conjunctions.assign(std::min(Buckets.size(), LargestCache), {});
    Restrictions.assign(Conjunctions.size() / 4, {});
  }
}

Cond Logic::make(unsigned Variable, Cond Low, Cond High) {
  if (Low == High)
    return Low;
  assert(Variable < Low.variable() && Variable < High.variable() &&
         "a BDD tests its variables in order");
  if (Low.Bits & 1)
    return !make(Variable, !Low, !High);
  Cond::Node *&Head =
      Buckets[mix(Low.Bits + Variable, High.Bits) & (Buckets.size() - 1)];
  for (Cond::Node *N = Head; N; N = N->Next)
    if (N->Variable == Variable && N->Low == Low && N->High == High)
      return Cond(reinterpret_cast<uintptr_t>(N));
  auto *New = new (Arena) Cond::Node{Variable, Low, High, this, Head};
  Head = New;
  Exhausted |= ++Count > MaxNodes;
  if (Count > Buckets.size())
    grow();
  return Cond(reinterpret_cast<uintptr_t>(New));
}

Cond Cond::conjoin(Cond A, Cond B) {
  assert(A.node()->Owner == B.node()->Owner &&
         "conditions of two units do not mix");
  return A.node()->Owner->conjoin(A, B);
}

Cond Logic::conjoin(Cond A, Cond B) {
  if (A == !B || Exhausted)
    return Cond::never();
  if (A.Bits > B.Bits)
    std::swap(A, B);
  size_t Hash = mix(A.Bits, B.Bits);
  if (const Cached &Hit = Conjunctions[Hash & (Conjunctions.size() - 1)];
      Hit.A == A && Hit.B == B)
    return Hit.Result;
  unsigned Top = std::min(A.variable(), B.variable());
  Cond Low = A.branch(Top, false) & B.branch(Top, false);
  Cond Result = make(Top, Low, A.branch(Top, true) & B.branch(Top, true));
  Conjunctions[Hash & (Conjunctions.size() - 1)] = {A, B, Result};
  return Result;
}

Cond Cond::given(Cond Care) const {
  return isConstant() ? *this : node()->Owner->restrict(*this, Care);
}

// Coudert and Madre's restrict operator.
Cond Logic::restrict(Cond C, Cond Care) {
  if (C.isConstant() || Care.isConstant() || Exhausted)
    return C;
  size_t Hash = mix(C.Bits, Care.Bits);
  if (const Cached &Hit = Restrictions[Hash & (Restrictions.size() - 1)];
      Hit.A == C && Hit.B == Care)
    return Hit.Result;
  unsigned Top = std::min(C.variable(), Care.variable());
  Cond CareLow = Care.branch(Top, false), CareHigh = Care.branch(Top, true);
  Cond Low = C.branch(Top, false), High = C.branch(Top, true), Result;
  if (Low == High)
    Result = restrict(C, CareLow | CareHigh);
  else if (!(Low ^ High).meets(CareLow))
    Result = restrict(High, CareLow | CareHigh);
  else if (!(Low ^ High).meets(CareHigh))
    Result = restrict(Low, CareLow | CareHigh);
  else
    Result = make(Top, restrict(Low, CareLow), restrict(High, CareHigh));
  Restrictions[Hash & (Restrictions.size() - 1)] = {C, Care, Result};
  return Result;
}

bool Logic::bit(unsigned Variable, int64_t Value) const {
  auto [Feature, Bit] = Variables[Variable];
  return (uint64_t(Value) - uint64_t(Features[Feature].Low)) >> Bit & 1;
}

bool Cond::holds(const Point &At) const {
  return holdsFor([&](unsigned Feature) { return At[Feature]; });
}

bool Cond::holdsFor(llvm::function_ref<int64_t(unsigned)> Value) const {
  Cond C = *this;
  while (!C.isConstant()) {
    const Logic &L = *C.node()->Owner;
    unsigned Top = C.variable();
    C = C.branch(Top, L.bit(Top, Value(L.Variables[Top].Feature)));
  }
  return C.isAlways();
}

static unsigned width(const Feature &F) {
  return llvm::bit_width(uint64_t(F.High) - uint64_t(F.Low));
}

unsigned Logic::add(const Feature &F) {
  auto [It, New] = Index.try_emplace(F.Name, Features.size());
  if (New) {
    Features.push_back(F);
    FirstVariable.push_back(Variables.size());
    for (unsigned Bit = width(F); Bit--;)
      Variables.push_back({It->second, Bit});
  }
  return It->second;
}

std::optional<unsigned> Logic::find(llvm::StringRef Name) const {
  auto It = Index.find(Name);
  return It == Index.end() ? std::nullopt : std::optional(It->second);
}

Cond Logic::on(unsigned Feature) {
  return Features[Feature].Boolean
             ? make(FirstVariable[Feature], Cond::never(), Cond::always())
             : value(Feature).nonzero();
}

Integer Logic::value(unsigned Index) {
  const Feature &F = Features[Index];
  std::vector<Cond> Bits(Integer::Width);
  for (unsigned Bit = 0, Width = width(F); Bit < Width; ++Bit)
    Bits[Bit] = make(FirstVariable[Index] + Width - 1 - Bit, Cond::never(),
                     Cond::always());
  Integer Code(std::move(Bits));
  if (F.Low == 0 && F.High == 1)
    return Code;
  Integer Last(int64_t(uint64_t(F.High) - uint64_t(F.Low)));
  return Integer::select(Code.less(Last, /*Signed=*/false), Code, Last) +
         Integer(F.Low);
}

Configuration Logic::toConfiguration(const Point &At) const {
  Configuration Result;
  for (const auto &[F, Value] : llvm::zip(Features, At))
    Result[F.Name] = Value;
  return Result;
}

unsigned Logic::topFeature(Cond C) const {
  assert(!C.isConstant() && "a constant tests no feature");
  return Variables[C.variable()].Feature;
}

llvm::SmallVector<Logic::Branch, 2> Logic::branches(Cond Root) const {
  unsigned Top = topFeature(Root);
  const Feature &F = Features[Top];
  uint64_t Last = uint64_t(F.High) - uint64_t(F.Low);
  llvm::SmallVector<Branch, 2> Result;
  auto Visit = [&](auto &Visit, Cond C, uint64_t Code,
                   unsigned BitsLeft) -> void {
    if (Code > Last)
      return;
    if (!C.isConstant() && topFeature(C) == Top) {
      unsigned Next = FirstVariable[Top] + width(F) - BitsLeft--;
      Visit(Visit, C.branch(Next, false), Code, BitsLeft);
      Visit(Visit, C.branch(Next, true), Code | uint64_t(1) << BitsLeft,
            BitsLeft);
      return;
    }
    auto From = int64_t(uint64_t(F.Low) + Code);
    auto To = int64_t(
        uint64_t(F.Low) +
        std::min(Last, Code | llvm::maskTrailingOnes<uint64_t>(BitsLeft)));
    auto *It =
        llvm::find_if(Result, [&](const Branch &B) { return B.Rest == C; });
    if (It == Result.end())
      Result.push_back({{{From, To}}, C});
    else if (It->Ranges.back().second + 1 == From)
      It->Ranges.back().second = To;
    else
      It->Ranges.push_back({From, To});
  };
  Visit(Visit, Root, 0, width(F));
  return Result;
}

Cond Logic::assign(Cond Root, llvm::ArrayRef<std::optional<int64_t>> Values) {
  llvm::SmallDenseMap<uintptr_t, Cond, 16> Done;
  auto Visit = [&](auto &Visit, Cond C) -> Cond {
    if (C.isConstant())
      return C;
    unsigned Top = C.variable();
    if (const auto &Value = Values[Variables[Top].Feature])
      return Visit(Visit, C.branch(Top, bit(Top, *Value)));
    if (auto It = Done.find(C.Bits); It != Done.end())
      return It->second;
    Cond Result = make(Top, Visit(Visit, C.branch(Top, false)),
                       Visit(Visit, C.branch(Top, true)));
    return Done[C.Bits] = Result;
  };
  return Visit(Visit, Root);
}

size_t Cond::size() const {
  llvm::DenseSet<const void *> Seen;
  for (llvm::SmallVector<Cond> Open{*this}; !Open.empty();)
    if (Cond C = Open.pop_back_val();
        !C.isConstant() && Seen.insert(C.node()).second)
      Open.append({C.node()->Low, C.node()->High});
  return Seen.size();
}

// By the least configuration of each, with the features in order of name.
void Logic::sort(llvm::MutableArrayRef<Cond> Conds) {
  if (Conds.size() < 2)
    return;
  std::vector<unsigned> Read = support(Conds);
  llvm::sort(Read, [&](unsigned A, unsigned B) {
    return Features[A].Name < Features[B].Name;
  });
  llvm::DenseMap<uintptr_t, std::vector<bool>> Least;
  for (Cond Each : Conds) {
    std::vector<bool> &Bits = Least[Each.key()];
    for (unsigned F : Read)
      for (unsigned Bit = 0; Bit < width(Features[F]); ++Bit) {
        Cond Set = make(FirstVariable[F] + Bit, Cond::never(), Cond::always());
        Bits.push_back(Each.implies(Set));
        Each &= Bits.back() ? Set : !Set;
      }
  }
  llvm::sort(Conds,
             [&](Cond A, Cond B) { return Least[B.key()] < Least[A.key()]; });
}

std::vector<unsigned> Logic::support(llvm::ArrayRef<Cond> Conds) const {
  std::vector<unsigned> Result;
  llvm::SmallDenseSet<const void *, 16> Seen;
  llvm::SmallVector<Cond> Open(Conds);
  while (!Open.empty()) {
    Cond C = Open.pop_back_val();
    if (C.isConstant() || !Seen.insert(C.node()).second)
      continue;
    Result.push_back(topFeature(C));
    Open.append({C.node()->Low, C.node()->High});
  }
  llvm::sort(Result);
  Result.erase(llvm::unique(Result), Result.end());
  return Result;
}

} // namespace reconfigure
