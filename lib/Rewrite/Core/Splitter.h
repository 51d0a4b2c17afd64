//===- Splitter.h - Running a rule for each part of a context ---*- C++ -*-===//
//
// When a rule asks for a split, its work is undone, and it runs again for each
// side of the condition:
//
//     int x; or long x;  two copies, x and x_2
//     y = x + 1;         `x` and the sum fail, since their types differ;
//                        the assignment holds the choice
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_REWRITE_CORE_SPLITTER_H
#define RECONFIGURE_LIB_REWRITE_CORE_SPLITTER_H

#include "Core/Context.h"
#include "Core/Domain.h"
#include "Core/Emitter.h"
#include "reconfigure/Rewrite/Rewrite.h"

namespace reconfigure::rewriting {

/// Up to this many copies of a construct are simpler than computing it at run
/// time.
constexpr unsigned FewVariants = 4;

class Splitter {
public:
  using Rule = llvm::function_ref<Status(const Context &)>;

  Splitter(const Stream &S, Domain &Configs, Emitter &Out, unsigned MaxVariants,
           Budget OverBudget)
      : S(S), Configs(Configs), Out(Out), MaxVariants(MaxVariants),
        OverBudget(OverBudget) {}

  /// Runs \p Body once, and undoes it if it fails.
  Status attempt(llvm::function_ref<Status()> Body);
  /// Runs \p Body for each part of \p Ctx that it needs. False, with all
  /// undone, if those are more than \p Limit, or some part is unsupported. \p
  /// At is the construct, for messages.
  [[nodiscard]] bool tryVariants(const Context &Ctx, TokenId At, unsigned Limit,
                                 Rule Body);
  /// Likewise, but gives up the configurations that it cannot write.
  void forEachVariant(const Context &Ctx, TokenId At, Rule Body);

  /// As those two, but the parts' texts are returned and not left written.
  std::optional<Variants> tryCollect(const Context &Ctx, TokenId At, Rule Body);
  [[nodiscard]] Variants collect(const Context &Ctx, TokenId At, Rule Body);

  /// Gives up \p When, for a failure that no split has mended.
  void giveUp(const Failure &Cause, TokenId At, Cond When);

private:
  using Worklist = llvm::SmallVector<Cond, 4>;
  bool split(const Status &Outcome, TokenId At, Cond When, Worklist &Open);
  Status capture(Variants &Into, const Context &Part, Rule Body);

  const Stream &S;
  Domain &Configs;
  Emitter &Out;
  const unsigned MaxVariants;
  Budget OverBudget;
};

} // namespace reconfigure::rewriting

#endif
