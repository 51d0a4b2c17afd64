//===- BuildMacros.cpp - Asking Clang's preprocessor about macros ---------===//

#include "reconfigure/Frontend/BuildMacros.h"
#include "clang/Basic/DiagnosticLex.h"
#include "clang/Frontend/CompilerInstance.h"
#include "clang/Frontend/FrontendActions.h"
#include "clang/Lex/Preprocessor.h"
#include "llvm/Support/FormatVariadic.h"

using namespace clang;

namespace reconfigure {
namespace {

/// Preprocesses a text in the source's place, and keeps the macros at its end.
class Probe : public PreprocessOnlyAction, public DiagnosticConsumer {
public:
  Probe(const Compiler &Unit, StringRef Text) {
    std::unique_ptr<CompilerInstance> Clang = Unit.instance(*this, {}, Text);
    Clang->getDiagnostics().setIgnoreAllWarnings(false);
    Clang->ExecuteAction(*this);
  }

  llvm::StringMap<BuildMacros::Definition> Macros;
  /// The text has an error, or tests a name that is no macro.
  bool Faulty = false;

private:
  void HandleDiagnostic(DiagnosticsEngine::Level Level,
                        const Diagnostic &Info) override {
    Faulty |= Level == DiagnosticsEngine::Fatal ||
              ((Level == DiagnosticsEngine::Error ||
                Info.getID() == diag::warn_pp_undef_identifier) &&
               Info.hasSourceManager() &&
               Info.getSourceManager().isInMainFile(Info.getLocation()));
  }

  void ExecuteAction() override {
    PreprocessOnlyAction::ExecuteAction();
    Preprocessor &PP = getCompilerInstance().getPreprocessor();
    for (const IdentifierInfo *Name : llvm::make_first_range(PP.macros())) {
      const clang::MacroInfo *M = PP.getMacroInfo(Name);
      if (!M)
        continue;
      Macros[Name->getName()] = {
          M->isObjectLike() && M->getNumTokens() <= 1 &&
              llvm::all_of(M->tokens(),
                           [&](auto &T) { return PP.getSpelling(T) == "1"; }),
          M->isBuiltinMacro() || PP.getSourceManager().isWrittenInBuiltinFile(
                                     M->getDefinitionLoc())};
    }
  }
};

} // namespace

llvm::Expected<BuildMacros> BuildMacros::read(const Command &Cmd) {
  static const Overrides None;
  llvm::Expected<Compiler> Clang = Compiler::create(Cmd, None);
  if (!Clang)
    return Clang.takeError();
  BuildMacros Result(std::move(*Clang));
  Result.Macros = Probe(Result.Clang, "").Macros;
  return Result;
}

bool BuildMacros::hasValue(StringRef Name) const {
  auto It = Macros.find(Name);
  return It != Macros.end() && (It->second.FromCompiler || !It->second.Switch);
}

std::optional<int64_t> BuildMacros::value(StringRef Name) const {
  auto It = Macros.find(Name);
  if (It == Macros.end() || It->second.Switch)
    return It != Macros.end();
  constexpr unsigned Bits = 64;
  auto Marker = [](unsigned Bit) {
    return "reconfigure_bit_" + std::to_string(Bit);
  };
  std::string Text = "#pragma clang diagnostic warning \"-Wundef\"\n";
  for (unsigned Bit = 0; Bit < Bits; ++Bit)
    Text += llvm::formatv("#if ({0}) >> {1} & 1\n#define {2}\n#endif\n", Name,
                          Bit, Marker(Bit));
  Probe Answer(Clang, Text);
  if (Answer.Faulty)
    return std::nullopt;
  uint64_t Value = 0;
  for (unsigned Bit = 0; Bit < Bits; ++Bit)
    Value |= uint64_t(Answer.Macros.contains(Marker(Bit))) << Bit;
  return int64_t(Value);
}

} // namespace reconfigure
