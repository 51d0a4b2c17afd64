#include "reconfigure/Model/UnitConditions.h"
#include "llvm/Support/Path.h"
#include <fnmatch.h>

using namespace llvm;

namespace reconfigure {

std::string anchorGlob(StringRef Glob, StringRef Folder) {
  std::string Escaped;
  for (char C : Folder) {
    if (StringRef("*?[\\").contains(C))
      Escaped += '\\';
    Escaped += C;
  }
  return absolutePath(Glob, Escaped);
}

bool matchesPath(StringRef Glob, StringRef File) {
  return !fnmatch(Glob.str().c_str(), File.str().c_str(), FNM_LEADING_DIR);
}

Expected<std::vector<UnitCondition>> parseUnitConditions(const TextFile &File) {
  std::string Path = realPath(File.Name);
  std::vector<UnitCondition> Result;
  size_t Line = 0;
  for (StringRef Text : File.lines()) {
    ++Line;
    Text = Text.trim();
    if (Text.empty() || Text.starts_with("#"))
      continue;
    auto [Glob, Written] = Text.rsplit(':');
    if (Glob.trim().empty() || Written.trim().empty())
      return File.error(Line, "expected 'GLOB: CONDITION'");
    auto When = Formula::parse(Written.split('#').first.trim());
    if (!When)
      return File.error(Line, toString(When.takeError()));
    Result.push_back({anchorGlob(Glob.trim(), sys::path::parent_path(Path)),
                      {*When, File.origin(Line)}});
  }
  return Result;
}

} // namespace reconfigure
