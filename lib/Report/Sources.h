//===- Sources.h - Source lines and foreign text ----------------*- C++ -*-===//

#ifndef RECONFIGURE_LIB_REPORT_SOURCES_H
#define RECONFIGURE_LIB_REPORT_SOURCES_H

#include "reconfigure/Support/Symbols.h"
#include "llvm/ADT/StringMap.h"
#include "llvm/Support/JSON.h"
#include "llvm/Support/MemoryBuffer.h"
#include <optional>

namespace reconfigure {

/// Reads each file once.
class Sources {
public:
  /// Without their line ends; none if the file cannot be read.
  llvm::ArrayRef<llvm::StringRef> lines(llvm::StringRef File);
  std::optional<llvm::StringRef> line(const Place &Where);

private:
  struct Entry {
    std::unique_ptr<llvm::MemoryBuffer> Buffer;
    std::vector<llvm::StringRef> Lines;
  };
  llvm::StringMap<Entry> Files;
};

std::vector<llvm::StringRef> splitLines(llvm::StringRef Text);

/// \p Text with U+FFFD for whatever is not UTF-8.
std::string validUTF8(llvm::StringRef Text);

/// As json::parse, but skips a byte-order mark, and refuses nesting that would
/// overflow the stack.
llvm::Expected<llvm::json::Value> parseJson(llvm::StringRef Text);

/// \p Text with <XX> for each byte that a terminal would not show as text.
std::string printable(llvm::StringRef Text);
/// "1 run", or "2 runs".
std::string counted(unsigned Count, llvm::StringRef Noun);

} // namespace reconfigure

#endif
