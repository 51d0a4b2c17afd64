//===- Diagnostics.cpp - Keeping warnings from becoming errors ------------===//
//
// After an error Clang leaves out many warnings, and runs no analyzer. So it is
// not enough to rename one: the promotion is undone before Clang acts on it.
//
//===----------------------------------------------------------------------===//

#include "reconfigure/Frontend/Diagnostics.h"
#include "GCCAttributes.h"
#include "clang/Basic/DiagnosticLex.h"
#include "clang/Basic/DiagnosticSema.h"
#include "clang/Frontend/CompilerInstance.h"
#include "clang/Frontend/Utils.h"
#include "clang/Lex/Preprocessor.h"

using namespace clang;

namespace reconfigure {
namespace {

std::vector<diag::kind> allWarnings() {
  std::vector<diag::kind> All;
  DiagnosticIDs::getAllDiagnostics(diag::Flavor::WarningOrError, All);
  llvm::erase_if(All,
                 [](unsigned Id) { return !DiagnosticKind(Id).IsWarning; });
  return All;
}

void makeWarning(DiagnosticsEngine &Engine, unsigned Id, SourceLocation From) {
  // Clang lets no warning replace an error directly.
  Engine.setSeverity(Id, diag::Severity::Ignored, From);
  Engine.setSeverity(Id, diag::Severity::Warning, From);
}

/// Undoes -Werror, -Werror=X and -pedantic-errors.
void undoFlags(DiagnosticsEngine &Engine) {
  auto IsError = [&](unsigned Id) {
    return Engine.getDiagnosticLevel(Id, {}) >= DiagnosticsEngine::Error;
  };
  static const std::vector<diag::kind> Warnings = allWarnings();
  std::vector<diag::kind> Errors;
  llvm::copy_if(Warnings, std::back_inserter(Errors), IsError);
  Engine.setWarningsAsErrors(false);
  if (Engine.getExtensionHandlingBehavior() >= diag::Severity::Error)
    Engine.setExtensionHandlingBehavior(diag::Severity::Warning);
  for (unsigned Id : Errors)
    if (stopsTheBuild(Id) && !IsError(Id))
      Engine.setSeverity(Id, diag::Severity::Error, {});
    else if (!stopsTheBuild(Id) && IsError(Id))
      makeWarning(Engine, Id, {});
}

/// Undoes `#pragma GCC diagnostic error`.
class PragmaUndoer : public PPCallbacks {
public:
  explicit PragmaUndoer(DiagnosticsEngine &Engine) : Engine(Engine) {}

  void PragmaDiagnostic(SourceLocation At, StringRef, diag::Severity Mapping,
                        StringRef Flag) override {
    if (Mapping < diag::Severity::Error || !Flag.consume_front("-W"))
      return;
    SmallVector<diag::kind> Group;
    if (Flag == "everything")
      llvm::append_range(Group, allWarnings());
    else
      Engine.getDiagnosticIDs()->getDiagnosticsInGroup(
          diag::Flavor::WarningOrError, Flag, Group);
    for (unsigned Id : Group)
      if (!stopsTheBuild(Id))
        makeWarning(Engine, Id, At);
  }

private:
  DiagnosticsEngine &Engine;
};

/// Clang's one hook into the preprocessor of any action.
class PragmaHook : public DependencyCollector {
  void attachToPreprocessor(Preprocessor &PP) override {
    PP.addPPCallbacks(std::make_unique<PragmaUndoer>(PP.getDiagnostics()));
  }
};

/// For the errors that no flag can make warnings.
class Softener : public ForwardingDiagnosticConsumer {
public:
  Softener(DiagnosticConsumer &Target, CompilerInstance &Clang)
      : ForwardingDiagnosticConsumer(Target), Clang(Clang) {}

  void HandleDiagnostic(DiagnosticsEngine::Level Level,
                        const Diagnostic &Info) override {
    if (Level == DiagnosticsEngine::Warning && overlooksNaked(Info, Clang))
      return;
    bool Soft =
        Level >= DiagnosticsEngine::Error && !stopsTheBuild(Info.getID());
    Failed |= Level >= DiagnosticsEngine::Error && !Soft;
    ForwardingDiagnosticConsumer::HandleDiagnostic(
        Soft ? DiagnosticsEngine::Warning : Level, Info);
    // A flag that Clang lacks is reported while its engine is being made.
    if (Soft && !Failed && Clang.hasDiagnostics())
      Clang.getDiagnostics().Reset(/*soft=*/true);
  }

private:
  CompilerInstance &Clang;
  bool Failed = false;
};

} // namespace

DiagnosticKind::DiagnosticKind(unsigned Id) {
#if LLVM_VERSION_MAJOR >= 22
  static DiagnosticIDs Table;
  Flag = Table.getWarningOptionForDiag(Id);
  IsWarning = Table.isWarningOrExtension(Id);
  ErrorByDefault = Table.isDefaultMappingAsError(Id);
#else
  Flag = DiagnosticIDs::getWarningOptionForDiag(Id);
  IsWarning = DiagnosticIDs::isBuiltinWarningOrExtension(Id);
  ErrorByDefault = DiagnosticIDs::isDefaultMappingAsError(Id);
#endif
}

std::string checkName(unsigned Id, Severity Level) {
  if (Id == diag::err_pp_hash_error)
    return "error-directive";
  if (Id == diag::err_pp_file_not_found ||
      Id == diag::err_pp_file_not_found_angled_include_not_fatal ||
      Id == diag::err_pp_file_not_found_typo_not_fatal)
    return "missing-header";
  llvm::StringRef Flag = DiagnosticKind(Id).Flag;
  return Level == Severity::Error || Flag.empty() ? "compile"
                                                  : ("-W" + Flag).str();
}

bool stopsTheBuild(unsigned Id) {
  // GCC only warns, and Clang looks for it only while warnings are on.
  if (Id == diag::err_fallthrough_attr_invalid_placement)
    return false;
  DiagnosticKind Kind(Id);
  // These three depend on types alone.
  return !Kind.IsWarning || Kind.ErrorByDefault ||
         Kind.Flag == "implicit-function-declaration" ||
         Kind.Flag == "implicit-int" ||
         Kind.Flag == "incompatible-pointer-types";
}

void reportTo(DiagnosticConsumer &Consumer, CompilerInstance &Clang) {
  Clang.createDiagnostics(new Softener(Consumer, Clang));
  if (Clang.getDiagnostics().hasErrorOccurred())
    Clang.getDiagnostics().Reset(/*soft=*/true);
  Clang.addDependencyCollector(std::make_shared<PragmaHook>());
  if (promotesWarnings(Clang))
    undoFlags(Clang.getDiagnostics());
}

bool promotesWarnings(const CompilerInstance &Clang) {
  const DiagnosticOptions &Options = Clang.getDiagnosticOpts();
  return Options.PedanticErrors ||
         llvm::any_of(Options.Warnings, [](StringRef Flag) {
           return Flag.starts_with("error") || Flag.starts_with("fatal-errors");
         });
}

} // namespace reconfigure
