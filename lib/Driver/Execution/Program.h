//===- Program.h - The units as one program ---------------------*- C++ -*-===//
//
// Link makes a plan from the units' descriptions, and those that it concerns
// are lifted again under it, until they agree.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_DRIVER_EXECUTION_PROGRAM_H
#define RECONFIGURE_LIB_DRIVER_EXECUTION_PROGRAM_H

#include "Execution/Schedule.h"
#include "reconfigure/Link/Linker.h"

namespace reconfigure {

/// Gives units their new part of their plan, and returns those to rewrite
/// again.
std::vector<Unit *>
replan(llvm::ArrayRef<Unit *> Members,
       llvm::function_ref<const LinkPlan &(const Unit &)> PlanOf);

class Program {
public:
  Program(Session &S, Project &P, const Variability &V) : S(S), P(P), V(V) {}

  llvm::Error link(Scheduler &Again);
  /// For the configurations that the whole program accepts. The units must have
  /// been lifted.
  Solver &solver();

  /// The final plan, and what is wrong under it.
  LinkPlan Plan;
  LinkFaults Faults;

private:
  Session &S;
  Project &P;
  const Variability &V;
  /// With what the units have assumed, if any has. No unit is lifted under it.
  FeatureModel Narrowed;
  std::unique_ptr<Solver> NarrowedLogic;
};

} // namespace reconfigure

#endif
