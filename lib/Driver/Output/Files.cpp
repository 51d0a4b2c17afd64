#include "Output/Files.h"
#include "reconfigure/Driver/Database.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/MemoryBuffer.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Signals.h"
#include "llvm/Support/raw_ostream.h"

using namespace llvm;

namespace reconfigure {

/// The encoding of \p Bytes if it is wider than Clang can read.
static StringRef wideEncoding(StringRef Bytes) {
  if (Bytes.starts_with(StringRef("\xFF\xFE\0\0", 4)) ||
      Bytes.starts_with(StringRef("\0\0\xFE\xFF", 4)))
    return "UTF-32";
  if (Bytes.starts_with("\xFF\xFE") || Bytes.starts_with("\xFE\xFF"))
    return "UTF-16";
  // Without a mark, ASCII text has a null in every other byte.
  StringRef Start = Bytes.take_front(64);
  size_t Nulls[2] = {0, 0};
  for (size_t I = 0; I < Start.size(); ++I)
    Nulls[I % 2] += Start[I] == '\0';
  auto [Few, Many] = std::minmax(Nulls[0], Nulls[1]);
  return Start.size() >= 8 && Few == 0 && Many == Start.size() / 2 ? "UTF-16"
                                                                   : "";
}

Error checkSource(StringRef Path) {
  auto Unreadable = [&](const Twine &Cause) {
    return createStringError("cannot read '" + Path + "': " + Cause);
  };
  sys::fs::file_status Status;
  if (std::error_code EC = sys::fs::status(Path, Status))
    return Unreadable(EC.message());
  if (!sys::fs::is_regular_file(Status))
    return Unreadable(sys::fs::is_directory(Status)
                          ? "it is a folder; give a project with -p"
                          : "it is not a regular file");
  auto Buffer = MemoryBuffer::getFile(Path);
  if (!Buffer)
    return Unreadable(Buffer.getError().message());
  StringRef Bytes = (*Buffer)->getBuffer();
  if (StringRef Encoding = wideEncoding(Bytes); !Encoding.empty())
    return createStringError("'" + Path + "' is encoded as " + Encoding +
                             "; save it as UTF-8");
  // Compilers put up with a stray null byte in a comment or a string.
  StringRef Start = Bytes.take_front(4096);
  size_t Controls = count_if(Start, [](unsigned char C) {
    return C < ' ' && (C < '\t' || C > '\r') && C != '\x1B';
  });
  if (Controls > 1 && Controls * 50 > Start.size())
    return createStringError("'" + Path + "' is a binary file, not C source");
  return Error::success();
}

std::error_code makeFolder(StringRef Path) {
  return sys::fs::create_directories(Path, true, sys::fs::all_all);
}

static std::error_code emit(raw_fd_ostream &OS, StringRef Text) {
  OS << Text;
  OS.flush();
  std::error_code EC = OS.error();
  OS.clear_error();
  return EC;
}

static std::error_code replaceFile(StringRef Path, StringRef Text) {
  if (Path == "-")
    return emit(outs(), Text);
  std::error_code EC;
  // A device or a pipe cannot be replaced.
  if (sys::fs::exists(Path) && !sys::fs::is_regular_file(Path)) {
    raw_fd_ostream OS(Path, EC);
    return EC ? EC : emit(OS, Text);
  }
  std::string Target = realPath(Path);
  StringRef Folder = sys::path::parent_path(Target);
  if ((EC = makeFolder(Folder)))
    return EC;
  // The folder's own name may hold a '%', which TempFile would replace.
  SmallString<32> Name;
  sys::fs::createUniquePath(".reconfigure-%%%%%%%%%%%%.tmp", Name, false);
  std::string Temporary = (Folder + "/" + Name).str();
  sys::RemoveFileOnSignal(Temporary);
  {
    raw_fd_ostream OS(Temporary, EC, sys::fs::CD_CreateNew);
    if (!EC)
      EC = emit(OS, Text);
  }
  if (!EC)
    EC = sys::fs::rename(Temporary, Target);
  if (EC)
    sys::fs::remove(Temporary);
  sys::DontRemoveFileOnSignal(Temporary);
  return EC;
}

Error writeAtomically(StringRef Path, StringRef Text) {
  if (std::error_code EC = replaceFile(Path, Text))
    return createStringError("cannot write '" + Path + "': " + EC.message());
  return Error::success();
}

void OutputFiles::addInput(StringRef Path) {
  sys::fs::UniqueID Id;
  if (!Path.empty() && Seen.insert(Path).second &&
      !sys::fs::getUniqueID(Path, Id))
    Inputs.emplace(Id, Path);
}

void OutputFiles::addInputs(ArrayRef<std::string> Paths) {
  for (StringRef Path : Paths)
    addInput(Path);
}

Error OutputFiles::check(StringRef Path) const {
  sys::fs::UniqueID Id;
  if (Path == "-" || !sys::fs::is_regular_file(Path) ||
      sys::fs::getUniqueID(Path, Id) || !Inputs.count(Id))
    return Error::success();
  return createStringError("cannot write '" + Path + "': it is the input '" +
                           Inputs.at(Id) + "'");
}

Error OutputFiles::write(StringRef Path, StringRef Text) {
  if (Error E = check(Path))
    return E;
  if (Path != "-" && !Written.insert(realPath(Path)).second &&
      sys::fs::is_regular_file(Path))
    return createStringError("cannot write '" + Path +
                             "': it is given for two outputs");
  return writeAtomically(Path, Text);
}

Error OutputFiles::writeResults(StringRef Path, StringRef Text) {
  if (Error E = check(Path))
    return E;
  if (Path != "-" && sys::fs::is_regular_file(Path) &&
      !Written.contains(realPath(Path)) &&
      (languageOf(Path) != Language::Other ||
       is_contained({".inc", ".def", ".config"}, sys::path::extension(Path))))
    return createStringError("cannot write '" + Path +
                             "': it is a source file, and may be an input");
  return write(Path, Text);
}

} // namespace reconfigure
