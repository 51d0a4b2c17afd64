//===- Plugin.cpp - libReconfigure.so -------------------------------------===//
//
// Runs once the build's own configuration has compiled, and turns the driver's
// messages into Clang's diagnostics.
//
//===----------------------------------------------------------------------===//

#include "reconfigure/Driver/Plugin.h"
#include "clang/AST/ASTConsumer.h"
#include "clang/Basic/Version.h"
#include "clang/Frontend/CompilerInstance.h"
#include "clang/Frontend/FrontendPluginRegistry.h"
#include "llvm/Support/SaveAndRestore.h"
#include <cstdio>

using namespace clang;
using reconfigure::PluginMessage;

namespace {

/// In another version of Clang, the process has two copies of its libraries,
/// and would crash. This call reaches the compiler's own copy, before anything
/// else of the plugin runs.
__attribute__((constructor(101))) void checkVersion() {
  std::string Host = getClangFullVersion();
  if (Host.find("version " CLANG_VERSION_MAJOR_STRING ".") != std::string::npos)
    return;
  std::fprintf(
      stderr,
      "error: the reconfigure plugin was built for "
      "Clang " CLANG_VERSION_MAJOR_STRING
      ", and cannot be loaded into %s; use clang-" CLANG_VERSION_MAJOR_STRING
      ", or build it with RECONFIGURE_LLVM_VERSION set to that version\n",
      Host.c_str());
  std::_Exit(1);
}

/// Clang adds a loaded plugin to every parse of the process, and so also to
/// those that the plugin itself starts.
bool Running = false;

class Consumer : public ASTConsumer {
public:
  Consumer(CompilerInstance &Clang, StringRef Source,
           std::vector<std::string> Arguments)
      : Clang(Clang), Source(Source), Arguments(std::move(Arguments)) {}

  void HandleTranslationUnit(ASTContext &) override {
    DiagnosticsEngine &Engine = Clang.getDiagnostics();
    const LangOptions &Language = Clang.getLangOpts();
    if (Running || Engine.hasErrorOccurred() || Language.CPlusPlus ||
        Language.ObjC || Language.OpenCL ||
        Clang.getFrontendOpts().ProgramAction == frontend::GeneratePCH)
      return;
    llvm::SaveAndRestore Guard(Running, true);
    for (const PluginMessage &M : reconfigure::runPlugin(
             Source, Clang.getFrontendOpts().OutputFile, Arguments))
      report(M);
  }

private:
  /// Invalid if this configuration did not read the file. To load it now would
  /// change what the compiler writes.
  SourceLocation locate(const reconfigure::Place &Where) {
    SourceManager &Sources = Clang.getSourceManager();
    llvm::sys::fs::UniqueID Id;
    if (!Where.Line || llvm::sys::fs::getUniqueID(Where.File, Id))
      return {};
    for (auto It = Sources.fileinfo_begin(); It != Sources.fileinfo_end(); ++It)
      if (It->first.getUniqueID() == Id)
        return Sources.translateFileLineCol(
            &It->first.getFileEntry(), Where.Line, std::max(Where.Column, 1U));
    return {};
  }

  void report(const PluginMessage &M) {
    SourceLocation At = locate(M.Where);
    std::string Text = M.Text;
    if (At.isInvalid() && !M.Where.File.empty())
      Text = M.Where.File + ":" + std::to_string(M.Where.Line) + ": " + Text;
    DiagnosticsEngine &Engine = Clang.getDiagnostics();
    auto Level = M.Level == PluginMessage::Note ? DiagnosticsEngine::Note
                 : M.Level == PluginMessage::Warning
                     ? DiagnosticsEngine::Warning
                     : DiagnosticsEngine::Error;
    Engine.Report(At, Engine.getCustomDiagID(Level, "%0")) << Text;
  }

  CompilerInstance &Clang;
  std::string Source;
  std::vector<std::string> Arguments;
};

class Action : public PluginASTAction {
  bool ParseArgs(const CompilerInstance &,
                 const std::vector<std::string> &Given) override {
    Arguments = Given;
    return true;
  }

  /// Before code generation, so that an error leaves no object file.
  ActionType getActionType() override { return AddBeforeMainAction; }

  std::unique_ptr<ASTConsumer> CreateASTConsumer(CompilerInstance &Clang,
                                                 StringRef Source) override {
    return std::make_unique<Consumer>(Clang, Source, Arguments);
  }

  std::vector<std::string> Arguments;
};

FrontendPluginRegistry::Add<Action>
    Registration("reconfigure", "check and rewrite every configuration");

} // namespace
