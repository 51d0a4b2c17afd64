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
    "AARCH64", "AIX", "AMD64", "AMIGA", "AMIGAOS", "ANDROID", "APPLE",
    "ARDUINO", "ARM", "ARM64", "ATARI", "ATARIST", "BEOS", "BORLAND",
    "BORLANDC", "CRAY", "CYGWIN", "DARWIN", "DECC", "DJGPP", "DOXYGEN",
    "DRAGONFLY", "EBCDIC", "EMSCRIPTEN", "EMX", "FREEBSD", "FUCHSIA", "GNUC",
    "HAIKU", "HPUX", "HURD", "IA64", "IOS", "IRIX", "LOONGARCH", "M68K",
    "MACOS", "MACOSX", "MINGW", "MINGW32", "MINGW64", "MINIX", "MIPS",
    "MORPHOS", "MSDOS", "MSVC", "MSYS", "NETBSD", "NETWARE", "NONSTOP",
    "OPENBSD", "OPENVMS", "OS2", "OS390", "OS400", "OSF1", "OSX", "PLAN9",
    "POWERPC", "PPC32", "PPC64", "QNX", "RISCOS", "RISCV", "S390X", "SOLARIS",
    "SPARC", "SUNOS", "SYMBIAN", "SYS16BIT", "TANDEM", "TOPS20", "TURBOC",
    "ULTRIX", "UNIXWARE", "UWP", "VAX", "VAX11C", "VAXC", "VMS", "VXWORKS",
    "WASI", "WATCOM", "WATCOMC", "WIN16", "WIN32", "WIN64", "WINAPI", "WINCE",
    "WINDOWS", "WINNT", "WINRT", "WINSOCK", "WINSOCK2", "X86", "XBOX", "ZOS"};
  // These are ordinary words too, so they count only as the whole name.
  static const StringSet<> Whole = {
    "APOLLO", "AZTEC_C", "BYTE_ORDER", "CONVEX", "CPLUSPLUS", "DGUX", "FAR",
    "GO32", "HP9000", "INTEL_CC", "LATTICE", "LINUX", "MAC", "MACINTOSH",
    "MC68000", "MIDL_PASS", "MSC", "MVS", "MWERKS", "NEXTSTEP", "OSF", "OSK",
    "OS_2", "PPC", "PYR", "QDOS", "Q_MOC_RUN", "R5900", "RC_INVOKED", "S390",
    "SASC", "SCO", "SEQUENT", "SUN", "SVR4", "SWIG", "SYSV", "THINK_C", "TOS",
    "UNIX", "USG", "XENIX"};
  // The constants of system headers, which differ between systems.
  static constexpr StringLiteral Prefixes[] = {
    "AF_", "AI_", "CLOCK_MONOTONIC", "CLOCK_REALTIME", "EAI_", "F_SET",
    "F_GET", "F_FULL", "HUGE_VAL",
    "IPPROTO_", "IPTOS_", "M_I86", "M_I386", "M_XENIX",
    "M_UNIX", "MADV_", "MAP_ANON", "MSG_NOSIGNAL", "O_", "PF_", "RLIMIT_",
    "RTLD_", "S_I", "SO_", "SOL_", "SYS_get", "TIOC", "VMS_"};
  // clang-format on
  if (isPlatformName(Name) || Whole.contains(Name.upper()) ||
      hasWordOf(Name, Anywhere) || Name.ends_with("_EXPORTS") ||
      Name.ends_with("_ENDIAN") || Name.ends_with("_BIGENDIAN"))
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

bool isVersionName(StringRef Name) {
  static const StringSet<> Words = {"VERSION", "VER",        "MAJOR",   "MINOR",
                                    "MICRO",   "PATCHLEVEL", "REVISION"};
  return hasWordOf(Name, Words);
}

bool isOffOnPurpose(StringRef Name) {
  static const StringSet<> Names = {
      "NEVER",     "NEVER_DEFINED", "NOTDEF",   "NOT_DEFINED", "NOTYET",
      "NOT_YET",   "NOTUSED",       "NOT_USED", "UNDEF",       "UNDEFINED",
      "DEAD_CODE", "TODO",          "FIXME",    "XXX"};
  return Names.contains(Name.upper());
}

bool isFactName(StringRef Name) {
  static const StringSet<> Words = {"SIZEOF", "ALIGNOF", "BYTEORDER",
                                    "ENDIANNESS"};
  return isVersionName(Name) ? !hasSwitchWord(Name) : hasWordOf(Name, Words);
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

bool saysItIsGenerated(StringRef Text) {
  constexpr size_t Heading = 300;
  return any_of(ArrayRef<StringRef>{"generated by", "generated from",
                                    "generated file", "automatically generated",
                                    "auto-generated", "autogenerated"},
                [&](StringRef Words) {
                  return Text.take_front(Heading).contains_insensitive(Words);
                });
}

} // namespace reconfigure
