//===- LearnedBuild.h - A project's build, learned and at hand --*- C++ -*-===//
//
// The way into this stage:
//
//   Systems/      what each build system offers, and the commands that it runs
//   Workshop      configures a setting in scratch folders, giving a Snapshot
//   Learn/        chooses the settings, and makes a BuildModel of the snapshots
//   Translation   the model as units, targets and files for the other stages
//   Link/         which settings do not link, target by target
//   Stage         a configured folder in which tests run
//
// What was learned is cached under the build's scripts and the toolchain, and
// so are the answers of the real build. A run that finds both runs no build.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_BUILD_LEARNEDBUILD_H
#define RECONFIGURE_LIB_BUILD_LEARNEDBUILD_H

#include "Learn/Learner.h"
#include "Systems/Detect.h"
#include "Translation.h"
#include "Workshop.h"
#include "reconfigure/Support/Symbols.h"

namespace reconfigure::build {

struct BuildSetup {
  /// A source tree, or a configured build folder.
  std::string Folder;
  std::optional<SystemKind> System;
  Words Arguments;
  Workshop::Limits Limits;
  /// The cache's folder, and all else that its entries depend on.
  std::string Cache, Key;
  /// Where the programs will be built, if they will.
  std::string Output;
  /// The run's outputs, which are no part of the source tree.
  Words Ignored;
  LearnOptions Learning;
  /// Learn the tests too, and the programs that only they need.
  bool Tests = false;
  /// For the build of an earlier revision: the texts that it has in place of
  /// today's, and the files that it lacks.
  Overrides Before;
  std::set<std::string> Added;
};

/// Something to ask of the real build.
struct Question {
  enum Kind : uint8_t { Compile, Link };
  Kind What;
  /// A source or a target, with marks. No target is all of them.
  std::string Path;
  /// Stands for the files that the answer depends on.
  std::string Stamp;
};

struct Answer {
  enum Kind : uint8_t {
    Builds,
    Fails,
    /// The setting does not make it, is rejected, or ran out of time.
    Unknown
  };
  Kind What = Unknown;
  /// What was printed, with marks; or why it is unknown.
  std::string Output;
  /// The shortest request that is known to give this setting.
  BuildRequest Request;
};

/// A setting that is ready for its tests. It lasts until another is configured.
struct Stage {
  Folders In;
  std::vector<TestCase> Tests;
  BuildRequest Request;
};

class LearnedBuild {
public:
  static llvm::Expected<std::unique_ptr<LearnedBuild>> open(BuildSetup Given);

  SystemKind kind() const { return Found.Kind; }
  const BuildModel &model() const { return Model; }
  const Places &places() const { return At; }
  /// Its files are on the disk.
  const Translation &translation() const { return Translated; }
  struct NamedMacros {
    /// Given as -D flags by the project's documents, and unknown to its
    /// scripts.
    llvm::StringSet<> Documented;
    /// Given as -D flags by its scripts.
    llvm::StringSet<> Passed;
  };
  NamedMacros namedMacros() const;
  /// The line of a build script that seems to define this test.
  Place placeOfTest(llvm::StringRef Name) const;
  /// The top Kconfig file in a tree that has the generated ones too.
  llvm::Expected<std::string> prepareKconfig();

  /// \p Others with the options of \p Flips; if \p All, with every option.
  BuildRequest request(const Setting &Flips, BuildRequest Others,
                       bool All = false) const;
  /// \p Others with each option that is a feature.
  BuildRequest requestFeatures(const Setting &Flips, BuildRequest Others) const;
  /// Lets ask() skip configuring where only headers differ. \p Edits change
  /// every option that a header holds.
  void setEveryEdit(std::vector<HeaderEdit> Edits) {
    EveryEdit = std::move(Edits);
  }
  /// Really configures the setting, and compiles or links what is asked.
  llvm::Expected<std::vector<Answer>> ask(const Setting &Flips,
                                          const BuildRequest &Others,
                                          llvm::ArrayRef<Question> Questions);
  /// Configures the setting, and puts in the programs of Places::Output.
  llvm::Expected<Stage> stageRewritten(const Setting &Flips,
                                       const BuildRequest &Others);
  /// Configures the setting, and really builds it.
  llvm::Expected<Stage> stageReal(const Setting &Flips,
                                  const BuildRequest &Others);
  /// A setting was not as the model had it. The cache now has a better model.
  bool wasSurprised() const { return Surprised; }

  /// Shell commands for the working directory, which leave the sources alone.
  struct Scripts {
    std::string Configure, Build, Test;
  };
  Scripts scripts(const BuildRequest &Request) const;
  /// One that builds the setting of \p Ready, and then takes \p Steps in it.
  std::string script(const Stage &Ready, std::vector<Invocation> Steps) const;
  Words arguments(const BuildRequest &Request) const {
    return System->arguments(Request);
  }

private:
  LearnedBuild(BuildSetup Given, Detected Found, SourceTree Tree);

  llvm::Error startWorkshop();
  llvm::Expected<Stage> stage(const Setting &Flips, const BuildRequest &Others);
  llvm::Error exchangeFiles(const Folders &In) const;
  /// The folders of a script for the user, and the commands that make them.
  std::pair<Folders, Words>
  reproductionFolders(const BuildRequest &Request) const;
  llvm::Error loadOrLearn();
  llvm::Error save();
  llvm::Error writeGeneratedFiles();
  /// Leaves the setting configured, and gives the request that did so.
  std::pair<BuildRequest, Probe> configure(const Setting &Flips,
                                           const BuildRequest &Others);
  /// Likewise, but only to compile in; nothing unless that is quick.
  std::optional<BuildRequest> reedit(const Setting &Flips,
                                     const BuildRequest &Others);

  BuildSetup Given;
  Detected Found;
  SourceTree Tree;
  std::unique_ptr<BuildSystem> System;
  /// Made at the first need.
  std::unique_ptr<Workshop> Shop;
  /// The folder of this build's entries in the cache.
  std::string Entries;
  Knowledge Known;
  /// The states of the source tree in which Known was seen to hold.
  Words Stamps;
  BuildModel Model;
  Places At;
  Translation Translated;
  /// The settings that have been configured as the model has them, and whether
  /// that took naming every option.
  std::map<Setting, bool> Verified{{Setting(), false}};
  std::vector<HeaderEdit> EveryEdit;
  /// Found out once a few witnesses with edits have been configured.
  bool EditsAreIdle = false;
  unsigned EditedWitnesses = 0;
  bool Surprised = false;
};

} // namespace reconfigure::build

#endif
