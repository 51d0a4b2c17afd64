//===- Firmware.h - What a program needs without a system -------*- C++ -*-===//
//
// Start-up code in assembly, vector tables and linker scripts name C functions,
// and are not rewritten. Where such a name is dispatched, or optional, it
// becomes a stub in the runtime unit:
//
//     boot.S    .word SVC_Handler      with a weak default of its own
//     os.c      IF_OS(void SVC_Handler(void) { ... })
//
//     =>    SVC_Handler goes to os.c's with OS, and to boot.S's without
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_DRIVER_FIRMWARE_FIRMWARE_H
#define RECONFIGURE_LIB_DRIVER_FIRMWARE_FIRMWARE_H

#include "Output/Output.h"

namespace reconfigure {

// Outside.cpp
/// Whether the units are for a target without an operating system.
bool isBareMetal(const Project &P);
/// Whether --library takes \p Text for a linker script.
bool isLinkerScript(llvm::StringRef Text);
/// Adds the scripts that --library, a unit's flags or a link line name. If
/// there is none, those in the tree of a bare-metal database tell which names
/// may be defined.
void addLinkerScripts(const Options &Opts, const Project &P, Libraries &To);

// Entries.cpp
/// The stubs of the runtime unit. \p Prefix names the features' objects.
std::string entryStubs(Run &R, const RuntimeScope &Scope,
                       llvm::StringRef Prefix);
/// The text to assemble in place of \p U, if stubs need its definitions.
std::optional<std::string> assemblyWithDefaults(Run &R, const Unit &U);
/// Adds caveats for what assembly may get wrong.
void warnOfAssembly(Run &R);

// Select.cpp
/// Does what --select says.
llvm::Error selectInImage(Session &S);

} // namespace reconfigure

#endif
