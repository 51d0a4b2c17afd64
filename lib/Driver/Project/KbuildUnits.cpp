//===- KbuildUnits.cpp - The units that Kbuild has ------------------------===//
//
// A database lists what one configuration builds. The makefiles say when each
// of those files is built, and which others there are.
//
//===----------------------------------------------------------------------===//

#include "Build/ProjectBuild.h"
#include "Kconfig/Rules.h"
#include "Kernel/Kernel.h"
#include "Project/Variability.h"
#include "reconfigure/Model/Kbuild.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace reconfigure {

/// The flags of \p Model, for another file of its folder.
static void borrowCommand(Unit &New, const Unit &Model, StringRef File) {
  New = {Model.Build, Model.Cmd};
  New.Build.File = New.Cmd.File = File;
  StringRef Folder = sys::path::parent_path(Model.Build.File);
  StringRef Spelled = Model.Build.Spelling;
  New.Build.Spelling = New.Cmd.Spelling =
      (Spelled.drop_back(sys::path::filename(Spelled).size()) +
       File.substr(Folder.size()).ltrim('/'))
          .str();
  std::string Old = "\"" + sys::path::stem(Model.Build.File).str() + "\"";
  for (auto *Flags : {&New.Build.Flags, &New.Cmd.Flags})
    for (std::string &Flag : *Flags)
      if (StringRef(Flag).starts_with("-DKBUILD_") &&
          StringRef(Flag).ends_with(Old))
        Flag.replace(Flag.size() - Old.size() + 1, Old.size() - 2,
                     sys::path::stem(File));
}

static void addKbuildUnits(Session &S, Project &P, const Variability &V) {
  Kbuild Makefiles(*V.Kconfig,
                   P.Build ? P.Root
                           : kconfig::topOfTree(realPath(S.Opts.Kconfig)));
  Makefiles.setArchitecture(V.Architecture);
  if (!P.Build)
    Makefiles.replace(V.Texts);
  else
    Makefiles.readFrom(P.Build->places().overlay());
  std::set<std::string> Listed;
  std::map<std::string, size_t> Folders;
  for (auto [Index, U] : enumerate(P.Units)) {
    U.Presence = Makefiles.presence(U.Build.File);
    Listed.insert(U.Build.File);
    Folders.emplace(sys::path::parent_path(U.Build.File), Index);
  }
  if (!S.Opts.isProject() || !S.Opts.Sources.empty())
    return;
  size_t Before = P.Units.size();
  for (const auto &[Folder, Sibling] : Folders)
    for (const auto &[File, When] : Makefiles.optionalSources(Folder))
      if (!P.excludes(S.Opts, File) && V.Logic->satisfiable(When) &&
          Listed.insert(File).second) {
        S.Files.addInput(File);
        P.Listed.push_back(File);
        Unit &New = P.Units.emplace_back();
        borrowCommand(New, P.Units[Sibling], File);
        New.Presence = When;
      }
  if (P.Units.size() > Before)
    say("note", "added " + Twine(P.Units.size() - Before) +
                    " of Kbuild's files that the database lacks, such as " +
                    P.Units.back().Build.File);
}

void applyKbuild(Session &S, Project &P, const Variability &V) {
  if (!P.Kernel)
    addKbuildUnits(S, P, V);
  if (V.ChecksKernel)
    applyKernelMakefiles(S.Opts, P, V);
}

} // namespace reconfigure
