//===- Dump.cpp - The choice tree, for people and for Analyze -------------===//

#include "reconfigure/Lift/Lift.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/Support/Path.h"

namespace reconfigure {
namespace {

class Dumper {
public:
  explicit Dumper(Preprocessed &Unit) : S(Unit.Tokens), Valid(*Unit.Valid) {}

  /// The lines for \p N, or none if it is the same throughout \p Context.
  std::string node(const Node &N, Cond Context, unsigned Depth) {
    Cond When = Context & N.When;
    if (N.Kind == NodeKind::Broken || !Valid.possible(When))
      return "";
    std::string Below;
    for (const Part &P : N.Parts)
      for (const Node *Child :
           P.Child ? llvm::ArrayRef(P.Child->Nodes) : llvm::ArrayRef<Node *>())
        Below += node(*Child, When, Depth + 1);
    Cases<const Type *> Types;
    for (auto [What, Has] : N.Facts)
      if (Valid.possible(Has & When))
        Types.add(What->Ty, Has & When);
    bool Optional = Valid.possible(Context - When);
    if (Below.empty() && !Optional && Types.size() < 2)
      return "";

    static constexpr const char *Kinds[] = {
#define NODE(Name) #Name,
#include "reconfigure/Lift/Nodes.def"
    };
    std::string Line = std::string(size_t(2) * Depth, ' ') +
                       Kinds[unsigned(N.Kind)] + " '" + shape(N) + "'";
    if (Place At = S.place(N.Begin); !Depth)
      Line += " at " + llvm::sys::path::filename(At.File).str() + ":" +
              std::to_string(At.Line);
    if (Optional)
      Line += " when " + describe(When, Context);
    for (auto [Each, Has] : Types.size() > 1 ? Types : Cases<const Type *>())
      Line += "; " + Each->Text + " when " + describe(Has, When);
    return Line + "\n" + Below;
  }

private:
  std::string describe(Cond When, Cond Context) {
    return Valid.describe(When.given(Context)).str();
  }

  std::string shape(const Node &N) const {
    constexpr size_t Longest = 60;
    std::string Text;
    for (const Part &P : N.Parts)
      Text.append(Text.empty() ? "" : " ")
          .append(P.Child ? "_" : S.spelling(P.Token));
    return Text.size() > Longest ? Text.substr(0, Longest) + "..." : Text;
  }

  const Stream &S;
  Space &Valid;
};

void collectConditions(const Node &N, llvm::SetVector<uintptr_t> &Seen,
                       std::vector<Cond> &All) {
  auto Add = [&](Cond C) {
    if (Seen.insert(C.key()))
      All.push_back(C);
  };
  Add(N.When);
  if (N.When.isNever())
    return;
  for (auto [O, When] : N.Covers)
    Add(When);
  for (unsigned I = 0; I < Integer::Width && !N.Constant.Bits.isConstant(); ++I)
    Add(N.Constant.Bits.bit(I));
  for (const Part &P : N.Parts)
    for (const Node *Child :
         P.Child ? llvm::ArrayRef(P.Child->Nodes) : llvm::ArrayRef<Node *>())
      collectConditions(*Child, Seen, All);
}

} // namespace

std::string dumpChoices(const ChoiceTree &Tree, Preprocessed &Unit,
                        Cond Within) {
  std::string Text;
  for (const Item *Each : Tree.Items)
    if (!Unit.Tokens.Tokens[Each->Root->Begin].System)
      Text += Dumper(Unit).node(*Each->Root, Within, 0);
  return Text;
}

std::vector<FunctionInfo> describeFunctions(const ChoiceTree &Tree,
                                            Preprocessed &Unit) {
  const Stream &S = Unit.Tokens;
  Logic &L = Unit.Valid->logic();
  llvm::DenseMap<Word, llvm::SmallVector<const Item *, 1>> Declarers;
  for (const Item *Each : Tree.Items)
    for (Word Name :
         llvm::concat<const Word>(Each->Declares, Each->DeclaresTags))
      Declarers[Name].push_back(Each);

  llvm::DenseMap<const Node *, llvm::BitVector> Known;
  auto FeaturesOf = [&](const Node &N) -> const llvm::BitVector & {
    auto [It, New] = Known.try_emplace(&N, L.features().size());
    if (New) {
      llvm::SetVector<uintptr_t> Seen;
      std::vector<Cond> Conditions;
      collectConditions(N, Seen, Conditions);
      for (unsigned Index : L.support(Conditions))
        It->second.set(Index);
    }
    return It->second;
  };
  std::vector<FunctionInfo> Result;
  for (const Item *Each : Tree.Items) {
    const Node &Root = *Each->Root;
    if (Root.Kind != NodeKind::Function || S.Tokens[Root.Begin].System)
      continue;
    FunctionInfo Info{"", S.place(Root.End - 1).File, S.place(Root.Begin).Line,
                      S.place(Root.End - 1).Line};
    llvm::BitVector Read = FeaturesOf(Root);
    for (const Reference &Use : Each->References) {
      bool Called = false;
      for (const Item *Other : Declarers.lookup(Use.Name)) {
        Called |= Other->Root->Kind == NodeKind::Function;
        if (Other->Root->Kind != NodeKind::Function &&
            !S.Tokens[Other->Root->Begin].System)
          Read |= FeaturesOf(*Other->Root);
      }
      if (Called)
        Info.Callees.push_back((*S.Words)[Use.Name].str());
    }
    for (unsigned Index : Read.set_bits())
      Info.Features.push_back(L.features()[Index].Name);
    forEachDeclarator(*Root.slot(0), [&](const Node &Head, Cond When) {
      Info.Name = S.spelling(Head.token(Role::Declared));
      Info.Presence = L.toFormula(When & Root.When);
      Result.push_back(Info);
    });
  }
  return Result;
}

} // namespace reconfigure
