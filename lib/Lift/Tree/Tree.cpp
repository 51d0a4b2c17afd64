//===- Tree.cpp - Small questions about the choice tree -------------------===//

#include "reconfigure/Lift/Tree.h"
#include "llvm/ADT/StringExtras.h"

namespace reconfigure {

void Value::set(const Value &Other, Cond When) {
  Cond Kept = Known - When, Taken = Other.Known & When;
  if (!Taken.isNever()) {
    Bits = Kept.isNever()
               ? Other.Bits
               : Integer::select(Taken.given(Taken | Kept), Other.Bits, Bits);
    Layout = Other.Layout || (Layout && !Kept.isNever());
  }
  Known = Kept | Taken;
}

Slot *Node::slot(unsigned Index) const {
  for (const Part &P : Parts)
    if (P.Child && !Index--)
      return P.Child;
  return nullptr;
}

Slot *Node::lastSlot() const {
  for (const Part &P : llvm::reverse(Parts))
    if (P.Child)
      return P.Child;
  return nullptr;
}

TokenId Node::token(Role What) const {
  for (const Part &P : Parts)
    if (!P.Child && P.Does == What)
      return P.Token;
  return NoToken;
}

Cases<const Fact *> factsOf(const Slot &S, Cond Within) {
  Cases<const Fact *> Result;
  for (const Node *N : S.Nodes)
    Result.add(N->Facts, N->When & Within);
  return Result;
}

Value valueOf(const Slot &S, Cond Within) {
  Value Result;
  for (const Node *N : S.Nodes)
    Result.set(N->Constant, N->When & Within);
  return Result;
}

void forEachDeclarator(const Slot &List,
                       llvm::function_ref<void(const Node &, Cond)> Each) {
  for (const Node *N : List.Nodes) {
    if (N->Kind == NodeKind::Declarator && !N->When.isNever())
      Each(*N, N->When);
    if (N->Kind == NodeKind::Initialized)
      for (const Node *Head : N->slot(0)->Nodes)
        if (N->When.meets(Head->When))
          Each(*Head, N->When & Head->When);
  }
}

uint64_t stringLength(llvm::StringRef Literal) {
  uint64_t Length = 0;
  for (llvm::StringRef Rest = Literal.drop_front().drop_back(); !Rest.empty();
       ++Length) {
    size_t Size = 1;
    if (Rest[0] == '\\' && Rest.size() > 1) {
      auto Digits = [&](size_t From, size_t Most, bool (*Is)(char)) {
        return Rest.substr(From, Most).take_while(Is).size();
      };
      Size = std::max<size_t>(
          2, 1 + Digits(1, 3, [](char C) { return C >= '0' && C < '8'; }));
      if (Rest[1] == 'x')
        Size += Digits(2, Rest.size(), llvm::isHexDigit);
      if (unsigned Code = 0; llvm::toLower(Rest[1]) == 'u') {
        Size += Digits(2, Rest[1] == 'u' ? 4 : 8, llvm::isHexDigit);
        if (!Rest.slice(2, Size).getAsInteger(16, Code))
          Length += (Code > 0x7F) + (Code > 0x7FF) + (Code > 0xFFFF);
      }
    }
    Rest = Rest.drop_front(Size);
  }
  return Length;
}

} // namespace reconfigure
