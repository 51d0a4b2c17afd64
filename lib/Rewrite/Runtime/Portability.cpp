#include "Runtime/Portability.h"

namespace reconfigure::rewriting {

llvm::StringRef atomicsForGCC(llvm::StringRef Text) {
  if (!Text.contains("__c11_atomic_") && !Text.contains("__CLANG_ATOMIC_"))
    return "";
  return R"c(#ifndef __CLANG_ATOMIC_INT_LOCK_FREE
#define reconfigure_atomic(p, value, call, result) __extension__({ \
  __auto_type reconfigure_at = (p); __typeof__((void)0, *reconfigure_at) reconfigure_old, reconfigure_new value; \
  (void)&reconfigure_old, (void)&reconfigure_new; call; result; })
#define __c11_atomic_init(p, v) __c11_atomic_store(p, v, __ATOMIC_RELAXED)
#define __c11_atomic_load(p, o) \
  reconfigure_atomic(p, , __atomic_load(reconfigure_at, &reconfigure_old, o), reconfigure_old)
#define __c11_atomic_store(p, v, o) \
  reconfigure_atomic(p, = (v), __atomic_store(reconfigure_at, &reconfigure_new, o), (void)0)
#define __c11_atomic_exchange(p, v, o) \
  reconfigure_atomic(p, = (v), __atomic_exchange(reconfigure_at, &reconfigure_new, &reconfigure_old, o), reconfigure_old)
#define __c11_atomic_compare_exchange_strong(p, e, v, s, f) \
  reconfigure_atomic(p, = (v), , __atomic_compare_exchange(reconfigure_at, e, &reconfigure_new, 0, s, f))
#define __c11_atomic_compare_exchange_weak(p, e, v, s, f) \
  reconfigure_atomic(p, = (v), , __atomic_compare_exchange(reconfigure_at, e, &reconfigure_new, 1, s, f))
#define __c11_atomic_fetch_add __atomic_fetch_add
#define __c11_atomic_fetch_sub __atomic_fetch_sub
#define __c11_atomic_fetch_and __atomic_fetch_and
#define __c11_atomic_fetch_or __atomic_fetch_or
#define __c11_atomic_fetch_xor __atomic_fetch_xor
#define __c11_atomic_thread_fence __atomic_thread_fence
#define __c11_atomic_signal_fence __atomic_signal_fence
#define __c11_atomic_is_lock_free(size) __atomic_is_lock_free(size, 0)
#define __CLANG_ATOMIC_BOOL_LOCK_FREE __GCC_ATOMIC_BOOL_LOCK_FREE
#define __CLANG_ATOMIC_CHAR_LOCK_FREE __GCC_ATOMIC_CHAR_LOCK_FREE
#define __CLANG_ATOMIC_CHAR16_T_LOCK_FREE __GCC_ATOMIC_CHAR16_T_LOCK_FREE
#define __CLANG_ATOMIC_CHAR32_T_LOCK_FREE __GCC_ATOMIC_CHAR32_T_LOCK_FREE
#define __CLANG_ATOMIC_WCHAR_T_LOCK_FREE __GCC_ATOMIC_WCHAR_T_LOCK_FREE
#define __CLANG_ATOMIC_SHORT_LOCK_FREE __GCC_ATOMIC_SHORT_LOCK_FREE
#define __CLANG_ATOMIC_INT_LOCK_FREE __GCC_ATOMIC_INT_LOCK_FREE
#define __CLANG_ATOMIC_LONG_LOCK_FREE __GCC_ATOMIC_LONG_LOCK_FREE
#define __CLANG_ATOMIC_LLONG_LOCK_FREE __GCC_ATOMIC_LLONG_LOCK_FREE
#define __CLANG_ATOMIC_POINTER_LOCK_FREE __GCC_ATOMIC_POINTER_LOCK_FREE
#endif
)c";
}

} // namespace reconfigure::rewriting
