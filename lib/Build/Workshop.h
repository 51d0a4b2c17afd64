//===- Workshop.h - Builds in scratch folders -------------------*- C++ -*-===//
//
// Each thread has a bench: a copy of the sources and a build folder. A setting
// is configured there and read into a snapshot, and its commands can then be
// run for real. All of it is removed with the workshop.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_BUILD_WORKSHOP_H
#define RECONFIGURE_LIB_BUILD_WORKSHOP_H

#include "Host/SourceTree.h"
#include "Learn/Prober.h"
#include "Systems/BuildSystem.h"
#include <mutex>

namespace reconfigure::build {

class Workshop : public Prober {
public:
  struct Limits {
    unsigned Threads = 1;
    /// For a step other than a real build.
    unsigned Seconds = 0;
  };

  /// \p Top is the folder of \p Tree that holds the top build script. \p System
  /// must outlive the workshop.
  static llvm::Expected<std::unique_ptr<Workshop>>
  create(BuildSystem &System, const SourceTree &Tree, llvm::StringRef Top,
         Limits Given);
  ~Workshop() override;

  std::vector<Probe> probe(llvm::ArrayRef<BuildRequest> Requests,
                           Checks Platform) override;
  bool checksCanBeStale() const override { return System.memoryCanBeStale(); }
  bool forgetStaleChecks() override {
    return System.forget(Benches[0].In, Folder + "/memory");
  }

  /// Whether the commands and the generated files are the same with \p Edits.
  bool editsAreIdle(llvm::ArrayRef<HeaderEdit> Edits);

  // These follow a probe() of one request. Paths and output have the marks.
  /// Takes the setting to \p Request by editing its headers anew, which is
  /// enough for compile() if editsAreIdle(). False unless only edits differ.
  bool reedit(const BuildRequest &Request);
  /// The setting compiles \p Source, but an earlier failure has kept that from
  /// being generated.
  bool lacks(llvm::StringRef Source) const;
  /// Runs each command that compiles \p Source; nothing if there is none.
  std::optional<Exit> compile(llvm::StringRef Source);
  /// Builds \p Target and all that it needs.
  llvm::Expected<Exit> buildTarget(const BuildRequest &Request,
                                   llvm::StringRef Target);
  const Folders &folders() const { return Benches[0].In; }
  /// These have no marks.
  llvm::ArrayRef<TestCase> tests() const { return Benches[0].Tests; }

private:
  struct Bench {
    Folders In;
    /// The top of the copy, which is In.Source or above it.
    std::string Root;
    /// By the source.
    std::multimap<std::string, Invocation> Compiles;
    /// Its objects and targets are placeholders.
    bool Recorded = false;
    /// What it was configured with.
    std::string Memory;
    std::vector<TestCase> Tests;

    /// Nothing for a file that is no text.
    std::optional<std::string> generatedText(const std::string &Path) const;
    std::string withMarks(llvm::StringRef Text) const;
    std::string withoutMarks(llvm::StringRef Text) const;
  };

  /// One run of make with stand-ins. Most options change only a header, which
  /// such a run does not read, and so need no other.
  struct Recording {
    Words Command;
    /// The files that configuring wrote, and a hash of each that make opened.
    std::vector<std::string> Written;
    std::map<std::string, std::string> Read;
    Snapshot Made;
  };

  Workshop(BuildSystem &System, SourceTree Tree, Limits Given)
      : System(System), Tree(std::move(Tree)), Given(Given) {}

  static llvm::Error applyEdits(llvm::ArrayRef<HeaderEdit> Edits,
                                const Bench &At);
  Bench benchAt(const std::string &Scratch, llvm::StringRef Top) const;
  llvm::Error bootstrap(llvm::StringRef Top);
  /// Nothing if the build system accepts the request.
  std::optional<Probe> configure(Bench &At, const BuildRequest &Request,
                                 llvm::StringRef Memory);
  Probe probeAt(Bench &At, const BuildRequest &Request, Checks Platform);
  llvm::Expected<Snapshot> takeSnapshot(Bench &At, const BuildRequest &Request,
                                        llvm::StringRef Memory);
  llvm::Expected<Snapshot> recordOrReplay(Bench &At,
                                          const BuildRequest &Request,
                                          llvm::StringRef Memory);
  Snapshot snapshotOf(Bench &At, const Plan &Planned) const;
  static void addTests(Bench &At, const Plan &Planned, Snapshot &Made);
  void addGeneratedFiles(const Bench &At, Snapshot &Made) const;

  BuildSystem &System;
  /// After bootstrap(), which may have added to it.
  SourceTree Tree;
  Limits Given;
  std::string Folder, Today;
  llvm::StringSet<> Included;
  /// What bootstrap() wrote, from the top of the tree.
  std::vector<std::string> Bootstrapped;
  std::vector<Bench> Benches;
  bool Remembers = false;
  /// The setting that the first bench is ready to compile.
  std::optional<BuildRequest> Standing;
  std::vector<Recording> Recordings;
  std::mutex RecordingsLock;
};

} // namespace reconfigure::build

#endif
