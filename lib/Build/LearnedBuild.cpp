//===- LearnedBuild.cpp - Learning a build, unless the cache has it -------===//

#include "LearnedBuild.h"
#include "Learn/Archive.h"
#include "reconfigure/Model/TextFile.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Process.h"
#include "llvm/Support/Program.h"
#include <utime.h>

using namespace llvm;

namespace reconfigure::build {

/// Changes with the programs that a build runs, and when a library is
/// installed.
static std::string toolchainKey() {
  std::string Key;
  Words Paths{"/usr/include", "/usr/local/include", "/usr/local/lib",
              "/var/lib/dpkg/status"};
  Words Programs{"cc", "cmake", "meson", "make", "autoconf"};
  for (StringRef Variable :
       {"CC", "CXX", "AR", "LD", "CFLAGS", "CPPFLAGS", "CXXFLAGS", "LDFLAGS",
        "LIBS", "PATH", "PKG_CONFIG_PATH", "CMAKE_PREFIX_PATH", "CPATH",
        "CMAKE_TOOLCHAIN_FILE", "CMAKE_BUILD_TYPE", "ARCH", "CROSS_COMPILE"}) {
    std::string Value = sys::Process::GetEnv(Variable).value_or("");
    if (Variable == "CC" && !Value.empty())
      Programs.push_back(StringRef(Value).split(' ').first.str());
    Key += Value + '\0';
  }
  for (const std::string &Name : Programs)
    if (auto Path = Name.empty() ? ErrorOr<std::string>(Name)
                                 : sys::findProgramByName(Name))
      Paths.push_back(*Path);
  for (const std::string &Path : Paths)
    if (sys::fs::file_status Status; !sys::fs::status(Path, Status))
      Key +=
          realPath(Path) +
          itostr(Status.getLastModificationTime().time_since_epoch().count());
  return Key;
}

/// An argument may name a file outside the tree, such as a toolchain file.
static std::string argumentsKey(ArrayRef<std::string> Arguments) {
  std::string Key;
  for (StringRef Argument : Arguments) {
    Key.append(Argument).push_back('\0');
    if (StringRef Value = Argument.substr(Argument.rfind('=') + 1);
        sys::path::is_absolute(Value) && sys::fs::is_regular_file(Value))
      Key += hashOf(readFile(Value).value_or(""));
  }
  return Key;
}

/// Makes absolute a file that an argument names from the working directory.
static std::string anchored(StringRef Argument) {
  StringRef Value = Argument.substr(Argument.rfind('=') + 1);
  if (!Value.contains('.') || !sys::fs::is_regular_file(Value))
    return Argument.str();
  return Argument.drop_back(Value.size()).str() + absolutePath(Value);
}

/// A copy of \p Tree as the revision of \p Given has it.
static Expected<SourceTree> treeOfRevision(const SourceTree &Tree,
                                           const BuildSetup &Given) {
  std::string Copy = Given.Cache + "/revisions/" + hashOf(Tree.root());
  if (Error E = Tree.copyTo(Copy))
    return E;
  for (const std::string &Path : Given.Added)
    if (isWithin(Path, Tree.root()))
      removeTree(Copy + "/" + below(Path, Tree.root()));
  for (const auto &[Path, Text] : Given.Before) {
    if (!isWithin(Path, Tree.root()))
      continue;
    std::string Own = (Copy + "/" + below(Path, Tree.root())).str();
    ErrorOr<sys::fs::perms> Mode = sys::fs::getPermissions(Own);
    if (Error E = writeFile(Own, Text))
      return E;
    (void)sys::fs::setPermissions(Own, Mode ? *Mode : sys::fs::owner_all);
  }
  return SourceTree::scanAll(Copy);
}

LearnedBuild::LearnedBuild(BuildSetup Setup, Detected Where, SourceTree Sources)
    : Given(std::move(Setup)), Found(std::move(Where)),
      Tree(std::move(Sources)), System(Found.create()) {
  std::string Top = below(Found.Given.Source, Found.Root).str();
  std::string Request = systemName(Found.Kind).str() + '\0' + Top + '\0' +
                        argumentsKey(Found.Given.Arguments) + Given.Key +
                        (Given.Tests ? "tests" : "");
  Entries = Given.Cache + "/builds/" +
            hashOf(Request + Tree.buildFilesKey() + toolchainKey());
  // Units' commands name this folder, so an edit to a script must not move it.
  At = {Found.Root, Found.Given.Source,
        Given.Cache + "/generated/" +
            hashOf(Tree.root() + Request + Given.Output)};
  At.Output = Given.Output.empty() ? At.Generated : Given.Output;
}

Expected<std::unique_ptr<LearnedBuild>> LearnedBuild::open(BuildSetup Given) {
  Expected<Detected> Found = detect(Given.Folder, Given.System);
  if (!Found)
    return Found.takeError();
  for (StringRef Argument : Given.Arguments)
    Found->Given.Arguments.push_back(anchored(Argument));
  Found->Given.Seconds = Given.Limits.Seconds;
  Found->Given.Tests = Given.Tests;
  if (Error E = createFolder(Given.Cache))
    return createStringError(toString(std::move(E)) +
                             "; name another with --cache");
  Given.Ignored.push_back(Given.Cache = realPath(Given.Cache));
  Expected<SourceTree> Tree = SourceTree::scan(Found->Root, Given.Ignored);
  if (Tree && (!Given.Before.empty() || !Given.Added.empty()))
    Tree = treeOfRevision(*Tree, Given);
  if (!Tree)
    return Tree.takeError();
  std::unique_ptr<LearnedBuild> New(
      new LearnedBuild(std::move(Given), std::move(*Found), std::move(*Tree)));
  if (Error E = New->loadOrLearn())
    return createStringError(
        "cannot configure '" + New->At.Top + "': " +
        replaceAll(replaceAll(toString(std::move(E)), SourceMark, New->At.Root),
                   BuildMark, "BUILD"));
  New->System->setCompiler(New->Known.Compiler);
  New->Model = makeModel(New->Known);
  New->Translated = translate(New->Model, New->At);
  if (Error E = New->writeGeneratedFiles())
    return E;
  return New;
}

Error LearnedBuild::startWorkshop() {
  if (Shop)
    return Error::success();
  return Workshop::create(*System, Tree, below(At.Top, At.Root), Given.Limits)
      .moveInto(Shop);
}

namespace {
struct CachedKnowledge {
  Knowledge &Known;
  Words &Stamps;
};
void fields(Archive &A, CachedKnowledge &Entry) {
  A(Entry.Known, Entry.Stamps);
}
} // namespace

Error LearnedBuild::save() {
  CachedKnowledge Entry{Known, Stamps};
  return writeFile(Entries + "/knowledge", Archive::write(Entry));
}

Error LearnedBuild::loadOrLearn() {
  CachedKnowledge Entry{Known, Stamps};
  bool Cached =
      Archive::read(readFile(Entries + "/knowledge").value_or(""), Entry);
  std::string Stamp = Tree.stamp();
  if (Cached && is_contained(Stamps, Stamp))
    return Error::success();
  if (Error E = startWorkshop())
    return E;
  // No script has changed, but one may read a version number from a header, or
  // generate a source from any file.
  if (!Cached || !Learner(Known, *Shop)
                      .agrees({}, Shop->probe(BuildRequest(),
                                              Prober::Checks::Remembered)[0])) {
    Known = {};
    Stamps.clear();
    if (Error E = Learner(Known, *Shop, Given.Learning).learn())
      return E;
  }
  if (programsAreStopped())
    return createStringError("the run was interrupted");
  constexpr size_t MaxStamps = 16;
  Stamps.insert(Stamps.begin(), Stamp);
  Stamps.resize(std::min(Stamps.size(), MaxStamps));
  return save();
}

Error LearnedBuild::writeGeneratedFiles() {
  for (const std::string &Name : filesBelow(At.Generated))
    if (std::string Path = At.Generated + "/" + Name;
        !Translated.Files.contains(Path) && !sys::fs::is_symlink_file(Path))
      removeTree(Path);
  for (const std::string &Folder : Translated.Folders)
    if (isWithin(Folder, At.Generated))
      if (Error E = createFolder(Folder))
        return E;
  for (const auto &[Path, Text] : Translated.Files) {
    if (!isWithin(Path, At.Generated))
      continue;
    if (Error E = writeFile(Path, Text))
      return E;
    // No unit is cached that has read a file which is newer than the run.
    utimbuf Long{1, 1};
    utime(Path.c_str(), &Long);
  }
  return Error::success();
}

LearnedBuild::NamedMacros LearnedBuild::namedMacros() const {
  auto InName = [](char C) { return isAlnum(C) || C == '_'; };
  StringSet<> Documented, Passed;
  std::string Scripts;
  for (StringRef Path : Tree.otherFiles()) {
    StringRef Name = sys::path::filename(Path);
    if (System->isScript(Name))
      Scripts += readFile(At.Root + "/" + Path).value_or("");
    if (Name == "CMakeLists.txt" || Name.contains_insensitive("change") ||
        !(Name.starts_with("README") || Name.starts_with("INSTALL") ||
          Name.starts_with("FAQ") || Name.ends_with(".md") ||
          Name.ends_with(".rst") || Name.ends_with(".txt")))
      continue;
    std::string Whole = readFile(At.Root + "/" + Path).value_or("");
    for (StringRef Text = Whole; !(Text = Text.split("-D").second).empty();)
      Documented.insert(Text.take_while(InName));
  }
  // What the build's own scripts name is theirs to set.
  for (StringRef Text = Scripts; !(Text = Text.drop_until(InName)).empty();) {
    StringRef Word = Text.take_while(InName);
    Text = Text.drop_front(Word.size());
    Documented.erase(Word);
    if (Word.data() != Scripts.data() && Word.data()[-1] == '-' &&
        Word.consume_front("D")) {
      Documented.erase(Word);
      Passed.insert(Word);
    }
  }
  return {std::move(Documented), std::move(Passed)};
}

Expected<std::string> LearnedBuild::prepareKconfig() {
  for (const std::string &Name : Tree.otherFiles()) {
    std::string Link = At.overlay() + "/" + Name;
    if (sys::fs::exists(Link))
      continue;
    if (Error E = createFolder(sys::path::parent_path(Link)))
      return E;
    (void)sys::fs::create_link(At.Root + "/" + Name, Link);
  }
  return At.overlay() + "/" + below(findKconfig(At.Top), At.Root).str();
}

} // namespace reconfigure::build
