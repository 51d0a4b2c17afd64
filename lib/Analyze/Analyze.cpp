//===- Analyze.cpp - The table of analyzers, and running one --------------===//

#include "Analyzer.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Program.h"

using namespace llvm;
using namespace reconfigure::analysis;

namespace reconfigure {

static constexpr const Registration *Analyzers[] = {
#define ANALYZER(Name) &(Name),
#include "Analyzers.def"
};

static const Registration &registration(AnalyzerKind Kind) {
  assert(unsigned(Kind) < std::size(Analyzers) && "a kind is a row's number");
  return *Analyzers[unsigned(Kind)];
}

std::vector<AnalyzerKind> allAnalyzers() {
  std::vector<AnalyzerKind> All;
  while (All.size() < std::size(Analyzers))
    All.push_back(AnalyzerKind(All.size()));
  return All;
}

StringRef analyzerName(AnalyzerKind Kind) { return registration(Kind).Name; }

StringRef analyzerDescription(AnalyzerKind Kind) {
  return registration(Kind).Description;
}

Expected<AnalyzerKind> parseAnalyzer(StringRef Name) {
  std::vector<AnalyzerKind> All = allAnalyzers();
  for (AnalyzerKind Kind : All)
    if (analyzerName(Kind) == Name)
      return Kind;
  return createStringError("unknown analyzer '" + Name + "'; choose from " +
                           join(map_range(All, analyzerName), ", "));
}

Error checkInstalled(AnalyzerKind Kind) {
  for (const Registration *R = &registration(Kind); R; R = R->Needs)
    if (!R->Package.empty() && !sys::findProgramByName(R->Name))
      return createStringError("'" + R->Name +
                               "' is not on the PATH; install the package " +
                               R->Package);
  return Error::success();
}

Dialect dialectFor(AnalyzerKind Kind) { return registration(Kind).Reads; }

Expected<Command> commandFor(AnalyzerKind Kind, const Command &Cmd) {
  const Registration &R = registration(Kind);
  return R.AdjustCommand ? R.AdjustCommand(Cmd) : Cmd;
}

Analysis analyze(AnalyzerKind Kind, const Subject &In, Solver &S,
                 const AnalyzeOptions &Options) {
  Setup With{In, S, Options};
  if (auto It = Options.Arguments.find(Kind); It != Options.Arguments.end())
    With.Arguments = It->second;
  Analysis All;
  for (auto Make : registration(Kind).Make) {
    if (!Make)
      continue;
    Analysis Part = search(*Make(With), {}, In, S, Options);
    append_range(All.Findings, Part.Findings);
    append_range(All.Gaps, Part.Gaps);
    All.VariantRuns += Part.VariantRuns;
    All.CutShort |= Part.CutShort;
  }
  return All;
}

Expected<Compilers> Compilers::create(const Subject &In,
                                      ArrayRef<std::string> Flags) {
  Command Cmd = In.Cmd;
  append_range(Cmd.Flags, Flags);
  Expected<Compiler> Source = Compiler::create(Cmd, In.Features.Files);
  if (!Source)
    return Source.takeError();
  static const Overrides None;
  Cmd.Flags = In.RewrittenFlags;
  append_range(Cmd.Flags, Flags);
  Expected<Compiler> Rewritten = Compiler::create(Cmd, None);
  if (!Rewritten)
    return Rewritten.takeError();
  return Compilers{std::move(*Source), std::move(*Rewritten)};
}

std::string analysis::restrictedText(const UnitResult &Unit,
                                     const Configuration &Fixed,
                                     bool AssumeModel) {
  std::string Macros;
  for (const auto &[Name, Value] : Fixed)
    Macros +=
        "#define " + Unit.FeaturePrefix + Name + " (" + itostr(Value) + ")\n";
  if (!AssumeModel)
    Macros += "#define reconfigure_start() " +
              (Unit.Startup.empty() ? "(void)0\n" : Unit.Startup + "()\n");
  // The first #line ends the prologue, and puts the line numbers right again.
  std::string Text = Unit.Text;
  size_t End = Text.find("\n#line ");
  return End == std::string::npos ? Text : Text.insert(End + 1, Macros);
}

} // namespace reconfigure
