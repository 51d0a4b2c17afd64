#include "Execution/Cache.h"
#include "Session.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/MemoryBuffer.h"
#include <dlfcn.h>

using namespace llvm;

namespace reconfigure {

std::string toolKey() {
  // This function lies in the plugin, or else in the tool.
  Dl_info Where;
  StringRef Path = "/proc/self/exe";
  if (dladdr(reinterpret_cast<void *>(&toolKey), &Where) &&
      StringRef(Where.dli_fname).ends_with(".so"))
    Path = Where.dli_fname;
  sys::fs::file_status Status;
  (void)sys::fs::status(Path, Status);
  return utostr(Status.getSize()) + " " +
         itostr(Status.getLastModificationTime().time_since_epoch().count());
}

static std::string cachePath(StringRef Folder, StringRef Key) {
  static const std::string Build = toolKey();
  std::string Name = digest(Key.str() + Build);
  return Folder.str() + "/" + Name.substr(0, 2) + "/" + Name.substr(2);
}

std::optional<StoredUnit> UnitCache::read(StringRef Key) const {
  if (!enabled())
    return std::nullopt;
  auto Buffer = MemoryBuffer::getFile(cachePath(Opts.Cache, Key));
  if (!Buffer)
    return std::nullopt;
  return expectedToOptional(StoredUnit::decode((*Buffer)->getBuffer()));
}

void UnitCache::write(const StoredUnit &Entry) {
  if (Error E =
          writeAtomically(cachePath(Opts.Cache, Entry.Key), Entry.encode())) {
    say("warning", "the cache is not used: " + toString(std::move(E)));
    Unwritable = true;
  }
}

} // namespace reconfigure
