//===- Settings.cpp - The .clang-reconfigure file -------------------------===//
//
// YAML, with an option's name as each key. A list repeats the option.
//
//   config-header: include/config.h
//   feature: [NET, IPV6, LEVEL=0..3]
//   constraint: "!IPV6 || NET"
//
//===----------------------------------------------------------------------===//

#include "Options/OptionTable.h"
#include "reconfigure/Model/TextFile.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/JSON.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Regex.h"
#include "llvm/Support/SourceMgr.h"
#include "llvm/Support/YAMLParser.h"

using namespace llvm;

namespace reconfigure {
namespace {

constexpr StringRef NeedsQuotes =
    "a value that starts with '!', '&' or '*' needs quotes";

class SettingsReader {
public:
  explicit SettingsReader(const TextFile &File) : File(File) {
    Sources.setDiagHandler(
        [](const SMDiagnostic &D, void *Self) {
          // The rest of such a value is often no YAML at all.
          bool Unquoted =
              Regex("^[^\"'#]*[-:,[] *[!&*]").match(D.getLineContents());
          static_cast<SettingsReader *>(Self)->fail(
              D.getLineNo(), Unquoted ? NeedsQuotes : D.getMessage());
        },
        this);
  }

  Expected<std::vector<Argument>> read() {
    yaml::Stream Stream(File.Text, Sources);
    for (yaml::Document &Document : Stream)
      if (yaml::Node *Root = Document.getRoot())
        readRoot(*Root);
    if (!Failure.empty())
      return createStringError(Failure);
    return std::move(Args);
  }

private:
  void fail(unsigned Line, const Twine &Cause) {
    if (Failure.empty())
      Failure = toString(File.error(Line, Cause));
  }

  unsigned lineOf(const yaml::Node &Node) {
    // After a scanner error a node can have no place.
    SMLoc At = Node.getSourceRange().Start;
    return Sources.FindBufferContainingLoc(At) ? Sources.FindLineNumber(At) : 1;
  }

  void readRoot(yaml::Node &Root) {
    if (isa<yaml::NullNode>(Root))
      return;
    auto *Map = dyn_cast<yaml::MappingNode>(&Root);
    if (!Map)
      return fail(lineOf(Root), "expected 'OPTION: VALUE'");
    for (yaml::KeyValueNode &Entry : *Map) {
      auto *Key = dyn_cast_or_null<yaml::ScalarNode>(Entry.getKey());
      yaml::Node *Value = Key ? Entry.getValue() : nullptr;
      if (!Value) {
        fail(lineOf(Entry), "expected 'OPTION: VALUE'");
        continue;
      }
      SmallString<32> Storage;
      StringRef Name = Key->getValue(Storage).ltrim('-');
      if (auto *List = dyn_cast<yaml::SequenceNode>(Value))
        for (yaml::Node &Item : *List)
          readValue(Name, Item, lineOf(Item));
      else
        readValue(Name, *Value, lineOf(*Key));
    }
  }

  void readValue(StringRef Name, yaml::Node &Value, unsigned Line) {
    Argument Arg{Name.str(), std::nullopt, File.origin(Line)};
    SmallString<64> Storage;
    // YAML would take the `!A` of `!A || B` for a tag, and drop it.
    if (!Value.getRawTag().empty() || !Value.getAnchor().empty() ||
        isa<yaml::AliasNode>(Value))
      return fail(Line, NeedsQuotes);
    auto *Scalar = dyn_cast<yaml::ScalarNode>(&Value);
    // These say that the option is not set.
    if (Scalar && is_contained({"~", "null", "Null", "NULL"},
                               Scalar->getRawValue().trim()))
      return;
    if (Scalar)
      Arg.Value = Scalar->getValue(Storage).trim().str();
    else if (auto *Block = dyn_cast<yaml::BlockScalarNode>(&Value))
      Arg.Value = Block->getValue().trim().str();
    else if (!isa<yaml::NullNode>(Value))
      return fail(Line, "expected a value, or a list of values");
    Args.push_back(std::move(Arg));
  }

  const TextFile &File;
  SourceMgr Sources;
  std::vector<Argument> Args;
  std::string Failure;
};

} // namespace

Expected<std::vector<Argument>> readSettings(StringRef Path) {
  auto File = TextFile::read(Path);
  if (!File)
    return File.takeError();
  if (size_t At; !json::isUTF8(File->Text, &At))
    return File->error(StringRef(File->Text).take_front(At).count('\n') + 1,
                       "this is not UTF-8; save the file as UTF-8");
  return SettingsReader(*File).read();
}

std::string findSettings(StringRef Near) {
  std::string Start = absolutePath(Near);
  for (StringRef Folder = Start; !Folder.empty();
       Folder = sys::path::parent_path(Folder)) {
    SmallString<256> Path(Folder);
    sys::path::append(Path, ".clang-reconfigure");
    if (sys::fs::exists(Path))
      return std::string(Path);
  }
  return "";
}

} // namespace reconfigure
