//===- VersionScripts.cpp - Scripts that vary with the options ------------===//

#include "Link/VersionScripts.h"
#include "Host/Disk.h"
#include "Learn/GeneratedText.h"
#include "llvm/ADT/ScopeExit.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace reconfigure::build {
namespace {

struct ScriptForm {
  /// Lines that it lacks are empty, so the others keep their numbers.
  std::string Text;
  Formula When;
};

ScriptForm formAt(StringRef Script, const Configuration &Config) {
  ScriptForm Form;
  SmallVector<bool> Open{true};
  for (StringRef Line : split(Script, '\n')) {
    if (std::optional<Formula> Guard = guardOn(Line)) {
      bool Holds = Guard->holds(Config);
      Form.When = Form.When && (Holds ? *Guard : !*Guard);
      Open.push_back(Open.back() && Holds);
    } else if (Line == "#endif" && Open.size() > 1) {
      Open.pop_back();
    } else if (Open.back()) {
      Form.Text += Line;
    }
    Form.Text += '\n';
  }
  return Form;
}

/// The line at which \p Tool finds a syntax error in \p Text, or 0.
unsigned rejectedLine(const std::string &Tool, StringRef Text) {
  constexpr unsigned Seconds = 60;
  SmallString<128> Folder;
  if (sys::fs::createUniqueDirectory("reconfigure", Folder))
    return 0;
  auto Remove = make_scope_exit([&] { removeTree(Folder); });
  if (errorToBool(writeFile(Folder + "/script", Text)))
    return 0;
  Exit Ended = runProgram({Folder.str().str(),
                           {Tool, "-shared", "-nostdlib", "-o", "out",
                            "-Wl,--version-script=script"},
                           {{"LC_ALL", "C"}}},
                          Seconds);
  StringRef Rest = StringRef(Ended.Output).split("script:").second;
  unsigned Line = 0;
  return !Rest.consumeInteger(10, Line) && Rest.starts_with(": syntax error")
             ? Line
             : 0;
}

/// For each line that the linker rejects, when it does. \p Left loses the
/// settings whose form it has seen.
std::map<unsigned, Formula> rejections(const std::string &Tool,
                                       StringRef Script, Formula &Left,
                                       Solver &S) {
  constexpr unsigned MostForms = 32;
  std::map<unsigned, Formula> Found;
  for (unsigned Tried = 0; Tried < MostForms; ++Tried) {
    std::optional<Configuration> Config = S.solve(Left);
    if (!Config)
      break;
    ScriptForm Form = formAt(Script, *Config);
    // A script that does not vary is the real build's to judge.
    if (unsigned Line =
            Form.When.isTrue() ? 0 : rejectedLine(Tool, Form.Text)) {
      Formula &When = Found.emplace(Line, Formula::truth(false)).first->second;
      When = When || Form.When;
    }
    Left = Left && !Form.When;
  }
  return Found;
}

} // namespace

std::vector<LinkError>
checkVersionScripts(ArrayRef<BuiltTarget> Targets,
                    const std::map<std::string, std::string> &Files, Solver &S,
                    Words &Limits) {
  std::vector<LinkError> Errors;
  for (auto [Index, Target] : enumerate(Targets))
    for (const TargetInput &Input : Target.Inputs) {
      if (Input.What != TargetInput::Flag)
        continue;
      std::string Flag = join(Input.Text, ",");
      StringRef Path = StringRef(Flag).split("version-script").second;
      auto Script = Files.find(Path.ltrim("=,").split(',').first.str());
      if (Script == Files.end())
        continue;
      Formula Used = Target.When && Input.When, Left = Used;
      std::string Name = sys::path::filename(Script->first).str();
      for (const auto &[Line, When] :
           rejections(Target.Tool, Script->second, Left, S)) {
        Finding F{{Script->first, Line, 1},
                  Severity::Error,
                  "link",
                  "syntax error in the version script '" + Name + "'"};
        F.Condition = S.simplify(Used && When);
        Errors.push_back({std::move(F), Name, Index});
      }
      if (S.satisfiable(Left))
        Limits.push_back("not covered: the version script '" + Name +
                         "' has more forms than the linker was shown");
    }
  return Errors;
}

} // namespace reconfigure::build
