//===- Load.cpp - From a Kconfig tree to a family -------------------------===//

#include "Kconfig/Load.h"
#include "Directives.h"
#include "Kconfig/Autoconf.h"
#include "Kconfig/FlagOptions.h"
#include "Kconfig/Platform.h"
#include "Kconfig/Translate.h"
#include "Kconfig/Values.h"
#include "Project/Commands.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Process.h"
#include "llvm/Support/Program.h"
#include "llvm/Support/TimeProfiler.h"
#include <glob.h>

using namespace llvm;

namespace reconfigure {

bool isKernelTree(StringRef Folder) {
  return all_of(
      ArrayRef<StringRef>{"Kconfig", "Kbuild", "Makefile",
                          "scripts/Makefile.build", "include/linux/kconfig.h"},
      [&](StringRef Name) { return sys::fs::exists(Folder + "/" + Name); });
}

/// The first of \p Names that exists in one of \p Folders.
static std::string findFile(ArrayRef<std::string> Folders,
                            ArrayRef<StringRef> Names) {
  for (const std::string &Folder : Folders)
    for (StringRef Name : Names)
      if (std::string Path = absolutePath(Name, Folder); sys::fs::exists(Path))
        return Path;
  return "";
}

/// Changes with all that \p Tree was parsed from: its files, the variables that
/// it reads, and the programs that those name.
static std::string stampOf(Session &S, const kconfig::Rules &Tree,
                           const kconfig::Environment &Added) {
  std::string State = S.Cache.Stamps.contents(Tree.Inputs);
  for (const std::string &Pattern : Tree.Patterns) {
    glob_t Found{};
    if (!glob(Pattern.c_str(), 0, nullptr, &Found))
      for (StringRef Path : ArrayRef(Found.gl_pathv, Found.gl_pathc))
        State += join_items('\0', Path, "");
    globfree(&Found);
  }
  for (const std::string &Name : Tree.Variables) {
    std::optional<std::string> Value =
        Added.contains(Name) ? Added.at(Name) : sys::Process::GetEnv(Name);
    State += join_items('\0', Name, Value ? "=" + *Value : "", "");
    SmallVector<StringRef> Words;
    if (Value)
      SplitString(*Value, Words);
    for (StringRef Word : Words)
      if (sys::fs::file_status Status; auto Path = sys::findProgramByName(Word))
        if (!sys::fs::status(*Path, Status) && sys::fs::is_regular_file(Status))
          State += itostr(
              Status.getLastModificationTime().time_since_epoch().count());
  }
  return digest(State);
}

/// Asks Kconfiglib, unless a cache has its answer. Without --cache, only a tree
/// that is slow to parse is kept, in the user's own cache.
static Expected<kconfig::Rules> readRules(Session &S,
                                          const kconfig::Environment &Added,
                                          const Overrides &Texts) {
  constexpr size_t FewSymbols = 1000;
  Options Where;
  Where.Cache = S.Opts.Cache.empty() ? defaultCacheFolder() : S.Opts.Cache;
  Where.CacheMegabytes = S.Opts.CacheMegabytes;
  UnitCache Cache(Where);
  std::string Question = absolutePath(S.Opts.Kconfig);
  for (const auto &[Name, Value] :
       concat<const Overrides::value_type>(Added, Texts))
    Question += join_items('\0', "", Name, Value);
  std::string Key = digest(Question);

  if (auto Entry = Cache.read(Key))
    if (auto Tree = expectedToOptional(kconfig::Rules::decode(Entry->Result));
        Tree && Entry->Stamp == stampOf(S, *Tree, Added))
      return std::move(*Tree);
  auto Answer = kconfig::parseTree(S.Opts.Kconfig, Added, Texts);
  auto Tree = Answer ? kconfig::Rules::decode(*Answer) : Answer.takeError();
  if (!Tree || !Cache.enabled() ||
      (S.Opts.Cache.empty() && Tree->Symbols.size() < FewSymbols))
    return Tree;
  std::vector<std::string> OnDisk = Tree->Inputs;
  erase_if(OnDisk, [&](auto &Path) { return Texts.contains(realPath(Path)); });
  if (!S.Cache.Stamps.changedMeanwhile(OnDisk)) {
    Cache.write({Key, stampOf(S, *Tree, Added), *Answer});
    Cache.trim();
  }
  return Tree;
}

/// The same, where \p Texts may stand in for some of the tree's files.
static Expected<kconfig::Rules>
readRulesWith(Session &S, const kconfig::Environment &Added, Overrides Texts) {
  TimeTraceScope Scope("Read Kconfig");
  std::erase_if(Texts, [](const auto &Entry) {
    return is_contained({".c", ".h", ".S"}, sys::path::extension(Entry.first));
  });
  auto Tree = readRules(S, Added, {});
  if (!Tree || Texts.empty() || none_of(Tree->Inputs, [&](StringRef Path) {
        return Texts.contains(realPath(Path));
      }))
    return Tree;
  return readRules(S, Added, Texts);
}

/// The free options that the fixed ones leave no choice. As constants, they
/// keep the code that tests them as it is.
static Configuration forcedFeatures(const FeatureModel &Model) {
  Solver Rules(Model);
  Configuration Forced;
  for (const auto &[Name, F] : Model.Features) {
    if (!F.Boolean || !Rules.constrains(Name))
      continue;
    bool On = Rules.satisfiable(Formula::name(Name));
    if (On != Rules.satisfiable(!Formula::name(Name)))
      Forced[Name] = On;
  }
  return Forced;
}

/// A header beside \p Autoconf may refuse other configurations than the one
/// that it was made for, as timeconst.h does. A build would make it again.
static void admitStaleHeaders(StringRef Autoconf, Overrides &Files) {
  std::error_code EC;
  for (sys::fs::directory_iterator It(sys::path::parent_path(Autoconf), EC),
       End;
       !EC && It != End; It.increment(EC)) {
    if (!StringRef(It->path()).ends_with(".h") || It->path() == Autoconf)
      continue;
    auto File = expectedToOptional(TextFile::read(It->path()));
    if (!File || !StringRef(File->Text).contains("#error"))
      continue;
    for (const Directive &D : findDirectives(File->Text))
      if (D.Keyword == "error")
        blank(File->Text, D);
    Files[realPath(It->path())] = File->Text;
  }
}

/// Some headers are generated only in other configurations than the build's.
/// They hold numbers for few units, so the others can do with empty ones.
static void admitMissingHeaders(StringRef Autoconf, StringRef Top,
                                StringRef Architecture, Overrides &Files) {
  StringRef Generated = sys::path::parent_path(Autoconf);
  auto Admit = [&](const Twine &Path) {
    if (!sys::fs::exists(Path))
      Files.emplace(absolutePath(Path.str()), "");
  };
  for (StringRef Name : {"autoksyms.h", "randstruct_hash.h"})
    Admit(Generated + "/" + Name);
  for (std::string Folder : {"asm", "uapi/asm"}) {
    std::string Own = "/arch/" + Architecture.str() + "/include/";
    if (auto List = expectedToOptional(
            TextFile::read(Top.str() + Own + Folder + "/Kbuild")))
      for (StringRef Line : List->lines())
        if (Line.consume_front("generated-y"))
          Admit(Generated + "/../.." + Own + "generated/" + Folder + "/" +
                Line.trim(" \t+="));
  }
}

namespace {

class KconfigLoader {
public:
  KconfigLoader(Session &S, const Project &P, Variability &V)
      : S(S), P(P), V(V), Free{V.Selected} {}

  Error load() {
    Top = kconfig::topOfTree(S.Opts.Kconfig);
    const BuildCommand &Build = P.Units.front().Build;
    KconfigRequest Request{S.Opts.Kconfig, S.Opts.DotConfig,
                           S.Opts.isProject() ? Build.Compiler : ""};
    if (Request.DotConfig.empty())
      Request.DotConfig = findFile({Build.Directory, Top}, {".config"});
    V.DotConfig = Request.DotConfig;
    if (!Request.DotConfig.empty())
      if (Error E = read(Request.DotConfig).moveInto(DotConfig))
        return E;
    std::vector<std::string> Folders{Build.Directory, Top};
    append_range(Folders, includeFolders(Build.Flags, Build.Directory));
    if (Error E = readAutoconf(Folders))
      return E;
    kconfig::Environment Added = kconfig::imitateMake(Request, DotConfig.Text);
    if (isKernelTree(Top))
      V.Architecture = sys::Process::GetEnv("SRCARCH").value_or(
          Added.contains("SRCARCH") ? Added.at("SRCARCH") : "");
    if (isKernelTree(Top) && !isLinux())
      if (std::string Own = architectureOf(Top, commands()); !Own.empty())
        V.Architecture = Own;
    auto Rules = readRulesWith(S, Added, V.Texts);
    if (!Rules)
      return Rules.takeError();
    S.Files.addInputs(Rules->Inputs);

    TimeTraceScope Scope("Translate Kconfig");
    V.ChecksKernel = S.Opts.Warnings && S.Opts.Check.Analyzers.empty() &&
                     S.Opts.Html.empty() && !P.Build && isKernelTree(Top) &&
                     !Autoconf.Name.empty();
    bool Zeros = definesOffAsZero(Autoconf, *Rules);
    Free.KeepsInactive = Zeros || isBusyBoxHeader(Autoconf);
    if (Error E = chooseOptions(*Rules))
      return E;
    auto Tree = kconfig::translate(*Rules, DotConfig, Free);
    if (!Tree)
      return Tree.takeError();
    for (const KconfigOption &O : Tree->Options)
      if (Zeros && O.Free && O.Type <= KconfigOption::Tristate)
        Tree->Model.Inactive[O.Name] = {!Formula::name(O.Name), /*Zero=*/true};
    adopt(V.Kconfig.emplace(std::move(*Tree)));
    return Error::success();
  }

private:
  /// Linux is told its platform. Others, such as U-Boot, have options for it.
  bool isLinux() const {
    return StringRef(DotConfig.Text).contains("# Linux/");
  }

  std::vector<BuildCommand> commands() const {
    std::vector<BuildCommand> All = P.Unnamed;
    for (const Unit &U : P.Units)
      All.push_back(U.Build);
    return All;
  }

  Expected<TextFile> read(StringRef Path) {
    S.Files.addInput(Path);
    auto It = V.Texts.find(realPath(Path));
    return It == V.Texts.end() ? TextFile::read(Path)
                               : TextFile::decode(Path, It->second);
  }

  Error readAutoconf(ArrayRef<std::string> Folders) {
    if (S.Opts.ConfigHeaders.size() > 1)
      return createStringError("with --kconfig, only one --config-header can "
                               "be given: the one that Kconfig generates");
    std::string Path =
        S.Opts.ConfigHeaders.empty()
            ? findFile(Folders, {"include/generated/autoconf.h",
                                 "include/autoconf.h", "autoconf.h"})
            : S.Opts.ConfigHeaders.front();
    if (!Path.empty())
      return read(Path).moveInto(Autoconf);
    say("note", "found no autoconf.h, so options are taken to be set by -D; "
                "name a generated header with --config-header");
    return Error::success();
  }

  Error chooseOptions(const kconfig::Rules &Rules) {
    Free.Ranges = &V.Freed;
    if (V.ChecksKernel) {
      Free.Folds = Free.HoldsIntegers = true;
      // These change the compiler's target.
      Free.Held = {"CONFIG_32BIT", "CONFIG_64BIT", "CONFIG_CPU_BIG_ENDIAN",
                   "CONFIG_CPU_LITTLE_ENDIAN"};
    }
    if (S.Opts.Warnings && !P.Build && !P.Kernel && !isLinux() &&
        !V.Selected.restricts())
      holdPlatform(Rules);
    if (P.Build && !V.Selected.restricts())
      holdFlagOptions(Rules);
    if (!S.Opts.Warnings || !V.Selected.restricts())
      return Error::success();
    if (Error E = kconfig::optionsThatMustMove(Rules, DotConfig, Free)
                      .moveInto(Free.Freed))
      return E;
    if (!Free.Freed.empty())
      S.Limits.push_back("also free, as they must change with those named: " +
                         someOf(Free.Freed));
    return Error::success();
  }

  static std::string someOf(const std::set<std::string> &All) {
    constexpr size_t MostShown = 4;
    std::vector<std::string> Names(All.begin(), All.end());
    return join(ArrayRef(Names).take_front(MostShown), ", ") +
           (Names.size() > MostShown
                ? " and " + utostr(Names.size() - MostShown) + " more"
                : "");
  }

  void holdPlatform(const kconfig::Rules &Rules) {
    std::set<std::string> Held =
        platformOptions(Rules, DotConfig, Top, commands(), V.ChecksKernel);
    if (Held.empty())
      return;
    S.Limits.push_back("fixed: " + someOf(Held) +
                       ": they choose the build's folders or flags; to check "
                       "another board, use its database");
    Free.Held.merge(Held);
    Free.Folds = V.HoldsPlatform = true;
  }

  void holdFlagOptions(const kconfig::Rules &Rules) {
    FlagOptions Found = findFlagOptions(Top);
    auto Hold = [&](const std::set<std::string> &Names, StringRef Why) {
      if (!Names.empty())
        S.Limits.push_back("fixed: " + someOf(Names) + ": " + Why.str());
      Free.Held.insert(Names.begin(), Names.end());
    };
    Hold(Found.Strictness, "for -Werror or a sanitizer, which do not vary");
    Hold(Found.LinkKind, "for static or shared linking, which does not vary");

    kconfig::Values Start(Rules, DotConfig.Text);
    for (auto [Id, Symbol] : enumerate(Rules.Symbols)) {
      auto It = Found.Libraries.find(Rules.Prefix + Symbol.Name);
      if (It == Found.Libraries.end() || !Symbol.isSwitch() ||
          Start[Id].Switch != kconfig::No)
        continue;
      auto Missing = find_if_not(It->second, [&](StringRef Library) {
        return isInstalled(Library, P.Units.front().Build);
      });
      if (Missing == It->second.end())
        continue;
      S.Limits.push_back("not checked: " + It->first + "=y: it links -l" +
                         *Missing + ", which is not installed");
      Free.Held.insert(It->first);
    }
  }

  void adopt(KconfigTree &Tree) {
    for (StringRef Warning : Tree.Warnings)
      say("warning", Warning);
    if (Tree.Model.Features.empty())
      say("warning", "no option of '" + S.Opts.Kconfig +
                         "' is free; features are named as in CONFIG_X");
    FeatureModel &Model = V.Fam.Model;
    Configuration Forced;
    if (!V.ChecksKernel && (!S.Opts.Features.empty() || !S.Opts.Fixed.empty()))
      Forced = forcedFeatures(Tree.Model);
    // A named option may have turned out to have one value.
    std::erase_if(Model.Features, [&](const auto &Entry) {
      return Tree.Values.contains(Entry.first);
    });
    Model.Features.insert(Tree.Model.Features.begin(),
                          Tree.Model.Features.end());
    Model.Constraints = std::move(Tree.Model.Constraints);
    Model.Inactive = Tree.Model.Inactive;
    Model.Hexadecimal = Tree.Model.Hexadecimal;
    Model.Build = V.BuildValues = Tree.Values;
    if (Autoconf.Name.empty())
      return;
    std::string Path = realPath(Autoconf.Name);
    V.ConfigHeaders.push_back(Path);
    V.Fam.Files[Path] = V.Texts[Path] =
        V.ChecksKernel ? deriveAutoconf(Tree, Model)
                       : overrideAutoconf(Tree, Autoconf, Forced);
    if (!V.ChecksKernel)
      return;
    admitStaleHeaders(Path, V.Fam.Files);
    admitMissingHeaders(Path, Top, V.Architecture, V.Fam.Files);
  }

  Session &S;
  const Project &P;
  Variability &V;
  kconfig::Freedom Free;
  std::string Top;
  TextFile DotConfig, Autoconf;
};

} // namespace

Error loadKconfig(Session &S, const Project &P, Variability &V) {
  return KconfigLoader(S, P, V).load();
}

} // namespace reconfigure
