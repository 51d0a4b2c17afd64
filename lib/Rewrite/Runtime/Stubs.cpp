#include "Runtime/Stubs.h"
#include "llvm/Support/FormatVariadic.h"

namespace reconfigure {

// {0} is the name, {1} the choice, {2} and {3} the binding. The ARM code keeps
// to what every Thumb has.
static constexpr char StubText[] =
    R"c(__attribute__((__used__, __visibility__("hidden"), {3})) void (*reconfigure_for_{0}(void))(void);
void (*reconfigure_for_{0}(void))(void) {{
{1}}
#if defined __arm__
__asm__(".pushsection .text.{0},\"ax\",%progbits\n.syntax unified\n.balign 4\n.{2} {0}\n.type {0},%function\n"
#ifdef __thumb__
  ".thumb\n.thumb_func\n"
#else
  ".arm\n"
#endif
  "{0}: sub sp, #8\n push {{r0-r4, lr}\n mov r4, ip\n bl reconfigure_for_{0}\n mov ip, r4\n str r0, [sp, #28]\n"
  " ldr r0, [sp, #20]\n mov lr, r0\n pop {{r0-r4}\n add sp, #8\n pop {{pc}\n.size {0}, . - {0}\n.popsection");
#elif defined __x86_64__
__asm__(".pushsection .text.{0},\"ax\",@progbits\n.{2} {0}\n.type {0},@function\n"
  "{0}: endbr64\n push %rdi\n push %rsi\n push %rdx\n push %rcx\n push %r8\n push %r9\n push %rax\n"
  " call reconfigure_for_{0}\n mov %rax, %r11\n pop %rax\n pop %r9\n pop %r8\n pop %rcx\n pop %rdx\n pop %rsi\n"
  " pop %rdi\n jmp *%r11\n.size {0}, . - {0}\n.popsection");
#else
__attribute__(({3})) void {0}(void);
void {0}(void) {{ reconfigure_for_{0}()(); }
#endif
)c";

std::string defineStub(llvm::StringRef Name, llvm::StringRef Choice,
                       bool Weak) {
  return llvm::formatv(StubText, Name, Choice, Weak ? "weak" : "globl",
                       Weak ? "__weak__" : "__used__");
}

} // namespace reconfigure
