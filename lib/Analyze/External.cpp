#include "External.h"
#include "Flatten.h"
#include "Host/Disk.h"
#include "Host/Process.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/ScopeExit.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Program.h"
#include "llvm/Support/Regex.h"
#include "llvm/Support/raw_ostream.h"
#include <sys/wait.h>

using namespace llvm;

namespace reconfigure::analysis {
namespace {

std::vector<std::string> preprocessorFlags(const Compiler &Clang) {
  std::vector<StringRef> Words;
  for (StringRef Flag : Clang.command().Flags)
    if (Flag.consume_front("-Wp,"))
      append_range(Words, split(Flag, ','));
    else
      Words.push_back(Flag);
  // Flattening has dealt with the user's own headers, unless a conditional
  // includes them only for the other program.
  constexpr std::pair<StringRef, StringRef> Passed[] = {
      {"-D", "-D"},      {"-U", "-U"},
      {"-I", "-I"},      {"-isystem", "-isystem"},
      {"-iquote", "-I"}, {"-idirafter", "-isystem"}};
  std::vector<std::string> Flags;
  for (size_t I = 0; I < Words.size(); ++I)
    for (auto [Given, Written] : Passed) {
      StringRef Value = Words[I];
      if (!Value.consume_front(Given))
        continue;
      if (Value.empty() && I + 1 < Words.size())
        Value = Words[++I];
      bool Macro = Given == "-D" || Given == "-U";
      Flags.push_back(Written.str() +
                      (Macro ? Value.str() : Clang.absolute(Value)));
      break;
    }
  return Flags;
}

} // namespace

std::string Finished::complaint() const {
  SmallVector<StringRef> Lines;
  StringRef(Log).split(Lines, '\n', -1, /*KeepEmpty=*/false);
  if (Lines.empty())
    return "status " + itostr(Status);
  auto *It = find_if(
      Lines, [](StringRef Line) { return Line.contains_insensitive("error"); });
  if (It == Lines.end())
    --It;
  // The cause can be on the next line.
  std::string Text = It->trim().str();
  if (Text.ends_with(':') && It + 1 != Lines.end())
    Text += " " + It[1].trim().str();
  return Text;
}

Expected<Finished> runProgram(ArrayRef<std::string> Arguments,
                              const std::map<std::string, std::string> &Files,
                              unsigned Seconds) {
  ErrorOr<std::string> Found = sys::findProgramByName(Arguments[0]);
  if (!Found)
    return createStringError("it is not on the PATH");
  SmallString<128> Program(*Found), Folder;
  sys::fs::make_absolute(Program);
  if (std::error_code EC =
          sys::fs::createUniqueDirectory("reconfigure", Folder))
    return createStringError("no scratch folder: " + EC.message());
  auto Remove = make_scope_exit([&] { build::removeTree(Folder); });
  for (const auto &[Name, Text] : Files)
    if (Error E = build::writeFile(Folder + "/" + Name, Text))
      return E;

  build::Invocation Run{Folder.str().str(),
                        Arguments,
                        {{"LC_ALL", "C"}, {"TMPDIR", Folder.str().str()}},
                        /*InScratchFolder=*/true};
  Run.Arguments[0] = Program.str();
  // The log is kept in memory, so a full disk cannot lose it.
  build::Exit Ended = build::runProgram(Run, Seconds);
  if (Ended.How == build::Exit::TimedOut)
    return createStringError("no answer in " + Twine(Seconds) + " s");
  if (Ended.How == build::Exit::Broken)
    return createStringError(Ended.Status ? "it was ended by signal " +
                                                itostr(WTERMSIG(Ended.Status))
                                          : "it could not be started");
  return Finished{WEXITSTATUS(Ended.Status), std::move(Ended.Output)};
}

std::string macroDirectives(ArrayRef<std::string> Flags) {
  std::string Lines;
  for (StringRef Flag : Flags) {
    auto [Name, Value] = Flag.drop_front(2).split('=');
    if (Flag.starts_with("-U"))
      Lines += "#undef " + Name.str() + "\n";
    else if (Flag.starts_with("-D"))
      Lines += "#define " + Name.str() + " " +
               (Flag.contains('=') ? Value.str() : "1") + "\n";
  }
  return Lines;
}

ExternalAnalyzer::ExternalAnalyzer(Traits Is, const Setup &With)
    : Analyzer(Is), With(With) {
  if (Error E = Compilers::create(With.In).moveInto(Clang))
    Refusal = toString(std::move(E));
}

Outcome ExternalAnalyzer::variant(const Configuration &Config, const Focus &) {
  return start(flagsFor(With.S.model(), Config), std::nullopt);
}

Outcome ExternalAnalyzer::family(const Configuration &Fixed, const Focus &) {
  // An analyzer that may miss alarms would spend its budget on the model.
  std::string Text = restrictedText(With.In.Unit, Fixed, Is.Sound);
  return start({}, Text);
}

Outcome ExternalAnalyzer::start(ArrayRef<std::string> Defines,
                                std::optional<StringRef> MainText) {
  const std::string &File = With.In.Cmd.File;
  if (!Clang)
    return Outcome::failure(File, Is.Name + " did not start: " + Refusal);
  std::vector<std::string> Flags = preprocessorFlags(Clang->Source);
  append_range(Flags, Defines);
  std::string Text =
      flatten(MainText ? Clang->Rewritten : Clang->Source, Defines, MainText);
  Expected<Outcome> Result = run(Text, std::move(Flags));
  if (!Result)
    return Outcome::failure(
        File, Is.Name + " failed" + (MainText ? " on the rewritten unit" : "") +
                  ": " + toString(Result.takeError()));
  constexpr uint64_t BytesPerCost = 16 * 1024;
  Result->Cost = 2 + Text.size() / BytesPerCost;
  return std::move(*Result);
}

std::string ExternalAnalyzer::sourceFile(StringRef Name) const {
  SmallString<128> Path(Name);
  sys::path::remove_dots(Path, /*remove_dot_dot=*/true);
  if (sys::path::is_absolute(Path))
    return Path.str().str();
  // Frama-C shortens some paths.
  for (const std::string &Input : With.In.Unit.Inputs)
    if (Path != UnitFile && Input.ends_with(("/" + Path).str()))
      return Input;
  return "";
}

std::vector<Alarm> ExternalAnalyzer::readDiagnostics(StringRef Log) const {
  const Regex Start(":([0-9]+):([0-9]+): ([a-z]+): ");
  std::vector<Alarm> Alarms;
  bool Open = false;
  for (StringRef Line : split(Log, '\n')) {
    SmallVector<StringRef, 4> Parts;
    Place Where;
    if (!Start.match(Line, &Parts) || Parts[1].getAsInteger(10, Where.Line) ||
        Parts[2].getAsInteger(10, Where.Column))
      continue;
    Where.File = sourceFile(Line.take_front(Parts[0].data() - Line.data()));
    StringRef Message = Line.drop_front(Parts[0].end() - Line.data());
    if (Parts[3] == "note") {
      if (Open && !Where.File.empty())
        Alarms.back().Path.push_back({Where, Message.str()});
      continue;
    }
    Open = Message.consume_back("]");
    auto [Text, Check] = Message.rsplit(" [");
    if (Open)
      Alarms.push_back({Where, Check.str(), Text.str()});
  }
  return Alarms;
}

} // namespace reconfigure::analysis
