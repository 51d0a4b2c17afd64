#include "Execution/Stored.h"
#include "BuildCompiler.h"
#include "Project/Commands.h"
#include "reconfigure/Link/Linker.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Config/llvm-config.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/MemoryBuffer.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Process.h"
#include "llvm/Support/xxhash.h"

using namespace llvm;

namespace reconfigure {
namespace {

constexpr StringLiteral Magic = "clang-reconfigure stored unit 1\n";
constexpr StringLiteral ThisMaker =
    RECONFIGURE_VERSION " for LLVM " LLVM_VERSION_STRING;

/// Each string follows its length, so no two lists give the same bytes.
struct Writer {
  std::string Bytes;

  void put(StringRef Text) {
    Bytes.append(utostr(Text.size())).append(":").append(Text);
  }
  void put(int64_t Number) { put(itostr(Number)); }
  void put(const Argument &Arg) { (*this)(Arg.Name, Arg.Value.value_or("")); }
  template <typename T> void put(const std::vector<T> &List) {
    put(List.size());
    for (const T &Item : List)
      put(Item);
  }
  template <typename... Ts> void operator()(const Ts &...Values) {
    (put(Values), ...);
  }
};

struct Reader {
  StringRef Rest;
  bool Good = true;

  void get(std::string &Text) {
    size_t Size = 0;
    Good = Good && !Rest.consumeInteger(10, Size) && Rest.consume_front(":") &&
           Size <= Rest.size();
    if (!Good)
      return;
    Text = Rest.take_front(Size);
    Rest = Rest.drop_front(Size);
  }
  void get(Argument &Arg) { (*this)(Arg.Name, Arg.Value.emplace()); }
  template <typename T> void get(std::vector<T> &List) {
    std::string Text;
    size_t Size = 0;
    get(Text);
    Good = Good && to_integer(Text, Size, 10);
    while (Good && Size--)
      get(List.emplace_back());
  }
  template <typename... Ts> void operator()(Ts &...Values) {
    (get(Values), ...);
  }
};

template <typename Archive, typename Unit> void fields(Archive &A, Unit &U) {
  A(U.Key, U.Stamp, U.Id, U.Build.Directory, U.Build.File, U.Build.Compiler,
    U.Build.Flags, U.Arguments, U.Sources, U.Result);
}

/// The folders that the command itself adds to the search for headers.
std::vector<std::string> searchFolders(const Command &Cmd) {
  std::vector<std::string> Folders{sys::path::parent_path(Cmd.File).str(),
                                   "/usr/local/include", "/usr/include"};
  append_range(Folders, includeFolders(Cmd.Flags, Cmd.Directory));
  return Folders;
}

} // namespace

std::string digest(StringRef Bytes) {
  XXH128_hash_t Hash = xxh3_128bits(arrayRefFromStringRef(Bytes));
  return utohexstr(Hash.high64, true, 16) + utohexstr(Hash.low64, true, 16);
}

std::string StoredUnit::encode() const {
  Writer W;
  W(ThisMaker);
  fields(W, *this);
  W(Build.Spelling);
  return Magic.str() + digest(W.Bytes) + W.Bytes;
}

Expected<StoredUnit> StoredUnit::decode(StringRef Bytes) {
  if (!Bytes.consume_front(Magic))
    return createStringError("it is damaged, or a later version stored it");
  StoredUnit Unit;
  Reader R{Bytes.substr(32)};
  R.Good = Bytes.take_front(32) == digest(R.Rest);
  std::string Maker;
  R(Maker);
  fields(R, Unit);
  // The format lets a later field be absent.
  if (!R.Rest.empty())
    R(Unit.Build.Spelling);
  if (!R.Good)
    return createStringError("it is damaged");
  if (Maker != ThisMaker)
    Unit.Key.clear();
  return Unit;
}

std::string familyKey(const Family &F) {
  Writer W;
  W(F.Discover, F.Model.Features.size(), F.Model.Constraints.size());
  for (const auto &[Name, Own] : F.Model.Features)
    W(Name, Own.Boolean, Own.Low, Own.High);
  for (const std::string &Name : F.Guessed)
    W(Name);
  for (const Constraint &C : F.Model.Constraints)
    W(C.Condition.str());
  for (const auto &[Name, Own] : F.Surveyed)
    W(Name, Own.Varies, Own.Reason);
  for (const auto &[Name, Own] : F.Model.Spellings)
    W(Name, Own.UndefinedAt ? itostr(*Own.UndefinedAt) : "", Own.Empty,
      Own.Header);
  for (const auto &[Name, Value] : F.Model.Build.value_or(Configuration()))
    if (F.Model.Features.contains(Name))
      W(Name, Value);
  for (const auto &[Name, Cases] : F.Model.Derived)
    for (const auto &[When, Text] : Cases)
      W(Name, When.str(), Text);
  for (const std::string &Name : F.Model.Hexadecimal)
    W(Name);
  for (const auto &[Path, Text] : F.Files)
    W(Path, Text);
  return digest(W.Bytes);
}

std::string jobKey(const UnitJob &Job, StringRef FamilyKey) {
  // Naming every field makes a new one a compile error here.
  const auto &[Cmd, What, Presence, Options, Warnings, Selected, MaxSeconds,
               MaxMegabytes, CrossCheck, Subjects, ExcusesLimits] = Job;
  const auto &[Kind, Entry, MaxVariants, MaxLayouts, Plan, UnitId] = Options;
  Writer W;
  W(FamilyKey, Cmd.Directory, Cmd.File, Cmd.Spelling, Cmd.Flags, int(What),
    Presence.str(), Warnings, std::to_string(MaxSeconds), MaxMegabytes,
    CrossCheck, ExcusesLimits, int(Kind), Entry, MaxVariants, MaxLayouts,
    Plan ? dumpPlan(*Plan) : "alone", UnitId);
  if (const BuildCompiler *Builder = Cmd.Builder.get();
      Builder && (!Builder->IsClang || Warnings))
    W(Builder->Name, Builder->Path, Builder->Flags,
      Builder->GCC ? utostr(Builder->GCC->Digest) : "");
  for (StringRef Variable : {"CPATH", "C_INCLUDE_PATH", "SOURCE_DATE_EPOCH"})
    W(sys::Process::GetEnv(Variable).value_or(""));
  for (const Place &At : Subjects)
    W(At.File, At.Line);
  for (const auto &[Name, Value] : Selected)
    W(Name, Value);
  return digest(W.Bytes);
}

const InputStamps::File &InputStamps::read(StringRef Path) {
  auto [It, New] = Contents.try_emplace(Path);
  if (!New)
    return It->second;
  auto Buffer = MemoryBuffer::getFile(Path);
  if (!Buffer)
    return It->second;
  StringRef Text = (*Buffer)->getBuffer();
  It->second.Digest = digest(Text);
  (void)sys::fs::getUniqueID(Path, It->second.Id);
  while (!(Text = Text.split("__has_include").second).empty()) {
    Text.consume_front("_next");
    StringRef Name = Text.ltrim(" \t(");
    if (Name.consume_front("<") || Name.consume_front("\""))
      It->second.Probes.push_back(
          Name.take_front(Name.find_first_of(">\"\n")).str());
  }
  return It->second;
}

bool InputStamps::exists(StringRef Folder, StringRef Name) {
  SmallString<256> Path{Folder, "/", Name};
  auto [It, New] = Existing.try_emplace(Path);
  if (New)
    It->second = sys::fs::exists(Path);
  return It->second;
}

std::string InputStamps::stamp(const Command &Cmd, const UnitResult &Result) {
  std::vector<std::string> Folders = searchFolders(Cmd);
  // Every name that an #include may have used, to see what else it would find.
  std::set<StringRef> Names;
  Writer W;
  W(read(Cmd.File).Digest, contents(Result.Inputs));
  for (StringRef Path : Result.Inputs) {
    const File &Input = read(Path);

    Names.insert(Input.Probes.begin(), Input.Probes.end());
    size_t Slash = Path.size();
    for (unsigned Depth = 0; Depth < 3 && Slash && Slash != StringRef::npos;
         ++Depth) {
      Slash = Path.rfind('/', Slash);
      Names.insert(Path.drop_front(Slash + 1));
    }
    // A quoted name is first looked for beside the file that includes it.
    StringRef Folder = sys::path::parent_path(Path);
    if (!isWithin(Folder, "/usr") && !is_contained(Folders, Folder) &&
        Folders.size() < 32)
      Folders.push_back(Folder.str());
  }
  for (const Finding &F : Result.Findings)
    if (F.Check == "missing-header")
      Names.insert(StringRef(F.Message).split('\'').second.split('\'').first);
  for (const std::string &Folder : Folders)
    for (StringRef Name : Names) {
      auto [First, Below] = Name.split('/');
      if (exists(Folder, First) && (Below.empty() || exists(Folder, Name)))
        W(Folder, Name);
    }
  return digest(W.Bytes);
}

std::string InputStamps::contents(ArrayRef<std::string> Paths) {
  Writer W;
  // `#pragma once` tells a link from a copy.
  std::map<sys::fs::UniqueID, size_t> Numbers;
  for (const std::string &Path : Paths) {
    const File &Input = read(Path);
    W(Path, Input.Digest,
      Numbers.emplace(Input.Id, Numbers.size()).first->second);
  }
  return digest(W.Bytes);
}

bool InputStamps::changedMeanwhile(ArrayRef<std::string> Paths) const {
  return any_of(Paths, [&](const std::string &Path) {
    sys::fs::file_status Status;
    return sys::fs::status(Path, Status) ||
           (Status.getLastModificationTime() >= Start &&
            Status.getLastModificationTime() <=
                std::chrono::system_clock::now());
  });
}

} // namespace reconfigure
