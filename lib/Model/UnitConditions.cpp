#include "reconfigure/Model/UnitConditions.h"
#include "llvm/Support/GlobPattern.h"
#include "llvm/Support/Path.h"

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

/// GlobPattern lacks the shell's named classes, as in `[[:digit:]]`.
static std::string spellOutClasses(std::string Glob) {
  static constexpr std::pair<StringRef, StringRef> Classes[] = {
      {"[:alnum:]", "0-9A-Za-z"}, {"[:alpha:]", "A-Za-z"},
      {"[:blank:]", " \t"},       {"[:digit:]", "0-9"},
      {"[:lower:]", "a-z"},       {"[:space:]", " \t-\r"},
      {"[:upper:]", "A-Z"},       {"[:xdigit:]", "0-9A-Fa-f"}};
  for (auto [Name, Members] : Classes)
    for (size_t At; (At = Glob.find(Name)) != std::string::npos;)
      Glob.replace(At, Name.size(), Members);
  return Glob;
}

bool matchesPath(StringRef Glob, StringRef File) {
  std::string Text = spellOutClasses(Glob.str());
  // As in a shell, a malformed pattern stands for itself.
  auto Pattern = expectedToOptional(GlobPattern::create(Text));
  for (; !File.empty(); File = sys::path::parent_path(File))
    if (Pattern ? Pattern->match(File) : File == Glob)
      return true;
  return false;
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
