//===- Ninja.cpp - The commands of a Ninja build --------------------------===//

#include "Systems/Ninja.h"
#include "Host/Disk.h"
#include "Host/Shell.h"
#include "Host/SourceTree.h"
#include "Systems/Commands.h"
#include "reconfigure/Model/TextFile.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace reconfigure::build {
namespace {

/// The build statements of a build.ninja, without their commands.
class NinjaGraph {
public:
  NinjaGraph(StringRef Text, StringRef Folder)
      : Folder(Folder), Joined(replaceAll(Text, "$\n", "")) {
    for (StringRef Line : split(Joined, '\n'))
      if (Line.consume_front("build "))
        addStatement(Line);
  }

  /// Adds what must be made before \p Output is, looking through aliases.
  void addPrerequisites(const std::string &Output, std::set<std::string> &Made,
                        StringSet<> &Seen) const {
    const Statement *Own = find(Output);
    if (!Own || !Seen.insert(Output).second)
      return;
    for (const std::string &Input : Own->Inputs)
      if (const Statement *Earlier = find(Input); Earlier && Earlier->Phony)
        addPrerequisites(Input, Made, Seen);
      else if (Earlier)
        Made.insert(Input);
  }

  /// Adds the files that \p Output is made from, at any depth.
  void addLeaves(const std::string &Output, std::set<std::string> &Leaves,
                 StringSet<> &Seen) const {
    if (!Seen.insert(Output).second)
      return;
    if (const Statement *Own = find(Output))
      for (const std::string &Input : Own->Inputs)
        addLeaves(Input, Leaves, Seen);
    else
      Leaves.insert(absolutePath(Output, Folder));
  }

  /// The file again, but no generator waits for what is made from \p Objects,
  /// unless its command names that. CMake lets each wait for all the libraries
  /// of its target.
  std::string withoutWaiting(const StringSet<> &Objects) const {
    std::string Text;
    StringMap<bool> Known;
    for (StringRef Rest = Joined, Line; !Rest.empty(); Text += '\n') {
      std::tie(Line, Rest) = Rest.split('\n');
      auto [Front, Awaited] = Line.split(" || ");
      if (!Line.starts_with("build ") || !Front.contains(": CUSTOM_COMMAND")) {
        Text += Line;
        continue;
      }
      StringRef Command = Rest.split("\n\n").first;
      Text.append(withoutLibraries(Front, Command)).append(" ||");
      for (const std::string &Input : splitStatement(Awaited).first)
        if (!isMadeFrom(Input, Objects, Known) ||
            Command.contains(absolutePath(Input, Folder)) ||
            Command.contains(("./" + sys::path::filename(Input)).str()))
          Text += ' ' + escaped(Input);
    }
    return Text;
  }

private:
  struct Statement {
    bool Phony = false;
    Words Inputs;
  };

  static std::string escaped(StringRef Path) {
    std::string Text;
    for (char C : Path)
      Text.append(StringRef("$ :").contains(C), '$') += C;
    return Text;
  }

  /// A generator may be told to depend on a library that it does not read.
  static std::string withoutLibraries(StringRef Line, StringRef Command) {
    size_t Rule = Line.find(": CUSTOM_COMMAND");
    std::string Text = Line.take_front(Rule + 1).str();
    Words All = splitStatement(Line).second;
    for (const std::string &Word : All)
      if (StringRef Name = sys::path::filename(Word);
          !(Name.starts_with("lib") &&
            (Name.ends_with(".a") || Name.contains(".so"))) ||
          Command.contains(Name))
        Text += ' ' + escaped(Word);
    return Text;
  }

  bool isMadeFrom(StringRef Output, const StringSet<> &Objects,
                  StringMap<bool> &Known) const {
    if (auto [It, New] = Known.try_emplace(Output); !New)
      return It->second;
    const Statement *Own = find(Output);
    bool Made = Objects.contains(absolutePath(Output, Folder)) ||
                (Own && any_of(Own->Inputs, [&](StringRef Input) {
                   return isMadeFrom(Input, Objects, Known);
                 }));
    return Known[Output] = Made;
  }

  const Statement *find(StringRef Path) const {
    auto It = ByOutput.find(absolutePath(Path, Folder));
    return It == ByOutput.end() ? nullptr : &Statements[It->second];
  }

  /// `a.o | a.d: RULE a.c || config.h`, where `$` escapes a character.
  static std::pair<Words, Words> splitStatement(StringRef Line) {
    Words Outputs(1), Inputs(1), *Current = &Outputs;
    for (size_t I = 0; I < Line.size(); ++I)
      if (Line[I] == '$' && I + 1 < Line.size() && Line[I + 1] != '{')
        Current->back() += Line[++I];
      else if (Line[I] == ':')
        Current = &Inputs;
      else if (Line[I] == ' ' || Line[I] == '|')
        Current->emplace_back();
      else
        Current->back() += Line[I];
    erase(Outputs, "");
    erase(Inputs, "");
    return {std::move(Outputs), std::move(Inputs)};
  }

  void addStatement(StringRef Line) {
    auto [Outputs, Inputs] = splitStatement(Line);
    if (Inputs.empty())
      return;
    for (const std::string &Output : Outputs)
      ByOutput[absolutePath(Output, Folder)] = Statements.size();
    Statements.push_back(
        {Inputs[0] == "phony", Words(Inputs.begin() + 1, Inputs.end())});
  }

  StringRef Folder;
  std::string Joined;
  std::vector<Statement> Statements;
  StringMap<size_t> ByOutput;
};

/// Makes the generated files of one build.
class Generator {
public:
  Generator(const Folders &In, unsigned Seconds)
      : In(In), Slot(In.Scratch), Seconds(Seconds),
        Graph(readFile(In.Build + "/build.ninja").value_or(""), In.Build) {}

  /// Gives the last lines of a failure.
  Expected<std::string> run(ArrayRef<Invocation> Commands, StringRef Memory) {
    std::set<std::string> Wanted;
    StringSet<> Seen;
    BuildSteps Steps = readCommands(Commands);
    for (const std::string &Object : make_first_range(Steps.Compiles))
      Graph.addPrerequisites(Object, Wanted, Seen);
    // An object may be told to wait for a library that it does not read.
    for (const Product &Made : make_first_range(Steps.Products))
      if (isWithin(Made.Path, In.Build))
        Wanted.erase(below(Made.Path, In.Build).str());
    if (Wanted.empty())
      return "";

    StringSet<> Objects;
    for (StringRef Object : make_first_range(Steps.Compiles))
      Objects.insert(absolutePath(Object, In.Build));
    std::string Lean = Graph.withoutWaiting(Objects),
                LeanPath = Slot + "/generators.ninja";
    if (Error E = writeFile(LeanPath, Lean))
      return E;
    Expected<std::string> Trouble =
        make(Wanted, LeanPath, NinjaGraph(Lean, In.Build), Memory);
    // A generator may need one of those files after all.
    return Trouble && !Trouble->empty()
               ? make(Wanted, "build.ninja", Graph, Memory)
               : std::move(Trouble);
  }

private:
  static constexpr StringLiteral SlotMark = "/@scratch";

  /// \p By is the graph of \p File.
  Expected<std::string> make(const std::set<std::string> &Wanted,
                             const std::string &File, const NinjaGraph &By,
                             StringRef Memory) {
    Expected<std::string> Key = keyFor(Wanted, File, By);
    if (!Key)
      return Key.takeError();
    std::string Kept = (Memory + "/generated-" + *Key).str();
    if (!Memory.empty() && sys::fs::exists(Kept))
      return copyFiles(Kept, In.Build, filesBelow(Kept), SlotMark, Slot);

    Words Before = filesBelow(In.Build), Sources = filesBelow(In.Source);
    Invocation Ninja{In.Build, {"ninja", "-f", File, "-j1", "-k0"}};
    append_range(Ninja.Arguments, Wanted);
    Exit Ended = runProgram(Ninja, Seconds);
    if (!Ended.succeeded())
      return lastLines(Ended.Output);
    if (Memory.empty() || Sources != filesBelow(In.Source))
      return "";
    Words Written = filesBelow(In.Build);
    erase_if(Written, [&](auto &Name) { return binary_search(Before, Name); });
    std::string Draft = Slot + "/kept";
    removeTree(Draft);
    auto Copied = copyFiles(In.Build, Draft, Written, Slot, SlotMark);
    // Another thread may have been first.
    if (Copied)
      (void)sys::fs::rename(Draft, Kept);
    return Copied;
  }

  /// Stands for the commands that make \p Wanted, and for what they read.
  Expected<std::string> keyFor(const std::set<std::string> &Wanted,
                               const std::string &File,
                               const NinjaGraph &By) const {
    Invocation List{In.Build, {"ninja", "-f", File, "-t", "commands"}};
    append_range(List.Arguments, Wanted);
    Expected<std::string> Key = outputOf(List, Seconds);
    if (!Key)
      return Key;
    std::set<std::string> Read;
    StringSet<> Seen;
    for (const std::string &Output : Wanted)
      By.addLeaves(Output, Read, Seen);
    // A generator that is compiled may include any header, and a command may
    // name a file that it does not declare.
    bool Compiles = any_of(split(*Key, '\n'), [&](StringRef Line) {
      return !readCommands(splitCommands(Line, In.Build)).Compiles.empty();
    });
    for (const std::string &Name : filesBelow(In.Build))
      if ((Compiles && StringRef(Name).ends_with(".h")) ||
          StringRef(*Key).contains(Name))
        Read.insert(In.Build + "/" + Name);
    for (const std::string &Path : Read)
      if (isWithin(Path, In.Build))
        *Key += Path + readFile(Path).value_or("");
    return hashOf(replaceAll(*Key, Slot, SlotMark));
  }

  static Expected<std::string> copyFiles(StringRef From, StringRef To,
                                         ArrayRef<std::string> Names,
                                         StringRef Old, StringRef New) {
    for (const std::string &Name : Names)
      if (auto Text = readFile(From + "/" + Name);
          Text && !StringRef(*Text).contains('\0') &&
          !StringRef(Name).starts_with(".ninja"))
        if (Error E = writeFile(To + "/" + Name, replaceAll(*Text, Old, New)))
          return E;
    return "";
  }

  const Folders &In;
  std::string Slot;
  unsigned Seconds;
  NinjaGraph Graph;
};

} // namespace

Expected<Plan> planWithNinja(const Folders &In, StringRef Memory,
                             unsigned Seconds, const Words &Targets) {
  Invocation List{In.Build, {"ninja", "-t", "commands"}};
  append_range(List.Arguments, Targets);
  Expected<std::string> Listed = outputOf(List, Seconds);
  if (!Listed)
    return Listed.takeError();
  Plan Result;
  for (StringRef Line : split(*Listed, '\n'))
    append_range(Result.Commands, splitCommands(Line, In.Build));
  if (Error E = Generator(In, Seconds)
                    .run(Result.Commands, Memory)
                    .moveInto(Result.Trouble))
    return E;
  return Result;
}

Invocation buildWithNinja(const Folders &In, StringRef Target, unsigned Jobs) {
  Invocation Ninja{In.Build, {"ninja", "-k0", "-j" + utostr(Jobs)}};
  if (isWithin(Target, In.Build))
    Ninja.Arguments.push_back(below(Target, In.Build).str());
  return Ninja;
}

} // namespace reconfigure::build
