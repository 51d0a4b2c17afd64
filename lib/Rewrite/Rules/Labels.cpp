//===- Labels.cpp - Labels in code that has copies ------------------------===//

#include "Rules/Labels.h"
#include "Rules/Functions.h"

namespace reconfigure::rewriting {

LabelTable::Key LabelTable::keyOf(Word Name) const {
  for (Key Each : llvm::reverse(Local))
    if (Each.first == Name)
      return Each;
  return {Name, 0};
}

void LabelTable::declareLocal(Pass &P, TokenId At) {
  LocalCount.set(P.Log, *LocalCount + 1);
  Local.emplace_back(P.wordAt(At), *LocalCount);
}

void LabelTable::emitDefinition(Pass &P, TokenId At, Cond When) {
  Tracked<Cases<llvm::StringRef>> &Copies = Written[keyOf(P.wordAt(At))];
  llvm::StringRef Name =
      Copies->empty() ? P.S.spelling(At) : P.Names.forCopy(P.S.spelling(At));
  Cases<llvm::StringRef> More = *Copies;
  More.add(Name, When);
  Copies.set(P.Log, std::move(More));
  P.Out.named(At, Name);
}

Status LabelTable::emitUse(Pass &P, TokenId At, Cond When) const {
  auto It = Copied.find(keyOf(P.wordAt(At)));
  const llvm::StringRef *Name =
      It == Copied.end() ? nullptr : TRY(P.Configs.pick(It->second, When));
  P.Out.named(At, Name ? *Name : P.S.spelling(At));
  return success();
}

Status LabelTable::settle(Pass &P, TokenId Function,
                          llvm::function_ref<Status()> Body) {
  // A split at a jump can copy a label again, though hardly ever twice.
  constexpr unsigned MostAttempts = 6;
  Copied.clear();
  for (unsigned Count = 0; Count < MostAttempts; ++Count) {
    Transaction Attempt(P.Out);
    LocalCount.set(P.Log, 0);
    TRY(Body());
    std::map<Key, Cases<llvm::StringRef>> Several;
    for (const auto &[Label, Copies] : Written)
      if (Copies->size() > 1)
        Several.emplace(Label, *Copies);
    if (Several == Copied) {
      Attempt.commit();
      return success();
    }
    Copied = std::move(Several);
  }
  return Failure::unsupported(
      Function, "the copies of this function's labels do not settle");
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

bool canBeJumpedOver(const Stream &S, TokenId At, const Context &Ctx) {
  assert(Ctx.Function->Body && "only a function has blocks");
  llvm::SmallDenseSet<Word> Inside, FromOutside;
  llvm::SmallVector<std::pair<TokenId, TokenId>> Switches;
  bool Entered = false;
  findJumps(*Ctx.Function->Body, [&](const Node &N, const Part &P) {
    bool Within = At < P.Token && P.Token < Ctx.BlockEnd;
    if (P.Does == Role::Label && Within)
      Inside.insert(S.Tokens[P.Token].Text);
    if (P.Does == Role::Target && (!Within || N.isExpression()))
      FromOutside.insert(S.Tokens[P.Token].Text);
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

} // namespace reconfigure::rewriting
