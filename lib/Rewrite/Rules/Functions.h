//===- Functions.h - The rules for function definitions ---------*- C++ -*-===//

#ifndef RECONFIGURE_LIB_REWRITE_RULES_FUNCTIONS_H
#define RECONFIGURE_LIB_REWRITE_RULES_FUNCTIONS_H

#include "Rules/Labels.h"

namespace reconfigure::rewriting {

/// What the rules for statements share within one function.
struct FunctionState {
  /// The definition whose statements are being written, and the copy they go
  /// in.
  const Node *Body = nullptr;
  const Copy *As = nullptr;
  LabelTable Labels;
  /// Where each `fallthrough` statement starts.
  llvm::DenseSet<TokenId> Fallthroughs;
};

Status emitFunction(Pass &P, const Item &Each, const Context &Ctx);
/// After all items: writes a main that calls the right one, if there are
/// several.
void emitMainDispatcher(Pass &P);

} // namespace reconfigure::rewriting

#endif
