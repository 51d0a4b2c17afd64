//===- Extractor.cpp - Tokens, brackets and roles -------------------------===//

#include "Extractor.h"

using namespace clang;

namespace reconfigure {

Locator::Locator(const Projection &Source) : Cells(Source.Text.size() / 2 + 1) {
  for (Position At = 0; At < Source.Offsets.size(); ++At) {
    size_t End = At + 1 < Source.Offsets.size() ? Source.Offsets[At + 1] / 2
                                                : Cells.size();
    std::fill(Cells.data() + Source.Offsets[At] / 2, Cells.data() + End, At);
  }
}

Extractor::Extractor(ASTContext &AST, Runs &R, TypeTable &Types, Parse &Out,
                     const Locator &Locate, std::vector<CompileError> Found,
                     llvm::ArrayRef<TagDecl *> Tags, bool Coarse)
    : AST(AST), R(R), S(R.stream()), Types(Types), Out(Out), Locate(Locate),
      Size(Out.Source.Tokens.size()), Partners(Size, Nowhere),
      Errors(std::move(Found)), Coarse(Coarse) {
  llvm::SmallVector<Position> Open[3];
  for (Position At = 0; At < Size; ++At) {
    Word W = text(At);
    if (W < word::LParen || W > word::RSquare)
      continue;
    auto &Stack = Open[(W - word::LParen) / 2];
    if ((W - word::LParen) % 2 == 0) {
      Stack.push_back(At);
    } else if (!Stack.empty()) {
      Partners[At] = Stack.pop_back_val();
      Partners[Partners[At]] = At;
    }
  }
  for (const TagDecl *D : Tags)
    if (Position At = Locate(D->getInnerLocStart());
        At != Nowhere && Locate(D->getBraceRange().getEnd()) != Nowhere)
      Definitions[At] = D;
  llvm::sort(Errors, [](const CompileError &A, const CompileError &B) {
    return std::pair(A.At, A.Message) < std::pair(B.At, B.Message);
  });
  findRoles();
}

Position Extractor::find(Word W, Position From, Position End) const {
  while (From < End && text(From) != W)
    From = skip(From);
  return std::min(From, End);
}

bool Extractor::isAttribute(Position At) const {
  return (text(At) == word::Attribute || spelling(At) == "__attribute") &&
         text(At + 1) == word::LParen;
}

/// Gives each identifier the role that its neighbours suggest. The AST then
/// corrects those that declare, and labels.
void Extractor::findRoles() {
  Out.Roles.assign(Size, Role::None);
  llvm::DenseMap<Word, bool> Keywords;
  auto IsName = [&](Position At) {
    if (!S.Tokens[token(At)].isIdentifier())
      return false;
    auto [It, New] = Keywords.try_emplace(text(At));
    if (New)
      It->second = AST.Idents.get(spelling(At)).getTokenID() != tok::identifier;
    return !It->second;
  };
  bool AfterTagKeyword = false;
  auto Visit = [&](auto &Visit, Position At, Position End) -> void {
    for (; At < End; ++At) {
      bool Standard =
          text(At) == word::LSquare && text(At + 1) == word::LSquare;
      if (Standard || (S.Tokens[token(At)].isIdentifier() &&
                       text(At + 1) == word::LParen && isAttribute(At))) {
        // An attribute's name is none of the program's, but its arguments are.
        bool Pending = std::exchange(AfterTagKeyword, false);
        Position Close = after(At + !Standard) - 1;
        for (At += 3 - Standard; At < Close; At = skip(At)) {
          llvm::StringRef Name = spelling(At - 1).trim('_');
          if (text(At) == word::LParen && Name != "format" && Name != "mode" &&
              Name != "access" && Name != "availability")
            Visit(Visit, At, after(At));
        }
        AfterTagKeyword = Pending;
        At = Close;
        continue;
      }
      if (IsName(At))
        Out.Roles[At] =
            AfterTagKeyword ? Role::Tag
            : At && (text(At - 1) == word::Dot || text(At - 1) == word::Arrow)
                ? Role::None
                : Role::Name;
      AfterTagKeyword = text(At) >= word::Struct && text(At) <= word::Enum;
    }
  };
  for (Position At = 0; At < Size;) {
    Position End = At;
    while (End < Size &&
           Out.Source.Background[End] == Out.Source.Background[At])
      ++End;
    if (!Out.Source.Background[At])
      Visit(Visit, At, End);
    At = End;
  }
}

Parsed *Extractor::make(NodeKind Kind, Position Begin, Position End,
                        Word Operator) {
  return new (Out.Arena.Allocate()) Parsed{Kind, Begin, End, Operator};
}

Parsed::Child &Extractor::add(Parsed &Parent, Parsed *Child, Use How) {
  return Parent.Children.emplace_back(
      Parsed::Child{{Child}, Child->Begin, Child->End, ListKind::None, How});
}

void Extractor::addList(Parsed &Parent, ListKind Kind, Items Nodes,
                        Position Begin, Position End) {
  Parent.Children.push_back({std::move(Nodes), Begin, End, Kind});
}

Parsed *Extractor::wrap(NodeKind Kind, Parsed *Child) {
  Parsed *N = make(Kind, Child->Begin, Child->End);
  add(*N, Child);
  return N;
}

Parsed *Extractor::finish(Parsed *N) {
  auto Order = [&] {
    llvm::sort(N->Children, [](auto &A, auto &B) {
      return std::pair(A.Begin, B.End) < std::pair(B.Begin, A.End);
    });
    // A type can be reached twice, or be written outside the node.
    Position Free = N->Begin;
    llvm::erase_if(N->Children, [&](const Parsed::Child &C) {
      if (C.Begin < Free || C.End > N->End || C.Begin > C.End)
        return true;
      Free = C.End;
      return false;
    });
  };
  Order();
  size_t Next = 0, Known = N->Children.size();
  for (Position At = N->Begin; At < N->End;) {
    if (Next < Known && N->Children[Next].Begin <= At) {
      At = N->Children[Next++].End;
      continue;
    }
    bool Keyword = text(At) >= word::Struct && text(At) <= word::Enum;
    const TagDecl *D = Keyword ? Definitions.lookup(At) : nullptr;
    At = D ? add(*N, definition(D)).End : At + 1;
  }
  if (N->Children.size() > Known)
    Order();
  llvm::sort(N->Declares, [](auto &A, auto &B) { return A.At < B.At; });
  llvm::erase_if(N->Declares, [&](const Declared &D) {
    return D.At < token(N->Begin) || D.At > token(N->End - 1) ||
           llvm::any_of(N->Children, [&](const Parsed::Child &C) {
             return C.Begin < C.End && token(C.Begin) <= D.At &&
                    D.At <= token(C.End - 1);
           });
  });
  return N;
}

void Extractor::unit(Decls Top) {
  if (Size)
    llvm::append_range(Out.Items,
                       declarationList(Top, 0, Size, /*FileScope=*/true));
}

} // namespace reconfigure
