//===- Integer.h - A number that depends on the configuration ---*- C++ -*-===//
//
// The value of an #if expression, an enumerator or an array's length, in all
// configurations at once. Each bit is a condition, so a mask of 32 optional
// flags is as cheap as one flag, though it has 2^32 values.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LOGIC_INTEGER_H
#define RECONFIGURE_LOGIC_INTEGER_H

#include "reconfigure/Logic/Cond.h"

namespace reconfigure {

/// 64 bits in two's complement. Arithmetic wraps.
class Integer {
public:
  static constexpr unsigned Width = 64;

  Integer() = default;
  explicit Integer(int64_t Value) : Value(Value) {}
  /// 1 where \p When holds, else 0.
  explicit Integer(Cond When);
  /// Lowest bit first.
  explicit Integer(std::vector<Cond> Bits);
  static Integer select(Cond When, const Integer &Then, const Integer &Else);

  bool isConstant() const { return !Bits; }
  int64_t constant() const { return Value; }
  int64_t at(const Point &Where) const;
  Cond bit(unsigned I) const {
    return Bits ? (*Bits)[I] : Cond::of(uint64_t(Value) >> I & 1);
  }
  /// The values within \p Context, lowest first; none if more than \p Most,
  /// or if their conditions are very large.
  std::optional<Cases<int64_t>> values(Cond Context, size_t Most) const;
  /// An integer, usually simpler, that agrees with this one within \p Care.
  Integer given(Cond Care) const;

  Cond nonzero() const;
  Cond negative() const { return bit(Width - 1); }
  Cond equals(const Integer &Other) const;
  Cond less(const Integer &Other, bool Signed = true) const;

  /// Converted to a C type of \p Size bits.
  Integer wrap(unsigned Size, bool Signed) const;
  Integer shiftLeft(const Integer &Amount) const;
  Integer shiftRight(const Integer &Amount, bool Signed) const;
  /// The quotient and the remainder. Both are arbitrary where \p By is 0.
  std::pair<Integer, Integer> divide(const Integer &By, bool Signed) const;

  Integer operator~() const;
  friend Integer operator+(const Integer &A, const Integer &B);
  friend Integer operator-(const Integer &A, const Integer &B);
  friend Integer operator*(const Integer &A, const Integer &B);
  friend Integer operator&(const Integer &A, const Integer &B);
  friend Integer operator|(const Integer &A, const Integer &B);
  friend Integer operator^(const Integer &A, const Integer &B);
  /// The same in every configuration.
  friend bool operator==(const Integer &A, const Integer &B);

private:
  int64_t Value = 0;
  /// Null for a constant.
  std::shared_ptr<const std::vector<Cond>> Bits;
};

} // namespace reconfigure

#endif
