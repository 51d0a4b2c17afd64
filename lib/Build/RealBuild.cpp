//===- RealBuild.cpp - Asking the real build, and telling users how to ----===//

#include "Host/Shell.h"
#include "Learn/Archive.h"
#include "LearnedBuild.h"
#include "reconfigure/Model/TextFile.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace reconfigure::build {

static void fields(Archive &A, Answer &Given) {
  A(Given.What, Given.Output, Given.Request);
}

BuildRequest LearnedBuild::request(const Setting &Flips, BuildRequest Others,
                                   bool All) const {
  append_range(Others.Options,
               Known
                   .request(Flips, All ? Knowledge::Naming::EveryOption
                                       : Knowledge::Naming::FlipsOnly)
                   .Options);
  return Others;
}

BuildRequest LearnedBuild::requestFeatures(const Setting &Flips,
                                           BuildRequest Others) const {
  for (Assignment &Each : request(Flips, {}, /*All=*/true).Options)
    if (any_of(Model.Options, [&](const BuildOption &Option) {
          return Option.Name == Each.Option &&
                 Model.Features.Features.contains(Option.feature(Option.Start));
        }))
      Others.Options.push_back(std::move(Each));
  return Others;
}

std::pair<BuildRequest, Probe>
LearnedBuild::configure(const Setting &Flips, const BuildRequest &Others) {
  auto Try = [&](const BuildRequest &Request) {
    // Editing a header changes nothing that a platform check sees.
    bool AsStart = Request.Options.empty() && compilerFlags(Request).empty();
    return std::pair(
        Request,
        std::move(Shop->probe(Request, AsStart ? Prober::Checks::OfStart
                                               : Prober::Checks::Fresh)[0]));
  };
  if (auto It = Verified.find(Flips); It != Verified.end())
    return Try(request(Flips, Others, It->second));
  // Naming only the flips is enough, unless another option's default follows
  // one of them.
  Learner Student(Known, *Shop);
  bool All = false;
  auto Result = Try(request(Flips, {}));
  if (Result.second.How != Probe::Unanswered &&
      !Student.agrees(Flips, Result.second)) {
    Result = Try(request(Flips, {}, All = true));
    if (Result.second.How != Probe::Unanswered &&
        !Student.agrees(Flips, Result.second)) {
      Student.refine(Flips, Result.second);
      Surprised = !programsAreStopped() && !errorToBool(save());
      return Try(request(Flips, Others, All));
    }
  }
  if (Result.second.How == Probe::Accepted)
    Verified.emplace(Flips, All);
  bool Plain = Others.Defines.empty() && Others.Undefined.empty() &&
               Others.Edits.empty() && Others.Sanitizers.empty();
  return Plain ? std::move(Result) : Try(request(Flips, Others, All));
}

std::optional<BuildRequest> LearnedBuild::reedit(const Setting &Flips,
                                                 const BuildRequest &Others) {
  constexpr unsigned Few = 3;
  if (!EveryEdit.empty() && !Others.Edits.empty() && ++EditedWitnesses == Few)
    EditsAreIdle = Shop->editsAreIdle(EveryEdit);
  auto It = Verified.find(Flips);
  if (!EditsAreIdle || It == Verified.end())
    return std::nullopt;
  BuildRequest Request = request(Flips, Others, It->second);
  return Shop->reedit(Request) ? std::optional(Request) : std::nullopt;
}

Expected<std::vector<Answer>> LearnedBuild::ask(const Setting &Flips,
                                                const BuildRequest &Others,
                                                ArrayRef<Question> Questions) {
  BuildRequest Whole = request(Flips, Others, /*All=*/true);
  std::string Key = Archive::write(Whole);
  std::optional<std::pair<BuildRequest, Probe>> Configured;
  bool OnlyCompiles = all_of(
      Questions, [](auto &Asked) { return Asked.What == Question::Compile; });
  std::vector<Answer> Answers;
  for (const Question &Asked : Questions) {
    Answer &Reply = Answers.emplace_back();
    std::string Path =
        Entries + "/answers/" + hashOf(Key + Asked.Path + '\0' + Asked.Stamp);
    if (Archive::read(readFile(Path).value_or(""), Reply))
      continue;
    if (Error E = startWorkshop())
      return E;
    if (!Configured && OnlyCompiles)
      if (std::optional<BuildRequest> Edited = reedit(Flips, Others))
        Configured = {std::move(*Edited), Probe{Probe::Accepted}};
    if (!Configured)
      Configured = configure(Flips, Others);
    const auto &[Request, Result] = *Configured;
    Reply = {Answer::Unknown, Result.Reason, Request};

    std::optional<Exit> Ended;
    if (Result.How == Probe::Accepted && Asked.What == Question::Compile &&
        Shop->lacks(Asked.Path)) {
      Reply.Output = "the real build does not get as far as making the file";
    } else if (Result.How == Probe::Accepted &&
               Asked.What == Question::Compile) {
      Ended = Shop->compile(Asked.Path);
      Reply.Output = "this setting does not compile the file";
    } else if (Result.How == Probe::Accepted) {
      if (Error E = Shop->buildTarget(Request, Asked.Path).moveInto(Ended))
        return E;
    }
    bool CutShort = Ended && Ended->How > Exit::Failure;
    if (CutShort)
      Reply.Output = "the build ran out of time, or was killed";
    else if (Ended)
      Reply = {Ended->succeeded() ? Answer::Builds : Answer::Fails,
               Ended->succeeded() ? "" : Ended->Output, Request};
    if (Result.How != Probe::Unanswered && !CutShort)
      if (Error E = writeFile(Path, Archive::write(Reply)))
        return E;
  }
  return Answers;
}

/// \p Path as a command in the working directory would name it.
static std::string fromHere(StringRef Path) {
  std::string Here = realPath(".");
  if (!isWithin(Path, Here) || below(Path, Here).starts_with("-"))
    return Path.str();
  return Path == Here ? "." : below(Path, Here).str();
}

std::pair<Folders, Words>
LearnedBuild::reproductionFolders(const BuildRequest &Request) const {
  std::string Folder = ReproductionFolder.str();
  while (isWithin(At.Root, absolutePath(Folder, realPath("."))))
    Folder += "-2";
  Words Preparation{"rm -rf " + Folder};
  Folders In{fromHere(At.Top), Folder};
  if (System->buildsInPlace() || Known.WritesSources ||
      !Request.Edits.empty()) {
    std::string Copy = System->buildsInPlace() ? Folder : Folder + "/source";
    StringRef Top = below(At.Top, At.Root);
    In.Source = Top.empty() ? Copy : Copy + "/" + Top.str();
    In.Build = System->buildsInPlace() ? In.Source : Folder + "/build";
    Preparation.push_back("mkdir -p " + Copy);
    Preparation.push_back("tar -cC " + shellWord(fromHere(At.Root)) +
                          " --mode=u+w --exclude=" + Folder +
                          " --exclude=.git --exclude='*.o' --exclude='*.lo' . "
                          "| tar -xC " +
                          Copy);
    std::map<std::string, Words> Edits;
    for (const HeaderEdit &Edit : Request.Edits)
      append_range(Edits[Edit.File],
                   Words{"-e", utostr(Edit.Line) + "c" + Edit.Text});
    for (const auto &[File, Commands] : Edits)
      Preparation.push_back("sed -i " + shellCommand(Commands) + " " +
                            shellWord(Copy + "/" + File));
  }
  return {In, Preparation};
}

LearnedBuild::Scripts LearnedBuild::scripts(const BuildRequest &Request) const {
  auto [In, Preparation] = reproductionFolders(Request);
  std::vector<Invocation> Steps = System->bootstrap(In);
  append_range(Steps, System->configure(In, Request));
  if (!Steps.empty())
    Preparation.push_back(shellScript(Steps));
  return {join(Preparation, " && "), shellScript(System->build(In, Request)),
          shellScript(System->test(In, Request))};
}

std::string LearnedBuild::script(const Stage &Ready,
                                 std::vector<Invocation> Steps) const {
  std::string Folder = reproductionFolders(Ready.Request).first.Build;
  for (Invocation &Step : Steps) {
    Step.Directory = replaceAll(Step.Directory, Ready.In.Build, Folder);
    for (std::string &Word : Step.Arguments)
      Word = replaceAll(Word, Ready.In.Build, Folder);
  }
  Scripts Own = scripts(Ready.Request);
  return Own.Configure + " && " + Own.Build + " && " + shellScript(Steps);
}

} // namespace reconfigure::build
