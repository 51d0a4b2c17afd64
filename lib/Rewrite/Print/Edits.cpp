//===- Edits.cpp - Applying the rules' edits to the source ----------------===//

#include "Print/Print.h"
#include "clang/Basic/LangOptions.h"
#include "clang/Basic/SourceManager.h"
#include "clang/Rewrite/Core/Rewriter.h"

namespace reconfigure::rewriting {

std::string applyEdits(llvm::StringRef Text, llvm::ArrayRef<Edit> Edits) {
  // The buffer is read as a file, which must not look like one with a mark.
  std::string Source = " " + Text.str();
  clang::SourceManagerForFile Holder("unit.c", Source);
  clang::SourceManager &SM = Holder.get();
  clang::LangOptions Language;
  clang::Rewriter Editor(SM, Language);
  clang::SourceLocation Start = SM.getLocForStartOfFile(SM.getMainFileID());
  Editor.RemoveText(Start, 1);
  for (const Edit &Each : Edits)
    Editor.ReplaceText(Start.getLocWithOffset(int(Each.Begin) + 1),
                       Each.End - Each.Begin, Each.Text);
  std::string Result;
  llvm::raw_string_ostream OS(Result);
  Editor.getEditBuffer(SM.getMainFileID()).write(OS);
  return Result;
}

} // namespace reconfigure::rewriting
