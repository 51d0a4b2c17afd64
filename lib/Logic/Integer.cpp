//===- Integer.cpp - Arithmetic on conditions -----------------------------===//

#include "reconfigure/Logic/Integer.h"

namespace reconfigure {

constexpr unsigned Width = Integer::Width;

/// The integer whose bit I is \p Bit(I), which is called lowest first.
template <typename Function> static Integer build(Function Bit) {
  std::vector<Cond> Bits(Width);
  for (unsigned I = 0; I < Width; ++I)
    Bits[I] = Bit(I);
  return Integer(std::move(Bits));
}

static Cond choose(Cond When, Cond Then, Cond Else) {
  return Then == Else ? Then : (When & Then) | (Else - When);
}

Integer::Integer(Cond When) : Value(When.isAlways()) {
  if (!When.isConstant())
    *this = build([&](unsigned I) { return I ? Cond::never() : When; });
}

Integer::Integer(std::vector<Cond> From) {
  if (!llvm::all_of(From, [](Cond C) { return C.isConstant(); })) {
    Bits = std::make_shared<const std::vector<Cond>>(std::move(From));
    return;
  }
  uint64_t Constant = 0;
  for (unsigned I = 0; I < Width; ++I)
    Constant |= uint64_t(From[I].isAlways()) << I;
  Value = int64_t(Constant);
}

Integer Integer::select(Cond When, const Integer &Then, const Integer &Else) {
  if (When.isConstant() || Then == Else)
    return When.isAlways() ? Then : Else;
  return build(
      [&](unsigned I) { return choose(When, Then.bit(I), Else.bit(I)); });
}

int64_t Integer::at(const Point &Where) const {
  return isConstant() ? Value : build([&](unsigned I) {
                                  return Cond::of(bit(I).holds(Where));
                                }).Value;
}

std::optional<Cases<int64_t>> Integer::values(Cond Context, size_t Most) const {
  if (isConstant())
    return Cases<int64_t>(Value, Context);
  constexpr size_t LargestCase = 20'000;
  bool TooLarge = false;
  Cases<int64_t> Result;
  auto Visit = [&](auto &Visit, unsigned Left, uint64_t Prefix,
                   Cond When) -> void {
    if (When.isNever() || Result.size() > Most || TooLarge)
      return;
    if (!Left--) {
      TooLarge = When != Context && When.size() > LargestCase;
      return Result.add(int64_t(Prefix), When);
    }
    for (bool Second : {false, true}) {
      bool Set = Second != (Left == Width - 1);
      Visit(Visit, Left, Prefix | uint64_t(Set) << Left,
            When & (Set ? bit(Left) : !bit(Left)));
    }
  };
  Visit(Visit, Width, 0, Context);
  return Result.size() > Most || TooLarge ? std::nullopt
                                          : std::optional(std::move(Result));
}

Integer Integer::given(Cond Care) const {
  if (isConstant() || Care.isConstant())
    return *this;
  return build([&](unsigned I) { return bit(I).given(Care); });
}

Cond Integer::nonzero() const {
  if (isConstant())
    return Cond::of(Value);
  Cond Result;
  for (Cond Bit : *Bits)
    Result |= Bit;
  return Result;
}

Cond Integer::equals(const Integer &Other) const {
  if (isConstant() && Other.isConstant())
    return Cond::of(Value == Other.Value);
  Cond Result = Cond::always();
  for (unsigned I = Width; I-- && !Result.isNever();)
    Result -= bit(I) ^ Other.bit(I);
  return Result;
}

Cond Integer::less(const Integer &Other, bool Signed) const {
  if (isConstant() && Other.isConstant())
    return Cond::of(Signed ? Value < Other.Value
                           : uint64_t(Value) < uint64_t(Other.Value));
  Cond Result;
  for (unsigned I = 0; I < Width; ++I)
    Result = choose(bit(I) ^ Other.bit(I),
                    Signed && I == Width - 1 ? bit(I) : Other.bit(I), Result);
  return Result;
}

Integer Integer::wrap(unsigned Size, bool Signed) const {
  if (Size >= Width || !Size)
    return *this;
  if (isConstant())
    return Integer(Signed ? llvm::SignExtend64(uint64_t(Value), Size)
                          : int64_t(uint64_t(Value) &
                                    llvm::maskTrailingOnes<uint64_t>(Size)));
  return build([&](unsigned I) {
    return I < Size ? bit(I) : Signed ? bit(Size - 1) : Cond::never();
  });
}

/// \p A shifted by \p By places, to the left if positive.
static Integer shifted(const Integer &A, int By, Cond Sign = Cond::never()) {
  return build([&](unsigned I) {
    int From = int(I) - By;
    return From < 0 ? Cond::never() : From >= int(Width) ? Sign : A.bit(From);
  });
}

/// One stage for each bit of \p Amount. A shift by the width or more is taken
/// as one by a place less, as Clang folds it.
static Integer barrelShift(Integer A, const Integer &Amount, int Direction,
                           Cond Sign) {
  Cond TooFar = !Amount.less(Integer(Width), /*Signed=*/false);
  for (unsigned Stage = 0; (1U << Stage) < Width; ++Stage)
    if (Cond Active = Amount.bit(Stage) | TooFar; !Active.isNever())
      A = Integer::select(Active, shifted(A, Direction * (1 << Stage), Sign),
                          A);
  return A;
}

Integer Integer::shiftLeft(const Integer &Amount) const {
  if (isConstant() && Amount.isConstant() && uint64_t(Amount.Value) < Width)
    return Integer(int64_t(uint64_t(Value) << Amount.Value));
  return barrelShift(*this, Amount, 1, Cond::never());
}

Integer Integer::shiftRight(const Integer &Amount, bool Signed) const {
  return barrelShift(*this, Amount, -1, Signed ? negative() : Cond::never());
}

std::pair<Integer, Integer> Integer::divide(const Integer &By,
                                            bool Signed) const {
  auto NegateIf = [](Cond When, const Integer &A) {
    return When.isNever() ? A : select(When, Integer(0) - A, A);
  };
  if (Signed) {
    auto [Quotient, Rest] =
        NegateIf(negative(), *this).divide(NegateIf(By.negative(), By), false);
    return {NegateIf(negative() ^ By.negative(), Quotient),
            NegateIf(negative(), Rest)};
  }
  if (isConstant() && By.isConstant()) {
    auto A = uint64_t(Value), B = uint64_t(By.Value ? By.Value : 1);
    return {Integer(int64_t(A / B)), Integer(int64_t(A % B))};
  }
  // A length times a size, over that size, is simple for each size alone.
  constexpr size_t MostDivisors = 256;
  if (auto Divisors = By.isConstant()
                          ? std::nullopt
                          : By.values(Cond::always(), MostDivisors)) {
    std::pair<Integer, Integer> Result;
    for (auto [Divisor, When] : *Divisors) {
      auto Own = given(When).divide(Integer(Divisor), false);
      Result = {select(When, Own.first, Result.first),
                select(When, Own.second, Result.second)};
    }
    return Result;
  }
  std::vector<Cond> Quotient(Width);
  Integer Rest;
  for (unsigned I = Width; I--;) {
    Rest = shifted(Rest, 1) | Integer(bit(I));
    Quotient[I] = !Rest.less(By, false);
    if (!Quotient[I].isNever())
      Rest = select(Quotient[I], Rest - By, Rest);
  }
  return {Integer(std::move(Quotient)), Rest};
}

Integer Integer::operator~() const {
  return isConstant() ? Integer(~Value)
                      : build([&](unsigned I) { return !bit(I); });
}

static Integer add(const Integer &A, const Integer &B, bool CarryIn) {
  if (A.isConstant() && B.isConstant())
    return Integer(
        int64_t(uint64_t(A.constant()) + uint64_t(B.constant()) + CarryIn));
  Cond Carry = Cond::of(CarryIn);
  return build([&](unsigned I) {
    Cond Differ = A.bit(I) ^ B.bit(I), Sum = Differ ^ Carry;
    Carry = choose(Differ, Carry, A.bit(I));
    return Sum;
  });
}

Integer operator+(const Integer &A, const Integer &B) {
  return add(A, B, false);
}
Integer operator-(const Integer &A, const Integer &B) {
  return add(A, ~B, true);
}

Integer operator*(const Integer &A, const Integer &B) {
  if (A.isConstant() && B.isConstant())
    return Integer(int64_t(uint64_t(A.Value) * uint64_t(B.Value)));
  if (A.isConstant())
    return B * A;
  Integer Result;
  for (unsigned I = 0; I < Width; ++I)
    if (!B.bit(I).isNever())
      Result =
          Result + Integer::select(B.bit(I), shifted(A, int(I)), Integer(0));
  return Result;
}

Integer operator&(const Integer &A, const Integer &B) {
  if (A.isConstant() && B.isConstant())
    return Integer(A.Value & B.Value);
  return build([&](unsigned I) { return A.bit(I) & B.bit(I); });
}

Integer operator|(const Integer &A, const Integer &B) { return ~(~A & ~B); }
Integer operator^(const Integer &A, const Integer &B) {
  return (A & ~B) | (B & ~A);
}

bool operator==(const Integer &A, const Integer &B) {
  if (A.isConstant() || B.isConstant())
    return A.isConstant() == B.isConstant() && A.Value == B.Value;
  return A.Bits == B.Bits || *A.Bits == *B.Bits;
}

} // namespace reconfigure
