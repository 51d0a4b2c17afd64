//===- Workshop.cpp - Builds in scratch folders ---------------------------===//

#include "Workshop.h"
#include "Host/Disk.h"
#include "Host/OpenWatch.h"
#include "Learn/GeneratedText.h"
#include "Systems/Commands.h"
#include "reconfigure/Model/TextFile.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Process.h"
#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

using namespace llvm;

namespace reconfigure::build {

/// A real build gets this many times the limit of a configure.
static constexpr unsigned BuildTimeFactor = 12;

std::string Workshop::Bench::withMarks(StringRef Text) const {
  if (!Text.contains(In.Scratch))
    return Text.str();
  return replaceAll(replaceAll(Text, Root, SourceMark), In.Scratch + "/build",
                    BuildMark);
}

std::string Workshop::Bench::withoutMarks(StringRef Text) const {
  return replaceAll(replaceAll(Text, SourceMark, Root), BuildMark, In.Build);
}

std::optional<std::string>
Workshop::Bench::generatedText(const std::string &Path) const {
  std::optional<std::string> Text = readFile(Path);
  if (!Text || StringRef(*Text).contains('\0') ||
      StringRef(*Text).starts_with("#!"))
    return std::nullopt;
  // A link to a header stays one, so that findings are in the user's file.
  std::string Real = realPath(Path);
  return withMarks(Real != Path && StringRef(Path).ends_with(".h")
                       ? "#include \"" + Real + "\"\n"
                       : *Text);
}

Workshop::Bench Workshop::benchAt(const std::string &Scratch,
                                  StringRef Top) const {
  std::string Root = Scratch + "/source", Source = absolutePath(Top, Root);
  return {
      {Source, System.buildsInPlace() ? Source : Scratch + "/build", Scratch},
      Root};
}

/// A run that is killed leaves its folder behind. So each run locks a file in
/// \p Own until it ends, and removes the folders whose lock is free.
static void sweepBeside(const std::string &Own) {
  constexpr StringRef Mark = "/clang-reconfigure.lock";
  // The file gets its name only once it is locked, and is never closed.
  std::string Fresh = Own + "/lock";
  if (int Lock = open(Fresh.c_str(), O_CREAT | O_RDONLY | O_CLOEXEC, S_IRUSR);
      Lock < 0 || flock(Lock, LOCK_EX) || sys::fs::rename(Fresh, Own + Mark))
    return;
  std::error_code EC;
  for (sys::fs::directory_iterator It(sys::path::parent_path(Own), EC, false),
       End;
       !EC && It != End; It.increment(EC)) {
    auto Status = It->status();
    if (!sys::path::filename(It->path()).starts_with("clang-reconfigure-") ||
        !Status || !sys::fs::is_directory(*Status) ||
        Status->getUser() != getuid())
      continue;
    int Other = open((It->path() + Mark).str().c_str(), O_RDONLY | O_CLOEXEC);
    if (Other < 0)
      continue;
    if (!flock(Other, LOCK_EX | LOCK_NB))
      removeTree(It->path());
    close(Other);
  }
}

Expected<std::unique_ptr<Workshop>> Workshop::create(BuildSystem &System,
                                                     const SourceTree &Tree,
                                                     StringRef Top,
                                                     Limits Given) {
  if (Error E = System.checkPrograms())
    return E;
  std::unique_ptr<Workshop> New(new Workshop(System, Tree, Given));
  SmallString<128> Folder;
  if (std::error_code EC =
          sys::fs::createUniqueDirectory("clang-reconfigure", Folder))
    return createStringError("cannot make a scratch folder: " + EC.message());
  New->Folder = realPath(Folder);
  sweepBeside(New->Folder);
  constexpr time_t Day = time_t(24) * 60 * 60;
  New->Today = itostr(std::time(nullptr) / Day * Day);
  New->Included = Tree.includedNames();
  for (unsigned Thread = 0; Thread < Given.Threads; ++Thread)
    New->Benches.push_back(
        New->benchAt(New->Folder + "/" + utostr(Thread) + ".bench", Top));
  if (Error E = New->bootstrap(Top))
    return E;
  return New;
}

Workshop::~Workshop() {
  if (!Folder.empty())
    removeTree(Folder);
}

Error Workshop::bootstrap(StringRef Top) {
  Bench At = benchAt(Folder + "/bootstrap", Top);
  std::vector<Invocation> Steps = System.bootstrap(At.In);
  if (Steps.empty())
    return Error::success();
  if (Error E = Tree.copyTo(At.Root))
    return E;
  for (const Invocation &Step : Steps)
    if (Error E = outputOf(Step, Given.Seconds).takeError())
      return E;
  Bootstrapped = Tree.changesIn(At.Root).Written;
  Tree = SourceTree::scanAll(At.Root);
  return Error::success();
}

static Probe unanswered(Error Cause) {
  std::string Message = toString(std::move(Cause));
  return {Probe::Unanswered,
          {},
          StringRef(Message).split(';').first.str(),
          Message};
}

std::optional<Probe> Workshop::configure(Bench &At, const BuildRequest &Request,
                                         StringRef Memory) {
  if (programsAreStopped())
    return Probe();
  At.Compiles.clear();
  At.Recorded = false;
  if (!System.buildsInPlace())
    removeTree(At.In.Build);
  if (Error E = joinErrors(Tree.copyTo(At.Root), createFolder(At.In.Build)))
    return unanswered(std::move(E));
  if (Error E = applyEdits(Request.Edits, At))
    return unanswered(std::move(E));

  std::vector<Invocation> Steps = System.configure(At.In, Request);
  if (std::optional<Invocation> Question = System.examine(At.In, Request))
    Steps.push_back(std::move(*Question));
  for (Invocation &Step : Steps) {
    Invocation Plain = Step;
    if (Step.Directory.empty())
      Step.Directory = At.In.Build;
    // A date in a generated header must not look like the work of an option.
    if (!sys::Process::GetEnv("SOURCE_DATE_EPOCH"))
      Step.Environment["SOURCE_DATE_EPOCH"] = Today;
    if (&Step == &Steps.back())
      if (Error E = System.adapt(Step, At.In, Memory))
        return unanswered(std::move(E));
    Exit Ended = runProgram(Step, Given.Seconds);
    if (Ended.succeeded())
      continue;
    Probe Refusal = unanswered(failureOf(Plain, Ended, Given.Seconds));
    if (Ended.How == Exit::Failure) {
      Refusal.How = Probe::Rejected;
      Refusal.Reason = System.reason(Ended.Output);
    }
    return Refusal;
  }
  return std::nullopt;
}

Probe Workshop::probeAt(Bench &At, const BuildRequest &Request,
                        Checks Platform) {
  StringRef Memory = At.Memory =
      Platform == Checks::Fresh ? "" : Folder + "/memory";
  if (std::optional<Probe> Refusal = configure(At, Request, Memory))
    return std::move(*Refusal);
  At.Recorded = System.buildsInPlace();
  Expected<Snapshot> Made = Platform != Checks::Remembered
                                ? takeSnapshot(At, Request, "")
                            : At.Recorded ? recordOrReplay(At, Request, Memory)
                                          : takeSnapshot(At, Request, Memory);
  if (!Made)
    return unanswered(Made.takeError());
  if (Error E = System.options(At.In).moveInto(Made->Options))
    return unanswered(std::move(E));
  return {Probe::Accepted, std::move(*Made)};
}

Expected<Snapshot> Workshop::recordOrReplay(Bench &At,
                                            const BuildRequest &Request,
                                            StringRef Memory) {
  Recording New{System.build(At.In, Request).Arguments,
                Tree.changesIn(At.Root).Written};
  std::map<std::string, std::string> Hashes;
  for (const std::string &Name : New.Written)
    Hashes[Name] =
        hashOf(At.withMarks(readFile(At.Root + "/" + Name).value_or("")));

  std::unique_lock Lock(RecordingsLock);
  for (const Recording &Old : Recordings) {
    if (Old.Command != New.Command || Old.Written != New.Written ||
        !std::includes(Hashes.begin(), Hashes.end(), Old.Read.begin(),
                       Old.Read.end()))
      continue;
    Snapshot Made = Old.Made;
    for (const std::string &Name : New.Written) {
      std::string Path = (SourceMark + "/" + Name).str();
      if (Old.Read.contains(Name) || !Made.Texts.contains(Path))
        continue;
      std::erase_if(Made.Products, [&](const auto &Entry) {
        return Entry.first.Path == Path;
      });
      addGeneratedFile(Made, Path,
                       At.generatedText(At.Root + "/" + Name).value_or(""));
    }
    return Made;
  }
  Lock.unlock();

  OpenWatch Watch(At.Root, New.Written);
  Expected<Plan> Planned = System.plan(At.In, Request, Memory);
  if (!Planned)
    return Planned.takeError();
  for (const std::string &Name : Watch.opened())
    New.Read.emplace(Name, Hashes[Name]);
  New.Made = snapshotOf(At, *Planned);
  constexpr size_t MaxRecordings = 32;
  Lock.lock();
  if (Recordings.size() < MaxRecordings)
    Recordings.push_back(New);
  return std::move(New.Made);
}

Expected<Snapshot> Workshop::takeSnapshot(Bench &At,
                                          const BuildRequest &Request,
                                          StringRef Memory) {
  Expected<Plan> Planned = System.plan(At.In, Request, Memory);
  if (!Planned)
    return Planned.takeError();
  return snapshotOf(At, *Planned);
}

Snapshot Workshop::snapshotOf(Bench &At, const Plan &Planned) const {
  Snapshot Made;
  Made.Trouble = At.withMarks(Planned.Trouble);
  Made.Compiler = Planned.Compiler;

  BuildSteps Steps = readCommands(Planned.Commands);
  for (auto &[Own, Parts] : Steps.Products) {
    if (Own.What == Product::Object)
      At.Compiles.emplace(At.withMarks(Own.Source), Steps.Compiles[Own.Path]);
    Product Marked = Own;
    for (std::string *Text : {&Marked.Path, &Marked.Directory, &Marked.Tool,
                              &Marked.Source, &Marked.Spelling})
      *Text = At.withMarks(*Text);
    for (Part &P : Parts)
      P = {P.What, At.withMarks(P.Name), At.withMarks(P.Value)};
    // A program finds the project's libraries wherever they are built.
    erase_if(Parts, [](const Part &P) {
      StringRef Flag = P.Name;
      return Flag.starts_with("-Wl,-rpath") &&
             (Flag.contains("/@") || Flag.contains("$ORIGIN") ||
              Flag.ends_with(":"));
    });
    Made.Products.emplace(std::move(Marked), std::move(Parts));
  }
  addGeneratedFiles(At, Made);
  addTests(At, Planned, Made);
  return Made;
}

/// A test that another setting defines otherwise is another product.
void Workshop::addTests(Bench &At, const Plan &Planned, Snapshot &Made) {
  StringSet<> Built;
  for (const Product &Own : make_first_range(Made.Products))
    if (Own.isTarget())
      Built.insert(Own.Path);
  At.Tests = Planned.Tests;
  for (TestCase &Test : At.Tests) {
    for (const std::string &Path : Test.Paths)
      if (isWithin(Path, At.In.Build) && !Built.contains(At.withMarks(Path)))
        Test.Definition += readFile(Path).value_or("");
    Test.Definition = hashOf(At.withMarks(Test.Definition));
    Made.Products[{
        .What = Product::Test, .Path = Test.Name, .Outline = Test.Definition}];
  }
}

/// The build system's own files, some of which are C.
static bool isBookkeeping(StringRef Path) {
  return Path.contains("/meson-private/") || Path.contains("/CompilerId") ||
         Path.contains("/CMakeTmp/") || Path.contains("/CMakeScratch/") ||
         Path.contains("/include/config/");
}

void Workshop::addGeneratedFiles(const Bench &At, Snapshot &Made) const {
  SourceTree::Changes Changed = Tree.changesIn(At.Root);
  Made.WritesSources =
      !Changed.Removed.empty() || any_of(Changed.Written, [](StringRef Name) {
        return !Name.ends_with(".pyc");
      });
  std::set<std::string> Paths;
  for (const std::string &Name :
       concat<const std::string>(Changed.Written, Bootstrapped))
    Paths.insert(At.Root + "/" + Name);
  if (!System.buildsInPlace())
    for (const std::string &Name : filesBelow(At.In.Build))
      Paths.insert(At.In.Build + "/" + Name);
  // A link to a folder brings that folder's headers.
  for (const std::string &Path : std::set(Paths))
    if (sys::fs::is_directory(Path) && !isWithin(Path, realPath(Path)))
      for (const std::string &Name : filesBelow(Path + "/"))
        if (StringRef(Name).ends_with(".h"))
          Paths.insert(Path + "/" + Name);
  std::erase_if(Paths, isBookkeeping);

  // A file counts if a command names it, or the C may include it.
  StringSet<> Named, Names;
  for (const auto &[Own, Parts] : Made.Products) {
    Named.insert(Own.Source);
    for (const Part &P : Parts)
      if (P.What != Part::Input && P.What != Part::Define)
        for (StringRef Text : {StringRef(P.Name), StringRef(P.Value)})
          if (size_t Start = Text.find("/@"); Start != StringRef::npos)
            Named.insert(Text.substr(Start).split(',').first);
  }
  auto Counts = [&](const std::string &Path) {
    StringRef Name = sys::path::filename(Path);
    return Name.ends_with(".h") || System.needsFile(Name) ||
           Included.contains(Name) || Names.contains(Name) ||
           Named.contains(At.withMarks(Path));
  };
  auto Add = [&](const std::string &Path) {
    if (!Counts(Path))
      return false;
    if (std::optional<std::string> Text = At.generatedText(Path)) {
      addIncludedNames(*Text, Names);
      addGeneratedFile(Made, At.withMarks(Path), *Text);
    }
    return true;
  };
  // A generated file may include another.
  while (std::erase_if(Paths, Add)) {
  }
  for (const std::string &Name : Changed.Removed)
    if (StringRef(Name).ends_with(".h"))
      Made.Products[{Product::Removed, (SourceMark + "/" + Name).str()}];
}

std::vector<Probe> Workshop::probe(ArrayRef<BuildRequest> Requests,
                                   Checks Platform) {
  std::string Memory = Folder + "/memory";
  std::vector<Probe> Results(Requests.size());
  forEachInParallel(
      Requests.size(), Benches.size(), [&](size_t I, unsigned At) {
        Results[I] = probeAt(Benches[At], Requests[I], Platform);
        for (std::string *Text : {&Results[I].Reason, &Results[I].Failure})
          *Text = Benches[At].withMarks(*Text);
      });
  Standing.reset();
  if (Requests.size() == 1 && Platform != Checks::Remembered &&
      Results[0].How == Probe::Accepted)
    Standing = Requests[0];
  if (!Remembers && Platform != Checks::Fresh && Requests.size() == 1 &&
      Results[0].How == Probe::Accepted) {
    Remembers = true;
    // It only saves time.
    consumeError(System.remember(Benches[0].In, Memory));
  }
  return Results;
}

bool Workshop::lacks(StringRef Source) const {
  const Bench &At = Benches[0];
  return At.Compiles.contains(Source.str()) &&
         !sys::fs::exists(At.withoutMarks(Source));
}

std::optional<Exit> Workshop::compile(StringRef Source) {
  Bench &At = Benches[0];
  std::optional<Exit> All;
  for (Invocation Command :
       make_second_range(make_range(At.Compiles.equal_range(Source.str())))) {
    append_range(Command.Arguments, Words{"-o", At.In.Scratch + "/trial.o"});
    Exit Ended = runProgram(Command, BuildTimeFactor * Given.Seconds);
    if (!All)
      All.emplace();
    if (!Ended.succeeded())
      *All = {Ended.How, All->Output + At.withMarks(Ended.Output)};
  }
  return All;
}

Expected<Exit> Workshop::buildTarget(const BuildRequest &Request,
                                     StringRef Target) {
  Bench &At = Benches[0];
  Standing.reset();
  if (At.Recorded) {
    auto Compiles = std::move(At.Compiles);
    if (std::optional<Probe> Refusal = configure(At, Request, At.Memory))
      return createStringError(At.withMarks(Refusal->Failure));
    At.Compiles = std::move(Compiles);
  }
  Exit Ended =
      runProgram(System.buildTarget(At.In, Request, At.withoutMarks(Target),
                                    Given.Threads),
                 BuildTimeFactor * Given.Seconds);
  return Exit{Ended.How, At.withMarks(Ended.Output)};
}

} // namespace reconfigure::build
