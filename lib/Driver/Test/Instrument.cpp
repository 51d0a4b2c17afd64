//===- Instrument.cpp - Putting marks into a rewritten unit ---------------===//

#include "Test/Instrument.h"
#include "reconfigure/Frontend/Compiler.h"
#include "clang/AST/ASTConsumer.h"
#include "clang/AST/Attr.h"
#include "clang/AST/Expr.h"
#include "clang/Frontend/CompilerInstance.h"
#include "clang/Frontend/FrontendAction.h"
#include "clang/Lex/Lexer.h"
#include "llvm/ADT/StringExtras.h"

namespace reconfigure::testing {
namespace {

using namespace clang;
using Node = MarkTable::Node;

struct Instrumentation {
  const PlainUnit &Unit;
  llvm::function_ref<bool(StringRef)> IsFeature;
  bool Alone;
  MarkTable &Marks;
  const Compiler &Clang;
  /// By the offset in the text, and then by the order there.
  enum Order : uint8_t { AfterRead, Entry, Statement, BeforeRead };
  std::set<std::tuple<unsigned, Order, std::string>> Insertions;
};

class Marker {
public:
  Marker(Instrumentation &Work, ASTContext &Context)
      : Work(Work), Marks(Work.Marks), Context(Context),
        SM(Context.getSourceManager()) {}

  void run() {
    const FunctionDecl *Startup = nullptr;
    for (const Decl *D : Context.getTranslationUnitDecl()->decls())
      if (const auto *F = dyn_cast<FunctionDecl>(D);
          F && F->doesThisDeclarationHaveABody()) {
        if (F->getName() == Work.Unit.Startup)
          Startup = F;
        else if (F->isUsed() || F->isExternallyVisible() || F->hasAttrs())
          function(*F);
      } else if (const auto *V = dyn_cast<VarDecl>(D)) {
        object(*V);
      }
    if (Startup)
      filler(*Startup);
  }

private:
  static std::string mark(Node N) {
    return "reconfigure_mark(" + llvm::utostr(N) + ")";
  }

  /// Where text can be put before \p At, if it can.
  std::optional<unsigned> offsetOf(SourceLocation At) const {
    if (At.isMacroID() &&
        !Lexer::isAtStartOfMacroExpansion(At, SM, Context.getLangOpts(), &At))
      return std::nullopt;
    return SM.isWrittenInMainFile(At) ? std::optional(SM.getFileOffset(At))
                                      : std::nullopt;
  }

  std::optional<StringRef> featureOf(const ValueDecl &D) const {
    StringRef Name = D.getName();
    if (isa<VarDecl>(D) && Name.consume_front(Work.Unit.FeaturePrefix) &&
        Work.IsFeature(Name))
      return Name;
    return std::nullopt;
  }

  Node nodeOf(const ValueDecl &D, StringRef Role = "") {
    if (std::optional<StringRef> Name = featureOf(D))
      return Marks.feature(*Name);
    bool Shared = isa<VarDecl>(D) && D.hasExternalFormalLinkage();
    return Marks.entity((Shared ? "" : Work.Unit.Id) + " " + Role.str() +
                        D.getName().str());
  }

  static const VarDecl *staticObject(const Stmt *S) {
    const auto *Use = dyn_cast<DeclRefExpr>(S);
    const auto *V = Use ? dyn_cast<VarDecl>(Use->getDecl()) : nullptr;
    return V && V->hasGlobalStorage() ? V : nullptr;
  }

  /// Calls \p Visit for \p Top and all below it, unless it returns false.
  static void walk(const Stmt *Top,
                   llvm::function_ref<bool(const Stmt *)> Visit) {
    // An expression can be deeper than the stack.
    for (SmallVector<const Stmt *> Open{Top}; !Open.empty();)
      if (const Stmt *S = Open.pop_back_val(); S && Visit(S))
        llvm::append_range(Open, S->children());
  }

  void object(const VarDecl &V) {
    if (featureOf(V) || !V.isThisDeclarationADefinition())
      return;
    Node Own = nodeOf(V);
    walk(V.getInit(), [&](const Stmt *S) {
      if (const VarDecl *Used = staticObject(S))
        Marks.need(Own, nodeOf(*Used));
      return true;
    });
    if (V.hasAttr<SectionAttr>() || V.hasAttr<UsedAttr>() ||
        V.hasAttr<AsmLabelAttr>())
      Marks.expose(Own, /*Surely=*/true);
    else if (V.isExternallyVisible() &&
             !V.getName().starts_with("reconfigure_"))
      Marks.expose(Own, /*Surely=*/!Work.Alone);
  }

  /// \p F runs at start-up, and may write any object that it names.
  Node filler(const FunctionDecl &F) {
    Node Own = nodeOf(F, "at start-up ");
    if (!Fillers.insert(&F).second)
      return Own;
    const auto *Body = cast<CompoundStmt>(F.getBody());
    walk(Body, [&](const Stmt *S) {
      if (const VarDecl *V = staticObject(S)) {
        Marks.need(Own, nodeOf(*V));
        if (!featureOf(*V) && !V->getType().isConstant(Context))
          Marks.need(nodeOf(*V), Own);
      }
      const auto *Call = dyn_cast<CallExpr>(S);
      const FunctionDecl *Callee = Call ? Call->getDirectCallee() : nullptr;
      if (Callee && Callee->hasBody(Callee)) {
        Node Called = filler(*Callee);
        // The list of start-up calls passes nothing between them.
        if (F.getName() == Work.Unit.Startup &&
            llvm::is_contained(Body->body(), S) && !Call->getNumArgs())
          return true;
        Marks.need(Own, Called);
        if (writesObjects(*Callee))
          Marks.need(Called, Own);
      }
      return true;
    });
    return Own;
  }

  bool writesObjects(const FunctionDecl &F) const {
    bool Writes = false;
    walk(F.getBody(), [&](const Stmt *S) {
      const VarDecl *V = staticObject(S);
      return !(Writes |= V && !featureOf(*V));
    });
    return Writes;
  }

  bool markRead(const Stmt *S) {
    const auto *Load = dyn_cast<ImplicitCastExpr>(S);
    const Expr *Use = Load && Load->getCastKind() == CK_LValueToRValue
                          ? Load->getSubExpr()->IgnoreParens()
                          : nullptr;
    const VarDecl *V = Use ? staticObject(Use) : nullptr;
    if (!V || !featureOf(*V))
      return false;
    SourceLocation At = SM.getSpellingLoc(Use->getBeginLoc());
    if (!SM.isWrittenInMainFile(At))
      return false;
    unsigned Offset = SM.getFileOffset(At);
    Work.Insertions.emplace(Offset, Instrumentation::BeforeRead,
                            "(" + mark(nodeOf(*V)) + ", ");
    Work.Insertions.emplace(Offset + V->getName().size(),
                            Instrumentation::AfterRead, ")");
    return true;
  }

  void function(const FunctionDecl &F) {
    const auto *Body = dyn_cast<CompoundStmt>(F.getBody());
    if (!Body || F.hasAttr<NakedAttr>())
      return;
    std::set<Node> Used;
    walk(Body, [&](const Stmt *S) {
      if (markRead(S))
        return false;
      if (const VarDecl *V = staticObject(S))
        Used.insert(nodeOf(*V));
      if (const auto *Block = dyn_cast<CompoundStmt>(S))
        markRegions(*Block);
      return true;
    });
    if (Used.empty())
      return;
    Node Own = MarkTable::Started;
    // Local labels are declared first.
    const Stmt *First = Body->body_empty() ? nullptr : Body->body_front();
    SourceLocation Brace = Body->getLBracLoc();
    if (Brace.isFileID() && SM.isWrittenInMainFile(Brace) &&
        !declaresLabels(First))
      Work.Insertions.emplace(SM.getFileOffset(Brace) + 1,
                              Instrumentation::Entry,
                              mark(Own = nodeOf(F)) + ";");
    for (Node Each : Used)
      Marks.need(Own, Each);
  }

  static bool declaresLabels(const Stmt *S) {
    const auto *Declaration = dyn_cast_or_null<DeclStmt>(S);
    return Declaration && isa<LabelDecl>(*Declaration->decl_begin());
  }

  /// The tool's own `if`, which stands where the region does.
  bool isGuard(const Stmt *S) const {
    const auto *If = dyn_cast<IfStmt>(S);
    bool Ours = false, Theirs = false;
    walk(If ? If->getCond() : nullptr, [&](const Stmt *Part) {
      if (const auto *Use = dyn_cast<DeclRefExpr>(Part))
        (featureOf(*Use->getDecl()) ||
                 Use->getDecl()->getName().starts_with("reconfigure_")
             ? Ours
             : Theirs) = true;
      return true;
    });
    return Ours && !Theirs;
  }

  bool isCode(const Stmt *S) const {
    if (const auto *Declaration = dyn_cast<DeclStmt>(S))
      return llvm::any_of(Declaration->decls(), [](const Decl *D) {
        const auto *V = dyn_cast<VarDecl>(D);
        return V && V->hasInit() && !V->hasGlobalStorage();
      });
    return !isa<NullStmt, CompoundStmt, AttributedStmt>(S) && !isGuard(S);
  }

  /// Such a pragma may govern the statement.
  bool followsPragma(unsigned Offset) const {
    StringRef Before = Work.Unit.Text.take_front(Offset), Line;
    do {
      Before = Before.rtrim();
      Line = Before.substr(Before.rfind('\n') + 1);
      Before = Before.drop_back(Line.size());
    } while (Line.starts_with("#line"));
    return Line.contains_insensitive("pragma");
  }

  const RegionInfo *regionAt(SourceLocation At) {
    PresumedLoc Where = SM.getPresumedLoc(At);
    if (Where.isInvalid())
      return nullptr;
    auto [It, New] = ByFile.try_emplace(Where.getFilename());
    if (New)
      for (std::string File = Work.Clang.absolute(Where.getFilename());
           const RegionInfo &Each : Work.Unit.Regions)
        if (Each.Varies && Each.File == File)
          It->second.push_back(&Each);
    const RegionInfo *Inner = nullptr;
    for (const RegionInfo *Each : It->second)
      if (Each->FirstLine < Where.getLine() &&
          Where.getLine() < Each->LastLine &&
          (!Inner || Each->FirstLine > Inner->FirstLine))
        Inner = Each;
    return Inner;
  }

  void markRegions(const CompoundStmt &Block) {
    const RegionInfo *Marked = nullptr;
    std::optional<unsigned> Previous = offsetOf(Block.getBeginLoc());
    for (const Stmt *S : Block.body()) {
      // A jump passes the marks before a label.
      for (; isa<LabelStmt, SwitchCase>(S); Marked = nullptr)
        S = isa<LabelStmt>(S) ? cast<LabelStmt>(S)->getSubStmt()
                              : cast<SwitchCase>(S)->getSubStmt();
      std::optional<unsigned> Offset = offsetOf(S->getBeginLoc());
      // An empty macro makes several statements start at one place.
      if (!Offset || std::exchange(Previous, Offset) == Offset || !isCode(S) ||
          followsPragma(*Offset))
        continue;
      if (const RegionInfo *Own = regionAt(S->getBeginLoc());
          std::exchange(Marked, Own) != Own && Own)
        Work.Insertions.emplace(*Offset, Instrumentation::Statement,
                                mark(Marks.region(*Own)) + ";");
    }
  }

  Instrumentation &Work;
  MarkTable &Marks;
  ASTContext &Context;
  const SourceManager &SM;
  llvm::DenseSet<const FunctionDecl *> Fillers;
  llvm::StringMap<std::vector<const RegionInfo *>> ByFile;
};

class MarkingAction : public ASTFrontendAction {
public:
  explicit MarkingAction(Instrumentation &Work) : Work(Work) {}

protected:
  std::unique_ptr<ASTConsumer> CreateASTConsumer(CompilerInstance &,
                                                 StringRef) override {
    return std::make_unique<ASTConsumer>();
  }
  void EndSourceFileAction() override {
    if (getCompilerInstance().hasASTContext())
      Marker(Work, getCompilerInstance().getASTContext()).run();
  }

private:
  Instrumentation &Work;
};

} // namespace

llvm::Expected<std::string>
instrument(const PlainUnit &Unit, llvm::function_ref<bool(StringRef)> IsFeature,
           bool Alone, MarkTable &Marks) {
  const Overrides None;
  llvm::Expected<Compiler> Clang = Compiler::create(Unit.Cmd, None);
  if (!Clang)
    return Clang.takeError();
  Instrumentation Work{Unit, IsFeature, Alone, Marks, *Clang};
  DiagnosticConsumer Counter;
  MarkingAction Action(Work);
  Clang->instance(Counter, {}, Unit.Text)->ExecuteAction(Action);
  if (Counter.getNumErrors())
    return llvm::createStringError(
        "cannot prepare '" + Unit.Cmd.File +
        "' for tests: Clang rejects its rewritten text");
  std::string Text = MarkTable::declarations().str();
  unsigned Copied = 0;
  for (const auto &[Offset, Order, Piece] : Work.Insertions)
    Text.append(Unit.Text.slice(std::exchange(Copied, Offset), Offset))
        .append(Piece);
  return Text.append(Unit.Text.substr(Copied));
}

} // namespace reconfigure::testing
