// glibc 2.35 gave hypot a new symbol version, and nothing else in a wheel from Debian 12 needs more
// than 2.34. Calling the old one, which differs only in obsolete error handling, lets the wheel run
// on Red Hat 9 and its like, which are common on clusters.

#include <limits.h> // For __GLIBC__.

#if defined(__GLIBC__) && defined(__x86_64__)
double old_hypot(double x, double y);
__asm__(".symver old_hypot, hypot@GLIBC_2.2.5");

__attribute__((visibility("hidden"))) double hypot(double x, double y) { return old_hypot(x, y); }
#endif
