//===- HeaderEdits.cpp - Options that live in a header --------------------===//
//
// A project with an options header can have hundreds of witnesses that differ
// only there. If the commands and the generated files stay the same when every
// option in it is changed, one configured folder serves them all.
//
//===----------------------------------------------------------------------===//

#include "Host/Disk.h"
#include "Workshop.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace reconfigure::build {

static Error applyEdit(const HeaderEdit &Edit, StringRef Root) {
  std::string Path = (Root + "/" + Edit.File).str(),
              Text = readFile(Path).value_or("");
  SmallVector<StringRef> Lines;
  StringRef(Text).split(Lines, '\n');
  if (Edit.Line == 0 || Edit.Line > Lines.size())
    return createStringError("'" + Edit.File + "' has no line " +
                             Twine(Edit.Line));
  Lines[Edit.Line - 1] = Edit.Text;
  return writeFile(Path, join(Lines, "\n"));
}

Error Workshop::applyEdits(ArrayRef<HeaderEdit> Edits, const Bench &At) {
  for (const HeaderEdit &Edit : Edits)
    if (Error E = applyEdit(Edit, At.Root))
      return E;
  return Error::success();
}

bool Workshop::editsAreIdle(ArrayRef<HeaderEdit> Edits) {
  std::vector<Probe> Both =
      probe({BuildRequest(), BuildRequest{.Edits = Edits}}, Checks::OfStart);
  for (Probe &Each : Both)
    std::erase_if(Each.Made.Products, [&](const auto &Entry) {
      return any_of(Edits, [&](const HeaderEdit &Edit) {
        return Entry.first.Path == (SourceMark + "/" + Edit.File).str();
      });
    });
  return Both[0].How == Probe::Accepted && Both[1].How == Probe::Accepted &&
         Both[0].Made.Products == Both[1].Made.Products;
}

bool Workshop::reedit(const BuildRequest &Request) {
  if (!Standing || !Standing->differsOnlyInEdits(Request))
    return false;
  std::vector<HeaderEdit> Before = std::move(Standing->Edits);
  Standing.reset();
  const Bench &At = Benches[0];
  for (const HeaderEdit &Edit : Before)
    if (auto Text = readFile(Tree.root() + "/" + Edit.File);
        !Text || errorToBool(writeFile(At.Root + "/" + Edit.File, *Text)))
      return false;
  if (errorToBool(applyEdits(Request.Edits, At)))
    return false;
  Standing = Request;
  return true;
}

} // namespace reconfigure::build
