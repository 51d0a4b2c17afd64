//===- Labels.cpp - Labels in code that has copies ------------------------===//
//
//     again: ... goto again;    =>    again: ...  again_1: ...
//                                     if (cfg_A) goto again; else goto again_1;
//
// A jump can come before its label, so a function with such copies is written
// again once they are known.
//
//===----------------------------------------------------------------------===//

#include "Rules.h"

namespace reconfigure {

std::pair<Word, unsigned> Rules::labelKey(TokenId At) const {
  for (auto Local : llvm::reverse(InFunction.Local))
    if (Local.first == wordAt(At))
      return Local;
  return {wordAt(At), 0};
}

void Rules::declareLocalLabel(TokenId At) {
  change(InFunction.LocalCount, InFunction.LocalCount + 1);
  InFunction.Local.emplace_back(wordAt(At), InFunction.LocalCount);
  token(At);
}

void Rules::label(TokenId At, Cond Context) {
  Cases<llvm::StringRef> &Copies = InFunction.Written[labelKey(At)];
  llvm::StringRef Name =
      Copies.empty() ? S.spelling(At) : fresh(S.spelling(At), S.spelling(At));
  Cases<llvm::StringRef> More = Copies;
  More.add(Name, Context);
  change(Copies, std::move(More));
  named(At, Name);
}

void Rules::target(TokenId At, Cond Context) {
  auto It = InFunction.Known.find(labelKey(At));
  if (It == InFunction.Known.end() || It->second.size() < 2)
    token(At);
  else if (const llvm::StringRef *Name = pick(It->second, Context))
    named(At, *Name);
  else if (!failed())
    token(At);
}

void Rules::withLabels(const Node &Defined, llvm::function_ref<void()> Body) {
  // A split at a jump can copy a label again, though hardly ever twice.
  constexpr unsigned MostAttempts = 6;
  auto Copied = [](const Function::Labels &All) {
    Function::Labels Several;
    for (const auto &Each : All)
      if (Each.second.size() > 1)
        Several.insert(Each);
    return Several;
  };
  InFunction.Known.clear();
  for (unsigned Attempt = 0; Attempt < MostAttempts; ++Attempt) {
    Checkpoint Start = checkpoint();
    InFunction.LocalCount = 0;
    Body();
    Function::Labels Now = Copied(InFunction.Written);
    if (failed() || Now == InFunction.Known)
      return;
    rollBack(Start);
    InFunction.Known = std::move(Now);
  }
  cannot(Defined.Begin, "the copies of this function's labels do not settle");
}

static void
findJumps(const Node &N,
          llvm::function_ref<void(const Node &, const Part &)> Found) {
  for (const Part &P : N.Parts) {
    if (!P.Child)
      Found(N, P);
    for (const Node *Child :
         P.Child ? llvm::ArrayRef(P.Child->Nodes) : llvm::ArrayRef<Node *>())
      if (!Child->When.isNever() && Child->Kind != NodeKind::Broken)
        findJumps(*Child, Found);
  }
}

bool Rules::bypassed(TokenId At) const {
  llvm::SmallDenseSet<Word> Inside, FromOutside;
  llvm::SmallVector<std::pair<TokenId, TokenId>> Switches;
  bool Entered = false;
  findJumps(*InFunction.Body, [&](const Node &N, const Part &P) {
    bool Within = At < P.Token && P.Token < BlockEnd;
    if (P.Does == Role::Label && Within)
      Inside.insert(wordAt(P.Token));
    if (P.Does == Role::Target && (!Within || N.isExpression()))
      FromOutside.insert(wordAt(P.Token));
    if (N.Kind == NodeKind::Switch && Within)
      Switches.emplace_back(P.Token, N.lastSlot()->End);
    if (N.Kind == NodeKind::Case && Within)
      Entered |= llvm::none_of(Switches, [&](auto Range) {
        return Range.first < P.Token && P.Token < Range.second;
      });
  });
  return Entered || llvm::any_of(Inside, [&](Word Name) {
           return FromOutside.contains(Name);
         });
}

} // namespace reconfigure
