#include "Since/Change.h"
#include "Execution/Capture.h"
#include "reconfigure/Driver/Database.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/MemoryBuffer.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Program.h"
#include "llvm/Support/SHA1.h"

using namespace llvm;

namespace reconfigure {

/// What Git prints. The error has its own message.
static Expected<std::string> runGit(StringRef Folder,
                                    ArrayRef<StringRef> Arguments) {
  auto Git = sys::findProgramByName("git");
  if (!Git)
    return createStringError("git is not installed; install the package git");
  // Without the second setting, `git diff` refreshes the index.
  std::vector<std::string> Words{*Git, "--no-optional-locks", "-c",
                                 "diff.autoRefreshIndex=false"};
  Words.insert(Words.end(), Arguments.begin(), Arguments.end());
  auto Done = runAndCapture(Folder, Words);
  if (!Done)
    return Done.takeError();
  if (Done->Status)
    return createStringError("git: " +
                             StringRef(Done->Errors).trim().split('\n').first);
  return std::move(Done->Output);
}

static SmallVector<StringRef> splitAtNulls(StringRef Text) {
  SmallVector<StringRef> Fields;
  Text.split(Fields, '\0', -1, /*KeepEmpty=*/false);
  return Fields;
}

/// As Git names \p Text, unless the repository has filters or another hash.
static std::string blobName(StringRef Text) {
  SHA1 Hash;
  Hash.update("blob " + utostr(Text.size()) + '\0');
  Hash.update(Text);
  return toHex(Hash.final(), /*LowerCase=*/true);
}

Expected<Change> Change::read(StringRef Folder, StringRef Revision) {
  std::string Top, Commit, Differing, Untracked;
  if (Error E = runGit(Folder, {"rev-parse", "--show-toplevel"}).moveInto(Top))
    return E;
  Top = realPath(StringRef(Top).rtrim('\n'));
  if (errorToBool(runGit(Top, {"rev-parse", "--verify", "--end-of-options",
                               Revision.str() + "^{commit}"})
                      .moveInto(Commit)))
    return createStringError(
        "the repository '" + Top +
        "' has no such commit; a shallow clone may need 'git fetch'");
  Commit = StringRef(Commit).trim().str();
  if (Error E =
          runGit(Top, {"diff", "--raw", "--no-abbrev", "-z", "--find-renames",
                       "--no-ext-diff", "--ignore-submodules", Commit, "--"})
              .moveInto(Differing))
    return E;
  if (Error E =
          runGit(Top, {"ls-files", "-z", "--others", "--exclude-standard"})
              .moveInto(Untracked))
    return E;

  Change Result;
  auto PathOf = [&](StringRef Name) {
    return realPath(absolutePath(Name, Top));
  };
  for (StringRef Name : splitAtNulls(Untracked))
    Result.Added.insert(PathOf(Name));
  SmallVector<StringRef> Fields = splitAtNulls(Differing);
  for (size_t I = 0; I + 1 < Fields.size(); I += 2) {
    // ":old-mode new-mode old-blob new-blob status"
    auto [Front, Letters] = Fields[I].rsplit(' ');
    StringRef Blob = Front.rsplit(' ').first.rsplit(' ').second;
    char Status = Letters.front();
    StringRef Old = Fields[I + 1], New = Old;
    if (Status == 'R' && I + 2 < Fields.size())
      New = Fields[++I + 1];
    // A link's own text is no source, but it may lead to another file.
    if (Status == 'A' || Status == 'T' ||
        sys::fs::is_symlink_file(absolutePath(New, Top))) {
      Result.Added.insert(PathOf(New));
      continue;
    }
    // Git also lists a file whose time alone has changed: in a copied tree,
    // all.
    auto Now = MemoryBuffer::getFile(PathOf(Old));
    if (Now && blobName((*Now)->getBuffer()) == Blob)
      continue;
    std::string Text;
    if (Error E =
            runGit(Top, {"cat-file", "--filters", Commit + ":" + Old.str()})
                .moveInto(Text))
      return E;
    if (!Now || (*Now)->getBuffer() != Text)
      Result.Before[PathOf(Old)] = Result.Before[PathOf(New)] = Text;
  }
  return Result;
}

bool Change::touches(StringRef File) const {
  std::string Path = realPath(File);
  return Before.contains(Path) || Added.contains(Path);
}

bool Change::reaches(const OutlinedUnit &Unit, const Outline &Project) const {
  auto Headers =
      make_filter_range(make_first_range(Before), [](StringRef Path) {
        return is_contained({".h", ".inc", ".def"}, sys::path::extension(Path));
      });
  auto Reaches = [&](const OutlinedFile *File) {
    if (Before.contains(File->Path) || Added.contains(File->Path) ||
        (File->ComputesInclude && !Headers.empty()))
      return true;
    // It may include a header that is gone.
    return !Headers.empty() &&
           any_of(File->Texts, [&](const OutlinedText &Line) {
             StringRef Missing = Project.missingHeader(Line);
             return !Missing.empty() && any_of(Headers, [&](StringRef Path) {
               return sys::path::filename(Path) ==
                      sys::path::filename(Missing.drop_front().drop_back());
             });
           });
  };
  // A unit that could not be outlined has to say why.
  return Unit.Files.empty() || any_of(Unit.Files, Reaches);
}

} // namespace reconfigure
