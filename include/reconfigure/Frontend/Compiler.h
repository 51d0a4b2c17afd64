//===- Compiler.h - Running Clang in process --------------------*- C++ -*-===//
//
// Every stage that runs Clang on a unit sets it up here, so that all of them
// see the same flags, headers and overridden files. Nothing here changes the
// working directory or writes a file, so units can run in parallel.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_FRONTEND_COMPILER_H
#define RECONFIGURE_FRONTEND_COMPILER_H

#include "reconfigure/Frontend/Diagnostics.h"
#include "reconfigure/Support/Family.h"

namespace clang {
class CompilerInvocation;
class Diagnostic;
} // namespace clang

namespace reconfigure {

/// A command that Clang's driver has accepted.
class Compiler {
public:
  /// Plugins, output files and the error limit are removed from the command.
  /// \p Files must outlive the result.
  static llvm::Expected<Compiler> create(const Command &Cmd,
                                         const Overrides &Files);

  const Command &command() const { return Cmd; }
  /// The source as __FILE__ gives it.
  llvm::StringRef mainName() const;
  const clang::CompilerInvocation &invocation() const { return *Invocation; }

  /// A fresh instance with diagnostics and a file manager, ready for an action.
  /// \p Defines are -D and -U flags, as flagsFor() gives them. \p MainText, if
  /// any, is read in place of the source and must outlive the instance.
  /// \p Consumer gets an error only where stopsTheBuild() agrees.
  std::unique_ptr<clang::CompilerInstance>
  instance(clang::DiagnosticConsumer &Consumer,
           llvm::ArrayRef<std::string> Defines = {},
           std::optional<llvm::StringRef> MainText = std::nullopt) const;

  /// Gets the members of each record. An anonymous one is named by a dot and
  /// its own first member.
  using RecordVisitor = llvm::function_ref<void(llvm::ArrayRef<MemberStorage>)>;

  /// Parses as -fsyntax-only does. Each finding has its place (which follows
  /// #line), level, check and message.
  std::vector<Finding>
  diagnose(llvm::ArrayRef<std::string> Defines,
           std::optional<llvm::StringRef> MainText = std::nullopt,
           RecordVisitor Visit = nullptr) const;

  /// The place, check and message of a diagnostic.
  Finding describe(const clang::Diagnostic &Info, Severity Level) const;

  /// \p Path as results name it: absolute, without dots.
  std::string absolute(llvm::StringRef Path) const;

private:
  Command Cmd;
  const Overrides *Files = nullptr;
  std::shared_ptr<const clang::CompilerInvocation> Invocation;
};

} // namespace reconfigure

#endif
