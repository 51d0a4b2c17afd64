//===- Strings.cpp - Strings with optional pieces -------------------------===//
//
//     puts("-a" IF_X(" -x"))    =>    puts(cfg_X ? "-a" " -x" : "-a")
//
// Past a few variants, the string is put together at start-up. It ends where
// its buffer does, so a read past its end is still out of bounds.
//
//===----------------------------------------------------------------------===//

#include "Rules.h"

namespace reconfigure {

std::string Rules::stringLengthText(const Node &N, Cond Context) {
  uint64_t Fixed = 1;
  std::string Text;
  for (const Node *Piece : N.slot(0)->Nodes) {
    uint64_t Length = stringLength(S.spelling(Piece->Parts[0].Token));
    if (covers(Piece->When, Context))
      Fixed += Length;
    else if (possible(Piece->When & Context))
      Text += " + (" + guard(Piece->When, Context, true) + " ? " +
              std::to_string(Length) + " : 0)";
  }
  return std::to_string(Fixed) + Text;
}

void Rules::strings(const Node &N, Cond Context) {
  const Slot &Pieces = *N.slot(0);
  llvm::SmallVector<Cond> Parts{Context};
  for (const Node *Piece : Pieces.Nodes)
    for (size_t I = 0, Count = Parts.size(); I < Count && Count <= FewVariants;
         ++I)
      if (possible(Parts[I] & Piece->When) &&
          possible(Parts[I] - Piece->When)) {
        Parts.push_back(Parts[I] - Piece->When);
        Parts[I] &= Piece->When;
      }
  if (Parts.size() <= FewVariants || How.Constant || !How.Decays)
    return separated(Pieces, Context);

  std::string Body;
  uint64_t Size = 1;
  for (const Node *Piece : llvm::reverse(Pieces.Nodes)) {
    TokenId At = Piece->Parts[0].Token;
    if (!possible(Piece->When & Context))
      continue;
    std::string Length = std::to_string(stringLength(S.spelling(At)));
    Size += stringLength(S.spelling(At));
    Body += "  " +
            (covers(Piece->When, Context)
                 ? ""
                 : "if (" + guard(Piece->When, Context) + ") ") +
            "reconfigure_copy(p -= " + Length + ", " + S.spelling(At).str() +
            ", " + Length + ");\n";
  }
  llvm::StringRef &Name = Texts[Body];
  if (Name.empty()) {
    needHelpers();
    Name = fresh("reconfigure_text");
    Preamble += ("static char *" + Name + ";\nstatic void " + Name +
                 "_fill(void) {\n  static char all[" + llvm::Twine(Size) +
                 "];\n  char *p = all + " + llvm::Twine(Size - 1) + ";\n" +
                 Body + "  " + Name + " = p;\n}\n")
                    .str();
    TextStartups.push_back(Saver.save(Name + "_fill"));
  }
  write(Fragment::Replacement, firstToken(N, Context), Name);
}

} // namespace reconfigure
