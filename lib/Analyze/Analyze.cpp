#include "Analyzer.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Program.h"

using namespace llvm;
using namespace reconfigure::analysis;

namespace reconfigure {
namespace {

struct Description {
  /// Also the program's name.
  StringRef Name;
  /// Debian's; empty if it is built in.
  StringRef Package;
  std::unique_ptr<Analyzer> (*Make[2])(const Setup &);
};

// In the order of AnalyzerKind.
constexpr Description Analyzers[] = {
    {"clang", "", {makeClangPaths, makeClangSyntax}},
    {"frama-c", "frama-c-base", {makeFramaC}},
    {"gcc", "gcc", {makeGCC}},
    {"cppcheck", "cppcheck", {makeCppcheck}}};

} // namespace

StringRef analyzerName(AnalyzerKind Kind) {
  return Analyzers[unsigned(Kind)].Name;
}

Expected<AnalyzerKind> parseAnalyzer(StringRef Name) {
  std::vector<StringRef> Names;
  for (const Description &D : Analyzers) {
    if (D.Name == Name)
      return AnalyzerKind(Names.size());
    Names.push_back(D.Name);
  }
  return createStringError("unknown analyzer '" + Name + "'; choose from " +
                           join(Names, ", "));
}

Error checkInstalled(AnalyzerKind Kind) {
  const Description &D = Analyzers[unsigned(Kind)];
  if (!D.Package.empty() && !sys::findProgramByName(D.Name))
    return createStringError("'" + D.Name +
                             "' is not on the PATH; install the package " +
                             D.Package);
  // Frama-C preprocesses with it.
  return Kind == AnalyzerKind::FramaC ? checkInstalled(AnalyzerKind::GCC)
                                      : Error::success();
}

Dialect dialectFor(AnalyzerKind Kind) {
  return Kind == AnalyzerKind::FramaC ? Dialect::FramaC : Dialect::Clang;
}

Expected<Command> commandFor(AnalyzerKind Kind, const Command &Cmd) {
  return Kind == AnalyzerKind::FramaC ? withFramaCLibrary(Cmd) : Cmd;
}

Analysis analyze(AnalyzerKind Kind, const Subject &In, Solver &S,
                 const AnalyzeOptions &Options) {
  Setup With{In, S, Options};
  if (auto It = Options.Arguments.find(Kind); It != Options.Arguments.end())
    With.Arguments = It->second;
  Analysis All;
  for (auto Make : Analyzers[unsigned(Kind)].Make) {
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
