#include "common/color.h"

#include <stdlib.h>
#include <string.h>

bool color_from_hex(const char *text, Color *color) {
    const char *digits = text + (*text == '#');
    if (strlen(digits) != 6 || strspn(digits, "0123456789abcdefABCDEF") != 6) return false;
    unsigned long packed = strtoul(digits, NULL, 16);
    *color = (Color){packed >> 16, packed >> 8 & 255, packed & 255};
    return true;
}
