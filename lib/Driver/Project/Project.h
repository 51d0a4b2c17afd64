//===- Project.h - The units of a run ---------------------------*- C++ -*-===//
//
// They come from the command line, from a database, or from what the plugin
// stored.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_DRIVER_PROJECT_PROJECT_H
#define RECONFIGURE_LIB_DRIVER_PROJECT_PROJECT_H

#include "Execution/Workers.h"
#include "Session.h"
#include "reconfigure/Driver/Database.h"

namespace reconfigure {

class KernelBuild;
struct ProjectBuild;

struct Unit {
  BuildCommand Build;
  /// The command for Clang.
  Command Cmd;
  Formula Presence;
  /// Set if the unit is one of several: the part of the plan that it needs.
  std::optional<LinkPlan> Plan;
  /// Its path in the output folder, and its RewriteOptions::UnitId.
  std::string Name, Id;
  UnitResult Result;
  /// Over all the times that it was lifted.
  TaskCost Cost;
  /// It was never lifted in this run.
  bool Reused = true;
  /// An earlier unit is the same file, and defines the same names.
  bool Repeats = false;
  /// In a kernel: directives for the macros that its makefiles set by option,
  /// and the headers whose own code is checked with it.
  std::string Macros;
  std::vector<std::string> Headers;

  bool failed() const { return Result.Status == UnitStatus::Failed; }
};

struct Project {
  std::vector<Unit> Units;
  /// Those that --since leaves out.
  std::vector<Unit> Unreached;
  /// Those of the database that the command line does not name.
  std::vector<BuildCommand> Unnamed;
  /// The database's entries in other languages.
  std::vector<Unit> PassedThrough;
  /// The database's files, even those that are left out.
  std::vector<std::string> Listed;
  /// The program has no C units besides these.
  bool Whole = true;
  /// The top of the source tree.
  std::string Root;
  /// What --merge has found, by UnitId. Each result stays in its file until its
  /// unit's turn.
  std::map<std::string, StoredUnit> Stored;

  /// Set under --project.
  std::shared_ptr<ProjectBuild> Build;
  /// Or this, for a kernel.
  std::shared_ptr<KernelBuild> Kernel;

  /// Whether --exclude leaves out \p File.
  bool excludes(const Options &Opts, llvm::StringRef File) const;
};

llvm::Error findUnits(Session &S, Project &P);
/// Makes \p Build the project's only unit.
void setSingleUnit(Session &S, Project &P, const BuildCommand &Build);

/// A RewriteOptions::UnitId. Those of two distinctions differ, and neither
/// starts the other.
std::string unitId(llvm::StringRef File, llvm::StringRef Distinction);
/// Sets each unit's Name and Id, and then leaves only those of the shard.
void nameUnits(const Session &S, Project &P);

} // namespace reconfigure

#endif
