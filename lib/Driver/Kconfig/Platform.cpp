//===- Platform.cpp - The options that a database has settled -------------===//

#include "Kconfig/Platform.h"
#include "Host/Disk.h"
#include "Kconfig/Values.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSet.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace reconfigure {
namespace {

/// The names that the makefiles above the units use.
struct MakefileMentions {
  StringSet<> Anywhere, WithFlags;

  void addLine(std::string Line, ArrayRef<StringRef> Flags) {
    // U-Boot writes CONFIG_$(PHASE_)NET.
    for (size_t At = 0; (At = Line.find("CONFIG_$(", At)) != Line.npos;) {
      At += strlen("CONFIG_");
      Line.erase(At, std::min(Line.find(')', At), Line.size()) + 1 - At);
    }
    SmallVector<StringRef> Words, Names;
    SplitString(Line, Words, " \t,\"");
    SplitString(Line, Names, " \t,$(){}:\"=");
    bool HasFlag = any_of(Words, [&](StringRef Word) {
      return any_of(Flags, [&](StringRef F) { return Word.starts_with(F); });
    });
    for (StringRef Name : Names) {
      Anywhere.insert(Name);
      if (HasFlag)
        WithFlags.insert(Name);
    }
  }

  void addFile(const std::string &Path, ArrayRef<StringRef> Flags) {
    std::string Text = build::readFile(Path).value_or(""), Joined;
    for (StringRef Line : split(Text, '\n')) {
      // In a list of `$(if ...)`, each goes on to the next.
      if (Line.contains("$(if "))
        addLine(std::exchange(Joined, ""), Flags);
      bool Continued = Line.consume_back("\\");
      Joined.append(Line.split('#').first).push_back(' ');
      if (!Continued)
        addLine(std::exchange(Joined, ""), Flags);
    }
  }

  MakefileMentions(StringRef Top, ArrayRef<BuildCommand> Commands,
                   bool IsKernel) {
    static constexpr StringRef Flags[] = {"-I", "-D",
                                          "-mcpu=", "-march=", "-mmcu="};
    StringSet<> Seen;
    for (const BuildCommand &Each : Commands)
      for (StringRef Folder = sys::path::parent_path(Each.File);
           isWithin(Folder, Top) && Seen.insert(Folder).second;
           Folder = sys::path::parent_path(Folder))
        for (StringRef Name : {"Makefile", "Kbuild", "config.mk"})
          addFile((Folder + "/" + Name).str(),
                  IsKernel ? ArrayRef(Flags).take_front(Folder == Top) : Flags);
  }
};

/// The folders of the units and the values of their flags, in lower case.
StringSet<> partsOfCommands(StringRef Top, ArrayRef<BuildCommand> Commands) {
  StringSet<> Parts;
  auto Add = [&](StringRef Text) {
    SmallVector<StringRef> Found;
    SplitString(Text, Found, "/=");
    for (StringRef Part : Found)
      Parts.insert(Part.lower());
  };
  for (const BuildCommand &Each : Commands) {
    if (isWithin(Each.File, Top))
      Add(StringRef(Each.File).drop_front(Top.size()));
    for (StringRef Flag : Each.Flags)
      if (Flag.consume_front("-D") || Flag.consume_front("-m"))
        Add(Flag);
  }
  return Parts;
}

void addSwitchesIn(const kconfig::Rules &Tree, kconfig::ExprId Id,
                   std::set<std::string> &Names) {
  const auto &[Op, Operands] = Tree.Exprs[Id];
  for (uint32_t Operand : Operands)
    if (is_contained(
            {kconfig::Expr::Not, kconfig::Expr::And, kconfig::Expr::Or}, Op))
      addSwitchesIn(Tree, Operand, Names);
    else if (const kconfig::Symbol &S = Tree.Symbols[Operand];
             S.IsOption && S.isSwitch())
      Names.insert(Tree.Prefix + S.Name);
}

} // namespace

std::set<std::string> platformOptions(const kconfig::Rules &Tree,
                                      const TextFile &DotConfig, StringRef Top,
                                      ArrayRef<BuildCommand> Commands,
                                      bool IsKernel) {
  MakefileMentions Mentioned(Top, Commands, IsKernel);
  StringSet<> Parts = partsOfCommands(Top, Commands);
  kconfig::Values Build(Tree, DotConfig.Text);
  std::set<std::string> Names;
  for (auto [Id, S] : enumerate(Tree.Symbols)) {
    std::string Name = Tree.Prefix + S.Name;
    if (!S.IsOption || !Mentioned.Anywhere.contains(Name))
      continue;
    if (S.isSwitch() && Mentioned.WithFlags.contains(Name))
      Names.insert(Name);
    if (S.Kind == kconfig::Type::String &&
        Parts.contains(StringRef(Build[Id].Text).lower()))
      for (const kconfig::Symbol::Default &Each : S.Defaults)
        addSwitchesIn(Tree, Each.When, Names);
  }
  return Names;
}

std::string architectureOf(StringRef Top, ArrayRef<BuildCommand> Commands) {
  for (const BuildCommand &Each : Commands)
    if (StringRef File = Each.File;
        File.consume_front((Top + "/arch/").str()) && File.contains('/'))
      return File.split('/').first.str();
  return "";
}

} // namespace reconfigure
