//===- VersionScripts.h - Scripts that vary with the options ----*- C++ -*-===//
//
//     V2 { global:                 A build may write its version script from a
//     #if TLS                      template. With no name left after `global:`,
//       tls_open;                  GNU ld rejects it. Such a script has few
//     #endif                       forms, so the target's own linker is shown
//     } V1;                        each of them.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_BUILD_LINK_VERSIONSCRIPTS_H
#define RECONFIGURE_LIB_BUILD_LINK_VERSIONSCRIPTS_H

#include "Link/LinkCheck.h"

namespace reconfigure::build {

/// \p Files are the generated ones, with their conditionals. An error's Name is
/// that of the script. \p Limits gets a line for each that has too many forms.
std::vector<LinkError>
checkVersionScripts(llvm::ArrayRef<BuiltTarget> Targets,
                    const std::map<std::string, std::string> &Files, Solver &S,
                    Words &Limits);

} // namespace reconfigure::build

#endif
