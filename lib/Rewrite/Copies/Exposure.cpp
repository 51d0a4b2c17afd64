//===- Exposure.cpp - Which layouts a program could tell apart ------------===//

#include "Copies/Exposure.h"
#include "llvm/ADT/SmallPtrSet.h"

namespace reconfigure::rewriting {

static bool isAtomicRecord(const Type *Ty) {
  return Ty->isArray() ? isAtomicRecord(Ty->Inner)
                       : Ty->Is == Type::Other && Ty->Own &&
                             Ty->Own->Keyword != word::Enum;
}

namespace {

class ExposureFinder {
public:
  explicit ExposureFinder(const UnitIndex &Index)
      : Index(Index), S(Index.S), Tree(Index.Tree) {}

  Exposure run(bool Alone) {
    bool Closed = Alone && Index.isWholeProgram();
    for (const Item *Each : Tree.Items) {
      if (!Index.isSelected(*Each) || Index.isIncluded(*Each))
        continue;
      Current = Each;
      Here = Each->Root->Begin;
      for (Word Name : Each->Declares)
        visitName(Name, Closed);
      for (auto [Of, At] : Each->Sees)
        Found.Exposed.insert({Of, At});
      for (const Reference &Use : Each->References)
        visitName(Use.Name, Closed);
      visit(*Each->Root);
    }
    return std::move(Found);
  }

private:
  /// Adds the records that \p Ty leads to, through any members and pointers.
  void reach(const Type *Ty, llvm::DenseSet<const Tag *> &Into) {
    llvm::SmallVector<const Tag *> Open(Ty->Tags.begin(), Ty->Tags.end());
    while (!Open.empty()) {
      const Tag *Of = Open.pop_back_val();
      if (!Into.insert(Of).second)
        continue;
      Found.Exposed.insert({Of, Here});
      for (const Field &Member : Tree.fields(Of))
        for (auto [What, When] : Member.Facts)
          llvm::append_range(Open, What->Ty->Tags);
    }
  }
  /// The program may use it as any other type.
  void escape(const Type *Ty) { reach(Ty, Escaped); }
  void escape(const Node &N) {
    for (auto [What, When] : N.Facts)
      escape(What->Ty);
  }
  void escapeOperands(const Node &N) {
    for (const Part &Each : N.Parts)
      if (Each.Child)
        for (const Node *Child : Each.Child->Nodes)
          Child->Kind == NodeKind::Argument ? escapeOperands(*Child)
                                            : escape(*Child);
  }
  void needCopies(const Tag *Of) {
    if (Of)
      Found.NeedCopies.insert({Of, Here});
  }
  void pass(const Type *Ty) {
    if (Ty && Ty->Is == Type::Record)
      Found.Passed.insert(Ty->Own);
  }

  void visitName(Word Name, bool Closed) {
    auto It = Tree.Globals.find(Name);
    if (It == Tree.Globals.end() || !Named.insert(Name).second)
      return;
    llvm::SmallPtrSet<const Tag *, 4> Mentioned;
    for (auto [What, When] : It->second.Facts) {
      bool Defined = What->has(Fact::Defined | Fact::Tentative);
      if (What->has(Fact::External) && !(Closed && Defined) &&
          (Defined || !Index.uses(Name).When.isNever()))
        reach(What->Ty, Found.Shared);
      if (What->has(Fact::Retained | Fact::Labelled | Fact::Alias))
        escape(What->Ty);
      if (What->Is == Fact::Function && Defined)
        Mentioned.insert(What->Ty->Tags.begin(), What->Ty->Tags.end());
    }
    for (const Tag *Of : Mentioned)
      ++Found.Functions[Of];
  }

  /// From a member's address, the program can walk to its neighbours.
  void exposeAround(const Node &N) {
    if (N.Kind == NodeKind::Member)
      for (auto [O, When] : N.Covers)
        for (const Tag *Of : O->Owners) {
          Found.Exposed.insert({Of, Here});
          for (const Field &Member : Tree.fields(Of))
            for (auto [What, Has] : Member.Facts)
              escape(What->Ty);
        }
    for (const Part &Each : N.Parts)
      if (Each.Child &&
          (Each.Child->How == Use::Place || Each.Child->How == Use::Inherit ||
           Each.Child->List == ListKind::Operands))
        for (const Node *Child : Each.Child->Nodes)
          exposeAround(*Child);
  }

  void convert(const Node &From, const Type *To) {
    for (auto [What, When] : From.Facts) {
      const Type *Own = What->Ty->Decayed;
      bool Same =
          Own == To || (Own->Is == Type::Pointer && To->Is == Type::Pointer &&
                        Own->Inner->Unqualified == To->Inner->Unqualified);
      bool Null = What->has(Fact::NullPointer) ||
                  (From.Kind == NodeKind::Literal &&
                   S.Tokens[From.Parts[0].Token].Text == word::Zero);
      if (Same || To->Is == Type::Void || To->Is == Type::Boolean || Null)
        continue;
      escape(Own);
      escape(To);
    }
  }

  void visitSlot(const Node &Parent, unsigned Number, const Slot &In) {
    bool KeepsArray = In.How == Use::Inherit || In.How == Use::Unevaluated ||
                      Parent.Kind == NodeKind::Subscript;
    for (const Node *Child : In.Nodes) {
      if (Child->isExpression() && !KeepsArray &&
          llvm::any_of(Child->Facts,
                       [](auto &C) { return C.Value->Ty->isArray(); }))
        exposeAround(*Child);
      for (auto [O, When] : Parent.Covers)
        if (In.How == Use::Value && Number < O->Converted.size() &&
            O->Converted[Number])
          convert(*Child, O->Converted[Number]);
    }
  }

  void visitCall(const Node &N) {
    for (auto [What, When] : N.Facts)
      pass(What->Ty);
    for (const Node *Callee : N.slot(0)->Nodes)
      for (auto [What, When] : Callee->Facts)
        if (const Type *Function = What->Ty->Decayed->Inner;
            !Function || Function->Variadic || lacksPrototype(*Function))
          escapeOperands(N);
  }

  /// Whether an attribute of \p N gets an alignment from a type or an object.
  bool alignsByType(const Node &N) const {
    int Open = 0;
    bool Inside = false;
    for (const Part &Each : N.Parts) {
      if (Each.Child)
        continue;
      llvm::StringRef Text = S.spelling(Each.Token);
      if (!Inside) {
        Inside = Text.contains("ligna") || Text.contains("ligned");
        continue;
      }
      if (Each.Does == Role::Name || Each.Does == Role::Tag)
        return true;
      Open += (Text == "(") - (Text == ")");
      Inside = Open > 0;
      Open = std::max(Open, 0);
    }
    return false;
  }

  void visitDeclared(const Fact &What) {
    if (What.Is == Fact::Function) {
      pass(What.Ty->Inner);
      if (lacksPrototype(*What.Ty))
        escape(What.Ty);
    }
    if (What.has(Fact::Cleanup))
      escape(What.Ty);
    // It has no address; or the linker makes an array of such objects.
    if (What.Is == Fact::Object && What.has(Fact::Register | Fact::Retained))
      needCopies(What.Ty->held());
  }

  void visitDeclarator(const Node &N) {
    for (auto [O, When] : N.Covers)
      for (const Declared &Each : O->Declares) {
        visitDeclared(*Each.What);
        if (Each.At == N.token(Role::Declared) || Each.What->Is != Fact::Object)
          continue;
        pass(Each.What->Ty);
        if (O->Result && O->Result->Is == Fact::Function &&
            lacksPrototype(*O->Result->Ty))
          escape(Each.What->Ty);
      }
  }

  void visitDeclaration(const Node &N) {
    bool InSection = false, Transparent = false;
    for (TokenId T = N.Begin; T < N.End; ++T)
      if (S.Tokens[T].Kind == TokenKind::Identifier) {
        llvm::StringRef Text = S.spelling(T).trim('_');
        InSection |= Text == "section" && T + 2 < N.End &&
                     S.Tokens[T + 2].Kind == TokenKind::String &&
                     !S.spelling(T + 2).starts_with("\".");
        Transparent |= Text == "transparent_union";
      }
    if (!InSection && !Transparent)
      return;
    forEachDeclarator(*N.slot(0), [&](const Node &Head, Cond) {
      escape(Head);
      for (auto [What, When] : Head.Facts)
        needCopies(What->Ty->held());
    });
  }

  void visitRecord(const Node &N) {
    bool Transparent = llvm::any_of(N.Parts, [&](const Part &Each) {
      return !Each.Child &&
             S.spelling(Each.Token).contains("transparent_union");
    });
    for (auto [What, When] : N.Facts) {
      const Tag *Of = What->Ty->Own;
      if (Transparent)
        needCopies(Of);
      for (const Field &Member : Tree.fields(Of))
        for (auto [Own, Has] : Member.Facts) {
          if (Of->Keyword == word::Union)
            escape(Own->Ty);
          if (isAtomicRecord(Own->Ty))
            needCopies(Of);
          // With -fms-extensions, a record that has a name can be anonymous.
          if (!Member.Name && !Member.Padding && Own->Ty->Own &&
              llvm::none_of(Index.definitions(Own->Ty->Own), [&](auto &D) {
                return N.Parts[1].Token < D.openBrace() && !Own->Ty->Own->Name;
              }))
            needCopies(Of);
        }
    }
  }

  /// Whether \p N divides the size of an array by that of an element.
  bool visitCount(const Node &N) {
    if (!isArrayCount(N))
      return false;
    for (unsigned Side : {0, 1})
      visitChildren(withoutBrackets(*N.slot(Side)->Nodes[0]));
    return true;
  }

  void visitChildren(const Node &N) {
    unsigned Number = 0;
    for (const Part &Each : N.Parts) {
      if (!Each.Child)
        continue;
      visitSlot(N, Number++, *Each.Child);
      for (const Node *Child : Each.Child->Nodes)
        visit(*Child);
    }
  }

  void visit(const Node &N) {
    if (N.When.isNever() || N.Kind == NodeKind::Broken ||
        N.Kind == NodeKind::Assertion || visitCount(N))
      return;
    Here = firstToken(N, Cond::always());
    for (auto [What, When] : N.Facts)
      if (isAtomicRecord(What->Ty))
        needCopies(What->Ty->held());
    switch (N.Kind) {
    case NodeKind::Cast:
      for (auto [What, When] : N.Facts)
        for (const Node *Child : N.lastSlot()->Nodes)
          convert(*Child, What->Ty->Decayed);
      break;
    case NodeKind::Size:
      for (auto [O, When] : N.Covers)
        if (const Tag *Of = O->Measured->held())
          Found.Exposed.insert({Of, Here});
      break;
    case NodeKind::Unary:
      if (N.Operator == word::Amp)
        exposeAround(N);
      break;
    case NodeKind::Call:
      visitCall(N);
      break;
    case NodeKind::Argument:
      for (const Node *Child : N.slot(0)->Nodes)
        for (auto [What, When] : Child->Facts)
          pass(What->Ty);
      break;
    case NodeKind::Expression:
      if (N.Operator)
        break;
      // A builtin, `va_arg`, or anything else that is not an assignment.
      for (auto [What, When] : N.Facts)
        pass(What->Ty);
      [[fallthrough]];
    case NodeKind::Other:
    case NodeKind::FlatList:
      escape(N);
      escapeOperands(N);
      exposeAround(N);
      break;
    case NodeKind::Declaration:
      visitDeclaration(N);
      break;
    case NodeKind::Record:
      visitRecord(N);
      [[fallthrough]];
    case NodeKind::Declarator:
    case NodeKind::Parameter:
    case NodeKind::Specifiers:
      visitDeclarator(N);
      if (alignsByType(N))
        for (auto [Of, At] : Current->Sees)
          needCopies(Of);
      break;
    default:
      break;
    }
    visitChildren(N);
  }

  const UnitIndex &Index;
  const Stream &S;
  const ChoiceTree &Tree;
  Exposure Found;
  llvm::DenseSet<const Tag *> Escaped;
  llvm::DenseSet<Word> Named;
  const Item *Current = nullptr;
  TokenId Here = 0;
};

} // namespace

Exposure findExposure(const UnitIndex &Index, bool Alone) {
  return ExposureFinder(Index).run(Alone);
}

} // namespace reconfigure::rewriting
