//===- Learner.h - Finding what each option does ----------------*- C++ -*-===//
//
//   1. Configure the starting setting, and find the value of each option in it.
//   2. Flip each option alone, for a first guess at each fact's rules.
//   3. Try settings with many flips. Where the rules are wrong, shrink the
//      setting to the flips that make them so, and that is a new rule.
//   4. Stop when new settings are predicted, or the budget is spent.
//
// The settings tried grow with the number of options and of their interactions.
// The same build always gets the same ones.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_BUILD_LEARN_LEARNER_H
#define RECONFIGURE_LIB_BUILD_LEARN_LEARNER_H

#include "Learn/Knowledge.h"
#include "Learn/Packing.h"
#include "llvm/Support/Error.h"

namespace reconfigure::build {

struct LearnOptions {
  /// Whether the user lets an option take this value. By default, all may.
  std::function<bool(const BuildOption &, unsigned Value)> Allows;
  /// Gets the number of settings so far.
  std::function<void(size_t)> Progress;
};

class Learner {
public:
  Learner(Knowledge &Known, Prober &Build, LearnOptions Given = {})
      : Known(Known), Seen(Known.Seen), Build(Build), Given(std::move(Given)) {}

  /// Starts from nothing. Fails if the starting setting cannot be configured.
  llvm::Error learn();

  /// Whether the rules predict \p Result, which is then kept as a sample.
  bool agrees(const Setting &Flips, const Probe &Result);
  /// Changes the rules so that they predict it.
  void refine(const Setting &Flips, const Probe &Result);

private:
  // Start.cpp
  void findStartingValues(const Snapshot &Default,
                          llvm::ArrayRef<unsigned> Options);
  void addOptions(llvm::ArrayRef<BuildOption> Offered, const Setting &Context);
  void flipEachAlone();
  std::optional<Held> whyHeld(size_t Before, size_t After) const;
  void hold(Flip What, Held Because);
  void holdWhatChangesCompilation();
  void holdWhatIsNeverAccepted();

  // Shrink.cpp
  /// Shrinks each rule that may have more flips than it needs, unless it comes
  /// from a sample before \p From. Returns whether there was none.
  bool explain(size_t From = 0);
  Setting shrink(Fact Of, llvm::ArrayRef<Rule> Earlier, const Setting &Flips);
  Setting relatedFlips(Fact Of, llvm::ArrayRef<Rule> Earlier,
                       const Setting &Flips) const;
  std::vector<Setting> likelyCauses(Fact Of, llvm::ArrayRef<Rule> Earlier,
                                    const Setting &Flips) const;

  // Learner.cpp
  llvm::Error learnSingleFlips();
  void learnInteractions();
  std::vector<Probe> run(llvm::ArrayRef<BuildRequest> Requests);
  /// Probes those of \p Settings that have no sample.
  void observe(llvm::ArrayRef<Setting> Settings);
  size_t keep(const Setting &Flips, const Probe &Result);
  bool hasBudget() const;
  Rules rulesOf(Fact Of) const { return fit(Seen.column(Of), Seen); }
  std::vector<Setting> moves() const;
  Packer packer() { return {moves(), rulesOf({}), Random}; }
  void settle();
  bool challengeRejections();
  bool tryLocalCombinations();
  bool checksAreStale();
  std::string describe(const Setting &Flips) const;

  Knowledge &Known;
  Observations &Seen;
  Prober &Build;
  LearnOptions Given;
  std::mt19937 Random;
  size_t Probes = 0;

  /// Each flip, with the setting in which its option first showed.
  std::vector<std::pair<Flip, Setting>> Flips;
  size_t FlipsTried = 0;
  /// Why each got no answer.
  std::map<Setting, std::string> Unanswered;
  std::set<std::string> Troubles;
  bool StartHasTrouble = false;
  std::set<std::pair<Fact, Setting>> Minimal;
  std::set<std::pair<Setting, Setting>> Challenged;
  std::set<std::pair<std::set<unsigned>, Setting>> Attempted;
};

} // namespace reconfigure::build

#endif
