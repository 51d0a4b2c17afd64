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

#include "Rules/Attributes.h"
#include "Rules/Declarations.h"
#include "Rules/Expressions.h"
#include "Rules/Initializers.h"

namespace reconfigure::rewriting {

static Failure tooManyLengths(const InitDeclarator &D) {
  return Failure::unsupported(D.name(), "this array has too many lengths");
}

Result<std::string> explicitLength(Pass &P, const InitDeclarator &D,
                                   const Value &Length, Cond When) {
  if (!D.leavesLengthOpen())
    return std::string();
  auto Values = P.Configs.covers(Length.Known, When)
                    ? Length.Bits.values(When, P.Options.MaxVariants)
                    : std::nullopt;
  if (!Values)
    return tooManyLengths(D);
  const int64_t *Only = TRY(P.Configs.pick(*Values, When));
  return Only ? std::to_string(*Only) : std::string();
}

/// C that counts the elements of \p List, if they are simple enough: from each
/// designator to the next, they add up.
static std::optional<std::string> countElements(Pass &P, const Node &List,
                                                const Context &Ctx) {
  uint64_t Fixed = 0;
  std::string Sum, Longest;
  for (const Node *Element : List.slot(0)->Nodes) {
    Cond When = Element->When & Ctx.When;
    if (Element->Kind != NodeKind::Element || !P.Configs.possible(When))
      continue;
    const Node *Way = Element->slot(1) ? Element->slot(0)->Nodes[0] : nullptr;
    bool Simple = Way ? Element->slot(0)->Nodes.size() == 1 && Way->slot(0) &&
                            Way->Parts.size() == 3
                      : Longest.empty();
    if (!Simple)
      return std::nullopt;
    std::string Own =
        Way ? standaloneText(P, *Way->slot(0), Ctx.within(When)) + " + 1" : "1";
    bool Always = P.Configs.covers(When, Ctx.When);
    if (!Always)
      Own = "(" + P.Guards.operand(When, Ctx.When) + " ? " + Own + " : 0)";
    if (Way)
      Longest = Longest.empty()
                    ? Own
                    : "reconfigure_longer(" + Own + ", " + Longest + ")";
    else if (Always)
      ++Fixed;
    else
      Sum += " + " + Own;
  }
  Sum = std::to_string(Fixed) + Sum;
  if (Longest.empty())
    return Sum;
  P.Startup.requireHelpers();
  return "reconfigure_longer(" + Sum + ", " + Longest + ")";
}

std::string runTimeLength(Pass &P, const InitDeclarator &D,
                          const Context &Ctx) {
  for (const Part &Each : D.Head.Parts)
    if (Each.Child && Each.Child->How == Use::Length)
      return standaloneText(P, *Each.Child, Ctx);
  auto Only = [&](const Slot &From) {
    return P.Configs.pick(From.Nodes, Ctx.When).valueOr(nullptr);
  };
  const Node *Given = D.Init && D.leavesLengthOpen() ? Only(*D.Init) : nullptr;
  while (Given &&
         (Given->Kind == NodeKind::Single || Given->Kind == NodeKind::Paren))
    Given = Only(*Given->slot(0));
  if (Given && Given->Kind == NodeKind::Strings)
    return stringSizeText(P, *Given, Ctx.When);
  if (Given && Given->Kind == NodeKind::List)
    if (std::optional<std::string> Count = countElements(P, *Given, Ctx))
      return *Count;
  return P.Guards.integer(D.Head.Constant.Bits, Ctx.When, nullptr);
}

/// C for the address of the array that has the length in its variable.
static std::string selectArray(const BackingArrays &Arrays) {
  std::string Text, Length = Arrays.LengthName.str();
  for (auto [Index, Own] : llvm::enumerate(Arrays.Lengths)) {
    std::string Name = Arrays.Names[Index].Value.str(),
                Number = std::to_string(Own);
    // A shorter array takes the end of the longest.
    if (Arrays.LongestOnly)
      return Name + " + (" + Number + " - " + Length + ")";
    Text += Index + 1 == Arrays.Lengths.size()
                ? Name
                : Length + " == " + Number + " ? " + Name + " : ";
  }
  return Text;
}

Status emitBackedArray(Pass &P, const InitDeclarator &D, Copy &C,
                       const Context &Ctx) {
  assert(C.Backing && C.DynamicInit && "it was not planned so");
  BackingArrays &Arrays = *C.Backing;
  if (*Arrays.Written || !canInitDynamically(P.Tree, *C.What, D.Init) ||
      !P.Configs.covers(Ctx.When, C.When))
    return tooManyLengths(D);
  Arrays.Written.set(P.Log, true);
  auto Start = P.Out.position();
  D.In.close();
  TRY(D.In.beginDeclarator(Ctx, &D.Head));
  llvm::StringRef First = Arrays.Names[0].Value;
  TRY(emitDeclarator(
      P, D.Head,
      {First, C.Label, /*Writable=*/true, std::to_string(Arrays.Lengths[0])},
      Ctx));
  // Each array needs the attributes, such as an alignment.
  SemanticAttributes Attributes = settleAttributes(P, Start, Hints::Keep);
  if (Attributes.OtherSyntax)
    return tooManyLengths(D);
  D.In.close();
  if (Arrays.LongestOnly)
    P.Side.caveat(
        P.S.place(D.name()),
        "'" + P.S.spelling(D.name()) + "' has more than " +
            llvm::Twine(P.Options.MaxVariants) +
            " lengths, so an access before its start may go unnoticed");

  std::string Others;
  for (size_t I = 1; I < Arrays.Lengths.size(); ++I)
    Others += Arrays.Names[I].Value.str() + "[" +
              std::to_string(Arrays.Lengths[I]) + "]" +
              (Attributes.Text.empty() ? "" : " " + Attributes.Text) + ", ";
  P.Out.text("static __typeof__(" + First + "[0]) " + Others + "*" + C.Name +
             "; static unsigned long " + Arrays.LengthName + "; ");
  C.Declared.set(P.Log, true);
  std::string Length = runTimeLength(P, D, Ctx);
  TRY(emitOnce(P, D.In, StartupCode::ArrayPointers, Ctx, [&](const Context &) {
    P.Out.text(Arrays.LengthName + " = " + Length + "; " + C.Name + " = " +
               selectArray(Arrays) + ";");
    return success();
  }));
  return D.Init ? emitInitOnce(P, D, C, Ctx) : success();
}

} // namespace reconfigure::rewriting
