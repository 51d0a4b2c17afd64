#include "Infer/Naming.h"
#include "reconfigure/Regions/Regions.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSet.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace reconfigure {

static bool hasWordOf(StringRef Name, const StringSet<> &Words) {
  return any_of(split(Name, '_'),
                [&](StringRef Word) { return Words.contains(Word.upper()); });
}

bool isForeignName(StringRef Name) {
  // clang-format off
  // These mark a platform as any word of a name, as in LUA_USE_WINDOWS.
  static const StringSet<> Anywhere = {
    "AIX", "AMIGA", "AMIGAOS", "ANDROID", "APPLE", "ARDUINO", "ATARI", "BEOS",
    "BORLAND", "BORLANDC", "CRAY", "CYGWIN", "DARWIN", "DECC", "DJGPP",
    "DRAGONFLY", "EBCDIC", "EMSCRIPTEN", "EMX", "FREEBSD", "FUCHSIA", "HAIKU",
    "HPUX", "HURD", "IOS", "IRIX", "MACOS", "MACOSX", "MINGW", "MINGW32",
    "MINGW64", "MINIX", "MORPHOS", "MSDOS", "MSVC", "MSYS", "NETBSD",
    "NETWARE", "NONSTOP", "OPENBSD", "OPENVMS", "OS2", "OS390", "OS400",
    "OSF1", "OSX", "PLAN9", "QNX", "RISCOS", "SOLARIS", "SUNOS", "SYMBIAN",
    "SYS16BIT", "TANDEM", "TOPS20", "TURBOC", "ULTRIX", "UNIXWARE", "UWP",
    "VAX", "VAX11C", "VAXC", "VMS", "VXWORKS", "WASI", "WATCOM", "WATCOMC",
    "WIN16", "WIN32", "WIN64", "WINAPI", "WINCE", "WINDOWS", "WINNT", "WINRT",
    "WINSOCK", "WINSOCK2", "XBOX", "ZOS"};
  // These are ordinary words too, so they count only as the whole name.
  static const StringSet<> Whole = {
    "AARCH64", "AMD64", "APOLLO", "ARM64", "AZTEC_C", "CONVEX", "DGUX",
    "DOXYGEN", "FAR", "GO32", "HP9000", "IA64", "LATTICE", "LINUX", "M68K",
    "MAC", "MACINTOSH", "MC68000", "MSC", "MVS", "MWERKS", "NEXTSTEP", "OSF",
    "OSK", "POWERPC", "PPC", "PPC64", "PYR", "QDOS", "S390", "SASC", "SCO",
    "SEQUENT", "SUN", "SVR4", "SYSV", "THINK_C", "TOS", "UNIX", "USG", "X86",
    "X86_64", "XENIX", "CPLUSPLUS", "RC_INVOKED", "MIDL_PASS", "Q_MOC_RUN",
    "SWIG", "BYTE_ORDER"};
  // The constants of system headers, which differ between systems.
  static constexpr StringLiteral Prefixes[] = {
    "AF_", "AI_", "CLOCK_MONOTONIC", "CLOCK_REALTIME", "EAI_", "F_SET",
    "F_GET", "F_FULL", "IPPROTO_", "IPTOS_", "M_I86", "M_I386", "M_XENIX",
    "M_UNIX", "MADV_", "MAP_ANON", "MSG_NOSIGNAL", "O_", "PF_", "RLIMIT_",
    "RTLD_", "S_I", "SO_", "SOL_", "SYS_get", "TIOC", "VMS_"};
  // clang-format on
  if (isPlatformName(Name) || Whole.contains(Name.upper()) ||
      hasWordOf(Name, Anywhere) || Name.ends_with("_EXPORTS") ||
      Name.ends_with("_DLL") || Name.ends_with("_ENDIAN") ||
      Name.ends_with("_BIGENDIAN"))
    return true;
  return !hasSwitchWord(Name) && any_of(Prefixes, [&](StringRef Prefix) {
    return Name.starts_with(Prefix);
  });
}

bool isProbeName(StringRef Name) {
  static const StringSet<> Standard = {"STDC_HEADERS",
                                       "TIME_WITH_SYS_TIME",
                                       "TM_IN_SYS_TIME",
                                       "STRERROR_R_CHAR_P",
                                       "NO_MINUS_C_MINUS_O",
                                       "AC_APPLE_UNIVERSAL_BUILD",
                                       "LSTAT_FOLLOWS_SLASHED_SYMLINK",
                                       "STAT_MACROS_BROKEN",
                                       "GWINSZ_IN_SYS_IOCTL",
                                       "YYTEXT_POINTER"};
  size_t At = Name.find("HAVE_");
  if (At == StringRef::npos)
    return Standard.contains(Name);
  StringRef What = Name.drop_front(At + 5);
  return What.ends_with("_H") || What.ends_with("_T") ||
         any_of(ArrayRef<StringRef>{"_", "DECL_", "STRUCT_", "BUILTIN_",
                                    "ATTRIBUTE_", "FUNC_", "TYPE_"},
                [&](StringRef Start) { return What.starts_with(Start); });
}

bool hasSwitchWord(StringRef Name) {
  static const StringSet<> Words = {
      "USE",      "USING", "WITH", "WITHOUT", "ENABLE",  "ENABLED", "DISABLE",
      "DISABLED", "NO",    "OMIT", "WANT",    "SUPPORT", "FEATURE", "CONFIG"};
  return hasWordOf(Name, Words);
}

bool isFactName(StringRef Name) {
  static const StringSet<> Words = {
      "VERSION", "VER",        "MAJOR",    "MINOR",     "MICRO",
      "PATCH",   "PATCHLEVEL", "REVISION", "SIZEOF",    "ALIGNOF",
      "BITS",    "WIDTH",      "ORDER",    "BYTEORDER", "ENDIANNESS"};
  return hasWordOf(Name, Words);
}

bool isConfigHeaderName(StringRef Path) {
  std::string Lower = sys::path::stem(Path).lower();
  StringRef Stem = Lower;
  auto Has = [&](StringRef Part) { return Stem.contains(Part); };
  auto EndsIn = [&](StringRef Part) { return Stem.ends_with(Part); };
  return sys::path::extension(Path) != ".c" && Stem != "getopt" &&
         (any_of(ArrayRef<StringRef>{"config", "options", "settings",
                                     "features", "defaults"},
                 Has) ||
          any_of(ArrayRef<StringRef>{"conf", "cfg", "opt", "opts"}, EndsIn));
}

} // namespace reconfigure
