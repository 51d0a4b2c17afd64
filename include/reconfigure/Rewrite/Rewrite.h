//===- Rewrite.h - From the choice tree to one C program --------*- C++ -*-===//
//
// The rules turn each choice into C that decides at run time. What they leave
// alone stays the user's text, for the result is a set of edits that
// clang::Rewriter applies to the source. docs/rules.md shows each rule.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_REWRITE_REWRITE_H
#define RECONFIGURE_REWRITE_REWRITE_H

#include "reconfigure/Lift/Lift.h"
#include "reconfigure/Rewrite/Options.h"

namespace reconfigure {

struct Rewritten {
  std::string Text;
  /// What the rules gave up, besides what Lift did.
  Cond Uncovered;
  std::vector<Caveat> Caveats;
  /// Static functions that some variants use and do not define.
  std::vector<Finding> Findings;
  std::map<std::string, std::string> Renamed;
  std::string FeaturePrefix, Startup;
  std::vector<Symbol> Symbols;
  std::vector<SharedRecord> Records;
  std::vector<SectionEntry> Entries;

  /// Gives whichever of Records has these members in Text their sizes.
  void measure(llvm::ArrayRef<MemberStorage> Members);
  /// By the names of its members: the record, and the storage of each.
  std::multimap<std::string, std::pair<size_t, std::vector<size_t>>> Shapes;
};

/// Says why the unit must stop making copies, once it must.
using Budget = llvm::function_ref<std::optional<std::string>()>;

/// \p Presence is when the build compiles the unit.
Rewritten rewrite(const Compiler &Clang, Preprocessed &Unit, const Lifted &From,
                  Cond Presence, const RewriteOptions &Options,
                  Budget OverBudget);

/// Whether some declaration has tokens both from the user's files and from one
/// that would stay an #include.
bool straddlesInclude(const ChoiceTree &Tree, const Stream &S);

} // namespace reconfigure

#endif
