//===- Parse.cpp - Running Clang on a projection --------------------------===//

#include "Extractor.h"
#include "clang/AST/ASTConsumer.h"
#include "clang/Basic/DiagnosticSema.h"
#include "clang/Frontend/CompilerInstance.h"
#include "clang/Frontend/FrontendAction.h"
#include "clang/Lex/PreprocessorOptions.h"
#include "llvm/Support/TimeProfiler.h"

using namespace clang;

namespace reconfigure {
namespace {

CompileError::Kind kindOf(unsigned Id, llvm::StringRef Flag) {
  if (Id < diag::DIAG_START_AST)
    return CompileError::Syntax;
  if (Id == diag::err_undeclared_var_use || Id == diag::err_unknown_typename ||
      Flag == "implicit-function-declaration")
    return CompileError::Undeclared;
  if (Id == diag::err_duplicate_case ||
      Id == diag::err_duplicate_case_differing_expr ||
      Id == diag::err_multiple_default_labels_defined)
    return CompileError::Duplicate;
  if (Id == diag::err_no_member ||
      Id == diag::err_typecheck_call_too_few_args ||
      Id == diag::err_typecheck_call_too_many_args ||
      Id == diag::err_typecheck_call_too_few_args_one ||
      Id == diag::err_typecheck_call_too_many_args_one ||
      Id == diag::err_field_designator_unknown ||
      Id == diag::err_typecheck_incomplete_tag ||
      Id == diag::err_typecheck_invalid_operands ||
      Id == diag::err_redefinition)
    return CompileError::Typing;
  return CompileError::Semantic;
}

/// These are found once a function or the unit has ended, and leave its AST
/// whole.
bool isLate(unsigned Id) {
  return Id == diag::err_undeclared_label_use ||
         Id == diag::err_tentative_def_incomplete_type ||
         Id == diag::err_goto_into_protected_scope ||
         Id == diag::err_switch_into_protected_scope ||
         Id == diag::err_indirect_goto_in_protected_scope ||
         Id == diag::err_indirect_goto_without_addrlabel;
}

llvm::SmallVector<QualType, 2> typesIn(const Diagnostic &Info) {
  llvm::SmallVector<QualType, 2> Types;
  for (unsigned I = 0; I < Info.getNumArgs(); ++I)
    if (Info.getArgKind(I) == DiagnosticsEngine::ak_qualtype)
      // NOLINTNEXTLINE(performance-no-int-to-ptr): Clang stores it so.
      if (QualType T = QualType::getFromOpaquePtr(
              reinterpret_cast<void *>(Info.getRawArg(I)));
          !T.isNull())
        Types.push_back(T);
  return Types;
}

/// As Message::Missing has it. \p Token is the one that is blamed.
std::string missingDeclaration(const Diagnostic &Info, llvm::StringRef Token,
                               llvm::StringRef Text) {
  unsigned Id = Info.getID();
  if (kindOf(Id, DiagnosticKind(Id).Flag) == CompileError::Undeclared)
    return Token.str();
  if (Id == diag::err_no_member || Id == diag::err_field_designator_unknown)
    return Text.str();
  for (QualType T : typesIn(Info))
    if (const TagDecl *D = T->getAsTagDecl(); D && !D->getDefinition())
      return (D->getKindName() + " " + D->getName()).str();
  return "";
}

/// The links of an else-if chain, and labels in a row, count as side by side.
bool isTooDeep(const Stmt *Root) {
  llvm::SmallVector<std::pair<const Stmt *, unsigned>> Open{{Root, 0}};
  while (!Open.empty()) {
    auto [St, Depth] = Open.pop_back_val();
    if (!St)
      continue;
    if (Depth > MaxNesting)
      return true;
    const auto *If = dyn_cast<IfStmt>(St);
    for (const Stmt *Child : St->children())
      Open.emplace_back(Child, Depth + !(isa<SwitchCase>(St) ||
                                         (If && Child == If->getElse())));
  }
  return false;
}

class ParseAction : public ASTFrontendAction, public DiagnosticConsumer {
public:
  ParseAction(Runs &R, TypeTable &Types, Messages &Diagnostics, Parse &Out,
              ParseOptions Options)
      : R(R), Types(Types), Diagnostics(Diagnostics), Out(Out),
        Locate(Out.Source), Options(Options) {}

  void HandleDiagnostic(DiagnosticsEngine::Level Level,
                        const Diagnostic &Info) override {
    Position At =
        Info.hasSourceManager()
            ? Locate(Info.getSourceManager().getFileLoc(Info.getLocation()))
            : Nowhere;
    if (Level == DiagnosticsEngine::Note) {
      if (AfterError && At != Nowhere)
        Errors.back().Notes.push_back(At);
      return;
    }
    AfterError = false;
    unsigned Id = Info.getID();
    bool IsError = Level >= DiagnosticsEngine::Error;
    if (Out.Source.Tokens.empty() ||
        (!IsError &&
         (!Options.Warnings || At == Nowhere || Out.Source.Background[At])))
      return;
    // A missing token is blamed on the blank after the one before it.
    if (At != Nowhere && At &&
        Locate.offset(Info.getLocation()) < Out.Source.Offsets[At])
      --At;
    At = std::min<Position>(At, Out.Source.Tokens.size() - 1);
    TokenId Where = Out.Source.Tokens[At];
    if (DiagnosticKind(Id).IsWarning &&
        (R.stream().Tokens[Where].System || Out.Source.Background[At]))
      return;
    llvm::SmallString<128> Text;
    Info.FormatDiagnostic(Text);
    uint32_t Number = Diagnostics.add(
        {Where, checkName(Id, IsError ? Severity::Error : Severity::Warning),
         Text.str().str(), IsError && Id < diag::DIAG_START_AST,
         IsError ? missingDeclaration(Info, R.stream().spelling(Where), Text)
                 : ""});
    if (IsError)
      Out.FirstError = std::min(Out.FirstError, Where);
    if (!IsError) {
      Out.Warnings.push_back(Number);
    } else if (isLate(Id)) {
      Out.LateErrors.emplace_back(Where, Number);
    } else if (Id == diag::err_static_assert_failed ||
               Id == diag::err_static_assert_requirement_failed) {
      Out.FailedAssertions.emplace_back(At, Number);
    } else {
      Errors.push_back({kindOf(Id, DiagnosticKind(Id).Flag),
                        At,
                        Number,
                        Errors.size(),
                        {},
                        typesIn(Info)});
      AfterError = true;
    }
  }

private:
  /// Finding where a node begins and ends takes time for each level below it.
  bool nestsTooDeeply(llvm::ArrayRef<Decl *> Top) {
    for (Decl *const &D : Top) {
      Position At = Locate(D->getLocation());
      Position Next =
          &D == &Top.back() ? Nowhere : Locate((&D)[1]->getLocation());
      const auto *Variable = dyn_cast<VarDecl>(D);
      if (At != Nowhere && Next - At > MaxNesting &&
          isTooDeep(Variable ? Variable->getInit() : D->getBody())) {
        Out.TooDeep = Out.Source.Tokens[At];
        return true;
      }
    }
    return false;
  }

  class Collector : public ASTConsumer {
  public:
    explicit Collector(ParseAction &Owner) : Owner(Owner) {}
    void HandleTagDeclDefinition(TagDecl *D) override {
      Definitions.push_back(D);
    }
    void HandleTranslationUnit(ASTContext &AST) override {
      if (Owner.Options.OnlyDiagnostics)
        return;
      llvm::TimeTraceScope Scope("Extract");
      std::vector<Decl *> Top(AST.getTranslationUnitDecl()->decls_begin(),
                              AST.getTranslationUnitDecl()->decls_end());
      if (Owner.nestsTooDeeply(Top))
        return;
      Extractor(AST, Owner.R, Owner.Types, Owner.Out, Owner.Locate,
                std::move(Owner.Errors), Definitions, Owner.Options.Coarse)
          .unit(Top);
    }

  private:
    ParseAction &Owner;
    std::vector<TagDecl *> Definitions;
  };

  std::unique_ptr<ASTConsumer> CreateASTConsumer(CompilerInstance &Clang,
                                                 llvm::StringRef) override {
    const SourceManager &SM = Clang.getSourceManager();
    Locate.start(SM.getLocForStartOfFile(SM.getMainFileID()));
    return std::make_unique<Collector>(*this);
  }

  Runs &R;
  TypeTable &Types;
  Messages &Diagnostics;
  Parse &Out;
  Locator Locate;
  ParseOptions Options;
  bool AfterError = false;
  std::vector<CompileError> Errors;
};

} // namespace

std::unique_ptr<Parse> parse(const Compiler &Unit, Runs &R, TypeTable &Types,
                             Messages &Diagnostics, Projection Source,
                             ParseOptions Options) {
  llvm::TimeTraceScope Scope("Parse");
  auto Result = std::make_unique<Parse>();
  Result->Source = std::move(Source);
  ParseAction Action(R, Types, Diagnostics, *Result, Options);
  std::unique_ptr<CompilerInstance> Clang = Unit.instance(Action);
  PreprocessorOptions &Preprocessing = Clang->getPreprocessorOpts();
  Preprocessing.UsePredefines = false;
  Preprocessing.Macros.clear();
  Preprocessing.Includes.clear();
  Preprocessing.MacroIncludes.clear();
  Clang->getHeaderSearchOpts().UserEntries.clear();
  Clang->getFrontendOpts().Inputs = {FrontendInputFile(
      llvm::MemoryBufferRef(Result->Source.Text, "variant"), Language::C)};
  // Warnings that are errors by default stay; the rest cost time.
  if (!Options.Warnings && !promotesWarnings(*Clang) &&
      !llvm::StringRef(Result->Source.Text).contains(" diagnostic error "))
    Clang->getDiagnostics().setIgnoreAllWarnings(true);
  Clang->ExecuteAction(Action);
  return Result;
}

} // namespace reconfigure
