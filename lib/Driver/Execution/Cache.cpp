#include "Execution/Cache.h"
#include "Session.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/MemoryBuffer.h"
#include "llvm/Support/Path.h"
#include <dlfcn.h>
#include <utime.h>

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

std::string defaultCacheFolder() {
  SmallString<128> Folder;
  return sys::path::cache_directory(Folder)
             ? (Folder + "/clang-reconfigure").str()
             : "";
}

static std::string cachePath(StringRef Folder, StringRef Key) {
  static const std::string Build = toolKey();
  std::string Name = digest(Key.str() + Build);
  return Folder.str() + "/" + Name.substr(0, 2) + "/" + Name.substr(2);
}

std::optional<StoredUnit> UnitCache::read(StringRef Key) const {
  if (!enabled())
    return std::nullopt;
  std::string Path = cachePath(Opts.Cache, Key);
  auto Buffer = MemoryBuffer::getFile(Path);
  if (!Buffer)
    return std::nullopt;
  utime(Path.c_str(), nullptr);
  return expectedToOptional(StoredUnit::decode((*Buffer)->getBuffer()));
}

void UnitCache::write(const StoredUnit &Entry) {
  if (Error E =
          writeAtomically(cachePath(Opts.Cache, Entry.Key), Entry.encode())) {
    say("warning", "the cache is not used: " + toString(std::move(E)));
    Unwritable = true;
  }
  Grown = true;
}

void UnitCache::trim() {
  if (!std::exchange(Grown, false) || !Opts.CacheMegabytes)
    return;
  std::vector<std::tuple<sys::TimePoint<>, std::string, uint64_t>> Entries;
  for (unsigned Start = 0; Start < 256; ++Start) {
    std::error_code EC;
    for (sys::fs::directory_iterator It(
             Opts.Cache + "/" + toHex(uint8_t(Start), /*LowerCase=*/true), EC),
         End;
         !EC && It != End; It.increment(EC))
      // The folder may hold the user's own files too.
      if (StringRef Name = sys::path::filename(It->path());
          Name.size() == 30 && all_of(Name, isHexDigit))
        if (auto Status = It->status())
          Entries.emplace_back(Status->getLastModificationTime(), It->path(),
                               Status->getSize());
  }
  sort(Entries, std::greater());
  uint64_t Total = 0;
  for (const auto &[Used, Path, Size] : Entries)
    if ((Total += Size) > uint64_t(Opts.CacheMegabytes) << 20)
      (void)sys::fs::remove(Path);
}

} // namespace reconfigure
