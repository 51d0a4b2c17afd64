#include "GCCAttributes.h"
#include "BuildCompiler.h"
#include "reconfigure/Frontend/Diagnostics.h"
#include "clang/AST/ASTContext.h"
#include "clang/AST/Attr.h"
#include "clang/Frontend/CompilerInstance.h"
#include "clang/Lex/Preprocessor.h"
#include "llvm/ADT/StringSwitch.h"

using namespace clang;

namespace reconfigure {

/// Empty if the name stays. \p Depth is 2 for an attribute, and 3 for its
/// argument.
static StringRef nameForClang(StringRef Name, int Depth) {
  Name = Name.trim('_');
  if (Depth == 3)
    return llvm::StringSwitch<StringRef>(Name)
        .Case("gnu_printf", "printf")
        .Case("gnu_scanf", "scanf")
        .Case("gnu_strftime", "strftime")
        .Default("");
  return llvm::StringSwitch<StringRef>(Depth == 2 ? Name : "")
      // This one does nothing, but stays on the declaration.
      .Case("naked", "no_split_stack")
      .Case("interrupt", "gcc_interrupt")
      .Case("malloc", "gcc_malloc")
      .Default("");
}

void acceptGCCAttributes(Preprocessor &PP, const GCCTraits *GCC) {
  if (GCC && GCC->number("__SEG_GS") && !GCC->number("__STRICT_ANSI__")) {
    PP.getIdentifierTable().get("__seg_fs", tok::kw___global);
    PP.getIdentifierTable().get("__seg_gs", tok::kw___local);
  }
  // The brackets that are open in an attribute; -1 outside one.
  PP.setTokenWatcher([&PP, Depth = -1](const clang::Token &T) mutable {
    auto Rename = [&](StringRef Name) {
      const_cast<clang::Token &>(T).setIdentifierInfo(
          PP.getIdentifierInfo(Name));
    };
    if (T.isOneOf(tok::kw___global, tok::kw___local))
      Rename(tok::getKeywordSpelling(T.getKind()));
    if (T.is(tok::kw___attribute))
      Depth = 0;
    else if (Depth < 0)
      return;
    else if (T.is(tok::l_paren))
      ++Depth;
    else if (!Depth || (T.is(tok::r_paren) && !--Depth))
      Depth = -1;
    else if (T.is(tok::identifier))
      if (StringRef Name =
              nameForClang(T.getIdentifierInfo()->getName(), Depth);
          !Name.empty())
        Rename(Name);
  });
}

bool overlooksNaked(const Diagnostic &Info, CompilerInstance &Clang) {
  StringRef Flag = DiagnosticKind(Info.getID()).Flag;
  if ((Flag != "return-type" && Flag != "invalid-noreturn") ||
      !Clang.hasASTContext())
    return false;
  return llvm::any_of(Clang.getASTContext().getTranslationUnitDecl()->decls(),
                      [&](Decl *D) {
                        return D->hasAttr<NoSplitStackAttr>() &&
                               D->getEndLoc() == Info.getLocation();
                      });
}

} // namespace reconfigure
