//===- Database.cpp - Reading compile_commands.json -----------------------===//

#include "reconfigure/Driver/Database.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/JSON.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace reconfigure {

Expected<std::vector<std::string>> splitShellWords(StringRef Text) {
  std::vector<std::string> Words;
  bool InWord = false;
  char Quote = 0;
  for (size_t I = 0; I < Text.size(); ++I) {
    char C = Text[I];
    if (!Quote && isSpace(C)) {
      InWord = false;
      continue;
    }
    if (!std::exchange(InWord, true))
      Words.emplace_back();
    if (Quote ? C == Quote : C == '"' || C == '\'')
      Quote = Quote ? 0 : C;
    else if (C == '\\' && Quote != '\'' && I + 1 < Text.size() &&
             (!Quote || StringRef("\"\\$`").contains(Text[I + 1])))
      Words.back() += Text[++I];
    else
      Words.back() += C;
  }
  if (Quote)
    return createStringError("a quote in the command is never closed");
  return Words;
}

/// The line on which element \p Index of a valid JSON array starts.
static size_t lineOfElement(StringRef Text, size_t Index) {
  size_t At = Text.find('[') + 1;
  for (int Depth = 0; Index; ++At) {
    char C = Text[At];
    if (C == '"')
      while (Text[++At] != '"')
        At += Text[At] == '\\';
    Depth += (C == '[' || C == '{') - (C == ']' || C == '}');
    Index -= C == ',' && Depth == 0;
  }
  return Text.take_front(Text.find_first_not_of(" \t\n", At)).count('\n') + 1;
}

static Expected<std::vector<std::string>> wordsOf(const json::Object &Entry) {
  if (const json::Value *Arguments = Entry.get("arguments")) {
    std::vector<std::string> Words;
    json::Path::Root Root;
    if (!fromJSON(*Arguments, Words, Root))
      return createStringError("\"arguments\" is not a list of strings");
    return Words;
  }
  if (auto Text = Entry.getString("command"))
    return splitShellWords(*Text);
  return createStringError("the entry has no \"command\" or \"arguments\"");
}

/// Nothing if the entry only repeats a step of another.
static Expected<std::optional<BuildCommand>>
parseEntry(const json::Value &Value, StringRef Folder) {
  const json::Object *Entry = Value.getAsObject();
  if (!Entry)
    return createStringError("the entry is not an object");
  for (StringRef Key : {"directory", "file"})
    if (Entry->getString(Key).value_or("").empty())
      return createStringError("the entry has no \"" + Key + "\"");
  auto Words = wordsOf(*Entry);
  if (!Words)
    return Words.takeError();
  std::string Directory = absolutePath(*Entry->getString("directory"), Folder);
  StringRef File = *Entry->getString("file");
  if (Words->empty() || is_contained(*Words, "-cc1") ||
      is_contained(*Words, "-cc1as"))
    return std::nullopt;
  auto Build = parseCommand(Directory, File, *Words);
  if (Build)
    return std::move(*Build);
  return BuildCommand{.Directory = Directory,
                      .File = absolutePath(File, Directory),
                      .Lang = languageOf(File),
                      .Unreadable = toString(Build.takeError())};
}

/// Restates LLVM's "[3:14, byte=52]: Cause".
static Error syntaxError(const TextFile &File, StringRef Message) {
  size_t Line = 1;
  StringRef Position = Message.drop_front();
  Position.consumeInteger(10, Line);
  return File.error(Line, "malformed JSON: " + Message.split("]: ").second);
}

/// LLVM's parser recurses once for each level.
static bool nestsTooDeeply(StringRef Text) {
  int Depth = 0;
  for (size_t At = 0; At < Text.size() && Depth < 100; ++At) {
    char C = Text[At];
    if (C == '"')
      while (++At < Text.size() && Text[At] != '"')
        At += Text[At] == '\\';
    Depth += (C == '[' || C == '{') - (C == ']' || C == '}');
  }
  return Depth >= 100;
}

Expected<std::vector<BuildCommand>> parseDatabase(const TextFile &File) {
  if (nestsTooDeeply(File.Text))
    return File.error(1, "malformed JSON: nested more than 100 deep");
  auto Root = json::parse(File.Text);
  if (!Root)
    return syntaxError(File, toString(Root.takeError()));
  const json::Array *Entries = Root->getAsArray();
  if (!Entries)
    return File.error(1, "expected a list of entries");

  std::string Path = absolutePath(File.Name);
  std::vector<BuildCommand> Commands;
  std::set<std::pair<std::string, std::vector<std::string>>> Seen;
  for (auto [Index, Entry] : enumerate(*Entries)) {
    auto Parsed = parseEntry(Entry, sys::path::parent_path(Path));
    if (!Parsed)
      return File.error(lineOfElement(File.Text, Index),
                        toString(Parsed.takeError()));
    if (*Parsed && !(*Parsed)->Unreadable.empty())
      (*Parsed)->Unreadable = toString(
          File.error(lineOfElement(File.Text, Index), (*Parsed)->Unreadable));
    if (*Parsed && Seen.emplace((*Parsed)->File, (*Parsed)->Flags).second)
      Commands.push_back(std::move(**Parsed));
  }
  return Commands;
}

} // namespace reconfigure
