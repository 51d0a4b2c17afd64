//===- Naming.h - What a name alone suggests --------------------*- C++ -*-===//
//
// Conventions of C projects. They only ever decide between varying a macro and
// holding it, and the summary of a run names what they have held.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_DRIVER_INFER_NAMING_H
#define RECONFIGURE_LIB_DRIVER_INFER_NAMING_H

#include "llvm/ADT/StringRef.h"

namespace reconfigure {

/// It names a system, a compiler or a processor, or belongs to one: ATARI,
/// __GNUC__, SO_NOSIGPIPE.
bool isForeignName(llvm::StringRef Name);
/// A configure script's answer about a header, a type or the like: HAVE_IO_H.
bool isProbeName(llvm::StringRef Name);
/// It has a word such as USE, ENABLE or NO.
bool hasSwitchWord(llvm::StringRef Name);
/// Its values are facts rather than choices: LIB_VERSION_MAJOR, SIZEOF_LONG.
bool isFactName(llvm::StringRef Name);
/// LIB_VERSION, GNUC_MINOR.
bool isVersionName(llvm::StringRef Name);
/// It is tested to switch code off, as `#if 0` does: NEVER, notdef.
bool isOffOnPurpose(llvm::StringRef Name);
/// config.h, luaconf.h, lwipopts.h.
bool isConfigHeaderName(llvm::StringRef Path);
/// Whether the first lines of a file say that a program wrote it.
bool saysItIsGenerated(llvm::StringRef Text);

} // namespace reconfigure

#endif
