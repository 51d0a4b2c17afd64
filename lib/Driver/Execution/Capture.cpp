#include "Execution/Capture.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/FileUtilities.h"
#include "llvm/Support/MemoryBuffer.h"
#include "llvm/Support/Program.h"

using namespace llvm;

namespace reconfigure {

Expected<Captured> runAndCapture(StringRef Folder,
                                 ArrayRef<std::string> Words) {
  SmallString<128> Paths[2];
  FileRemover Removers[2];
  for (auto [Path, Remover] : zip(Paths, Removers)) {
    if (std::error_code EC =
            sys::fs::createTemporaryFile("reconfigure", "", Path))
      return createStringError("cannot write a temporary file: " +
                               EC.message());
    Remover.setFile(Path);
  }
  std::vector<StringRef> All{
      "sh", "-c", R"(cd "$1" || exit; shift; ulimit -t 60; LC_ALL=C exec "$@")",
      "sh", Folder};
  append_range(All, Words);
  Captured Result{
      sys::ExecuteAndWait("/bin/sh", All, std::nullopt,
                          {StringRef(), Paths[0].str(), Paths[1].str()})};
  for (auto [Path, Text] : {std::pair(&Paths[0], &Result.Output),
                            std::pair(&Paths[1], &Result.Errors)}) {
    auto Buffer = MemoryBuffer::getFile(*Path);
    if (!Buffer)
      return createFileError(*Path, Buffer.getError());
    *Text = (*Buffer)->getBuffer();
  }
  return Result;
}

} // namespace reconfigure
