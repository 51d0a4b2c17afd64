//===- Kbuild.cpp - What Kbuild makes of a makefile's lists ---------------===//

#include "reconfigure/Model/Kbuild.h"
#include "Kbuild/Makefile.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace reconfigure {
namespace {

using Entry = Kbuild::Entry;

/// The two ways in which an object or a folder can be built.
struct Ways {
  Makefile::Bound BuiltIn{Formula::truth(false)}, Modular = BuiltIn;

  static Ways of(const Entry &E) {
    return {{E.BuiltIn, E.Certain}, {E.Modular, E.Certain}};
  }
  Makefile::Bound any() const { return BuiltIn || Modular; }
  Entry entry() const {
    return {any().When, BuiltIn.Certain && Modular.Certain, BuiltIn.When,
            Modular.When};
  }
  void add(const Ways &More) {
    *this = {BuiltIn || More.BuiltIn, Modular || More.Modular};
  }
};

class ListReader {
public:
  explicit ListReader(const Makefile &File) : File(File) {}

  Kbuild::Entries read(bool Alone = false) {
    const Makefile::Bound Always, Never{Formula::truth(false)};
    for (std::string List :
         {"obj", "lib", "libs", "core", "drivers", "net", "init", "virt"}) {
      addList(List + "-y", {Always, Never}, 0);
      addList(List + "-m",
              List == "lib" ? Ways{Always, Never} : Ways{Never, Always}, 0);
    }
    // Kbuild only looks for modules in these folders.
    for (StringRef List : {"subdir-y", "subdir-m"})
      for (const Makefile::Word &W : File.words(List))
        Found[StringRef(W.Text).rtrim('/').str() + "/"].add({Never, W.Present});
    for (const auto &[Name, Value] : File.Variables)
      if (Alone && StringRef(Name).ends_with("-y") && !Read.contains(Name))
        addList(Name, {{Formula(), /*Certain=*/false}, Never}, 0);
    Kbuild::Entries Result;
    for (const auto &[Name, How] : Found)
      Result[Name] = How.entry();
    // The lists for what is off: obj-, net- and so on.
    for (const auto &[Name, Value] : File.Variables)
      if (StringRef(Name).ends_with("-"))
        for (const Makefile::Word &W : Value.Words)
          if (StringRef(W.Text).ends_with(".o") ||
              StringRef(W.Text).ends_with("/"))
            Result.emplace(W.Text, Entry{.Certain = !Incomplete});
    return Result;
  }

private:
  /// `net-y += a.o` makes a.o a part of net.o. A part in net-m is left out
  /// where net.o is built in.
  void addList(const std::string &List, const Ways &Outer, unsigned Depth) {
    constexpr unsigned MostLevels = 3;
    Read.insert(List);
    if (auto It = File.Variables.find(List); It != File.Variables.end())
      Incomplete |= It->second.Incomplete;
    for (const Makefile::Word &W : File.words(List)) {
      Ways Own{Outer.BuiltIn && W.Present, Outer.Modular && W.Present};
      StringRef Member = W.Text;
      Member.consume_front("./");
      if (!Member.ends_with(".o") && !Member.ends_with("/"))
        continue;
      std::string Stem = Member.drop_back(2).str();
      if (Member.ends_with("/") || Stem == StringRef(List).rsplit('-').first ||
          Depth == MostLevels ||
          none_of(ArrayRef<StringRef>{"-y", "-m", "-objs", "-"},
                  [&](StringRef End) {
                    return File.Variables.contains(Stem + End.str());
                  })) {
        Found[Member.str()].add(Own);
        continue;
      }
      addList(Stem + "-objs", Own, Depth + 1);
      addList(Stem + "-y", Own, Depth + 1);
      addList(Stem + "-m", {.Modular = Own.Modular}, Depth + 1);
    }
  }

  const Makefile &File;
  std::map<std::string, Ways> Found;
  StringSet<> Read;
  /// Some list may have members that were not understood.
  bool Incomplete = false;
};

std::string objectOf(StringRef Source) {
  return (Source.drop_back(sys::path::extension(Source).size()) + ".o").str();
}

} // namespace

Kbuild::Entries Kbuild::parse(const TextFile &Text, const KconfigTree &Tree) {
  Makefile File(Tree);
  File.Substitutes = false;
  File.read(Text);
  return ListReader(File).read(/*Alone=*/true);
}

std::optional<TextFile> Kbuild::text(StringRef Path) const {
  if (auto It = Texts.find(realPath(Path)); It != Texts.end())
    return expectedToOptional(TextFile::decode(Path, It->second));
  return expectedToOptional(
      TextFile::read(Mirror.empty() || !isWithin(Path, Root)
                         ? Path.str()
                         : Mirror + Path.substr(Root.size()).str()));
}

std::string Kbuild::makefileOf(StringRef Folder) const {
  std::string Own = (Folder + "/Kbuild").str();
  return text(Own) ? Own : (Folder + "/Makefile").str();
}

const Kbuild::Listing &Kbuild::listing(StringRef Folder) {
  auto [It, New] = Folders.try_emplace(Folder.str());
  if (!New)
    return It->second;
  Makefile File(Tree);
  File.Include = [&](StringRef Path) -> std::optional<TextFile> {
    // These would give each option the value of one configuration.
    if (Path.ends_with(".config") || Path.ends_with("auto.conf"))
      return TextFile{Path.str(), ""};
    return text(absolutePath(Path, Root));
  };
  StringRef Relative = Folder.substr(Root.size()).ltrim('/');
  File.set("srctree", ".");
  File.set("objtree", ".");
  // U-Boot's prefixes for the options of its early stages.
  for (StringRef Name : {"PHASE_", "SPL_", "SPL_TPL_", "XPL_"})
    File.Variables[Name.str()] = {.Exclusive = true};
  for (StringRef Name : {"src", "obj"})
    File.set(Name, Relative.empty() ? "." : Relative);
  if (!Architecture.empty()) {
    File.set("SRCARCH", Architecture);
    File.set("ARCH", Architecture);
    File.set("BITS",
             Tree.isYes("CONFIG_64BIT").holds(Tree.Values) ? "64" : "32");
    // It lists folders from the top: drivers-$(CONFIG_PCI) += arch/x86/pci/
    if (auto Own = text(Root + "/arch/" + Architecture + "/Makefile");
        Own && Relative.empty())
      File.read(*Own);
  }
  if (std::optional<TextFile> Own = text(makefileOf(Folder)))
    File.read(*Own);
  It->second.Listed = ListReader(File).read();
  // A single makefile, with those that it includes, can list the sources.
  for (StringRef List : {"src", "srcs", "sources"})
    for (const Makefile::Word &W : File.words(List + "-y"))
      for (const std::string &Base : {Root, Root + "/" + List.str()})
        if (std::string Path = absolutePath(W.Text, Base);
            Relative.empty() && isWithin(Path, Root) && text(Path)) {
          Entry &Own =
              It->second.Listed[objectOf(Path.substr(Root.size() + 1))];
          Ways All = Ways::of(Own);
          All.add({W.Present});
          Own = All.entry();
        }
  for (const auto &[Name, Value] : File.Variables) {
    if (!StringRef(Name).ends_with("ccflags-y") &&
        !StringRef(Name).starts_with("CFLAGS_"))
      continue;
    std::vector<Flag> &Flags = It->second.Flags[Name];
    for (const Makefile::Word &W : Value.Words)
      if (!Flags.empty() && is_contained({"-I", "-D"}, Flags.back().Text))
        Flags.back().Text += W.Text;
      else if (W.Present.Certain)
        Flags.push_back({W.Text, W.Present.When});
  }
  return It->second;
}

std::optional<Entry> Kbuild::lookup(StringRef Path) {
  std::optional<Entry> Found;
  // A makefile can name files and folders at any depth below it.
  for (StringRef Folder = sys::path::parent_path(Path.rtrim('/'));
       !Folder.empty() && isWithin(Folder, Root);
       Folder = sys::path::parent_path(Folder)) {
    const Entries &Listed = listing(Folder).Listed;
    auto It = Listed.find(Path.drop_front(Folder.size()).ltrim('/'));
    if (It == Listed.end())
      continue;
    Ways Here = Ways::of(It->second);
    Makefile::Bound When = Here.any();
    if (auto Above = lookup(Folder.str() + "/")) {
      Ways Outer = Ways::of(*Above);
      Here = {Outer.BuiltIn && Here.BuiltIn,
              Outer.any() && (Path.ends_with("/") ? When : Here.Modular)};
      if (Above->Modular.isFalse())
        Here.Modular = Outer.BuiltIn && Ways::of(It->second).Modular;
      When = Above->Modular.isFalse() ? Outer.BuiltIn && When : Here.any();
    }
    if (Found) {
      Here.add(Ways::of(*Found));
      When = Makefile::Bound{Found->When, Found->Certain} || When;
    }
    Found = {When.When, When.Certain && It->second.Certain, Here.BuiltIn.When,
             Here.Modular.When};
  }
  return Found;
}

std::optional<Entry> Kbuild::entryOf(StringRef File) {
  return lookup(objectOf(realPath(File)));
}

Formula Kbuild::presence(StringRef File) {
  std::optional<Entry> Found = entryOf(File);
  if (!Found)
    Found = lookup(sys::path::parent_path(realPath(File)).str() + "/");
  // The build did compile the file. If that was not understood, trust nothing.
  return Found && Found->When.holds(Tree.Values) ? Found->When
                                                 : Formula::truth(true);
}

std::vector<Kbuild::Flag> Kbuild::flags(StringRef File) {
  std::vector<Flag> All;
  std::string Object = objectOf(realPath(File));
  bool Owned = false;
  for (StringRef Folder = sys::path::parent_path(Object);
       !Folder.empty() && isWithin(Folder, Root);
       Folder = sys::path::parent_path(Folder)) {
    const Listing &Here = listing(Folder);
    std::string Name =
        StringRef(Object).drop_front(Folder.size()).ltrim('/').str();
    std::vector<std::string> Lists;
    if (!Owned && (Owned = Here.Listed.contains(Name)))
      Lists = {"CFLAGS_" + Name, "ccflags-y"};
    if (Owned)
      Lists.emplace_back("subdir-ccflags-y");
    for (const std::string &List : Lists)
      if (auto It = Here.Flags.find(List); It != Here.Flags.end())
        All.insert(All.begin(), It->second.begin(), It->second.end());
  }
  return All;
}

std::map<std::string, Formula> Kbuild::optionalSources(StringRef Folder) {
  std::map<std::string, Formula> Sources;
  std::string Real = realPath(Folder);
  if (!isWithin(Real, Root))
    return Sources;
  Entries All = listing(Real).Listed;
  for (const auto &[Path, Listed] : listing(Root).Listed)
    if (Real != Root && Root + "/" + sys::path::parent_path(Path).str() == Real)
      All.emplace(sys::path::filename(Path), Listed);
  for (const auto &[Name, Listed] : All) {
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
