//===- Domain.h - The configurations that the output is for -----*- C++ -*-===//
//
// Rules ask every question about conditions here, so the answers leave out the
// configurations that are invalid, do not compile, or were given up.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_REWRITE_CORE_DOMAIN_H
#define RECONFIGURE_LIB_REWRITE_CORE_DOMAIN_H

#include "Core/Result.h"
#include "reconfigure/Lift/Tree.h"
#include "reconfigure/Logic/Space.h"

namespace reconfigure::rewriting {

class Domain {
public:
  /// The build compiles the unit in \p Presence. The output is not for
  /// \p Excluded.
  Domain(const Stream &S, Space &Valid, Cond Presence, Cond Excluded)
      : S(S), Valid(Valid), Presence(Presence), Supported(Presence - Excluded) {
  }

  Space &space() const { return Valid; }
  Logic &logic() const { return Valid.logic(); }
  Cond presence() const { return Presence; }
  Cond supported() const { return Supported; }

  /// Whether some supported configuration satisfies \p C.
  bool possible(Cond C) {
    return !C.isNever() && (C == LastPossible || ask(C));
  }
  /// Whether \p C holds in all the supported configurations of \p Within.
  bool covers(Cond C, Cond Within) {
    return C == Within || !possible(Within - C);
  }
  /// Whether \p Within has supported configurations on both sides of \p By.
  bool divides(Cond By, Cond Within) {
    return possible(Within & By) && possible(Within - By);
  }
  /// Divides each of \p Parts by \p By, but stops past \p Limit parts.
  void partition(llvm::SmallVectorImpl<Cond> &Parts, Cond By,
                 size_t Limit = SIZE_MAX);

  /// Whether \p C holds throughout \p Within; a split if it only sometimes
  /// does.
  Result<bool> decide(Cond C, Cond Within);
  /// The alternative that is there throughout \p Within: null if there is none,
  /// and a split if there are several.
  Result<const Node *> pick(llvm::ArrayRef<Node *> From, Cond Within);
  /// Likewise for a value. The result points into \p From.
  template <typename T>
  Result<const T *> pick(const Cases<T> &From, Cond Within) {
    const typename Cases<T>::Case *Found = nullptr;
    for (const auto &Each : From) {
      if (From.size() > 1 && !possible(Each.When & Within))
        continue;
      if (Found)
        return Failure::split(Found->When);
      Found = &Each;
    }
    return Found ? &Found->Value : nullptr;
  }
  template <typename T> void pick(const Cases<T> &&From, Cond Within) = delete;

  /// Stops supporting \p When, with a caveat. This is never undone.
  void giveUp(TokenId At, Cond When, llvm::StringRef Why);
  Cond givenUp() const { return GivenUp; }
  llvm::ArrayRef<Caveat> caveats() const { return Caveats; }
  /// Grows whenever earlier answers may no longer hold.
  unsigned revision() const { return Revision; }

private:
  bool ask(Cond C);

  const Stream &S;
  Space &Valid;
  const Cond Presence;
  Cond Supported, GivenUp;
  /// Saves asking again and again about one context.
  Cond LastPossible;
  std::vector<Caveat> Caveats;
  /// For each of Caveats, why its configurations were given up.
  std::vector<std::string> Reasons;
  unsigned Revision = 0;
};

} // namespace reconfigure::rewriting

#endif
