//===- NullPointers.h - Pointers whose copies can be one object -*- C++ -*-===//
//
//     struct task *current;    =>    struct task_1 *current;
//                                    extern struct task_2 *current_1
//                                        __asm__("current");
//
// An external pointer that starts as null keeps its symbol, whatever it points
// to. Assembly can then still name it, as a scheduler's does.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_REWRITE_COPIES_NULLPOINTERS_H
#define RECONFIGURE_LIB_REWRITE_COPIES_NULLPOINTERS_H

#include "Core/Domain.h"
#include "Core/UnitIndex.h"

namespace reconfigure::rewriting {

/// Where an initializer, or an expression, is 0 or a null pointer constant.
Cond whenNull(const Slot &From);

/// Whether each declaration of \p Name is of an ordinary external pointer, and
/// none has an initializer that is not null.
bool isNullPointer(const UnitIndex &Index, Domain &Configs, Word Name);

} // namespace reconfigure::rewriting

#endif
