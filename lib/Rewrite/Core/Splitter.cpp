//===- Splitter.cpp - Running a rule for each part of a context -----------===//

#include "Core/Splitter.h"
#include "Core/Trace.h"

namespace reconfigure::rewriting {

Status Splitter::attempt(llvm::function_ref<Status()> Body) {
  Transaction Attempt(Out);
  TRY(Body());
  Attempt.commit();
  return success();
}

/// Adds both sides of the split that \p Outcome asks for, if it has two.
bool Splitter::split(const Status &Outcome, TokenId At, Cond When,
                     Worklist &Open) {
  if (!Outcome.needsSplit())
    return false;
  Cond By = Outcome.failure().condition();
  if (!Configs.divides(By, When))
    return false;
  TRACE_SPLIT(
      S, At,
      "on " << Configs.logic().toFormula(By.given(When)).str()
            << (When.isAlways()
                    ? ""
                    : ", within " + Configs.logic().toFormula(When).str()));
  Open.append({When - By, When & By});
  return true;
}

bool Splitter::tryVariants(const Context &Ctx, TokenId At, unsigned Limit,
                           Rule Body) {
  Transaction All(Out);
  unsigned Parts = 1;
  for (Worklist Open{Ctx.When}; !Open.empty();) {
    Cond When = Open.pop_back_val();
    Status Outcome = attempt([&] { return Body(Ctx.within(When)); });
    if (!Outcome.ok() && (++Parts > Limit || !split(Outcome, At, When, Open))) {
      TRACE_SPLIT(S, At, "cannot be written in " << Limit << " variants");
      return false;
    }
  }
  All.commit();
  return true;
}

void Splitter::forEachVariant(const Context &Ctx, TokenId At, Rule Body) {
  unsigned Done = 0;
  for (Worklist Open{Ctx.When}; !Open.empty();) {
    Cond When = Open.pop_back_val();
    if (!Configs.possible(When))
      continue;
    std::optional<std::string> Stop;
    if (Done == MaxVariants)
      Stop =
          "this construct has more than " + std::to_string(Done) + " variants";
    // A construct with a few copies costs no more than one without.
    else if (Done > 4 * FewVariants)
      Stop = OverBudget();
    if (Stop) {
      Configs.giveUp(At, When, *Stop);
      continue;
    }
    Status Outcome = attempt([&] { return Body(Ctx.within(When)); });
    if (Outcome.ok())
      ++Done;
    else if (!split(Outcome, At, When, Open))
      giveUp(Outcome.failure(), At, When);
  }
}

void Splitter::giveUp(const Failure &Cause, TokenId At, Cond When) {
  if (Cause.isSplit())
    Configs.giveUp(At, When, "this construct is not supported");
  else
    Configs.giveUp(Cause.place(), When, Cause.reason());
}

Status Splitter::capture(Variants &Into, const Context &Part, Rule Body) {
  Emitter::Position Start = Out.position();
  TRY(Body(Part));
  addVariant(S, Into, Part.When, Out.take(Start));
  return success();
}

std::optional<Variants> Splitter::tryCollect(const Context &Ctx, TokenId At,
                                             Rule Body) {
  Variants All;
  if (!tryVariants(Ctx, At, MaxVariants, [&](const Context &Part) {
        return capture(All, Part, Body);
      }))
    return std::nullopt;
  return All;
}

Variants Splitter::collect(const Context &Ctx, TokenId At, Rule Body) {
  Variants All;
  forEachVariant(Ctx, At,
                 [&](const Context &Part) { return capture(All, Part, Body); });
  return All;
}

} // namespace reconfigure::rewriting
