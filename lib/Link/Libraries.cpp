#include "reconfigure/Link/Libraries.h"
#include "Linkable.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Object/Archive.h"
#include <dlfcn.h>

using namespace llvm;
using namespace llvm::object;

namespace reconfigure {

static Error addSymbols(ArrayRef<SymbolRef> Symbols, StringSet<> &Defined,
                        StringSet<> &Needed) {
  for (const SymbolRef &Symbol : Symbols) {
    Expected<uint32_t> Flags = Symbol.getFlags();
    if (!Flags)
      return Flags.takeError();
    if (!(*Flags & SymbolRef::SF_Global))
      continue;
    Expected<StringRef> Name = Symbol.getName();
    if (!Name)
      return Name.takeError();
    (*Flags & SymbolRef::SF_Undefined ? Needed : Defined).insert(*Name);
  }
  return Error::success();
}

static Error readBinary(StringRef Path, StringSet<> &Defined,
                        StringSet<> &Needed) {
  auto Owner = createBinary(Path);
  if (!Owner)
    return Owner.takeError();
  if (auto *Members = dyn_cast<Archive>(Owner->getBinary())) {
    for (const Archive::Symbol &Symbol : Members->symbols())
      Defined.insert(Symbol.getName());
    return Error::success();
  }
  auto *Object = dyn_cast<ELFObjectFileBase>(Owner->getBinary());
  if (!Object)
    return createStringError("it is no archive or ELF file");
  return addSymbols(linkableSymbols(*Object), Defined, Needed);
}

Error Libraries::addBinary(StringRef Path) {
  Complete = true;
  if (Error E = readBinary(Path, Defined, Needed))
    return createStringError("cannot read the library '" + Path +
                             "': " + toString(std::move(E)));
  return Error::success();
}

void Libraries::addSource(StringRef Text) {
  auto InName = [](char C) { return isAlnum(C) || C == '_'; };
  while (!(Text = Text.drop_until(InName)).empty()) {
    StringRef Word = Text.take_while(InName);
    Mentioned.insert(Word);
    Text = Text.drop_front(Word.size());
  }
}

bool Libraries::defines(StringRef Name) const {
  // These come from the linker, or from the static part of the C library.
  static constexpr StringLiteral Static[] = {
      "atexit",       "at_quick_exit", "pthread_atfork",
      "__dso_handle", "_etext",        "_edata",
      "_end",         "__bss_start",   "__executable_start"};
  static void *const Standard[] = {dlopen("libc.so.6", RTLD_LAZY),
                                   dlopen("libm.so.6", RTLD_LAZY)};
  return Defined.contains(Name) || is_contained(Static, Name) ||
         Name.starts_with("__start_") || Name.starts_with("__stop_") ||
         any_of(Standard, [&](void *Library) {
           return Library && dlsym(Library, Name.str().c_str());
         });
}

} // namespace reconfigure
