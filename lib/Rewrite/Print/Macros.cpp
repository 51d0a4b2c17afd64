//===- Macros.cpp - Naming the user's macros in the output ----------------===//

#include "Print/Macros.h"
#include "clang/Basic/CharInfo.h"

namespace reconfigure::rewriting {

bool MacroSpeller::means(const Need &N) const {
  const Macro *Now = Meanings[N.Name];
  return Now == N.Definition && !(Now && Now->Contested);
}

bool MacroSpeller::allMean(uint32_t First, uint32_t End) const {
  return llvm::all_of(llvm::ArrayRef(S.Needs).slice(First, End - First),
                      [&](const Need &N) { return means(N); });
}

bool MacroSpeller::isUnchanged(size_t I, TokenId First, TokenId End) const {
  if (From.size() - I < End - First)
    return false;
  for (TokenId T = First; T < End; ++T, ++I)
    if (From[I].What != Fragment::Token || From[I].At != T)
      return false;
  return true;
}

bool MacroSpeller::wouldExpand(size_t I) const {
  const Token &T = S.Tokens[From[I].At];
  const Macro *M = T.isIdentifier() ? Meanings[T.Text] : nullptr;
  if (!M || (M->Body.size() == 1 && M->Body[0].Text == T.Text &&
             !M->FunctionLike && !M->Contested))
    return false;
  return !M->FunctionLike || M->Contested ||
         (I + 1 < From.size() && spelling(S, From[I + 1]).starts_with("("));
}

llvm::StringRef MacroSpeller::expandingMember(llvm::StringRef Text) const {
  char Quote = 0;
  for (size_t At = 0; At < Text.size(); ++At) {
    char C = Text[At];
    if (Quote) {
      At += C == '\\';
      Quote = C == Quote ? 0 : Quote;
    } else if (C == '"' || C == '\'') {
      Quote = C;
    } else if (C == '.' || (C == '>' && At && Text[At - 1] == '-')) {
      llvm::StringRef Name = Text.drop_front(At + 1).take_while(
          [](char Next) { return clang::isAsciiIdentifierContinue(Next); });
      Word Known = Name.empty() ? word::None : S.Words->find(Name);
      if (const Macro *M = Known < Meanings.size() ? Meanings[Known] : nullptr;
          M && (!M->FunctionLike || M->Contested))
        return Name;
    }
  }
  return {};
}

bool MacroSpeller::canKeep(size_t I, const Invocation &Whole) const {
  if (!Whole.Uniform || !isUnchanged(I, Whole.First, Whole.End) ||
      !allMean(Whole.FirstNeed, Whole.EndNeed))
    return false;
  auto Needs = llvm::ArrayRef(S.Needs).slice(Whole.FirstNeed,
                                             Whole.EndNeed - Whole.FirstNeed);
  for (TokenId T = Whole.First; T < Whole.End; ++T)
    if (Word Name = S.Tokens[T].Text;
        S.Tokens[T].isIdentifier() && Meanings[Name] &&
        !llvm::is_contained(Needs, Need{Name, Meanings[Name]}))
      return false;
  return true;
}

/// The fragments from \p I on as an argument of a macro, if they can be one.
std::optional<std::string> MacroSpeller::argument(size_t I, size_t End) {
  std::string Text;
  int Depth = 0;
  while (I < End) {
    const Fragment &F = From[I];
    std::string Next = spelling(S, F).str();
    size_t After = I + 1;
    if (auto Use = F.isToken() ? findUse(I, End) : std::nullopt)
      std::tie(Next, After) = std::tie(Use->Text, Use->End);
    else if (F.What >= Fragment::Open ||
             (F.What == Fragment::Token ? wouldExpand(I)
                                        : !expandingMember(Next).empty()))
      return std::nullopt;
    else if (F.What != Fragment::Token ||
             S.Tokens[F.At].Kind == TokenKind::Punctuation)
      for (char C : Next)
        if ((Depth += (C == '(') - (C == ')')) < 0 || (C == ',' && !Depth) ||
            C == '"')
          return std::nullopt;
    bool Spaced = F.What == Fragment::Text || S.Tokens[F.At].AfterSpace;
    Fragment Both[] = {
        {Fragment::Text, NoToken, llvm::StringRef(Text).take_back(1)},
        {Fragment::Text, NoToken, llvm::StringRef(Next).take_front(1)}};
    if (!Text.empty() && Text.back() != ' ' &&
        ((Spaced && F.What != Fragment::Text) || flatten(S, Both).size() > 2))
      Text += ' ';
    Text += Next;
    I = After;
  }
  return Depth ? std::nullopt : std::optional(Text);
}

std::optional<MacroSpeller::Spelled>
MacroSpeller::respell(size_t I, size_t Limit, const Expansion &E) {
  constexpr unsigned MostNested = 4;
  const MacroUse &Use = *E.Use;
  if (Use.Broken || E.First == E.End ||
      !llvm::all_of(Use.Needs, [&](const Need &N) { return means(N); }) ||
      (Use.Line && Use.Line != Line))
    return std::nullopt;
  llvm::SmallVector<std::optional<std::string>> Arguments(Use.Arguments.size());
  auto IsToken = [&](size_t At, TokenId T) {
    return At < Limit && From[At].What == Fragment::Token && From[At].At == T;
  };
  const auto *Next = E.Arguments.begin();
  for (TokenId T = E.First; T < E.End || Next != E.Arguments.end();) {
    if (Next == E.Arguments.end() || Next->First > T) {
      if (!IsToken(I++, T++))
        return std::nullopt;
      continue;
    }
    size_t End = I + (Next->End - Next->First);
    bool Same = isUnchanged(I, Next->First, Next->End) &&
                (Next->End == E.End || IsToken(End, Next->End));
    if (!Same && (Next->First == E.First || Next->End == E.End ||
                  Use.Arguments[Next->Index].Verbatim))
      return std::nullopt;
    for (End = Same ? End : I; !Same && !IsToken(End, Next->End); ++End)
      if (End >= Limit ||
          (From[End].What == Fragment::Token &&
           (From[End].At < Next->First || From[End].At > Next->End)))
        return std::nullopt;
    std::optional<std::string> Text = Open.size() <= MostNested && End <= Limit
                                          ? argument(I, End)
                                          : std::nullopt;
    if (!Text || Arguments[Next->Index].value_or(*Text) != *Text)
      return std::nullopt;
    Arguments[Next->Index] = Text;
    I = End;
    T = Next++->End;
  }
  std::string Text = (*S.Words)[Use.Definition->Name].str();
  for (const auto &[Index, Given] : llvm::enumerate(Use.Arguments)) {
    const std::optional<std::string> &Chosen =
        Given.Verbatim || !Arguments[Index] ? Given.Text : Arguments[Index];
    if (!Chosen)
      return std::nullopt;
    Text += (Index ? ", " : "(") + *Chosen;
  }
  if (Use.Definition->FunctionLike)
    Text += Use.Arguments.empty() ? "()" : ")";
  return Spelled{Text, I};
}

std::optional<MacroSpeller::Spelled> MacroSpeller::findUse(size_t I,
                                                           size_t Limit) {
  TokenId T = From[I].At;
  for (auto It = llvm::partition_point(
           S.Expansions, [&](const Expansion &E) { return E.First < T; });
       It != S.Expansions.end() && It->First == T; ++It) {
    if (llvm::is_contained(Open, &*It))
      continue;
    Open.push_back(&*It);
    std::optional<Spelled> Found = respell(I, Limit, *It);
    Open.pop_back();
    if (Found)
      return Found;
  }
  return std::nullopt;
}

} // namespace reconfigure::rewriting
