//===- Outside.cpp - What a link line takes from elsewhere ----------------===//

#include "Link/Outside.h"
#include "../Link/Linkable.h"
#include "Host/Disk.h"
#include "Systems/Commands.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Object/Archive.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace reconfigure::build {

std::string OutsideLibraries::locate(const BuiltTarget &Target,
                                     StringRef Name) {
  Words Files{Name.str()};
  if (Name.consume_front("-l:"))
    Files = {Name.str()};
  else if (Name.consume_front("-l"))
    Files = {"lib" + Name.str() + ".so", "lib" + Name.str() + ".a"};
  else if (sys::path::is_absolute(Name))
    return Name.str();

  Words Ask{Target.Tool};
  for (const TargetInput &Input : Target.Inputs) {
    StringRef Flag =
        Input.What == TargetInput::Flag ? Input.Text[0] : StringRef();
    if (Flag.consume_front("-L")) {
      for (const std::string &File : Files)
        if (sys::fs::exists(Flag + "/" + File))
          return (Flag + "/" + File).str();
    } else if (Flag.starts_with("-m") || Flag.starts_with("--sysroot") ||
               Flag.contains("-target") || Flag.contains("-specs")) {
      append_range(Ask, Input.Text);
    }
  }
  constexpr unsigned Seconds = 60;
  for (const std::string &File : Files) {
    Words Command = Ask;
    Command.push_back("-print-file-name=" + File);
    auto [It, New] = Located.try_emplace(Command);
    if (New && toolKind(Target.Tool) != ToolKind::Linker)
      It->second = StringRef(runProgram({"", Command}, Seconds).Output).trim();
    if (sys::path::is_absolute(It->second) && sys::fs::exists(It->second))
      return It->second;
  }
  return "";
}

static void addDefinedSymbols(ArrayRef<object::SymbolRef> Symbols,
                              StringSet<> &Names) {
  for (const object::SymbolRef &Symbol : Symbols) {
    auto Flags = expectedToOptional(Symbol.getFlags());
    auto Name = expectedToOptional(Symbol.getName());
    if (Flags && Name && !(*Flags & object::SymbolRef::SF_Undefined) &&
        (*Flags & object::SymbolRef::SF_Global))
      Names.insert(*Name);
  }
}

void OutsideLibraries::read(const BuiltTarget &Target, const std::string &Path,
                            OutsideLibrary &Into, unsigned Depth) {
  if (auto Owner = expectedToOptional(object::createBinary(Path))) {
    Into.Files.push_back(Path);
    if (auto *Members = dyn_cast<object::Archive>(Owner->getBinary()))
      for (const object::Archive::Symbol &Symbol : Members->symbols())
        Into.Names.insert(Symbol.getName());
    else if (auto *Elf =
                 dyn_cast<object::ELFObjectFileBase>(Owner->getBinary()))
      addDefinedSymbols(linkableSymbols(*Elf), Into.Names);
    else
      Into.Known = false;
    return;
  }
  // A script names other libraries, and may define any name that it assigns.
  constexpr unsigned MaxDepth = 4;
  std::optional<std::string> Script = readFile(Path);
  Into.Known &= Script && Depth < MaxDepth;
  if (!Into.Known)
    return;
  std::string Text = replaceAll(*Script, "=", " = ");
  SmallVector<StringRef> Pieces;
  SplitString(Text, Pieces, " \t\r\n(),;{}");
  for (auto [I, Piece] : enumerate(Pieces))
    if (Piece == "=" && I)
      Into.Names.insert(Pieces[I - 1]);
    else if (Piece.starts_with("-l") ||
             (!Piece.contains('*') &&
              (Piece.contains(".so") || Piece.ends_with(".a"))))
      read(Target, locate(Target, Piece), Into, Depth + 1);
    else if (Piece == "INCLUDE")
      Into.Known = false;
}

const OutsideLibrary &OutsideLibraries::find(const BuiltTarget &Target,
                                             StringRef Name) {
  auto [It, New] = Libraries.try_emplace(locate(Target, Name));
  if (New)
    read(Target, It->first, It->second, 0);
  return It->second;
}

std::vector<const OutsideLibrary *>
OutsideLibraries::implied(const BuiltTarget &Target) {
  Words Options = Target.linkerOptions(), Names;
  if (toolKind(Target.Tool) != ToolKind::Linker &&
      !is_contained(Options, "-nostdlib") &&
      !is_contained(Options, "-nodefaultlibs")) {
    Names = {"-lc", "-lgcc"};
    if (StringRef(Target.Tool).contains("++"))
      append_range(Names, Words{"-lstdc++", "-lm"});
  }
  for (auto [I, Text] : enumerate(Options)) {
    StringRef Option = Text;
    if (!Option.consume_front("-T") && !Option.consume_front("--script"))
      continue;
    Option.consume_front("=");
    if (Option.empty() && I + 1 < Options.size())
      Names.push_back(Options[I + 1]);
    else if (!Option.contains('='))
      Names.push_back(Option.str());
  }
  std::vector<const OutsideLibrary *> Found;
  for (const std::string &Name : Names)
    Found.push_back(&find(Target, Name));
  return Found;
}

} // namespace reconfigure::build
