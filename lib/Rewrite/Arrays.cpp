//===- Arrays.cpp - Arrays with many lengths ------------------------------===//
//
//     static int calls[COMMANDS];
//
//     =>    static int calls_1[1], calls_2[2], ..., *calls;
//           static unsigned long calls_length;
//
// There is an array of each length, so that bounds stay exact, and a pointer to
// the right one, so that each use is written once. In a block, and not static,
// it is simply a variable-length array.
//
//===----------------------------------------------------------------------===//

#include "Rules.h"

namespace reconfigure {

bool Rules::hasManyLengths(const Value &Length, Cond Context) {
  return !Length.Layout && covers(Length.Known, Context) &&
         !Length.Bits.values(Context & Sound, FewVariants);
}

/// The length to write where an initializer no longer gives it.
std::string Rules::fixedLength(const Node &Head, const Value &Length,
                               Cond Context) {
  if (Head.Operator != word::LSquare)
    return "";
  auto Values = covers(Length.Known, Context)
                    ? Length.Bits.values(Context, Options.MaxVariants)
                    : std::nullopt;
  const int64_t *Only = Values ? pick(*Values, Context) : nullptr;
  if (!Values)
    cannot(Head.token(Role::Declared), "this array has too many lengths");
  return Only ? std::to_string(*Only) : "";
}

std::string Rules::lengthText(const Node &Head, const Slot *Init,
                              Cond Context) {
  for (const Part &P : Head.Parts)
    if (P.Child && P.Child->How == Use::Length)
      return pure(*P.Child, Context);
  const Node *Given = Init && Head.Operator == word::LSquare
                          ? pick(Init->Nodes, Context)
                          : nullptr;
  while (Given &&
         (Given->Kind == NodeKind::Single || Given->Kind == NodeKind::Paren))
    Given = pick(Given->slot(0)->Nodes, Context);
  Split.reset();
  if (Given && Given->Kind == NodeKind::Strings)
    return stringLengthText(*Given, Context);
  if (!Given || Given->Kind != NodeKind::List)
    return integer(Head.Constant.Bits, Context, nullptr);

  // From each designator to the next, the elements add up.
  uint64_t Fixed = 0;
  std::string Sum, Longest;
  bool Designated = false, Simple = true;
  for (const Node *Element : Given->slot(0)->Nodes) {
    Cond When = Element->When & Context;
    if (Element->Kind != NodeKind::Element || !possible(When))
      continue;
    const Node *Way = Element->slot(1) ? Element->slot(0)->Nodes[0] : nullptr;
    Simple &= Way ? Element->slot(0)->Nodes.size() == 1 && Way->slot(0) &&
                        (Way->Parts.size() == 3)
                  : !Designated;
    Designated |= Way != nullptr;
    if (!Simple)
      return integer(Head.Constant.Bits, Context, nullptr);
    std::string Own = Way ? pure(*Way->slot(0), When) + " + 1" : "1";
    if (!covers(When, Context))
      Own = "(" + guard(When, Context, true) + " ? " + Own + " : 0)";
    if (Way)
      Longest = Longest.empty()
                    ? Own
                    : "reconfigure_longer(" + Own + ", " + Longest + ")";
    else if (Own == "1")
      ++Fixed;
    else
      Sum += " + " + Own;
  }
  if (Designated)
    needHelpers();
  Sum = std::to_string(Fixed) + Sum;
  return Designated ? "reconfigure_longer(" + Sum + ", " + Longest + ")" : Sum;
}

void Rules::pool(Copy &C) {
  llvm::StringRef Plain = Words[C.Original];
  C.Length = fresh(C.Name + "_length", Plain);
  Cond Context = C.When & C.Constant.Known;
  auto Lengths = C.Constant.Bits.values(Context & Sound, Options.MaxVariants);
  // Whether the model allows a length is a hard question, and a spare is cheap.
  for (auto [Length, When] : Lengths.value_or(Cases<int64_t>()))
    C.Lengths.push_back(Length);
  if (!Lengths) {
    // Only the longest is made, and a shorter one takes its end.
    int64_t Longest = 0;
    for (unsigned Bit = Integer::Width - 1; Bit--;)
      if (Cond Set = Context & C.Constant.Bits.bit(Bit); !Set.isNever()) {
        Longest |= int64_t(1) << Bit;
        Context = Set;
      }
    C.Lengths = {Longest};
  }
  for (int64_t Length : C.Lengths)
    C.Pool.add(fresh(Plain, Plain),
               Lengths ? C.When & C.Constant.Bits.equals(Integer(Length))
                       : C.When);
  C.Shared = !Lengths;
}

void Rules::pooled(Line &L, const Node &Head, const Slot *Init, Copy &C,
                   Cond Context) {
  TokenId At = Head.token(Role::Declared);
  if (C.Written["pool"].isAlways() || !canFill(*C.What, Init) ||
      !covers(Context, C.When))
    return cannot(At, "this array has too many lengths");
  change(C.Written["pool"], Cond::always());
  size_t Start = Out.size();
  endLine(L);
  startLine(L, Context, &Head);
  Copy First = C;
  First.Name = C.Pool[0].Value;
  declarator(Head, Context, First, std::to_string(C.Lengths[0]));
  if (failed())
    return;
  // Each array needs the attributes, such as an alignment.
  Essential.clear();
  std::string Attributes = essence(Start, false);
  if (!Attributes.empty() &&
      !llvm::StringRef(Attributes).starts_with("__attribute"))
    return cannot(At, "this array has too many lengths");
  endLine(L);
  if (C.Shared)
    caveat(At, "'" + S.spelling(At) + "' has more than " +
                   llvm::Twine(Options.MaxVariants) +
                   " lengths, so an access before its start may go unnoticed");

  std::string Others = "static __typeof__(" + First.Name.str() + "[0]) ",
              Select;
  for (const auto &[Index, Length] : llvm::enumerate(C.Lengths)) {
    std::string Name = C.Pool[Index].Value.str(),
                Number = std::to_string(Length);
    Others += Index ? Name + "[" + Number + "]" +
                          (Attributes.empty() ? "" : " " + Attributes) + ", "
                    : "";
    Select += C.Shared ? Name + " + (" + Number + " - " + C.Length.str() + ")"
              : Index + 1 == C.Lengths.size()
                  ? Name
                  : C.Length.str() + " == " + Number + " ? " + Name + " : ";
  }
  text(Others + "*" + C.Name + "; static unsigned long " + C.Length + "; ");
  change(C.Declared, true);
  std::string Length = lengthText(Head, Init, Context);
  auto Choose = [&] {
    text(C.Length + " = " + Length + "; " + C.Name + " = " + Select + ";");
  };
  auto Fill = [&] {
    fill({C.Name.str(), C.What->Ty, C.Length.str(), false,
          Head.Operator == word::LSquare},
         *Init, Context, Context);
  };
  // Any other object may point into it, so it is chosen before those are
  // filled.
  atStartup(L, Context, /*Early=*/true, Choose);
  if (Init)
    atStartup(L, Context, /*Early=*/false, Fill);
}

} // namespace reconfigure
