#include "Target.h"
#include "reconfigure/Frontend/Compiler.h"
#include "clang/Basic/TargetInfo.h"
#include "clang/Frontend/CompilerInstance.h"
#include "llvm/TargetParser/Host.h"

namespace reconfigure::analysis {

llvm::Expected<DataModel> DataModel::of(const Command &Cmd) {
  const Overrides None;
  llvm::Expected<Compiler> Unit = Compiler::create(Cmd, None);
  if (!Unit)
    return Unit.takeError();
  clang::IgnoringDiagConsumer Quiet;
  std::unique_ptr<clang::CompilerInstance> Clang = Unit->instance(Quiet);
  if (!Clang->createTarget())
    return llvm::createStringError("Clang does not know the target");
  const clang::TargetInfo &T = Clang->getTarget();
  return DataModel{T.getTriple(),
                   T.getShortWidth() / 8,
                   T.getIntWidth() / 8,
                   T.getLongWidth() / 8,
                   T.getLongLongWidth() / 8,
                   unsigned(T.getPointerWidth(clang::LangAS::Default) / 8),
                   T.getWCharWidth() / 8,
                   T.getFloatWidth() / 8,
                   T.getDoubleWidth() / 8,
                   T.getLongDoubleWidth() / 8,
                   bool(Clang->getLangOpts().CharIsSigned),
                   bool(Clang->getLangOpts().ShortEnums)};
}

bool DataModel::isHost() const {
  llvm::Triple Host(llvm::sys::getDefaultTargetTriple());
  return Target.getOS() == Host.getOS() &&
         (Target.getArch() == Host.getArch() ||
          (Target.isX86() && Host.isX86()));
}

} // namespace reconfigure::analysis
