/* The version of libhashsim, which is that of hashsim too. */
#ifndef HS_VERSION_H
#define HS_VERSION_H

/* Of the headers that a program is compiled with. */
#define HS_VERSION_MAJOR 0
#define HS_VERSION_MINOR 3
#define HS_VERSION_PATCH 0

#define HS_VERSION_JOIN(major, minor, patch) #major "." #minor "." #patch
#define HS_VERSION_EXPAND(major, minor, patch) HS_VERSION_JOIN(major, minor, patch)
#define HS_VERSION HS_VERSION_EXPAND(HS_VERSION_MAJOR, HS_VERSION_MINOR, HS_VERSION_PATCH)

/* Of the library that the program runs with, as "major.minor.patch". */
const char *hs_version(void);

#endif
