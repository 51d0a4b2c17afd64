#include "reconfigure/Model/Kbuild.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace reconfigure {
namespace {

using Entry = Kbuild::Entry;
const Entry Unknown{Formula::truth(true), false};

Entry both(const Entry &A, const Entry &B) {
  // A folder and the objects in it often depend on the same option.
  std::vector<Formula> Parts;
  std::set<std::string> Seen;
  Formula Whole = A.When && B.When;
  for (const Formula &Part :
       Whole.kind() == Formula::And ? Whole.operands() : ArrayRef(Whole))
    if (Seen.insert(Part.str()).second)
      Parts.push_back(Part);
  return {Formula::make(Formula::And, Parts), A.Certain && B.Certain};
}

Entry either(const Entry &A, const Entry &B) {
  return {A.When || B.When, A.Certain && B.Certain};
}

Entry opposite(const Entry &E) { return E.Certain ? Entry{!E.When} : Unknown; }

/// The CONFIG_X of `$(CONFIG_X)`.
StringRef optionIn(StringRef Text) {
  Text = Text.trim(" \t\"");
  return Text.consume_front("$(") && Text.consume_back(")") &&
                 Text.starts_with("CONFIG_") && isIdentifier(Text)
             ? Text
             : "";
}

class MakefileReader {
public:
  explicit MakefileReader(const KconfigTree &Tree) : Tree(Tree) {}

  Kbuild::Entries read(const TextFile &File) {
    std::string Joined;
    for (StringRef Line : File.lines()) {
      bool Continued = Line.consume_back("\\");
      Joined.append(Line).push_back(' ');
      if (Continued)
        continue;
      readLine(StringRef(Joined).split('#').first.trim());
      Joined.clear();
    }
    for (StringRef List : {"obj", "lib", "libs", "core", "drivers", "net",
                           "init", "virt", "subdir"})
      addList(List, {Formula::truth(true)}, 0);
    // Some other list may reach the objects that these do not.
    for (const auto &[Name, Members] : Lists)
      if (!Reached.count(Name))
        for (const auto &[Member, When] : Members)
          if (auto It = Result.find(Member); It != Result.end())
            It->second = either(It->second, both(When, Unknown));
    return std::move(Result);
  }

private:
  Entry isSet(StringRef Option) const {
    // Of a string or an integer, only the makefile knows whether it is empty.
    auto It = Tree.Values.find(Option);
    if (It == Tree.Values.end() || It->second > 1 ||
        !Tree.Model.lookup(Option).Boolean)
      return Unknown;
    return {Tree.isYes(Option) || Tree.isModule(Option)};
  }

  /// `($(CONFIG_X),y)`, in either order.
  Entry equality(StringRef Text) const {
    if (!Text.consume_front("(") || !Text.consume_back(")"))
      return Unknown;
    auto [Left, Right] = Text.split(',');
    if (optionIn(Left).empty())
      std::swap(Left, Right);
    StringRef Option = optionIn(Left), Value = Right.trim();
    if (!isSet(Option).Certain)
      return Unknown;
    return Value == "y"    ? Entry{Tree.isYes(Option)}
           : Value == "m"  ? Entry{Tree.isModule(Option)}
           : Value.empty() ? opposite(isSet(Option))
                           : Unknown;
  }

  std::optional<Entry> test(StringRef Line) const {
    StringRef Keyword = Line.take_while(isAlpha);
    StringRef Rest = Line.drop_front(Keyword.size()).trim();
    if (Keyword == "ifdef" || Keyword == "ifndef")
      return Keyword == "ifdef" ? isSet(Rest) : opposite(isSet(Rest));
    if (Keyword == "ifeq" || Keyword == "ifneq")
      return Keyword == "ifeq" ? equality(Rest) : opposite(equality(Rest));
    return std::nullopt;
  }

  void readLine(StringRef Line) {
    auto [First, Rest] = getToken(Line);
    if (auto Test = test(Line)) {
      Open.push_back({*Test, opposite(*Test)});
    } else if (First == "else" && !Open.empty()) {
      Entry Test = test(Rest.trim()).value_or(Entry{Formula::truth(true)});
      Entry Untaken = Open.back().Untaken;
      Open.back() = {both(Untaken, Test), both(Untaken, opposite(Test))};
    } else if (First == "endif" && !Open.empty()) {
      Open.pop_back();
    } else if (size_t Equals = Line.rfind('='); Equals != StringRef::npos) {
      // An `=` can also stand in the variable's name: obj-$(CONFIG_X:m=y).
      size_t Assigns = std::min({Line.find("+="), Line.find(":="), Equals});
      readAssignment(Line.take_front(Assigns).rtrim("? \t"),
                     Line.drop_front(Assigns).ltrim("+:="));
    }
  }

  void readAssignment(StringRef Variable, StringRef Value) {
    size_t Dash = Variable.find("-$");
    if (Dash == StringRef::npos)
      Dash = Variable.rfind('-');
    StringRef List = Variable.take_front(Dash);
    StringRef Suffix = Variable.substr(List.size() + 1);
    Entry When = is_contained({"y", "m", "objs"}, Suffix)
                     ? Entry{Formula::truth(true)}
                     : isSet(optionIn(Suffix));
    for (const Conditional &C : Open)
      When = both(When, C.Current);
    SmallVector<StringRef> Words;
    SplitString(Value, Words);
    for (StringRef Word : Words) {
      Word.consume_front("./");
      if (Word.ends_with(".o") || Word.ends_with("/"))
        Lists[List.str()].emplace_back(Word, When);
    }
  }

  /// `net-y += a.o` makes a.o a part of net.o.
  void addList(StringRef Name, const Entry &Outer, unsigned Depth) {
    auto It = Lists.find(Name);
    if (It == Lists.end() || Depth > 3)
      return;
    Reached.insert(It->first);
    for (const auto &[Member, Own] : It->second) {
      Entry When = both(Outer, Own);
      StringRef Stem = Member;
      if (Stem.consume_back(".o") && Stem != Name && Lists.count(Stem))
        addList(Stem, When, Depth + 1);
      else
        Result[Member] = either(Result[Member], When);
    }
  }

  struct Conditional {
    Entry Current;
    /// That no branch so far was taken.
    Entry Untaken;
  };

  const KconfigTree &Tree;
  std::vector<Conditional> Open;
  std::map<std::string, std::vector<std::pair<std::string, Entry>>, std::less<>>
      Lists;
  std::set<std::string> Reached;
  Kbuild::Entries Result;
};

std::string objectOf(StringRef Source) {
  return (Source.drop_back(sys::path::extension(Source).size()) + ".o").str();
}

} // namespace

Kbuild::Entries Kbuild::parse(const TextFile &Makefile,
                              const KconfigTree &Tree) {
  return MakefileReader(Tree).read(Makefile);
}

const Kbuild::Entries &Kbuild::entries(StringRef Folder) {
  auto [It, New] = Folders.try_emplace(Folder.str());
  if (!New)
    return It->second;
  std::string Place =
      Mirror.empty() ? Folder.str() : Mirror + Folder.substr(Root.size()).str();
  for (const char *Name : {"/Kbuild", "/Makefile"})
    if (auto File = expectedToOptional(TextFile::read(Place + Name)))
      return It->second = parse(*File, Tree);
  return It->second;
}

std::optional<Entry> Kbuild::lookup(StringRef Path) {
  std::optional<Entry> Found;
  // A makefile can name files and folders at any depth below it.
  for (StringRef Folder = sys::path::parent_path(Path.rtrim('/'));
       !Folder.empty() && isWithin(Folder, Root);
       Folder = sys::path::parent_path(Folder)) {
    const Entries &Listed = entries(Folder);
    auto It = Listed.find(Path.drop_front(Folder.size()).ltrim('/'));
    if (It == Listed.end())
      continue;
    Entry Here = It->second;
    if (auto Above = lookup(Folder.str() + "/"))
      Here = both(*Above, Here);
    Found = either(Found.value_or(Entry()), Here);
  }
  return Found;
}

Formula Kbuild::presence(StringRef File) {
  std::string Path = realPath(File);
  std::optional<Entry> Found = lookup(objectOf(Path));
  if (!Found)
    Found = lookup(sys::path::parent_path(Path).str() + "/");
  // The build did compile the file. If that was not understood, trust nothing.
  return Found && Found->When.holds(Tree.Values) ? Found->When
                                                 : Formula::truth(true);
}

std::map<std::string, Formula> Kbuild::optionalSources(StringRef Folder) {
  std::map<std::string, Formula> Sources;
  std::string Real = realPath(Folder);
  if (!isWithin(Real, Root))
    return Sources;
  for (const auto &[Name, Listed] : entries(Real)) {
    StringRef Stem = Name;
    if (!Stem.consume_back(".o"))
      continue;
    std::optional<Entry> Found = lookup(Real + "/" + Name);
    std::string Source = (Folder + "/" + Stem + ".c").str();
    // The folder is in this build, so whatever stands above it has held.
    if (Found && Listed.Certain && !Found->When.isFalse() &&
        !Found->When.holds(Tree.Values) && sys::fs::exists(Source))
      Sources.emplace(Source, Found->When);
  }
  return Sources;
}

} // namespace reconfigure
