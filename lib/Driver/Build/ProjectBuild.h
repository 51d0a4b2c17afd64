//===- ProjectBuild.h - The project's own build, in a run -------*- C++ -*-===//
//
// Under --project, the Build stage stands in for the database, the features and
// the unit conditions that a user would otherwise give:
//
//   Units.cpp      the build is learned, and its objects become units
//   Features.cpp   its options become features, and the others are listed
//   Lists.cpp      the tables that a Kconfig build generates
//   Targets.cpp    each target's link line is checked, and planned
//   Requests.cpp   a configuration, as the build system's arguments
//   Confirm.cpp    each error is shown to the real build
//   Matrix.cpp     --cover and --sample
//   Compile.cpp    --build
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_DRIVER_BUILD_PROJECTBUILD_H
#define RECONFIGURE_LIB_DRIVER_BUILD_PROJECTBUILD_H

#include "Build/Steps.h"
#include "LearnedBuild.h"
#include "Link/LinkCheck.h"

namespace reconfigure {

struct ProjectBuild {
  std::unique_ptr<build::LearnedBuild> Learned;
  /// By a unit's file and flags, its index in the translation.
  std::map<std::pair<std::string, std::vector<std::string>>, size_t> Indices;
  build::OutsideLibraries Outside;
  /// The build of the revision of --since, if that differs.
  std::shared_ptr<ProjectBuild> Earlier;

  const build::Translation &translation() const {
    return Learned->translation();
  }
  const build::Places &places() const { return Learned->places(); }
  /// Nothing for a file that only Kbuild's makefiles name.
  std::optional<size_t> indexOf(const Unit &U) const;
  /// Whether the tool has written \p File, or the build.
  bool isGenerated(llvm::StringRef File) const;
  /// Whether the name of an option stands for that option. Under plain Make, a
  /// macro may vary that shares its name with a variable which does not.
  bool ownsName(llvm::StringRef Name) const;
};

/// The targets of one run, which may have fewer units than the build or, with
/// Kbuild, more.
struct TargetLinks {
  /// Without its files.
  build::Translation Build;
  /// Parallel to its units. Null for one that the run leaves out.
  std::vector<Unit *> Units;
  std::vector<build::LinkError> Errors;

  /// For --build, and parallel to its targets.
  struct Plan {
    /// What the link takes in some configuration, other than shared libraries.
    std::vector<Unit *> Objects;
    LinkPlan Names;
  };
  std::vector<Plan> Plans;
};

/// A configuration as the Build stage takes it.
struct BuildSetting {
  build::Setting Flips;
  /// For the features that are no options of the build system.
  build::BuildRequest Others;
};

/// Goes between configurations and the arguments that give them.
class Requests {
public:
  explicit Requests(const Run &R);

  /// The value of \p Name when nothing is asked for.
  int64_t startOf(llvm::StringRef Name) const;
  /// What differs from the start in a configuration of \p When that is near it.
  /// The features of \p Wanted keep their values if they can.
  std::optional<Configuration> nearest(const Formula &When, Solver &S,
                                       const Configuration &Wanted = {}) const;
  /// The starting configuration, with \p Changes.
  Configuration whole(const Configuration &Changes) const;
  BuildSetting settingOf(const Configuration &Changes) const;
  build::BuildRequest requestOf(const Configuration &Changes) const;
  /// Those that give each option in a header another value.
  std::vector<build::HeaderEdit> everyEdit() const;

private:
  void addMacro(llvm::StringRef Name, int64_t Value,
                build::BuildRequest &Request) const;
  void addKconfigOptions(const Configuration &Changes,
                         build::BuildRequest &Request) const;

  const Run &R;
  const ProjectBuild &Build;
  Configuration Start;
};

} // namespace reconfigure

#endif
