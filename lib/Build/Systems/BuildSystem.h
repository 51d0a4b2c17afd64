//===- BuildSystem.h - What each build system must tell ---------*- C++ -*-===//
//
// No build script is interpreted. A build system is run, and says which options
// it has and which commands it would run. The commands that configure, build
// and test are given as data, so that the same ones can be run in a scratch
// folder and shown to the user.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_BUILD_SYSTEMS_BUILDSYSTEM_H
#define RECONFIGURE_LIB_BUILD_SYSTEMS_BUILDSYSTEM_H

#include "BuildOption.h"
#include "Host/Process.h"
#include "llvm/ADT/ArrayRef.h"
#include <memory>

namespace reconfigure::build {

enum class SystemKind : uint8_t { CMake, Meson, Autoconf, Kconfig, Make };

llvm::StringRef systemName(SystemKind Kind);
llvm::Expected<SystemKind> parseSystem(llvm::StringRef Name);

/// The folders of one build. They are the same if it is in place.
struct Folders {
  std::string Source, Build;
  /// Holds both, and any other files of this build. Empty in a command for the
  /// user.
  std::string Scratch;
};

struct SystemOptions {
  /// The user's folder that holds the top build script.
  std::string Source;
  /// Those of a configured build folder, and then each --configure-arg.
  Words Arguments;
  /// The limit for one step, other than a real build.
  unsigned Seconds = 0;
  /// The makefile's $(CC), once a build has told it.
  std::string Compiler;
  /// A plan also has the tests, and the programs that only they need.
  bool Tests = false;
};

/// One of the tests of a configured build.
struct TestCase {
  std::string Name;
  /// Follows the build, and Preparation if there is one.
  Invocation Run;
  std::optional<Invocation> Preparation;
  /// Like Run, but it takes the programs as they are, whatever they came from.
  Invocation RunAsIs;
  /// All that the build system says of it, and the paths that it may name.
  std::string Definition;
  Words Paths;
  /// It may run beside other tests of which this holds.
  bool Parallel = false;
};

/// What a configured build would do.
struct Plan {
  /// In an order in which they can run.
  std::vector<Invocation> Commands;
  /// The last lines of a step that failed, so that some may be missing.
  std::string Trouble;
  /// The makefile's $(CC).
  std::string Compiler;
  std::vector<TestCase> Tests;
};

/// Any number of threads may use one, each with folders of its own.
class BuildSystem {
public:
  explicit BuildSystem(SystemOptions Given) : Given(std::move(Given)) {}
  virtual ~BuildSystem() = default;

  /// Fails, with the package to install, if a program is missing.
  virtual llvm::Error checkPrograms() const = 0;
  virtual bool buildsInPlace() const = 0;
  /// Whether a file of this name says which macros the build sets.
  virtual bool isScript(llvm::StringRef Name) const { return false; }

  /// What makes the configure script, if the tree lacks it. It runs once.
  virtual std::vector<Invocation> bootstrap(const Folders &In) const {
    return {};
  }
  virtual std::vector<Invocation>
  configure(const Folders &In, const BuildRequest &Request) const = 0;
  /// Where there is nothing to configure: a step that fails if the build
  /// rejects \p Request. Users are not told to run it.
  virtual std::optional<Invocation> examine(const Folders &In,
                                            const BuildRequest &Request) const {
    return std::nullopt;
  }
  /// The arguments of configure() that stand for \p Request.
  virtual Words arguments(const BuildRequest &Request) const = 0;
  virtual Invocation build(const Folders &In,
                           const BuildRequest &Request) const = 0;
  virtual Invocation test(const Folders &In,
                          const BuildRequest &Request) const = 0;

  /// Changes \p Step, the last of configure(), for a run in scratch folders: to
  /// write what plan() reads and to download nothing. If \p Memory is given,
  /// the step may keep the results of platform checks in that folder.
  virtual llvm::Error adapt(Invocation &Step, const Folders &In,
                            llvm::StringRef Memory) const {
    return llvm::Error::success();
  }
  /// Called once, after the starting setting has been configured.
  virtual llvm::Error remember(const Folders &In,
                               llvm::StringRef Memory) const {
    return llvm::Error::success();
  }
  /// Whether a check that is remembered may depend on an option unnoticed.
  virtual bool memoryCanBeStale() const { return false; }
  /// Keeps only the checks that a run without \p Memory has just repeated in
  /// \p In, with the same result. Returns whether that is fewer.
  virtual bool forget(const Folders &In, llvm::StringRef Memory) const {
    return false;
  }
  /// Whether a generated file of this name is needed, though it is no C.
  virtual bool needsFile(llvm::StringRef Name) const { return false; }
  /// Why configuring failed, in the build's own words and on one line.
  virtual std::string reason(llvm::StringRef Output) const;

  // These need a configured build.
  virtual llvm::Expected<std::vector<BuildOption>>
  options(const Folders &In) const {
    return std::vector<BuildOption>();
  }
  /// Also makes the generated sources and headers, and only what they need.
  virtual llvm::Expected<Plan> plan(const Folders &In,
                                    const BuildRequest &Request,
                                    llvm::StringRef Memory) const = 0;
  /// Really builds at least \p Target, on \p Jobs cores, and goes on after
  /// errors.
  virtual Invocation buildTarget(const Folders &In, const BuildRequest &Request,
                                 llvm::StringRef Target,
                                 unsigned Jobs) const = 0;

  void setCompiler(llvm::StringRef Command) { Given.Compiler = Command; }

protected:
  SystemOptions Given;
};

std::unique_ptr<BuildSystem> createCMake(SystemOptions Given);
std::unique_ptr<BuildSystem> createMeson(SystemOptions Given);
std::unique_ptr<BuildSystem> createAutoconf(SystemOptions Given);
std::unique_ptr<BuildSystem> createKconfig(SystemOptions Given);
std::unique_ptr<BuildSystem> createMake(SystemOptions Given);

/// The source folder and the arguments of a configured build folder; nothing if
/// \p Folder is none of that build system's.
std::optional<SystemOptions> readCMakeFolder(llvm::StringRef Folder);
std::optional<SystemOptions> readMesonFolder(llvm::StringRef Folder);
std::optional<SystemOptions> readAutoconfFolder(llvm::StringRef Folder);

/// The top Kconfig file of the tree at \p Folder, or nothing.
std::string findKconfig(llvm::StringRef Folder);

/// The compiler flags for the macros and the sanitizers of \p Request.
Words compilerFlags(const BuildRequest &Request);

} // namespace reconfigure::build

#endif
