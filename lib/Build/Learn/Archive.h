//===- Archive.h - What was learned, as bytes -------------------*- C++ -*-===//
//
// A struct lists its fields once, in a function `fields`, for both directions.
// Only the build of the tool that wrote the bytes reads them, and a checksum
// stands before them, so the reader need not expect nonsense.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_BUILD_LEARN_ARCHIVE_H
#define RECONFIGURE_LIB_BUILD_LEARN_ARCHIVE_H

#include "BuildModel.h"
#include "Host/Disk.h"
#include "llvm/Support/LEB128.h"

namespace reconfigure::build {

class Archive {
public:
  template <typename T> static std::string write(T &Value) {
    Archive Out(/*Reading=*/false);
    Out(Value);
    return hashOf(Out.Written) + Out.Written;
  }

  /// False if \p Bytes are damaged.
  template <typename T> static bool read(llvm::StringRef Bytes, T &Value) {
    Archive In(/*Reading=*/true);
    In.Rest = Bytes.substr(hashOf("").size());
    if (!Bytes.starts_with(hashOf(In.Rest)))
      return false;
    In(Value);
    return true;
  }

  bool reading() const { return Reading; }

  template <typename... T> void operator()(T &...Values) {
    (transfer(Values), ...);
  }

private:
  explicit Archive(bool Reading) : Reading(Reading) {}

  uint64_t number(uint64_t Value) {
    if (!Reading) {
      uint8_t Bytes[16];
      Written.append(Bytes, Bytes + llvm::encodeULEB128(Value, Bytes));
      return Value;
    }
    unsigned Size = 0;
    Value = llvm::decodeULEB128(Rest.bytes_begin(), &Size, Rest.bytes_end());
    Rest = Rest.substr(Size);
    return Value;
  }

  void transfer(std::string &Text) {
    size_t Size = number(Text.size());
    if (Reading) {
      Text = Rest.take_front(Size);
      Rest = Rest.substr(Size);
    } else {
      Written += Text;
    }
  }
  template <typename A, typename B> void transfer(std::pair<A, B> &Both) {
    (*this)(Both.first, Both.second);
  }
  template <typename T> void transfer(std::vector<T> &All) {
    All.resize(number(All.size()));
    for (T &Each : All)
      transfer(Each);
  }
  template <typename T> void transfer(std::set<T> &All) {
    std::vector<T> Listed(All.begin(), All.end());
    transfer(Listed);
    if (Reading)
      All = {Listed.begin(), Listed.end()};
  }
  template <typename K, typename V> void transfer(std::map<K, V> &All) {
    std::vector<std::pair<K, V>> Listed(All.begin(), All.end());
    transfer(Listed);
    if (Reading)
      All = {Listed.begin(), Listed.end()};
  }
  template <typename T> void transfer(T &Value) {
    if constexpr (std::is_integral_v<T> || std::is_enum_v<T>)
      Value = T(number(uint64_t(Value)));
    else
      fields(*this, Value);
  }

  bool Reading;
  std::string Written;
  llvm::StringRef Rest;
};

inline void fields(Archive &A, Flip &F) { A(F.Option, F.Value); }
inline void fields(Archive &A, Held &H) { A(H.Why, H.Detail); }
inline void fields(Archive &A, Assignment &S) { A(S.Option, S.Value); }
inline void fields(Archive &A, HeaderEdit &E) { A(E.File, E.Line, E.Text); }
inline void fields(Archive &A, BuildRequest &R) {
  A(R.Options, R.Defines, R.Undefined, R.Edits, R.Sanitizers);
}
inline void fields(Archive &A, BuildOption &O) {
  A(O.Name, O.What, O.Values, O.Start, O.Passed);
}
inline void fields(Archive &A, Part &P) {
  A(P.What, P.Name, P.Value, P.Section);
}
inline void fields(Archive &A, Product &P) {
  A(P.What, P.Path, P.Directory, P.Tool, P.Source, P.Spelling, P.Outline);
}

} // namespace reconfigure::build

#endif
