//===- Guards.cpp - C that tests the configuration ------------------------===//

#include "Core/Guards.h"

namespace reconfigure::rewriting {

std::string integerLiteral(int64_t Value, const Type *Ty) {
  llvm::StringRef Name = Ty ? llvm::StringRef(Ty->Promoted->Text) : "int";
  bool Unsigned = Name.starts_with("unsigned");
  std::string Suffix =
      std::string(Unsigned ? "U" : "") + (Name.ends_with("long long") ? "LL"
                                          : Name.ends_with("long")    ? "L"
                                                                      : "");
  if (Unsigned || Value >= 0)
    return std::to_string(uint64_t(Value)) + Suffix;
  // The lowest value of a type is the negation of none that it has.
  if (Value == INT64_MIN || Value == INT32_MIN)
    return "(" + std::to_string(Value + 1) + Suffix + " - 1)";
  return "(" + std::to_string(Value) + Suffix + ")";
}

/// A call that tests \p C, where a formula would be too long. There is one
/// function for each node of its BDD.
std::string GuardWriter::callFor(Cond C) {
  constexpr uint64_t LongestInline = 3;
  Logic &L = Configs.logic();
  if (Formula Small = L.toDiagram(C); Small.size() <= LongestInline)
    return "(" + Small.str(Prefix) + ")";
  if (auto It = Calls.find(C.key()); It != Calls.end())
    return It->second;
  std::string Feature = feature(L.features()[L.topFeature(C)].Name), Body;
  auto Branches = L.branches(C);
  for (const Logic::Branch &B : Branches) {
    std::string Test;
    for (auto [Low, High] : B.Ranges)
      Test +=
          (Test.empty() ? "" : " || ") +
          (Low == High ? Feature + " == " + std::to_string(Low)
                       : "(" + Feature + " >= " + std::to_string(Low) + " && " +
                             Feature + " <= " + std::to_string(High) + ")");
    Body += &B == &Branches.back() ? callFor(B.Rest)
                                   : Test + " ? " + callFor(B.Rest) + " : ";
  }
  std::string Name = Names.permanent("reconfigure_when").str();
  Side.Preamble += "static int " + Name + "(void) { return " + Body + "; }\n";
  return Calls[C.key()] = Name + "()";
}

std::string GuardWriter::print(Cond C, Cond Known, bool AsOperand) {
  constexpr uint64_t Longest = 150;
  Logic &L = Configs.logic();
  Cond Simple = C.given(Known);
  Formula F = L.toFormula(Simple);
  if (F.size() > 1 && Configs.supported() != Configs.presence())
    if (Cond Simpler = C.given(Known & Configs.supported());
        L.toFormula(Simpler).size() < F.size())
      F = L.toFormula(Simple = Simpler);
  if (F.size() > Longest)
    return callFor(Simple);
  std::string Text = F.str(Prefix);
  return AsOperand && F.operands().size() > 1 ? "(" + Text + ")" : Text;
}

std::string GuardWriter::integer(const Integer &Bits, Cond Known,
                                 const Type *Ty) {
  constexpr size_t MostListed = 8;
  std::string Text;
  if (auto Values = Bits.values(Known & Configs.supported(), MostListed)) {
    for (const auto &Each : *Values) {
      std::string Literal = integerLiteral(Each.Value, Ty);
      if (&Each == Values->end() - 1)
        return Text.empty() ? Literal : "(" + Text + Literal + ")";
      Cond Own = Bits.equals(Integer(Each.Value));
      if (Configs.possible(Each.When))
        Text += operand(Own, Known) + " ? " + Literal + " : ";
      Known -= Own;
    }
    return "0";
  }
  for (unsigned I = 0; I < (Ty ? Ty->Promoted->Bits : 32); ++I)
    if (Configs.possible(Bits.bit(I) & Known))
      Text += (Text.empty() ? "(" : " | (") + operand(Bits.bit(I), Known) +
              " ? " + std::to_string(uint64_t(1) << I) + "U : 0)";
  return "((" + (Ty ? Ty->Promoted->Text : "int") + ")(" + Text + "))";
}

void GuardWriter::conditional(const Variants &All, Cond Known) {
  if (All.size() < 2)
    return All.empty() ? Out.text("0") : Out.append(All[0].Text);
  for (const Variant &Each : All) {
    bool First = &Each == All.begin(), Last = &Each == &All.back();
    std::string Test = Last ? "" : operand(Each.When, Known) + " ? ";
    if (!First)
      Out.text(" : ");
    Out.prefixed((First ? "(" : "") + Test, Each.Text);
    Known -= Each.When;
  }
  Out.text(")");
}

void GuardWriter::branches(const Variants &All, Cond Known) {
  if (All.size() == 1 && Configs.covers(All[0].When, Known))
    return Out.append(All[0].Text);
  for (const Variant &Each : All) {
    if (&Each == All.begin())
      Out.prefixed("if (" + test(Each.When, Known) + ") {", Each.Text,
                   Fragment::Open);
    else
      Out.prefixed("} else " + ifNeeded(Each.When, Known) + "{", Each.Text,
                   Fragment::Else);
    Known -= Each.When;
  }
  if (!All.empty())
    Out.write(Fragment::Close, NoToken, "}");
}

} // namespace reconfigure::rewriting
