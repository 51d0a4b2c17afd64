//===- External.h - Analyzers that are programs of their own ----*- C++ -*-===//
//
// Each run happens in a scratch folder, on one flattened file, under a time
// limit. No text of the user's is ever read by a shell.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_ANALYZE_EXTERNAL_H
#define RECONFIGURE_LIB_ANALYZE_EXTERNAL_H

#include "Analyzer.h"

namespace reconfigure::analysis {

struct Finished {
  int Status = 0;
  /// Standard output and standard error together.
  std::string Log;

  /// The line that best says why it failed.
  std::string complaint() const;
};

/// Runs a program from the PATH in a new folder that holds \p Files. It is an
/// error if the program cannot start, crashes or takes more than \p Seconds.
llvm::Expected<Finished>
runProgram(llvm::ArrayRef<std::string> Arguments,
           const std::map<std::string, std::string> &Files, unsigned Seconds);

/// The #define and #undef lines for the -D and -U among \p Flags.
std::string macroDirectives(llvm::ArrayRef<std::string> Flags);

class ExternalAnalyzer : public Analyzer {
public:
  Outcome variant(const Configuration &Config, const Focus &) final;
  Outcome family(const Configuration &Fixed, const Focus &) final;

protected:
  ExternalAnalyzer(Traits Is, const Setup &With);

  /// \p Text is the unit. \p Flags are the command's -D, -U, -I and -isystem,
  /// each one word, with absolute paths.
  virtual llvm::Expected<Outcome> run(const std::string &Text,
                                      std::vector<std::string> Flags) = 0;

  /// The alarms in lines "FILE:LINE:COLUMN: KIND: MESSAGE [CHECK]", each with
  /// the notes that follow it as its path.
  std::vector<Alarm> readDiagnostics(llvm::StringRef Log) const;
  /// The file that the program calls \p Name.
  std::string sourceFile(llvm::StringRef Name) const;

  /// What run() should call the file that holds the unit.
  static constexpr char UnitFile[] = "unit.c";
  const Setup With;

private:
  Outcome start(llvm::ArrayRef<std::string> Defines,
                std::optional<llvm::StringRef> MainText);

  std::optional<Compilers> Clang;
  std::string Refusal;
};

} // namespace reconfigure::analysis

#endif
