//===- Disk.cpp - Files in scratch folders and the cache ------------------===//

#include "Host/Disk.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/MemoryBuffer.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/xxhash.h"
#include <filesystem>

using namespace llvm;

namespace reconfigure::build {

std::optional<std::string> readFile(const Twine &Path) {
  auto Buffer = MemoryBuffer::getFile(Path);
  if (!Buffer)
    return std::nullopt;
  return (*Buffer)->getBuffer().str();
}

Error writeFile(const Twine &Path, StringRef Text) {
  std::string Name = Path.str();
  if (readFile(Name) == Text)
    return Error::success();
  if (Error E = createFolder(sys::path::parent_path(Name)))
    return E;
  return writeToOutput(Name, [&](raw_ostream &OS) -> Error {
    // A stream that is destroyed with an error ends the process.
    auto &File = static_cast<raw_fd_ostream &>(OS << Text);
    File.flush();
    std::error_code EC = File.error();
    File.clear_error();
    return EC ? createFileError(Name, EC) : Error::success();
  });
}

Error createFolder(const Twine &Path) {
  std::error_code EC;
  std::filesystem::create_directories(Path.str(), EC);
  if (EC)
    return createStringError("cannot make the folder '" + Path +
                             "': " + EC.message());
  return Error::success();
}

void removeTree(const Twine &Path) {
  std::error_code Ignored;
  std::filesystem::remove_all(Path.str(), Ignored);
}

std::string hashOf(StringRef Bytes) {
  return utohexstr(xxh3_64bits(Bytes), /*LowerCase=*/true, /*Width=*/16);
}

StringRef below(StringRef Path, StringRef Folder) {
  assert(Path.starts_with(Folder) && "the path lies elsewhere");
  return Path.drop_front(Folder.size()).ltrim('/');
}

} // namespace reconfigure::build
