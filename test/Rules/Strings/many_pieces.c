// Many optional pieces are joined at start-up.
// RUN: %compare %s --gcc | FileCheck %s
// @max-parses 8
// @max-kb 16
int printf(const char *, ...);
static const char built_with[] = "core"
#ifdef ACL
    " acl"
#endif
#ifdef DNS
    " dns"
#endif
#ifdef FTP
    " ftp\0hidden"
#endif
#ifdef IDN
    " idn"
#endif
#ifdef NLS
    " nls"
#endif
#ifdef PAM
    " pam"
#endif
#ifdef SSH
    " ssh"
#endif
#ifdef TLS
    " tls"
#endif
#ifdef UDP
    " udp"
#endif
#ifdef ZIP
    " zip"
#endif
    ;
int main(void) { printf("%s %zu\n", built_with, sizeof built_with); }

// CHECK: built_with_length_1 = 5 + (cfg_ACL ? 4 : 0) + (cfg_DNS ? 4 : 0) + (cfg_FTP ? 11 : 0) +
