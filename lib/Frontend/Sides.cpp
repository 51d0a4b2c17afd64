#include "Sides.h"
#include "clang/Lex/HeaderSearch.h"
#include "clang/Lex/HeaderSearchOptions.h"
#include "clang/Lex/MacroArgs.h"
#include "clang/Lex/Preprocessor.h"
#include "llvm/ADT/StringExtras.h"

using namespace clang;

namespace reconfigure {
namespace {

constexpr StringRef CommandLinePart = "# 1 \"<command line>\" 1\n";

/// On GCC's side each is undefined, or has GCC's answers.
constexpr StringRef QueryOperators[] = {"__building_module",
                                        "__has_attribute",
                                        "__has_builtin",
                                        "__has_c_attribute",
                                        "__has_constexpr_builtin",
                                        "__has_cpp_attribute",
                                        "__has_declspec_attribute",
                                        "__has_extension",
                                        "__has_feature",
                                        "__has_warning",
                                        "__is_identifier",
                                        "__is_target_arch",
                                        "__is_target_environment",
                                        "__is_target_os",
                                        "__is_target_variant_environment",
                                        "__is_target_variant_os",
                                        "__is_target_vendor"};

constexpr StringRef Versions[] = {"__GNUC__", "__GNUC_MINOR__",
                                  "__GNUC_PATCHLEVEL__", "__VERSION__"};

bool startsWithAny(StringRef Name, ArrayRef<StringRef> Starts) {
  return llvm::any_of(Starts, [&](StringRef S) { return Name.starts_with(S); });
}

/// The macros of Clang's own headers expand to these in the user's files.
bool servesClangHeaders(StringRef Name) {
  return Name.contains("_FMT") || Name.ends_with("_C_SUFFIX__") ||
         Name.ends_with("_WIDTH__") ||
         startsWithAny(Name, {"__CLANG_ATOMIC_", "__FPCLASS_", "__OPENCL_",
                              "__MEMORY_SCOPE_"});
}

/// The directives that go before those of the command line.
std::string gccPredefines(StringRef Clangs, const BuildCompiler &Builder) {
  const GCCTraits &GCC = *Builder.GCC;
  std::map<StringRef, StringRef> Own;
  for (StringRef Line : llvm::split(Clangs, '\n'))
    if (Line.consume_front("#define ")) {
      StringRef Name = Line.take_front(Line.find_first_of(" ("));
      Own[Name] = Line.drop_front(Name.size());
    }

  std::string Both, Sided;
  for (const auto &[Name, Rest] : GCC.Macros) {
    auto Same = Own.find(Name);
    // GCC spells the same floating limits with suffixes that Clang lacks.
    if (Name == "__FLT_EVAL_METHOD__" ||
        (Same != Own.end() &&
         (Same->second == Rest ||
          startsWithAny(Name, {"__FLT", "__DBL", "__LDBL", "__BFLT"}))))
      continue;
    std::string &To = llvm::is_contained(Versions, Name) ? Sided : Both;
    if (Same != Own.end())
      To += "#undef " + Name + "\n";
    To += "#define " + Name + Rest + "\n";
  }
  if (!Builder.TakesItsSide)
    return Both;

  for (StringRef Name : llvm::make_first_range(Own))
    if (!GCC.Macros.contains(Name) && !servesClangHeaders(Name))
      Sided += "#undef " + Name.str() + "\n";
  for (StringRef Name : QueryOperators)
    if (!GCC.Operators.contains(Name))
      Sided += "#undef " + Name.str() + "\n";
  // Only Clang's preprocessor has this macro. Regions asks for itself.
  Sided +=
      "#ifdef __reconfigure_answer\n"
      "#define __reconfigure_ask(operator, operand) __reconfigure_answer\n";
  for (const std::string &Name : llvm::make_first_range(GCC.Operators))
    Sided += "#undef " + Name + "\n#define " + Name +
             "(operand) __reconfigure_ask(" + Name + ", operand)\n";
  return Both + "# 1 \"" + SidesPart.str() + "\" 3\n# 1 \"<built-in>\" 3\n" +
         Sided + "#endif\n";
}

class SideSwitcher : public PPCallbacks {
public:
  SideSwitcher(Preprocessor &PP, const GCCTraits &GCC)
      : PP(PP), GCC(GCC), Ask(PP.getIdentifierInfo("__reconfigure_ask")) {}

  void FileChanged(SourceLocation At, FileChangeReason Reason,
                   SrcMgr::CharacteristicKind, FileID) override {
    if (Reason != RenameFile || !OtherSide.empty() ||
        PP.getSourceManager().getPresumedLoc(At).getFilename() != SidesPart)
      return;
    for (StringRef Name : sidedMacros(PP.getPredefines())) {
      IdentifierInfo *Id = PP.getIdentifierInfo(Name);
      OtherSide.emplace_back(Id, PP.getMacroInfo(Id));
    }
    Parted = At;
    setAnswer(0);
  }

  void LexedFileChanged(FileID Now, LexedFileChangeReason,
                        SrcMgr::CharacteristicKind, FileID,
                        SourceLocation) override {
    if (OtherSide.empty())
      return;
    OptionalFileEntryRef File = PP.getSourceManager().getFileEntryRefForID(Now);
    bool Clangs = File && isOnClangSide(PP, *File, GCC);
    if (std::exchange(OnClangSide, Clangs) == Clangs)
      return;
    for (auto &[Name, Waiting] : OtherSide)
      if (clang::MacroInfo *Next =
              std::exchange(Waiting, PP.getMacroInfo(Name)))
        PP.appendDefMacroDirective(Name, Next);
      else if (Waiting)
        PP.appendMacroDirective(Name, new (PP.getPreprocessorAllocator())
                                          UndefMacroDirective(Parted));
  }

  void MacroExpands(const clang::Token &Name, const MacroDefinition &,
                    SourceRange, const MacroArgs *Arguments) override {
    if (Name.getIdentifierInfo() != Ask || !Arguments)
      return;
    std::string Operand;
    for (const clang::Token *T = Arguments->getUnexpArgument(1);
         T->isNot(tok::eof); ++T)
      Operand += PP.getSpelling(*T);
    setAnswer(
        GCC.answer(PP.getSpelling(*Arguments->getUnexpArgument(0)), Operand));
  }

private:
  void setAnswer(int64_t Value) {
    clang::Token Number;
    Number.startToken();
    Number.setKind(tok::numeric_constant);
    PP.CreateString(std::to_string(Value), Number);
    clang::MacroInfo *Answer = PP.AllocateMacroInfo(Number.getLocation());
    Answer->setTokens(Number, PP.getPreprocessorAllocator());
    Answer->setDefinitionEndLoc(Number.getLocation());
    PP.appendDefMacroDirective(PP.getIdentifierInfo("__reconfigure_answer"),
                               Answer);
  }

  Preprocessor &PP;
  const GCCTraits &GCC;
  const IdentifierInfo *Ask;
  /// What the sided macros mean on the side that is not being read.
  std::vector<std::pair<IdentifierInfo *, clang::MacroInfo *>> OtherSide;
  SourceLocation Parted;
  bool OnClangSide = false;
};

bool liesIn(Preprocessor &PP, FileEntryRef File, StringRef Folder) {
  StringRef Own = PP.getFileManager().getCanonicalName(File.getDir());
  return Own.consume_front(Folder) && (Own.empty() || Own.starts_with("/"));
}

} // namespace

void takeSides(Preprocessor &PP, const BuildCompiler &Builder) {
  std::string Text = PP.getPredefines();
  size_t At = Text.find(CommandLinePart);
  if (At == std::string::npos)
    return;
  Text.insert(At, gccPredefines(StringRef(Text).take_front(At), Builder));
  PP.setPredefines(std::move(Text));
  PP.addPPCallbacks(std::make_unique<SideSwitcher>(PP, *Builder.GCC));
}

std::vector<StringRef> sidedMacros(StringRef Predefines) {
  std::vector<StringRef> Names;
  for (StringRef Line : llvm::split(
           Predefines.split(CommandLinePart).first.split(SidesPart).second,
           '\n'))
    if (Line.consume_front("#undef "))
      Names.push_back(Line);
  return Names;
}

bool isClangHeader(Preprocessor &PP, FileEntryRef File) {
  return File.getName().starts_with(
      PP.getHeaderSearchInfo().getHeaderSearchOpts().ResourceDir + "/");
}

// newlib and its kin use nothing that Clang lacks.
bool isOnClangSide(Preprocessor &PP, FileEntryRef File, const GCCTraits &GCC) {
  auto Holds = [&](StringRef Folder) { return liesIn(PP, File, Folder); };
  return PP.getHeaderSearchInfo().getFileInfo(File).DirInfo != SrcMgr::C_User &&
         (isClangHeader(PP, File) ||
          (GCC.Macros.contains("__linux__") &&
           (Holds("/usr/include") || llvm::any_of(GCC.SearchPath, Holds))));
}

} // namespace reconfigure
