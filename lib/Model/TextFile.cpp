#include "reconfigure/Model/TextFile.h"
#include "llvm/ADT/SmallString.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/ConvertUTF.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/JSON.h"
#include "llvm/Support/MemoryBuffer.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace reconfigure {

Expected<TextFile> TextFile::read(StringRef Path) {
  auto Buffer = MemoryBuffer::getFile(Path);
  if (!Buffer)
    return createStringError("cannot read '" + Path +
                             "': " + Buffer.getError().message());
  return decode(Path, (*Buffer)->getBuffer());
}

Expected<TextFile> TextFile::decode(StringRef Name, StringRef Bytes) {
  TextFile File{Name.str(), {}};
  std::string Converted;
  ArrayRef<char> Raw(Bytes.data(), Bytes.size());
  if (hasUTF16ByteOrderMark(Raw)) {
    if (!convertUTF16ToUTF8String(Raw, Converted))
      return createStringError(Name + ": malformed UTF-16");
    Bytes = Converted;
  }
  Bytes.consume_front("\xEF\xBB\xBF");
  if (size_t Null = Bytes.find('\0'); Null != StringRef::npos)
    return File.error(Bytes.take_front(Null).count('\n') + 1,
                      "null byte: the file is binary, or UTF-16 without a "
                      "byte-order mark, or UTF-32; save it as UTF-8");
  File.Text.reserve(Bytes.size());
  for (size_t I = 0; I < Bytes.size(); ++I) {
    if (Bytes[I] != '\r')
      File.Text += Bytes[I];
    else if (!Bytes.substr(I + 1).starts_with("\n"))
      File.Text += '\n';
  }
  return File;
}

std::vector<StringRef> TextFile::lines() const {
  std::vector<StringRef> Lines;
  for (StringRef Rest = Text; !Rest.empty();)
    std::tie(Lines.emplace_back(), Rest) = Rest.split('\n');
  return Lines;
}

std::string TextFile::origin(size_t Line) const {
  return Name + ":" + std::to_string(Line);
}

Error TextFile::error(size_t Line, const Twine &Cause) const {
  return createStringError(origin(Line) + ": " + Cause);
}

bool isIdentifier(StringRef Text) {
  // Compilers allow a dollar sign and letters beyond ASCII.
  return !Text.empty() && !isDigit(Text.front()) && json::isUTF8(Text) &&
         all_of(Text, [](char C) {
           return isAlnum(C) || C == '_' || C == '$' || !isASCII(C);
         });
}

std::string realPath(StringRef Path) {
  SmallString<256> Real;
  return sys::fs::real_path(Path, Real) ? absolutePath(Path)
                                        : std::string(Real);
}

std::string absolutePath(StringRef Path, StringRef Folder) {
  SmallString<256> Written(sys::path::is_absolute(Path) ? "" : Folder);
  sys::path::append(Written, Path);
  (void)sys::fs::make_absolute(Written);
  SmallString<256> Short(Written), Real;
  sys::path::remove_dots(Short, /*remove_dot_dot=*/true);
  // After a symbolic link, `..` does not undo the component before it.
  if (Written.str().contains("..") && !sys::fs::equivalent(Written, Short) &&
      !sys::fs::real_path(Written, Real))
    return std::string(Real);
  return std::string(Short);
}

bool isWithin(StringRef Path, StringRef Folder) {
  return Path.consume_front(Folder.rtrim('/')) &&
         (Path.empty() || Path.front() == '/');
}

} // namespace reconfigure
