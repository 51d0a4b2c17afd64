//===- DialectClauses.cpp - Constraints with free names -------------------===//
//
// RECONFIGURE gives no value to a name that is no feature, so the program must
// search for one. Tseitin's encoding keeps that search to plain clauses:
//
//   !(NET && LEVEL > 2) || (x && y)      v1 = !(NET && LEVEL > 2)
//                                        v1 v2;  -v2 x;  -v2 y
//
//===----------------------------------------------------------------------===//

#include "Runtime/DialectParts.h"
#include "llvm/ADT/StringMap.h"

using namespace llvm;

namespace reconfigure::dialect {
namespace {

class Encoder {
public:
  explicit Encoder(function_ref<bool(StringRef)> Free) : Free(Free) {}

  void require(const Formula &F) {
    if (F.kind() == Formula::And && !firstFree(F).empty())
      for (const Formula &Operand : F.operands())
        require(Operand);
    else if (F.kind() == Formula::Or)
      Out.List.push_back(encode(F.operands()));
    else
      Out.List.push_back({encode(F)});
  }

  Clauses Out;

private:
  StringRef firstFree(const Formula &F) {
    if (F.kind() == Formula::Name)
      return Free(F.name()) ? F.name() : "";
    for (const Formula &Operand : F.operands())
      if (StringRef Name = firstFree(Operand); !Name.empty())
        return Name;
    return "";
  }

  std::vector<int> encode(ArrayRef<Formula> Operands) {
    std::vector<int> Literals;
    for (const Formula &Operand : Operands)
      Literals.push_back(encode(Operand));
    return Literals;
  }

  /// A literal that is true just when \p F holds.
  int encode(const Formula &F) {
    if (F.kind() == Formula::Not)
      return -encode(F.operands()[0]);
    std::string Key = F.str();
    if (int Literal = Done.lookup(Key))
      return Literal;
    int Literal = define(F);
    return Done[Key] = Literal;
  }

  int define(const Formula &F) {
    StringRef Name = firstFree(F);
    if (Name.empty())
      Out.Known.emplace_back(Out.Variables + 1, F);
    if (Name.empty() || F.kind() == Formula::Name)
      return ++Out.Variables;
    if (F.kind() == Formula::Or)
      return either(encode(F.operands()));
    if (F.kind() == Formula::And)
      return both(encode(F.operands()));
    // A comparison goes by cases. Equal cases are shared, so that a sum of n
    // names has about n * n.
    auto With = [&](int64_t Value) {
      return encode(F.substitute([&](StringRef Other) {
        return Other == Name ? Formula::number(Value) : Formula::name(Other);
      }));
    };
    int Case = encode(Formula::name(Name));
    return either({both({Case, With(1)}), both({-Case, With(0)})});
  }

  int either(std::vector<int> Literals) {
    int Result = ++Out.Variables;
    for (int Literal : Literals)
      Out.List.push_back({Result, -Literal});
    Literals.push_back(-Result);
    Out.List.push_back(std::move(Literals));
    return Result;
  }

  int both(std::vector<int> Literals) {
    for (int &Literal : Literals)
      Literal = -Literal;
    return -either(std::move(Literals));
  }

  function_ref<bool(StringRef)> Free;
  StringMap<int> Done;
};

} // namespace

Clauses toClauses(ArrayRef<const Constraint *> Group,
                  function_ref<bool(StringRef)> Free) {
  Encoder E(Free);
  for (const Constraint *C : Group)
    E.require(C->Condition);
  return std::move(E.Out);
}

} // namespace reconfigure::dialect
