//===- Kconfig.cpp - Reading a tree in one step ---------------------------===//
//
// For clients of the library. The answer is the request, and then the rules.
//
//===----------------------------------------------------------------------===//

#include "Kconfig/Translate.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace reconfigure {

Formula KconfigTree::isYes(StringRef Name) const {
  if (Model.Features.count(Name))
    return Formula::name(Name);
  auto It = Values.find(Name);
  return Formula::truth(It != Values.end() && It->second);
}

Formula KconfigTree::isModule(StringRef Name) const {
  return isYes(Name.str() + "_MODULE");
}

Expected<std::string> askKconfiglib(const KconfigRequest &Request,
                                    const Selection &Selected) {
  auto DotConfig = Request.DotConfig.empty()
                       ? TextFile()
                       : TextFile::read(Request.DotConfig);
  if (!DotConfig)
    return DotConfig.takeError();
  auto Rules = kconfig::parseTree(
      Request.Kconfig, kconfig::imitateMake(Request, DotConfig->Text));
  if (!Rules)
    return Rules.takeError();
  std::string Features = llvm::join(Selected.globs(), " ");
  for (const auto &[Name, F] : Selected.names())
    Features += " " + Name +
                (F.Boolean ? "" : "=" + itostr(F.Low) + ".." + itostr(F.High));
  erase(DotConfig->Text, '\0');
  return join_items('\0', utostr(Request.KeepsInactive), Features,
                    llvm::join(Selected.fixedGlobs(), " "), DotConfig->Name,
                    DotConfig->Text, *Rules);
}

Expected<KconfigTree> parseKconfigAnswer(StringRef Answer) {
  SmallVector<StringRef> Parts, Features, Fixed;
  Answer.split(Parts, '\0', /*MaxSplit=*/5);
  Parts.resize(6);
  auto Rules = kconfig::Rules::decode(Parts[5]);
  if (!Rules)
    return Rules.takeError();
  SplitString(Parts[1], Features);
  SplitString(Parts[2], Fixed);
  Selection Selected;
  for (StringRef Each : Features)
    if (Error E = Selected.addFeature(Each))
      return E;
  for (StringRef Each : Fixed)
    if (Error E = Selected.addFixed(Each))
      return E;
  return kconfig::translate(
      *Rules, {Parts[3].str(), Parts[4].str()},
      {.Selected = Selected, .KeepsInactive = Parts[0] == "1"});
}

} // namespace reconfigure
