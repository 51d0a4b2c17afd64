//===- Shell.cpp - Commands as text for a shell ---------------------------===//

#include "Host/Shell.h"
#include "reconfigure/Model/TextFile.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace reconfigure::build {

std::string replaceAll(StringRef Text, StringRef From, StringRef To) {
  std::string Result;
  for (size_t At; (At = Text.find(From)) != StringRef::npos;
       Text = Text.drop_front(At + From.size()))
    Result.append(Text.take_front(At)).append(To);
  return Result.append(Text);
}

std::string shellWord(StringRef Word) {
  if (!Word.empty() && all_of(Word, [](char C) {
        return isAlnum(C) || StringRef("_-+=.,/:@%").contains(C);
      }))
    return Word.str();
  return "'" + replaceAll(Word, "'", "'\\''") + "'";
}

std::string shellCommand(ArrayRef<std::string> Arguments) {
  return join(map_range(Arguments, shellWord), " ");
}

std::string shellScript(ArrayRef<Invocation> Steps) {
  Words Groups;
  while (!Steps.empty()) {
    StringRef Directory = Steps.front().Directory;
    Words Commands;
    for (; !Steps.empty() && Steps.front().Directory == Directory;
         Steps = Steps.drop_front()) {
      std::string &Command = Commands.emplace_back();
      for (const auto &[Name, Value] : Steps.front().Environment)
        Command += Name + "=" + shellWord(Value) + " ";
      Command += shellCommand(Steps.front().Arguments);
    }
    std::string Group = join(Commands, " && ");
    Groups.push_back(Directory.empty() ? Group
                                       : "(cd " + shellWord(Directory) +
                                             " && " + Group + ")");
  }
  return join(Groups, " && ");
}

std::vector<Invocation> splitCommands(StringRef Line, StringRef Directory) {
  std::vector<Invocation> Commands;
  Invocation Current{Directory.str()};
  auto Finish = [&] {
    Words &Arguments = Current.Arguments;
    if (Arguments.size() == 2 && Arguments[0] == "cd")
      Current.Directory = absolutePath(Arguments[1], Current.Directory);
    else if (!Arguments.empty())
      Commands.push_back(Current);
    Arguments.clear();
  };
  bool InWord = false;
  char Quote = 0;
  for (size_t I = 0; I < Line.size(); ++I) {
    char C = Line[I];
    if (!Quote && (isSpace(C) || StringRef(";&|").contains(C))) {
      InWord = false;
      if (!isSpace(C))
        Finish();
      continue;
    }
    if (!std::exchange(InWord, true))
      Current.Arguments.emplace_back();
    if (Quote ? C == Quote : C == '"' || C == '\'')
      Quote = Quote ? 0 : C;
    else if (C == '\\' && Quote != '\'' && I + 1 < Line.size() &&
             (!Quote || StringRef("\"\\$`").contains(Line[I + 1])))
      Current.Arguments.back() += Line[++I];
    else
      Current.Arguments.back() += C;
  }
  Finish();
  return Commands;
}

} // namespace reconfigure::build
