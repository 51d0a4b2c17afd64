//===- Outside.cpp - A project's linker scripts ---------------------------===//

#include "Build/ProjectBuild.h"
#include "BuildCompiler.h"
#include "Firmware/Firmware.h"
#include "llvm/BinaryFormat/Magic.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/MemoryBuffer.h"
#include "llvm/Support/Path.h"
#include "llvm/TargetParser/Triple.h"

using namespace llvm;

namespace reconfigure {

bool isBareMetal(const Project &P) {
  if (P.Units.empty())
    return false;
  const Command &Cmd = P.Units.front().Cmd;
  StringRef Target = gccOf(Cmd) ? StringRef(gccOf(Cmd)->Target) : "";
  for (auto [I, Text] : enumerate(Cmd.Flags))
    if (StringRef Flag = Text;
        Flag.consume_front("--target=") || (I && Cmd.Flags[I - 1] == "-target"))
      Target = Flag;
  return !Target.empty() &&
         Triple(Triple::normalize(Target)).getOS() == Triple::UnknownOS;
}

bool isLinkerScript(StringRef Text) {
  return identify_magic(Text) == file_magic::unknown && !Text.contains('\0') &&
         (Text.contains("SECTIONS") || Text.contains("MEMORY") ||
          Text.contains("PROVIDE") ||
          (Text.contains('=') && Text.contains(';')));
}

static bool isNamedLikeScript(StringRef Path) {
  Path.consume_back(".S") || Path.consume_back(".in");
  return Path.ends_with(".ld") || Path.ends_with(".lds");
}

/// The files that -T and --script name among the flags of a compiler driver.
static void findScripts(ArrayRef<std::string> Flags, StringRef Directory,
                        std::set<std::string> &Paths) {
  SmallVector<StringRef> Words;
  for (StringRef Flag : Flags)
    if (Flag.consume_front("-Wl,"))
      Flag.split(Words, ',');
    else if (Flag != "-Xlinker")
      Words.push_back(Flag);
  for (auto [I, Text] : enumerate(Words))
    if (StringRef Word = Text;
        Word.consume_front("-T") || Word.consume_front("--script"))
      Paths.insert(absolutePath(
          Word.empty() && I + 1 < Words.size() ? Words[I + 1] : Word.ltrim('='),
          Directory));
}

void addLinkerScripts(const Options &Opts, const Project &P, Libraries &To) {
  std::set<std::string> Paths(Opts.Libraries.begin(), Opts.Libraries.end());
  for (const Unit &U : P.Units)
    findScripts(U.Build.Flags, U.Build.Directory, Paths);
  if (auto Link = expectedToOptional(splitShellWords(Opts.LinkCommand)))
    findScripts(*Link, absolutePath("."), Paths);
  if (P.Build)
    for (const build::BuiltTarget &Target : P.Build->translation().Targets)
      findScripts(Target.linkerOptions(), absolutePath("."), Paths);
  auto Add = [&](StringRef Path, bool InUse) {
    auto Buffer = MemoryBuffer::getFile(Path);
    if (!Buffer || !isLinkerScript((*Buffer)->getBuffer()))
      return false;
    To.addScript((*Buffer)->getBuffer(), InUse);
    return true;
  };
  if (count_if(Paths, [&](StringRef Path) { return Add(Path, true); }) ||
      P.Build || !isBareMetal(P) || P.Root.size() < 2)
    return;

  constexpr size_t MostEntries = 200'000;
  size_t Count = 0;
  std::error_code EC;
  for (sys::fs::recursive_directory_iterator It(P.Root, EC, false), End;
       !EC && It != End && ++Count < MostEntries; It.increment(EC))
    if (sys::path::filename(It->path()).starts_with("."))
      It.no_push();
    else if (isNamedLikeScript(It->path()))
      Add(It->path(), /*InUse=*/false);
}

} // namespace reconfigure
