#include "Infer/Outline.h"
#include "reconfigure/Frontend/Compiler.h"
#include "reconfigure/Model/TextFile.h"
#include "clang/Frontend/CompilerInvocation.h"
#include "clang/Lex/HeaderSearchOptions.h"
#include "clang/Lex/PreprocessorOptions.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/MemoryBuffer.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace reconfigure {

/// Where units with the same flags look for headers, and what they find.
struct Outline::SearchPath {
  struct Folder {
    std::string Path;
    bool OnlyQuoted, System;
  };
  clang::LangOptions Language;
  std::vector<Folder> Folders;
  std::vector<std::string> Forced;
  DenseMap<const OutlinedFile *, std::vector<OutlinedFile *>> Includes;
};

Word OutlinedText::keyword() const {
  return Directive ? File->Source->name(*Directive) : Word(word::None);
}

static bool isInclude(Word Keyword) {
  return Keyword >= word::Include && Keyword <= word::Import;
}

/// `<a.h>` or `"a.h"`. Empty if a macro gives the name.
static StringRef spelledHeader(const OutlinedText &Include) {
  if (Include.Tokens.empty())
    return "";
  StringRef Rest =
      StringRef(Include.File->Source->Text)
          .slice(Include.Tokens[0].Begin, Include.Directive->EndOffset);
  if (!Rest.starts_with("<") && !Rest.starts_with("\""))
    return "";
  size_t End = Rest.find(Rest[0] == '<' ? '>' : '"', 1);
  return End == StringRef::npos ? "" : Rest.take_front(End + 1);
}

/// Whether the conditional \p D only keeps its file from being read twice. A
/// file that holds nothing but a default looks the same.
static bool isGuard(const SourceFile &Source, const SourceFile::Directive &D,
                    const Lexicon &Words) {
  Word Name = Source.testedAbsent(D);
  if (!Name || &D != Source.Directives.data())
    return false;
  if (Source.Guard == Name)
    return Source.Directives.size() != 3 ||
           Source.Tokens.size() > Source.Directives[1].End + 2 ||
           Source.Directives[1].End == Source.Directives[1].First + 3;
  // More may follow a guard, as in a library of one header.
  StringRef Text = Words[Name].rtrim('_');
  return Text.ends_with("_H") || Text.ends_with("INCLUDED");
}

static void outlineFile(OutlinedFile &File, const Lexicon &Words) {
  const SourceFile &Source = *File.Source;
  ArrayRef<RawToken> Tokens = Source.Tokens;
  SmallVector<OutlinedBranch *> Open;
  auto Current = [&] {
    return Open.empty() || Open.back()->Guard ? nullptr : Open.back();
  };
  auto Add = [&](ArrayRef<RawToken> Own, const SourceFile::Directive *D) {
    OutlinedBranch *In = Current();
    if ((!D && Own.empty()) || (In && In->Disabled))
      return;
    Word Keyword =
        File.Texts.emplace_back(OutlinedText{&File, In, Own, D}).keyword();
    if (In)
      (Keyword == word::Error ? In->HasError
       : isInclude(Keyword)   ? In->HasInclude
                              : In->HasOther) = true;
    if (In && !D)
      In->HasCode = true;
  };

  uint32_t Done = 0;
  for (const SourceFile::Directive &D : Source.Directives) {
    Add(Tokens.slice(Done, D.First - Done), nullptr);
    Done = D.End;
    Word Keyword = Source.name(D);
    ArrayRef<RawToken> Operands =
        Tokens.slice(D.First, D.End - D.First).drop_front(Keyword ? 2 : 1);
    if (Keyword < word::If || Keyword > word::Endif) {
      Add(Operands, &D);
      continue;
    }
    OutlinedBranch *Previous = nullptr;
    if (Keyword > word::Ifndef && !Open.empty())
      Previous = Open.pop_back_val();
    if (Keyword == word::Endif)
      continue;
    OutlinedBranch *Outer = Current();
    OutlinedBranch &New = File.Branches.emplace_back(OutlinedBranch{
        Outer, Previous, nullptr, Keyword, Operands, Tokens[D.First].Line});
    New.Disabled = (Outer && Outer->Disabled) ||
                   (Operands.size() == 1 && Operands[0].Text == word::Zero);
    New.Guard = isGuard(Source, D, Words);
    if (Previous)
      Previous->Next = &New;
    if (Outer)
      Outer->HasOther = true;
    Open.push_back(&New);
  }
  Add(Tokens.drop_front(Done), nullptr);
}

/// Moves the -D and -U flags of \p Cmd into \p Unit, and returns the rest.
static Command takeDefines(Command Cmd, OutlinedUnit &Unit) {
  std::vector<std::string> Flags = std::exchange(Cmd.Flags, {});
  for (size_t I = 0; I < Flags.size(); ++I) {
    StringRef Flag = Flags[I];
    Flag.consume_front("-Wp,");
    bool Defines = Flag.consume_front("-D");
    if (!Defines && !Flag.consume_front("-U")) {
      Cmd.Flags.push_back(Flags[I]);
      continue;
    }
    if (!Cmd.Flags.empty() &&
        is_contained({"-Xclang", "-Xpreprocessor"}, Cmd.Flags.back()))
      Cmd.Flags.pop_back();
    if (Flag.empty() && I + 1 < Flags.size())
      Flag = Flags[++I];
    auto [Name, Value] = Flag.split('=');
    if (Defines)
      Unit.Defines[Name.str()] = Name.size() == Flag.size() ? "1" : Value;
    else
      Unit.Defines.erase(Name.str());
  }
  return Cmd;
}

Outline::Outline(ArrayRef<const Command *> Commands, const Overrides &Texts)
    : Texts(Texts) {
  for (const Command *Cmd : Commands) {
    OutlinedUnit &Unit = Units.emplace_back();
    SearchPath *Search = searchPathOf(takeDefines(*Cmd, Unit));
    if (!Search)
      continue;
    std::vector<OutlinedFile *> Work;
    auto Reach = [&](OutlinedFile *File) {
      if (File && Unit.Files.insert(File))
        Work.push_back(File);
    };
    Reach(load(Cmd->File, *Search));
    for (const std::string &Path : Search->Forced)
      Reach(load(Path, *Search));
    for (size_t I = 0; I < Work.size(); ++I)
      for_each(includesOf(*Work[I], *Search), Reach);
  }
}

Outline::~Outline() = default;

Outline::SearchPath *Outline::searchPathOf(const Command &Cmd) {
  std::vector<std::string> Key = Cmd.Flags;
  Key.push_back(Cmd.Directory);
  auto [It, New] = SearchPaths.try_emplace(std::move(Key));
  if (!New)
    return It->second.get();
  auto Clang = expectedToOptional(Compiler::create(Cmd, Texts));
  if (!Clang)
    return nullptr;
  const clang::CompilerInvocation &Invocation = Clang->invocation();
  SearchPath &Search = *(It->second = std::make_unique<SearchPath>());
  Search.Language = Invocation.getLangOpts();
  // -iquote, then -I, then the system's folders.
  for (int Rank : {0, 1, 2})
    for (const auto &Entry : Invocation.getHeaderSearchOpts().UserEntries)
      if (Rank == (Entry.Group != clang::frontend::Quoted) +
                      (Entry.Group > clang::frontend::Angled))
        Search.Folders.push_back(
            {absolutePath(Entry.Path, Cmd.Directory), Rank == 0, Rank == 2});
  const clang::PreprocessorOptions &Options = Invocation.getPreprocessorOpts();
  for (const std::string &Name :
       concat<const std::string>(Options.MacroIncludes, Options.Includes)) {
    std::string Path = absolutePath(Name, Cmd.Directory);
    for (const SearchPath::Folder &Folder : Search.Folders)
      if (!Folder.System && !sys::fs::exists(Path))
        Path = absolutePath(Name, Folder.Path);
    Search.Forced.push_back(Path);
  }
  return &Search;
}

OutlinedFile *Outline::load(StringRef Path, const SearchPath &Search) {
  if (auto It = ByPath.find(Path); It != ByPath.end())
    return It->second;
  bool OnDisk = sys::fs::is_regular_file(Path);
  std::string Real = OnDisk ? realPath(Path) : absolutePath(Path);
  OutlinedFile *File = ByPath.lookup(Real);
  const SourceFile *Source = nullptr;
  if (auto Text = Texts.find(Real); !File && Text != Texts.end())
    Source = &Words.read(Text->second, Search.Language);
  else if (!File && OnDisk)
    if (auto Buffer = MemoryBuffer::getFile(Real))
      Source = &Words.read((*Buffer)->getBuffer(), Search.Language);
  if (Source) {
    bool Installed = any_of(
        ArrayRef<StringRef>{"/usr/include", "/usr/lib", "/usr/local/include"},
        [&](StringRef Top) { return isWithin(Real, Top); });
    File = &Files.emplace_back(OutlinedFile{Real, Source, Installed});
    outlineFile(*File, Words);
  }
  ByPath[Real] = File;
  return ByPath[Path] = File;
}

ArrayRef<OutlinedFile *> Outline::includesOf(OutlinedFile &File,
                                             SearchPath &Search) {
  auto [It, New] = Search.Includes.try_emplace(&File);
  for (const OutlinedText &Text : File.Texts) {
    if (!New)
      break;
    if (!isInclude(Text.keyword()))
      continue;
    StringRef Spelled = spelledHeader(Text);
    if (Spelled.empty()) {
      File.ComputesInclude = true;
      continue;
    }
    // True once the search is over.
    auto Try = [&](StringRef Folder, bool System) {
      SmallString<256> Path(Spelled.drop_front().drop_back());
      sys::fs::make_absolute(Folder, Path);
      OutlinedFile *Header = System ? nullptr : load(Path, Search);
      if (Header == &File && Text.keyword() == word::IncludeNext)
        return false;
      if (!Header && !(System && sys::fs::exists(Path)))
        return false;
      Found.insert(&Text);
      if (Header) {
        Header->Includers.insert(&Text);
        It->second.push_back(Header);
      }
      return Text.keyword() != word::IncludeNext;
    };
    bool Quoted = Spelled[0] == '"';
    if (Quoted && Try(sys::path::parent_path(File.Path), false))
      continue;
    for (const SearchPath::Folder &Folder : Search.Folders)
      if ((Quoted || !Folder.OnlyQuoted) && Try(Folder.Path, Folder.System))
        break;
  }
  return It->second;
}

const OutlinedFile *Outline::find(StringRef Path) const {
  const OutlinedFile *File = ByPath.lookup(Path);
  return File ? File : ByPath.lookup(realPath(Path));
}

StringRef Outline::missingHeader(const OutlinedText &Include) const {
  return isInclude(Include.keyword()) && !Found.contains(&Include)
             ? spelledHeader(Include)
             : "";
}

} // namespace reconfigure
