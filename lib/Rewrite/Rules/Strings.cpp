//===- Strings.cpp - Strings with optional pieces -------------------------===//
//
//     puts("-a" IF_X(" -x"))    =>    puts(cfg_X ? "-a" " -x" : "-a")
//
// Past a few variants, the string is put together at start-up. It ends where
// its buffer does, so a read past its end is still out of bounds.
//
//===----------------------------------------------------------------------===//

#include "Rules/Expressions.h"

namespace reconfigure::rewriting {

std::string stringSizeText(Pass &P, const Node &N, Cond When) {
  uint64_t Fixed = 1;
  std::string Text;
  for (const Node *Piece : N.slot(0)->Nodes) {
    uint64_t Length = stringLength(P.S.spelling(Piece->Parts[0].Token));
    if (P.Configs.covers(Piece->When, When))
      Fixed += Length;
    else if (P.Configs.possible(Piece->When & When))
      Text += " + (" + P.Guards.operand(Piece->When, When) + " ? " +
              std::to_string(Length) + " : 0)";
  }
  return std::to_string(Fixed) + Text;
}

Status emitStrings(Pass &P, const Node &N, const Context &Ctx) {
  const Slot &Pieces = *N.slot(0);
  llvm::SmallVector<Cond> Parts{Ctx.When};
  for (const Node *Piece : Pieces.Nodes)
    P.Configs.partition(Parts, Piece->When, FewVariants);
  if (Parts.size() <= FewVariants || Ctx.How.Constant || !Ctx.How.Decays)
    return emitFixedList(P, Pieces, Ctx);

  std::string Statements;
  uint64_t Size = 1;
  for (const Node *Piece : llvm::reverse(Pieces.Nodes)) {
    if (!P.Configs.possible(Piece->When & Ctx.When))
      continue;
    llvm::StringRef Literal = P.S.spelling(Piece->Parts[0].Token);
    std::string Length = std::to_string(stringLength(Literal));
    Size += stringLength(Literal);
    Statements += "  " + P.Guards.ifNeeded(Piece->When, Ctx.When) +
                  "reconfigure_copy(p -= " + Length + ", " + Literal.str() +
                  ", " + Length + ");\n";
  }
  P.Out.replace(firstToken(N, Ctx.When), P.Startup.string(Statements, Size));
  return success();
}

} // namespace reconfigure::rewriting
