//===- RealReferences.h - What the real object files need -------*- C++ -*-===//
//
//     static inline int tracing(void) { return 0; }
//     ... if (tracing()) trace();
//
// Whether this needs `trace` is up to the optimizer. So before a missing name
// is an error, the build's compiler compiles the unit, with the build's flags,
// in configurations that the error would be for.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_DRIVER_EXECUTION_REALREFERENCES_H
#define RECONFIGURE_LIB_DRIVER_EXECUTION_REALREFERENCES_H

#include "Project/Project.h"
#include "reconfigure/Link/Linker.h"

namespace reconfigure {

/// Whether the linker can discard a function of the unit that nothing reaches.
bool isCollected(const Command &Cmd);

class RealReferences : public ReferenceJudge {
public:
  /// \p Members are the linker's units.
  RealReferences(const Options &Opts, const Project &P,
                 llvm::ArrayRef<Unit *> Members, const Family &F, Solver &S)
      : Opts(Opts), P(P), Members(Members), F(F), S(S) {}

  Formula keeps(size_t User, llvm::StringRef Name,
                const Formula &When) override {
    return keeps(*Members[User], Name, When, /*Splits=*/3);
  }
  bool othersLack(size_t User, llvm::StringRef Name,
                  const Configuration &Witness) override;
  bool decidesRefusals() const override { return Opts.What == Task::Rewrite; }
  unsigned guesses() const override { return Guesses; }

private:
  Formula keeps(const Unit &U, llvm::StringRef Name, const Formula &When,
                unsigned Splits);
  /// True also if the compiler gives no answer.
  bool has(const Unit &U, llvm::StringRef Name, const Configuration &Config);
  /// Counts one more compilation of \p Like, unless that is past the budget.
  bool affords(const Command &Cmd, const UnitResult &Like);
  /// Null if there is none, or it is past the budget.
  const Libraries *object(const Command &Cmd, const UnitResult &Like,
                          const Configuration &Config);

  const Options &Opts;
  const Project &P;
  llvm::ArrayRef<Unit *> Members;
  const Family &F;
  Solver &S;
  std::map<std::tuple<std::string, std::vector<std::string>, Configuration>,
           std::optional<Libraries>>
      Objects;
  unsigned Runs = 0, Guesses = 0;
  /// The text of large units that was compiled, weighted by its cost.
  uint64_t Work = 0;
};

} // namespace reconfigure

#endif
