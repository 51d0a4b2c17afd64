//===- Errors.cpp - What a compiler error depends on ----------------------===//
//
// Error recovery drops or bends the nodes around an error, so the statement or
// declaration that has one becomes a Broken node: just the tokens that lead to
// the error. The fewer those are, the fewer parses its exact condition takes.
//
//===----------------------------------------------------------------------===//

#include "Extractor.h"

using namespace clang;

namespace reconfigure {

llvm::ArrayRef<CompileError> Extractor::errorsIn(Position Begin,
                                                 Position End) const {
  return llvm::ArrayRef(Errors)
      .drop_while([&](const CompileError &F) { return F.At < Begin; })
      .take_while([&](const CompileError &F) { return F.At < End; });
}

bool Extractor::isIntact(const CompoundStmt *Block) const {
  Position Open = begin(Block);
  return Open != Nowhere && text(Open) == word::LBrace &&
         Partners[Open] == Locate(Block->getRBracLoc());
}

bool Extractor::errorsOnlyInBlocks(const Stmt *St) const {
  size_t Left = Errors.empty() ? 0 : errorsIn(begin(St), end(St)).size();
  if (!Left)
    return true;
  if (const auto *Block = dyn_cast<CompoundStmt>(St))
    return isIntact(Block) && errorsIn(begin(St), begin(St) + 1).empty();
  if (isa<Expr, DeclStmt>(St))
    return false;
  for (const Stmt *Child : St->children()) {
    if (!Child)
      continue;
    if (begin(Child) == Nowhere || !errorsOnlyInBlocks(Child))
      return false;
    Left -= std::min(Left, errorsIn(begin(Child), end(Child)).size());
  }
  return !Left;
}

bool Extractor::isPoisoned(Position Begin, Position End) const {
  for (Position At = Begin; At < End && !Poisoned.empty(); ++At)
    if (Poisoned.contains(text(At)))
      return true;
  return false;
}

void Extractor::addBroken(Items &Into, Position Begin, Position End,
                          bool IsDeclaration, bool FileScope) {
  llvm::ArrayRef<CompileError> Found = errorsIn(Begin, End);
  // An undeclared function is taken to return an int, and what Clang then says
  // of the code around the call is no error of its own.
  for (const CompileError &F : Found)
    if (F.What == CompileError::Undeclared && F.Order < Found[0].Order &&
        text(F.At + 1) == word::LParen &&
        llvm::none_of(
            llvm::ArrayRef(Found.data(), &F),
            [&](auto &Before) {
              return Before.Order < F.Order ||
                     Before.What == CompileError::Syntax;
            })) {
      Found = llvm::ArrayRef(&F, Found.end());
      break;
    }
  if (Found.empty() || isPoisoned(Begin, Found[0].What == CompileError::Semantic
                                             ? End
                                             : Found[0].At + 1)) {
    FunctionStopped |= IsDeclaration;
    Stopped |= FileScope;
    return;
  }
  // After the first error, only another undeclared name is sure to be real.
  llvm::SmallVector<Word> Reported;
  for (const CompileError &F : Found) {
    bool Independent = F.What == CompileError::Undeclared && !IsDeclaration &&
                       !llvm::is_contained(Reported, text(F.At));
    if (&F == Found.data() || Independent)
      Into.push_back(broken(F, Begin, Coarse && FileScope));
    Stopped |= F.What == CompileError::Syntax;
    if (Stopped || Coarse)
      break;
    Reported.push_back(text(F.At));
  }
  // A call to an undeclared function declares it.
  for (const CompileError &F : Found)
    if (F.What == CompileError::Undeclared && text(F.At + 1) == word::LParen)
      Poisoned.insert(text(F.At));
  FunctionStopped |= IsDeclaration;
  Stopped |= FileScope;
}

/// Keeps the tokens from \p Begin to the end of the erring statement's head. In
/// braces, it leaves out the neighbours that cannot matter.
void Extractor::keepContext(Parsed &N, const CompileError &F, Position Begin) {
  for (Position At = Begin; At < Size; ++At) {
    Word W = text(At);
    N.Kept.push_back(At);
    if (At > F.At && (W == word::Semi || W == word::LBrace ||
                      W == word::RBrace || F.What == CompileError::Syntax))
      return;
    if (At == F.At && (W == word::Semi || W == word::RBrace) &&
        F.What != CompileError::Syntax)
      return;
    if (W != word::LBrace || N.Whole || F.What == CompileError::Syntax ||
        Partners[At] == Nowhere || Partners[At] <= F.At)
      continue;
    auto IsKeyword = [&](Position Back, Word Keyword) {
      return At >= Back && text(At - Back) == Keyword;
    };
    bool IsRecord = IsKeyword(1, word::Struct) || IsKeyword(2, word::Struct) ||
                    IsKeyword(1, word::Union) || IsKeyword(2, word::Union);
    Position Element = At + 1;
    for (Position Each = Element; Each < F.At; Each = skip(Each))
      if (text(Each) == (IsRecord ? word::Semi : word::Comma))
        Element = Each + 1;
    bool IsArray = IsKeyword(1, word::Assign) && IsKeyword(2, word::RSquare) &&
                   IsKeyword(3, word::LSquare);
    if (IsRecord || IsArray || text(Element) == word::Dot ||
        text(Element) == word::LSquare)
      At = Element - 1;
  }
}

Parsed *Extractor::broken(const CompileError &F, Position Begin, bool Whole) {
  Parsed *N = make(NodeKind::Broken, Begin, 0, F.Message);
  N->Whole = Whole;
  N->DependsOnValues =
      F.What == CompileError::Semantic || F.What == CompileError::Duplicate;
  if (F.What == CompileError::Undeclared && !Whole) {
    N->Undeclared = text(F.At);
    // Its neighbours say what kind of name it has to be.
    for (Position At = std::max(F.At, Begin + 1) - 1;
         At <= F.At + 1 && At < Size; ++At)
      N->Kept.push_back(At);
  } else if (F.What == CompileError::Duplicate && !Whole && !F.Notes.empty()) {
    for (Position At = Begin;
         At < F.At && (At == Begin || text(At - 1) != word::LBrace); ++At)
      N->Kept.push_back(At);
    for (Position Label :
         {std::min(F.At, F.Notes[0]), std::max(F.At, F.Notes[0])}) {
      while (Label > Begin && text(Label) != word::Case &&
             text(Label) != word::Default)
        --Label;
      for (Position At = Label;
           At < Size && (At == Label || text(At - 1) != word::Colon); ++At)
        if (N->Kept.empty() || At > N->Kept.back())
          N->Kept.push_back(At);
    }
  } else {
    keepContext(*N, F, Begin);
  }
  N->End = N->Kept.back() + 1;
  for (QualType Named : F.Types)
    if (!Named->isDependentType() && !Named->isPlaceholderType() &&
        !Named->containsErrors() && !Named->isUndeducedType())
      N->Measured.push_back(type(Named));

  // What was left out may declare the name.
  if (F.What != CompileError::Duplicate && N->Kept.size() != N->End - Begin &&
      S.Tokens[token(F.At)].isIdentifier())
    for (TokenId T = token(Begin); T < token(F.At); ++T)
      if (S.Tokens[T].Text == text(F.At))
        N->Related.push_back(T);
  for (Position Note : F.Notes)
    if (F.What == CompileError::Semantic &&
        (text(Note + 1) == word::Colon || text(F.At) == word::Case))
      N->Related.push_back(token(Note));
  return N;
}

} // namespace reconfigure
