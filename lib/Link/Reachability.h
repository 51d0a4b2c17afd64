//===- Reachability.h - When the linker needs a name ------------*- C++ -*-===//
//
// With -ffunction-sections, a missing name is an error only where a chain of
// uses leads to it from `main`, or from something else that is always kept.
//
// The search takes one configuration at a time, and goes back from the name. A
// chain that it finds holds wherever all its uses do. If it finds none, some
// use that this configuration lacks is needed. Either rules out many
// configurations, and the next is taken from the rest.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_LINK_REACHABILITY_H
#define RECONFIGURE_LIB_LINK_REACHABILITY_H

#include "reconfigure/Link/Linker.h"
#include "llvm/ADT/StringMap.h"

namespace reconfigure {

class Linker::Reachability {
public:
  Reachability(Linker &L, ReferenceJudge *Judge) : Judge(Judge), L(L) {}

  struct Need {
    Formula When;
    /// No other configuration has it.
    bool Exact = true;
  };
  /// The part of \p When in which the linker must resolve the use of \p Name in
  /// the unit numbered \p Unit. \p Matters says that it may be reported.
  Need whenNeeded(size_t Unit, llvm::StringRef Name, const Formula &When,
                  bool Matters);
  unsigned guesses() const { return Judge ? Judge->guesses() : 0; }

  /// Null if the sources have the last word.
  ReferenceJudge *const Judge;

private:
  /// The definition of From, or what is always kept if that is empty, uses To.
  struct Edge {
    size_t Unit;
    llvm::StringRef From, To;
    Formula When;
  };
  struct Search {
    /// From the name back to what is kept; empty if there is none.
    std::vector<Edge *> Chain;
    /// The uses that could have continued one.
    std::vector<Formula> Lacking;
  };
  void addEdges();
  bool isEntry(llvm::StringRef Name) const;
  Search search(size_t Unit, llvm::StringRef Name, const Configuration &In);
  std::vector<std::string> featuresBefore(llvm::StringRef Name);

  Linker &L;
  /// By To.
  llvm::StringMap<std::vector<Edge>> Edges;
};

} // namespace reconfigure

#endif
