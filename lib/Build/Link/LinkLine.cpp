//===- LinkLine.cpp - A target's inputs, down to its units ----------------===//

#include "Link/LinkLine.h"
#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace reconfigure::build {
namespace {

class Flattener {
public:
  explicit Flattener(const Translation &Build) : Build(Build) {}

  void add(const BuiltTarget &Target, const LinkMember &As) {
    bool Whole = false, Grouped = false;
    for (const TargetInput &Input : Target.Inputs) {
      LinkMember Own = As;
      Own.When = As.When && Input.When;
      if (Target.isLinked() && !Grouped)
        ++Position;
      Own.Position = Position;
      switch (Input.What) {
      case TargetInput::Unit:
        Own.Unit = Input.Index;
        Line.Members.push_back(std::move(Own));
        break;
      case TargetInput::Target:
        addLibrary(Build.Targets[Input.Index], std::move(Own), Whole);
        break;
      case TargetInput::Library:
        Line.Libraries.push_back({&Target, Input.Text[0], Own.When});
        break;
      case TargetInput::Flag:
        for (StringRef Word : Input.Text) {
          Whole = Word.contains("--whole-archive") ||
                  (Whole && !Word.contains("--no-whole-archive"));
          Grouped = Word.contains("--start-group") || Word.contains("-(") ||
                    (Grouped && !Word.contains("--end-group") &&
                     !Word.contains("-)"));
        }
      }
    }
  }

  LinkLine Line;

private:
  void addLibrary(const BuiltTarget &Library, LinkMember As, bool Whole) {
    if (Library.What == Product::SharedLibrary) {
      // Many libraries may take the same one.
      if (!Seen.emplace(&Library, As.When.str()).second)
        return;
      As.What = LinkMember::InSharedLibrary;
    } else if (Library.What == Product::Archive && !Whole) {
      if (As.What == LinkMember::InSharedLibrary)
        As.Optional = true;
      else
        As.What = LinkMember::InArchive;
    }
    add(Library, As);
  }

  const Translation &Build;
  unsigned Position = 0;
  std::set<std::pair<const BuiltTarget *, std::string>> Seen;
};

} // namespace

LinkLine linkLineOf(const Translation &Build, const BuiltTarget &Target) {
  Flattener Reader(Build);
  Reader.add(Target, {LinkMember::Object, 0, Formula(), 0});
  return std::move(Reader.Line);
}

} // namespace reconfigure::build
