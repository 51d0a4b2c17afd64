//===- Marks.h - What a run of the one program has used ---------*- C++ -*-===//
//
// For --test, the program sets a byte, its *mark*, when it reads a feature or
// enters a region. All processes of a test share those bytes through one file.
//
// Start-up code fills every object whose initializer varies, so its own reads
// set no marks. They count once a function that can reach such an object is
// entered:
//
//   static int limit = A ? 4 : 8;        `limit` needs `fill`, which needs A
//   int f(void) { return limit; }        `f` has a mark, and needs `limit`
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_DRIVER_TEST_MARKS_H
#define RECONFIGURE_LIB_DRIVER_TEST_MARKS_H

#include "reconfigure/Support/Results.h"
#include "llvm/ADT/BitVector.h"
#include "llvm/ADT/StringMap.h"

namespace reconfigure::testing {

class MarkTable {
public:
  /// A feature, a region, or a function or an object of the program. Its number
  /// is that of its mark.
  using Node = unsigned;
  /// Each program sets this one when it starts.
  static constexpr Node Started = 0;
  /// Names the file of marks, in a test's environment.
  static constexpr llvm::StringLiteral Variable = "RECONFIGURE_MARKS";

  Node feature(llvm::StringRef Name);
  Node region(const RegionInfo &Region);
  /// \p Key tells it from all other functions and objects.
  Node entity(llvm::StringRef Key);
  /// A run that has used \p User may have used \p Used too.
  void need(Node User, Node Used) { Needs[User].push_back(Used); }
  /// \p Object may also be used by code that sets no marks. If no function
  /// needs it, it must be; \p Surely says so anyway.
  void expose(Node Object, bool Surely);

  size_t size() const { return Needs.size(); }
  /// The C that maps the file of marks. Each program and library has its own.
  std::string runtime() const;
  /// The C that a unit needs for `reconfigure_mark(N)`.
  static llvm::StringRef declarations();

  /// Call this after the last unit, and before the next two.
  void finish();
  /// \p Bytes is the file of marks after a run.
  std::vector<std::string> featuresRead(llvm::StringRef Bytes) const;
  /// The outermost regions that have code and none of \p Entered.
  std::vector<RegionInfo> regionsOutside(const llvm::BitVector &Entered) const;
  /// Adds to \p Entered the regions that a run has marked.
  void addRegions(llvm::StringRef Bytes, llvm::BitVector &Entered) const;

private:
  Node add();

  std::vector<std::vector<Node>> Needs{{}};
  std::map<std::string, Node, std::less<>> Features;
  std::map<std::pair<std::string, unsigned>, std::pair<Node, RegionInfo>>
      Regions;
  llvm::StringMap<Node> Entities;
  std::set<Node> Exposed;
};

} // namespace reconfigure::testing

#endif
