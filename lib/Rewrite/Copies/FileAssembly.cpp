//===- FileAssembly.cpp - Equal assembly is written once ------------------===//

#include "Copies/FileAssembly.h"

namespace reconfigure::rewriting {

FileAssembly shareFileAssembly(const UnitIndex &Index, Domain &Configs) {
  FileAssembly Written;
  std::map<std::vector<Word>, std::vector<const Node *>> ByText;
  for (const Item *Each : Index.Tree.Items) {
    const Node &N = *Each->Root;
    if (N.Kind != NodeKind::Other || !Index.isSelected(*Each) ||
        !Configs.possible(N.When))
      continue;
    std::vector<Word> Text;
    for (const Part &P : N.Parts)
      Text.push_back(Index.S.Tokens[P.Token].Text);
    std::vector<const Node *> &Alike = ByText[Text];
    auto First = llvm::find_if(Alike, [&](const Node *Earlier) {
      return !Configs.possible(Written[Earlier] & N.When);
    });
    Written[First == Alike.end() ? Alike.emplace_back(&N) : *First] |= N.When;
  }
  return Written;
}

} // namespace reconfigure::rewriting
