//===- SourceTree.cpp - The user's files, and copies of them --------------===//

#include "Host/SourceTree.h"
#include "Host/Disk.h"
#include "reconfigure/Model/TextFile.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/BinaryFormat/Magic.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include <fcntl.h>
#include <filesystem>
#include <sys/stat.h>

using namespace llvm;

namespace reconfigure::build {

static constexpr int64_t NanosecondsPerSecond = 1'000'000'000;

static bool isSourceName(StringRef Name) {
  return is_contained({".c", ".h", ".inc", ".def", ".inl", ".S", ".s", ".cc",
                       ".cpp", ".cxx", ".hpp"},
                      sys::path::extension(Name));
}

static bool isBuildScript(StringRef Path) {
  StringRef Name = sys::path::filename(Path);
  return is_contained({".cmake", ".cmakein", ".in", ".ac", ".am", ".m4", ".mk",
                       ".mak", ".build", ".options", ".wrap", ".sh", ".py",
                       ".pl", ".awk", ".ini"},
                      sys::path::extension(Name)) ||
         is_contained({"CMakeLists.txt", "meson_options.txt", "configure",
                       "GNUmakefile", ".config"},
                      Name) ||
         Name.starts_with_insensitive("makefile") ||
         Name.starts_with("Kconfig") || Name.starts_with("Kbuild") ||
         Name.starts_with("Config.") || Name.ends_with("defconfig");
}

static bool isLeftOutFolder(const std::string &Path) {
  if (is_contained({".git", ".hg", ".svn", "CMakeFiles", "autom4te.cache",
                    "__pycache__", ReproductionFolder.data()},
                   sys::path::filename(Path)))
    return true;
  return any_of(
      ArrayRef<StringRef>{"CMakeCache.txt", "meson-private",
                          "reconfigure_runtime.c", "CACHEDIR.TAG"},
      [&](StringRef Sign) { return sys::fs::exists(Path + "/" + Sign); });
}

/// Whether an earlier build in the tree may have made the file.
static bool isBinary(const std::string &Path, unsigned Mode) {
  file_magic Magic;
  return (Mode & S_IXUSR || StringRef(Path).ends_with(".a")) &&
         !identify_magic(Path, Magic) &&
         is_contained({file_magic::archive, file_magic::elf_executable,
                       file_magic::elf_shared_object},
                      Magic);
}

std::error_code
SourceTree::list(const std::string &Root, const std::string &Prefix,
                 Entries &Found,
                 function_ref<bool(const std::string &, const Entry &)> Skips) {
  std::error_code EC;
  for (sys::fs::directory_iterator It(Root + "/" + Prefix, EC, false), End;
       !EC && It != End; It.increment(EC)) {
    struct stat Status;
    if (lstat(It->path().c_str(), &Status))
      continue;
    Entry New{Entry::File, uint64_t(Status.st_size),
              Status.st_mtim.tv_sec * NanosecondsPerSecond +
                  Status.st_mtim.tv_nsec,
              Status.st_mode & ACCESSPERMS};
    if (S_ISDIR(Status.st_mode) || S_ISLNK(Status.st_mode))
      New = {S_ISDIR(Status.st_mode) ? Entry::Folder : Entry::Link};
    else if (!S_ISREG(Status.st_mode))
      continue;
    std::string Name = Prefix + sys::path::filename(It->path()).str();
    if (Skips && Skips(Name, New))
      continue;
    Found.emplace(Name, New);
    // A folder that cannot be read is of no use to the build either.
    if (New.What == Entry::Folder)
      (void)list(Root, Name + "/", Found, Skips);
  }
  return EC;
}

Expected<SourceTree> SourceTree::scan(StringRef Root,
                                      ArrayRef<std::string> Ignored) {
  SourceTree Tree;
  Tree.Root = Root;
  auto Skips = [&](const std::string &Name, const Entry &Found) {
    std::string Path = Tree.Root + "/" + Name;
    return is_contained(Ignored, Path) ||
           (Found.What == Entry::Folder
                ? isLeftOutFolder(Path)
                : is_contained({".o", ".lo"}, sys::path::extension(Name)) ||
                      is_contained({".git", "CMakeCache.txt"},
                                   sys::path::filename(Name)));
  };
  if (std::error_code EC = list(Tree.Root, "", Tree.Files, Skips))
    return createStringError("cannot read '" + Root + "': " + EC.message());
  // As the oldest files of a copy, these are made again if a rule makes them.
  for (auto &[Name, Found] : Tree.Files)
    if (Found.What == Entry::File &&
        isBinary(Tree.Root + "/" + Name, Found.Mode))
      Found.Nanoseconds = NanosecondsPerSecond;
  return Tree;
}

SourceTree SourceTree::scanAll(StringRef Root) {
  SourceTree Tree;
  Tree.Root = Root;
  (void)list(Tree.Root, "", Tree.Files, nullptr);
  return Tree;
}

std::error_code SourceTree::copyEntry(const std::string &Name,
                                      const Entry &Original,
                                      StringRef Folder) const {
  std::string From = Root + "/" + Name, To = (Folder + "/" + Name).str();
  if (Original.What == Entry::Folder)
    return sys::fs::create_directory(To);
  if (Original.What == Entry::Link) {
    // A link into the tree must lead into the copy.
    std::error_code EC;
    std::string Target = std::filesystem::weakly_canonical(
        absolutePath(std::filesystem::read_symlink(From, EC).string(),
                     sys::path::parent_path(From)),
        EC);
    if (isWithin(Target, Root))
      Target = (Folder + "/" + below(Target, Root)).str();
    return Target.empty() ? std::error_code()
                          : sys::fs::create_link(Target, To);
  }
  if (std::error_code EC = sys::fs::copy_file(From, To))
    return EC == std::errc::permission_denied ? std::error_code() : EC;
  timespec Time{Original.Nanoseconds / NanosecondsPerSecond,
                Original.Nanoseconds % NanosecondsPerSecond};
  timespec Times[] = {Time, Time};
  if (chmod(To.c_str(), Original.Mode | S_IWUSR) ||
      utimensat(AT_FDCWD, To.c_str(), Times, 0))
    return errnoAsErrorCode();
  return {};
}

bool SourceTree::isIntact(const std::string &Name, const Entry &Copy) const {
  auto It = Files.find(Name);
  return It != Files.end() && It->second.What == Copy.What &&
         It->second.Size == Copy.Size &&
         It->second.Nanoseconds == Copy.Nanoseconds;
}

Error SourceTree::copyTo(StringRef Folder) const {
  if (Error E = createFolder(Folder))
    return E;
  Entries Intact;
  (void)list(Folder.str(), "", Intact, [&](auto &Name, const Entry &Copy) {
    // A link may have been pointed elsewhere.
    bool Stale = !isIntact(Name, Copy) || Copy.What == Entry::Link;
    if (Stale)
      removeTree(Folder + "/" + Name);
    return Stale;
  });
  for (const auto &[Name, Original] : Files)
    if (!Intact.contains(Name))
      if (std::error_code EC = copyEntry(Name, Original, Folder))
        return createStringError("cannot copy '" + Root + "/" + Name +
                                 "' to '" + Folder + "': " + EC.message());
  return Error::success();
}

SourceTree::Changes SourceTree::changesIn(StringRef Folder) const {
  Entries Copies;
  (void)list(Folder.str(), "", Copies, nullptr);
  Changes Result;
  for (const auto &[Name, Copy] : Copies)
    if (Copy.What != Entry::Folder && !isIntact(Name, Copy))
      Result.Written.push_back(Name);
  for (const std::string &Name : make_first_range(Files))
    if (!Copies.contains(Name))
      Result.Removed.push_back(Name);
  return Result;
}

std::vector<std::string> SourceTree::otherFiles() const {
  std::vector<std::string> Names;
  for (const auto &[Name, Found] : Files)
    if (Found.What != Entry::Folder && !isSourceName(Name))
      Names.push_back(Name);
  return Names;
}

std::string SourceTree::buildFilesKey() const {
  std::string Key;
  for (const auto &[Name, Found] : Files)
    if (Found.What != Entry::Folder && isBuildScript(Name))
      Key += Name + '\0' + hashOf(readFile(Root + "/" + Name).value_or(""));
    else if (isSourceName(Name))
      Key += Name + '\0';
  return hashOf(Key);
}

std::string SourceTree::stamp() const {
  std::string Key;
  for (const auto &[Name, Found] : Files)
    Key += Name + '\0' + utostr(Found.Size) + ' ' + itostr(Found.Nanoseconds);
  return hashOf(Key);
}

StringSet<> SourceTree::includedNames() const {
  StringSet<> Names;
  for (const std::string &Name : make_first_range(Files))
    if (isSourceName(Name))
      addIncludedNames(readFile(Root + "/" + Name).value_or(""), Names);
  return Names;
}

void addIncludedNames(StringRef Text, StringSet<> &Names) {
  while (!(Text = Text.split('#').second.ltrim(" \t")).empty()) {
    if (!Text.consume_front("include"))
      continue;
    Text = Text.ltrim(" \t");
    if (Text.consume_front("\"") || Text.consume_front("<"))
      Names.insert(
          sys::path::filename(Text.take_front(Text.find_first_of("\">\n"))));
  }
}

std::vector<std::string> filesBelow(StringRef Folder) {
  std::vector<std::string> Names;
  std::error_code EC;
  for (sys::fs::recursive_directory_iterator It(Folder, EC, false), End;
       !EC && It != End; It.increment(EC))
    if (It->type() != sys::fs::file_type::directory_file)
      Names.push_back(below(It->path(), Folder).str());
  sort(Names);
  return Names;
}

} // namespace reconfigure::build
